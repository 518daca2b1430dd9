//! The matrix of an affine flow `z' = A z`, where `z` is the states, the inputs and the constant 1.

mod expansion;
mod growth;
mod matrix;

pub use expansion::Expansion;

use self::growth::Growth;
use self::matrix::Sparse;
use crate::flowpipe::function::Function;
use crate::flowpipe::precision::Precision;

/// Within these sizes, a coefficient's float is close to it and products neither overflow nor underflow.
const COEFFICIENTS: std::ops::Range<f64> = 1e-100..1e100;

pub struct Affine {
    /// Each entry is within four units in the last place of the true one.
    pub matrix: Sparse,
    pub transposed: Sparse,
    /// About the spectral radius of `|A|`, which no scaling of the variables changes.
    pace: f64,
    pub growth: Growth,
    /// The slots of the inputs that a rate depends on.
    pub driving: Vec<usize>,
}

impl Affine {
    pub fn new(rates: &[Function], input_count: usize) -> Option<Self> {
        let one = rates.len() + input_count;
        let mut rows = vec![Vec::new(); one + 1];
        for (row, rate) in rows.iter_mut().zip(rates) {
            let Function::Linear { exact, terms, constant } = rate else { return None };
            let constant = (!exact.constant().is_zero()).then_some((one, *constant));
            row.extend(terms.iter().copied().chain(constant).map(|(slot, factor)| (slot, factor.middle())));
        }
        if !rows.iter().flatten().all(|(_, entry)| COEFFICIENTS.contains(&entry.abs())) {
            return None;
        }
        let mut columns = vec![Vec::new(); one + 1];
        for (row, entries) in rows.iter().enumerate() {
            entries.iter().for_each(|&(column, entry)| columns[column].push((row, entry)));
        }
        let driving = (rates.len()..one).filter(|&slot| !columns[slot].is_empty()).collect();
        let matrix = Sparse::new(&rows);
        let transposed = Sparse::new(&columns);
        let pace = transposed.pace();
        Some(Self { growth: Growth::new(rows, pace), matrix, transposed, pace, driving })
    }

    pub fn size(&self) -> usize {
        self.matrix.size()
    }

    /// Series converge on long steps. Only inputs that vary within a step ask for short ones.
    pub fn step(&self, precision: Precision, has_varying_inputs: bool) -> f64 {
        let longest = (4.0 / self.pace).min(precision.span / 8.0);
        precision.step(longest) * if has_varying_inputs { precision.input_steps().share } else { 1.0 }
    }

    /// Pulls a linear function of the slots back through a delay, in plain floating point. Returns the step, and for
    /// each step from the first, how much each of the driving inputs adds to the function.
    pub fn pull_back(&self, costate: &mut Vec<f64>, duration: f64, precision: Precision) -> (f64, Vec<Vec<f64>>) {
        let step = self.step(precision, true);
        costate.resize(self.size(), 0.0);
        let count = (duration / step).ceil() as usize;
        let effect = |index: usize| {
            self.driving.iter().for_each(|&slot| costate[slot] = 0.0);
            *costate = Expansion::new(&self.matrix, costate, step.min(duration - index as f64 * step), 1e-9).end;
            self.driving.iter().map(|&slot| costate[slot]).collect()
        };
        let mut effects: Vec<Vec<f64>> = (0..count).rev().map(effect).collect();
        effects.reverse();
        (step, effects)
    }
}
