//! Linear Gaussian processes, run for a block of paths.
//!
//! ```text
//! x(0) = initial + initial_loading e(0)
//! x(t) = intercept + transition x(t-1) + shock_loading e(t)
//! y(t) = offset + design x(t)
//! ```

use crate::coefficients::{Array, Drawn, Uncertainty};
use crate::inputs::{Inputs, Result, ensure};
use crate::lanes::{Lanes, splat};
use crate::shocks::{MAX_COMPONENTS, Shocks, stream};
use crate::vectors::Simd;

/// Dense rows are summed this many at a time, to keep the multipliers busy.
const PANEL: usize = 8;

/// The columns of some rows that are not all zero.
type Panel = Vec<(usize, [f64; PANEL])>;

/// A matrix without its zeros. Each row is summed in the order of its columns, whichever way it is
/// kept.
#[derive(PartialEq)]
struct Sparse {
    columns: usize,
    /// The mostly dense panels, with their first rows.
    panels: Vec<(usize, Panel)>,
    /// The other rows, as row, column and value.
    entries: Vec<(usize, usize, f64)>,
    /// Its diagonal, if it has nothing else.
    diagonal: Option<Vec<f64>>,
}

impl Sparse {
    fn new(inputs: &Inputs, name: &str, rows: usize, columns: usize) -> Result<Self> {
        let dense = inputs.flat(name, &[rows, columns])?;
        let (mut panels, mut entries) = (Vec::new(), Vec::new());
        for top in (0..rows).step_by(PANEL) {
            let height = PANEL.min(rows - top);
            let at = |i, column| {
                if i < height {
                    dense[(top + i) * columns + column]
                } else {
                    0.0
                }
            };
            let panel: Panel = (0..columns)
                .map(|column| (column, std::array::from_fn(|i| at(i, column))))
                .filter(|(_, weights)| *weights != [0.0; PANEL])
                .collect();
            let own: Vec<_> = panel
                .iter()
                .flat_map(|&(column, weights)| {
                    (0..height).map(move |i| (top + i, column, weights[i]))
                })
                .filter(|&(_, _, weight)| weight != 0.0)
                .collect();
            match height == PANEL && 2 * own.len() > PANEL * panel.len() {
                true => panels.push((top, panel)),
                false => entries.extend(own),
            }
        }
        let is_diagonal =
            rows <= columns && panels.is_empty() && entries.iter().all(|entry| entry.0 == entry.1);
        Ok(Self {
            diagonal: is_diagonal.then(|| (0..rows).map(|i| dense[i * columns + i]).collect()),
            columns,
            panels,
            entries,
        })
    }

    /// Sets `sums` to `constants` plus this matrix times `x`.
    #[inline(always)]
    fn set<S: Simd>(&self, sums: &mut [Lanes<S>], constants: &[f64], x: &[Lanes<S>]) {
        let sums_and_constants = sums.iter_mut().zip(constants);
        if let Some(diagonal) = &self.diagonal {
            for ((sum, &constant), (x, &weight)) in sums_and_constants.zip(x.iter().zip(diagonal)) {
                *sum = x.mul_add(weight, constant);
            }
            return;
        }
        for (sum, &constant) in sums_and_constants {
            *sum = splat(sum.simd, constant);
        }
        self.add_to(sums, x);
    }

    /// Adds this matrix times `x` to `sums`.
    #[inline(always)]
    fn add_to<S: Simd>(&self, sums: &mut [Lanes<S>], x: &[Lanes<S>]) {
        for (top, panel) in &self.panels {
            let sums = &mut sums[*top..][..PANEL];
            let mut local = [sums[0]; PANEL];
            local.copy_from_slice(sums);
            for (column, weights) in panel {
                let value = x[*column];
                for i in 0..PANEL {
                    local[i] = value.mul_add(weights[i], local[i]);
                }
            }
            sums.copy_from_slice(&local);
        }
        for &(row, column, weight) in &self.entries {
            sums[row] = x[column].mul_add(weight, sums[row]);
        }
    }
}

/// A named process in state-space form.
#[derive(PartialEq)]
pub struct Process {
    name: String,
    initial: Vec<f64>,
    initial_loading: Sparse,
    intercept: Vec<f64>,
    transition: Sparse,
    shock_loading: Sparse,
    offset: Vec<f64>,
    design: Sparse,
    uncertainty: Option<Uncertainty>,
}

