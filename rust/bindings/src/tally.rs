//! Many series' tallies at once, on several threads.

use std::sync::Mutex;

use numpy::{PyArray1, PyArray3, PyArrayMethods, PyReadonlyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use sstf_tally::{Question, Scratch, Tally};

use crate::arrays::filled;

fn question(paths: usize, ranks: &[usize], margin: f64) -> PyResult<Question> {
    Question::new(paths, ranks, margin)
        .ok_or_else(|| PyValueError::new_err("ranks must rise, and be fewer than the paths"))
}

#[pyfunction]
fn tally_bytes(paths: usize, ranks: Vec<usize>, margin: f64) -> PyResult<usize> {
    Ok(question(paths, &ranks, margin)?.room() * size_of::<f64>())
}

#[pyclass(module = "sstf._core")]
struct Tallies {
    question: Question,
    /// `[series, kind]`
    tallies: Vec<Tally>,
    kinds: usize,
    years: usize,
    threads: usize,
    /// NumPy's, as it asks for large pages and raises if there is no memory.
    room: Py<PyArray1<f64>>,
}

#[pymethods]
impl Tallies {
    #[new]
    fn new(
        py: Python<'_>,
        shape: [usize; 3],
        running_averages: Vec<bool>,
        ranks: Vec<usize>,
        margin: f64,
        threads: usize,
    ) -> PyResult<Self> {
        let ([series, paths, years], kinds) = (shape, running_averages.len());
        if series * kinds * years == 0 {
            return Err(PyValueError::new_err("there is nothing to tally"));
        }
        let question = question(paths, &ranks, margin)?;
        let size = series * kinds * years * question.room();
        let room = py.import("numpy")?.call_method1("empty", (size,))?;
        let tallies = (0..series * kinds)
            .map(|index| Tally::new(&question, years, running_averages[index % kinds]))
            .collect();
        Ok(Self {
            question,
            tallies,
            kinds,
            years,
            threads: threads.min(series),
            room: room.cast_into::<PyArray1<f64>>()?.unbind(),
        })
    }

    fn add(&mut self, py: Python<'_>, series: Vec<PyReadonlyArray2<'_, f64>>) -> PyResult<()> {
        let views: Vec<_> = series.iter().map(|one| one.as_array()).collect();
        let rows: Option<Vec<Vec<&[f64]>>> = views
            .iter()
            .map(|view| view.outer_iter().map(|row| row.to_slice()).collect())
            .collect();
        let fits = views.len() * self.kinds == self.tallies.len()
            && views.iter().all(|view| view.ncols() == self.years);
        let rows = rows.filter(|_| fits).ok_or_else(|| {
            PyValueError::new_err("each series must be [path, year], with adjacent years")
        })?;
        let mut room = self.room.bind(py).readwrite();
        let (question, size) = (&self.question, self.years * self.question.room());
        let rooms = room.as_slice_mut()?.chunks_mut(self.kinds * size);
        let work = self.tallies.chunks_mut(self.kinds).zip(rooms).zip(&rows);
        let threads = self.threads;
        py.detach(|| {
            share(work, threads, |((tallies, room), rows), scratch| {
                for (tally, room) in tallies.iter_mut().zip(room.chunks_mut(size)) {
                    tally.add(question, rows, room, scratch);
                }
            })
        });
        Ok(())
    }

    fn answers<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyArray3<f64>>> {
        let (question, tallies, years) = (&self.question, &self.tallies, self.years);
        if !tallies.iter().all(|tally| tally.is_whole(question)) {
            return Err(PyValueError::new_err("each path must be added once"));
        }
        let mut room = self.room.bind(py).readwrite();
        let rooms = room.as_slice_mut()?.chunks_mut(years * question.room());
        let threads = self.threads;
        filled(py, [tallies.len(), years, question.answers()], |out| {
            let outs = out.chunks_mut(years * question.answers());
            let work = tallies.iter().zip(rooms).zip(outs);
            share(work, threads, |((tally, room), out), _| {
                tally.answer(question, room, out)
            });
            Ok(())
        })
    }
}

/// Hands out the items to this thread and to as many more as can be started.
fn share<I: Iterator + Send>(
    items: I,
    threads: usize,
    work: impl Fn(I::Item, &mut Scratch) + Sync,
) {
    let queue = Mutex::new(items);
    let next = || queue.lock().ok()?.next();
    let drain = || {
        let mut scratch = Scratch::default();
        while let Some(item) = next() {
            work(item, &mut scratch);
        }
    };
    std::thread::scope(|scope| {
        for _ in 1..threads {
            let _ = std::thread::Builder::new().spawn_scoped(scope, drain);
        }
        drain();
    });
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Tallies>()?;
    module.add_function(wrap_pyfunction!(tally_bytes, module)?)
}
