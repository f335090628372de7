//! The sample of lives, as the class `Sample`.

use std::collections::BTreeMap;

use numpy::{IntoPyArray, PyArrayMethods, PyReadonlyArrayDyn};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use sstf_people::{self as people, Cohort, Habits, Household, Inputs, Month, Traits};

use crate::arrays::row_major;

fn refused(error: people::Error) -> PyErr {
    PyValueError::new_err(error.0)
}

/// Arrays by name, each of which must be taken once.
struct Named(BTreeMap<String, (Vec<usize>, Vec<f64>)>);

impl Named {
    fn new(arrays: &Bound<'_, PyDict>) -> PyResult<Self> {
        let entries = arrays.iter().map(|(name, array)| {
            let array: PyReadonlyArrayDyn<'_, f64> = array.extract()?;
            let array = array.as_array();
            Ok((name.extract()?, (array.shape().to_vec(), row_major(array))))
        });
        entries.collect::<PyResult<_>>().map(Self)
    }

    fn take(&mut self, name: &str, expected: &[usize]) -> PyResult<Vec<f64>> {
        match self.0.remove(name) {
            Some((shape, values)) if shape == expected => Ok(values),
            Some((shape, _)) => Err(PyValueError::new_err(format!(
                "{name} has shape {shape:?}, not {expected:?}"
            ))),
            None => Err(PyValueError::new_err(format!("{name} is missing"))),
        }
    }

    fn number(&mut self, name: &str) -> PyResult<f64> {
        Ok(self.take(name, &[])?[0])
    }

    /// An array whose last axis has the length `N`, as a list of its rows.
    fn rows<const N: usize>(&mut self, name: &str, outer: &[usize]) -> PyResult<Vec<[f64; N]>> {
        Ok(self
            .take(name, &[outer, &[N]].concat())?
            .as_chunks()
            .0
            .to_vec())
    }

    fn row<const N: usize>(&mut self, name: &str) -> PyResult<[f64; N]> {
        Ok(self.rows(name, &[])?[0])
    }
}

/// One struct for each place in `$shape`, with every field read from the array of its name.
macro_rules! structs {
    ($named:ident, $shape:expr, $type:ident { numbers: $($number:ident),*; rows: $($row:ident),* }) => {{
        $(let $number = $named.take(stringify!($number), &$shape)?;)*
        $(let $row = $named.rows(stringify!($row), &$shape)?;)*
        let each = |i: usize| $type { $($number: $number[i] as _,)* $($row: $row[i],)* };
        (0..$shape.iter().product()).map(each).collect::<Vec<_>>()
    }};
}

fn inputs(mut named: Named) -> PyResult<Inputs> {
    let years = named
        .0
        .get("allocation")
        .map_or(0, |(_, values)| values.len());
    let cohorts = structs!(named, [years, 2], Cohort {
        numbers: size, counted_age;
        rows: marital, dying, dying_disabled, onset, recovery, arriving, claiming, working, level,
            spread
    });
    let traits = structs!(named, [2usize], Traits {
        numbers: transitory, persistence, work_standing, work_attachment, work_persistence,
            part_year, retired_shift, parent_shift, recovered_shift, death_gradient,
            onset_gradient, unmarried_mortality, claim_correlation;
        rows: log_earnings, permanent
    });
    let other_income = named.rows("other_income", &[2])?;
    let inputs = Inputs {
        first_cohort: named.number("first_cohort")? as i32,
        last_year: named.number("last_year")? as i32,
        cohorts: cohorts.as_chunks().0.to_vec(),
        habits: structs!(named, [years], Habits { numbers: allocation; rows: marrying, births }),
        traits: [0, 1].map(|sex| traits[sex].clone()),
        mortality_fade: named.row("mortality_fade")?,
        taper_years: named.number("taper_years")?,
        age_gaps: named.row("age_gaps")?,
        partner_correlation: named.number("partner_correlation")?,
        shared_origin: named.number("shared_origin")?,
        divorce: named.row("divorce")?,
        remarriage: named.row("remarriage")?,
        widow_remarriage: named.number("widow_remarriage")?,
        childless: named.number("childless")?,
        other_income: [other_income[0], other_income[1]],
        income_correlation: named.number("income_correlation")?,
    };
    match named.0.keys().next() {
        Some(name) => Err(PyValueError::new_err(format!("{name} is not read"))),
        None => Ok(inputs),
    }
}