impl Process {
    pub fn new(name: &str, inputs: &Inputs) -> Result<Self> {
        let states = inputs.extent("transition", 0)?;
        let outputs = inputs.extent("design", 0)?;
        let loading = |matrix: &str| {
            let shocks = inputs.extent(matrix, 1)?;
            ensure!(
                shocks <= MAX_COMPONENTS,
                "{name} has {shocks} shocks a step; the limit is {MAX_COMPONENTS}"
            );
            Sparse::new(inputs, matrix, states, shocks)
        };
        let process = Self {
            name: name.to_owned(),
            initial: inputs.rows("initial", states)?,
            initial_loading: loading("initial_loading")?,
            intercept: inputs.rows("intercept", states)?,
            transition: Sparse::new(inputs, "transition", states, states)?,
            shock_loading: loading("shock_loading")?,
            offset: inputs.rows("offset", outputs)?,
            design: Sparse::new(inputs, "design", outputs, states)?,
            uncertainty: inputs.typed("uncertainty")?,
        };
        if let Some(uncertainty) = &process.uncertainty {
            let shapes = [
                [states, 1],
                [states, process.initial_loading.columns],
                [states, 1],
                [states, states],
                [states, process.shock_loading.columns],
                [outputs, 1],
                [outputs, states],
            ];
            uncertainty.check(name, shapes)?;
        }
        inputs.all_read()?;
        Ok(process)
    }

    pub fn outputs(&self) -> usize {
        self.offset.len()
    }
}

/// The states of several processes, and their outputs end to end.
pub struct States<S: Simd> {
    shocks: Shocks<S>,
    initial_shocks: Shocks<S>,
    /// For each process, the current state and room for the next.
    states: Vec<[Vec<Lanes<S>>; 2]>,
    drawn: Vec<Drawn<S>>,
    pub outputs: Vec<Lanes<S>>,
}

impl<S: Simd> States<S> {
    /// Leaves room for `extra` outputs after those of the processes.
    #[inline(always)]
    pub fn new(simd: S, processes: &[Process], extra: usize) -> Self {
        let zero = splat(simd, 0.0);
        let (mut yearly, mut initial, mut states) = (Vec::new(), Vec::new(), Vec::new());
        let mut drawn = Vec::new();
        for process in processes {
            drawn.push(Drawn::new(
                zero,
                &process.name,
                process.uncertainty.as_ref(),
            ));
            let start = stream(&format!("{}/initial", process.name));
            yearly.push((stream(&process.name), process.shock_loading.columns));
            initial.push((start, process.initial_loading.columns));
            let state = vec![zero; process.initial.len()];
            states.push([state.clone(), state]);
        }
        let outputs: usize = processes.iter().map(Process::outputs).sum();
        Self {
            shocks: Shocks::new(zero, &yearly),
            initial_shocks: Shocks::new(zero, &initial),
            states,
            drawn,
            outputs: vec![zero; outputs + extra],
        }
    }

    /// Steps must come in order; step zero starts a new block of paths.
    #[inline(always)]
    pub fn step(&mut self, processes: &[Process], seed: Option<u64>, first_path: u64, step: usize) {
        if step == 0 {
            self.initial_shocks.step(seed, first_path, 0);
            let mut shocks = &self.initial_shocks.current[..];
            let own = self.states.iter_mut().zip(&mut self.drawn);
            for (process, ([state, _], drawn)) in processes.iter().zip(own) {
                if let (Some(uncertainty), Some(seed)) = (&process.uncertainty, seed) {
                    drawn.draw(uncertainty, seed, first_path);
                }
                process.initial_loading.set(state, &process.initial, shocks);
                drawn.add_to(state, Array::Initial, Array::InitialLoading, shocks);
                shocks = &shocks[process.initial_loading.columns..];
            }
        }
        self.shocks.step(seed, first_path, step);
        let (mut shocks, mut outputs) = (&self.shocks.current[..], &mut self.outputs[..]);
        let own = self.states.iter_mut().zip(&self.drawn);
        for (process, ([state, next], drawn)) in processes.iter().zip(own) {
            process.transition.set(next, &process.intercept, state);
            process.shock_loading.add_to(next, shocks);
            drawn.add_to(next, Array::Intercept, Array::Transition, state);
            drawn.add_product(next, Array::ShockLoading, shocks);
            std::mem::swap(state, next);
            process.design.set(outputs, &process.offset, state);
            drawn.add_to(outputs, Array::Offset, Array::Design, state);
            shocks = &shocks[process.shock_loading.columns..];
            outputs = &mut outputs[process.outputs()..];
        }
    }
}
