//! Rates that are affine in the states and the inputs, as a sparse matrix.

use std::ops::Range;

use super::{Block, Graph, Node, Slot, Step};

/// The columns are a block's states and then its inputs. The matrix is stored by stretches of its diagonals, since
/// families of like components give long ones, and those multiply without looking up indices.
pub struct AffineRates {
    pub constants: Vec<f64>,
    stretches: Vec<Stretch>,
    factors: Vec<f64>,
}

struct Stretch {
    row: usize,
    column: usize,
    factors: Range<usize>,
}

impl AffineRates {
    /// `columns` is scratch space with an entry for each slot.
    pub fn of(block: &Block, graph: &Graph, columns: &mut [usize]) -> Option<Self> {
        let is_affine =
            |step: &Step| matches!(step, Step::Compute(node) if matches!(graph.nodes[*node], Node::Linear(_)));
        if !block.steps.iter().all(is_affine) {
            return None;
        }
        let slots = block.variables().map(Slot::value).chain(block.inputs.iter().copied());
        slots.enumerate().for_each(|(column, slot)| columns[slot.node()] = column);
        let size = block.states.len();
        let mut constants = vec![0.0; size];
        let mut entries = Vec::new();
        for (row, &(_, rate)) in block.states.iter().enumerate() {
            let entry = |&(node, factor): &(usize, f64)| (size + columns[node] - row, row, factor);
            match &graph.nodes[rate] {
                Node::Linear(sum) => {
                    constants[row] = sum.constant;
                    entries.extend(sum.terms.iter().map(entry));
                }
                _ => entries.push(entry(&(rate, 1.0))),
            }
        }
        entries.sort_by_key(|&(diagonal, ..)| diagonal);
        let mut stretches = Vec::new();
        let mut factors = Vec::with_capacity(entries.len());
        for stretch in entries.chunk_by(|a, b| a.0 == b.0 && a.1 + 1 == b.1) {
            let (diagonal, row, _) = stretch[0];
            let first = factors.len();
            factors.extend(stretch.iter().map(|entry| entry.2));
            stretches.push(Stretch { row, column: diagonal + row - size, factors: first..factors.len() });
        }
        let is_finite = constants.iter().chain(&factors).all(|number| number.is_finite());
        is_finite.then_some(Self { constants, stretches, factors })
    }

    /// The same matrix with zeros in all other rows.
    pub fn only(&self, is_kept: impl Fn(usize) -> bool) -> Self {
        let mut stretches = Vec::new();
        for Stretch { row, column, factors } in &self.stretches {
            let offsets: Vec<_> = (0..factors.len()).filter(|offset| is_kept(row + offset)).collect();
            stretches.extend(offsets.chunk_by(|a, b| a + 1 == *b).map(|run| {
                let first = factors.start + run[0];
                Stretch { row: row + run[0], column: column + run[0], factors: first..first + run.len() }
            }));
        }
        Self { constants: self.constants.clone(), stretches, factors: self.factors.clone() }
    }

    /// Adds the product of the matrix and the vector to `sums`.
    pub fn add_product(&self, vector: &[f64], sums: &mut [f64]) {
        for Stretch { row, column, factors } in &self.stretches {
            let factors = &self.factors[factors.clone()];
            let sums = &mut sums[*row..][..factors.len()];
            let values = &vector[*column..][..factors.len()];
            for index in 0..factors.len() {
                sums[index] += factors[index] * values[index];
            }
        }
    }
}