/// A month as a count from January of the year 0, and infinity for never.
fn count(month: Option<Month>) -> f64 {
    month.map_or(f64::INFINITY, |month| f64::from(month - Month::new(0, 1)))
}

const FACTS: usize = 16;

/// What `Sample.lives` gives of a life, apart from its earnings.
fn facts(home: &Household, person: usize) -> [(&'static str, f64); FACTS] {
    let life = &home.lives()[person];
    [
        ("weight", life.weight),
        ("sex", f64::from(life.sex as u8)),
        ("born", count(Some(life.born))),
        ("died", count(Some(life.died))),
        ("arrived", count(life.arrived)),
        ("onset", count(life.disability.map(|spell| spell.onset))),
        (
            "recovery",
            count(life.disability.and_then(|spell| spell.recovery)),
        ),
        ("claim_age", f64::from(life.claim_age)),
        (
            "married",
            count(home.marriage.map(|marriage| marriage.began)),
        ),
        (
            "divorced",
            count(home.marriage.and_then(|marriage| marriage.divorced)),
        ),
        ("remarried", count(life.remarried)),
        (
            "partner",
            home.marriage.map_or(0.0, |_| [1.0, -1.0][person]),
        ),
        ("children", home.children().len() as f64),
        ("last_birth", count(home.children().last().copied())),
        ("other_income", f64::from(life.other_income)),
        ("joint_income", f64::from(home.joint_income)),
    ]
}

#[pyclass(frozen, module = "sstf._core")]
pub struct Sample(pub people::Sample);

impl Sample {
    /// What `add` appends for each household, in the sample's order.
    fn gather<T: Send>(
        &self,
        py: Python<'_>,
        threads: usize,
        add: impl Fn(&mut Vec<T>, &Household) + Sync,
    ) -> PyResult<Vec<T>> {
        let mut all = Vec::with_capacity(self.0.persons());
        let add = &add;
        py.detach(|| {
            self.0
                .fold(threads, Vec::new, add, |block| all.extend(block))
        })
        .map_err(refused)?;
        Ok(all)
    }
}

/// Rows of named numbers as one array for each name.
fn columns<'py, const N: usize>(
    py: Python<'py>,
    names: [&str; N],
    rows: impl Iterator<Item = [f64; N]>,
) -> PyResult<Bound<'py, PyDict>> {
    let mut columns = names.map(|_| Vec::with_capacity(rows.size_hint().0));
    for row in rows {
        columns
            .iter_mut()
            .zip(row)
            .for_each(|(column, value)| column.push(value));
    }
    let table = PyDict::new(py);
    for (name, column) in names.into_iter().zip(columns) {
        table.set_item(name, column.into_pyarray(py))?;
    }
    Ok(table)
}

#[pymethods]
impl Sample {
    #[new]
    #[pyo3(signature = (arrays, *, seed, persons))]
    fn new(arrays: &Bound<'_, PyDict>, seed: u64, persons: usize) -> PyResult<Self> {
        let inputs = inputs(Named::new(arrays)?)?;
        let sample = arrays
            .py()
            .detach(|| people::Sample::new(&inputs, seed, persons));
        sample.map(Self).map_err(refused)
    }

    #[getter]
    fn persons(&self) -> usize {
        self.0.persons()
    }

    fn lives<'py>(&self, py: Python<'py>, threads: usize) -> PyResult<Bound<'py, PyDict>> {
        let rows = self.gather(py, threads, |rows, home| {
            let lives = home.lives().iter().enumerate();
            rows.extend(lives.map(|(i, life)| (facts(home, i).map(|fact| fact.1), life.earnings)));
        })?;
        let names = facts(&Household::new(&[Default::default()], None, &[]), 0).map(|fact| fact.0);
        let table = columns(py, names, rows.iter().map(|row| row.0))?;
        let earnings: Vec<_> = rows.iter().map(|row| row.1).collect();
        let earnings = earnings.into_flattened().into_pyarray(py);
        table.set_item(
            "earnings",
            earnings.reshape([rows.len(), people::CAREER_YEARS])?,
        )?;
        Ok(table)
    }
}
