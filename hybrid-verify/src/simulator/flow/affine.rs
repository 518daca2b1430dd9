//! The Taylor series of a block with affine rates. Each order is one product with a sparse matrix.

use super::step_size::{Accuracy, Tail};
use super::taylor::{Expansion, Trouble};
use super::{Fault, Tracks};
use crate::simulator::compile::{AffineRates, Block};
use crate::simulator::numeric::{Estimate, MAX_DEGREE};

/// The work grows only in proportion to the order, as the step does, so the highest order wastes least on the rest.
/// These lower ones serve where jumps would cut a long step short.
const ORDERS: [usize; 2] = [7, 12];
/// Zeros that follow coefficients as small as this come from an underflow, and do not end the series.
const NEAR_UNDERFLOW: f64 = 1e-200;

/// Scratch space with a row for each order, and in it an entry for each state and then each input.
#[derive(Default)]
pub struct AffineSeries {
    table: Vec<f64>,
    width: usize,
    /// The states' present values.
    pub starts: Vec<Estimate>,
}

impl AffineSeries {
    /// Raises the order until the step is as long as `wanted`, or the order is the highest. If `rates` has only
    /// some of the rows, `complete` fills in the others of each product.
    pub fn expand(
        &mut self,
        block: &Block,
        rates: &AffineRates,
        tracks: &Tracks,
        accuracy: Accuracy,
        wanted: f64,
        mut complete: impl FnMut(&mut [f64]),
    ) -> Result<Expansion, Trouble> {
        let size = block.states.len();
        let reach = accuracy.reach(tracks.now);
        let input_degree = self.load(block, tracks);
        let mut order = 0;
        loop {
            let (known, next) = self.table[order * self.width..].split_at_mut(self.width);
            let next = &mut next[..size];
            if order == 0 {
                next.copy_from_slice(&rates.constants)
            } else {
                next.fill(0.0)
            }
            rates.add_product(known, next);
            complete(next);
            let share = 1.0 / (order + 1) as f64;
            next.iter_mut().for_each(|coefficient| *coefficient *= share);
            let has_all_inputs = order >= input_degree;
            let is_last = order + 1 == MAX_DEGREE;
            if has_all_inputs && next.iter().all(|&coefficient| coefficient == 0.0) {
                let has_underflowed = order > 1 && known.iter().all(|coefficient| coefficient.abs() < NEAR_UNDERFLOW);
                if !has_underflowed || known.iter().all(|&coefficient| coefficient == 0.0) {
                    return Ok(Expansion { order, step: reach, is_exact: true, culprit: block.first_variable() });
                }
                let (step, culprit) = self.longest_step(block, order - 1, tracks, accuracy)?;
                return Ok(Expansion { order: order - 1, step: step.min(reach), is_exact: false, culprit });
            }
            if is_last || has_all_inputs && ORDERS.contains(&order) {
                let (step, culprit) = self.longest_step(block, order, tracks, accuracy)?;
                if is_last || step >= wanted {
                    return Ok(Expansion { order, step: step.min(reach), is_exact: false, culprit });
                }
            }
            order += 1;
        }
    }

    /// Also gives the variable that limits the step.
    fn longest_step(
        &self,
        block: &Block,
        order: usize,
        tracks: &Tracks,
        accuracy: Accuracy,
    ) -> Result<(f64, usize), Trouble> {
        let row = |k: usize| &self.table[k * self.width..][..block.states.len()];
        let largest = row(0).iter().fold(0.0, |largest, value| value.abs().max(largest));
        let mut tail = Tail::new(order + 1);
        let mut culprit = block.first_variable();
        for (((&value, &before_last), &last), state) in
            row(0).iter().zip(row(order)).zip(row(order + 1)).zip(&block.states)
        {
            if !last.is_finite() {
                return Err((state.0, Fault::Undefined));
            }
            if tail.include_pair([before_last, last], accuracy.allowed_tail(value, tracks.all()[state.0].peak, largest))
            {
                culprit = state.0;
            }
        }
        Ok((tail.step(), culprit))
    }

    /// Returns the highest degree among the inputs.
    fn load(&mut self, block: &Block, tracks: &Tracks) -> usize {
        self.width = block.states.len() + block.inputs.len();
        self.table.resize(self.table.len().max((MAX_DEGREE + 1) * self.width), 0.0);
        self.starts.clear();
        self.starts.extend(block.states.iter().map(|&(variable, _)| tracks.estimate(variable)));
        self.table.iter_mut().zip(&self.starts).for_each(|(entry, start)| *entry = start.value);
        let mut degree = 0;
        for (column, &slot) in (block.states.len()..).zip(&block.inputs) {
            let curve = tracks.series(slot);
            self.table[column..]
                .iter_mut()
                .step_by(self.width)
                .zip(curve.padded())
                .for_each(|(entry, coefficient)| *entry = *coefficient);
            degree = degree.max(curve.degree());
        }
        degree
    }

    /// The first `count` coefficients of a state.
    pub fn coefficients(&self, state: usize, count: usize) -> impl Iterator<Item = f64> {
        self.table.chunks_exact(self.width).take(count).map(move |row| row[state])
    }
}
