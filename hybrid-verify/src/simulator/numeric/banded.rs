//! Large linear systems that are mostly zeros, as those of the implicit method are.
//!
//! nalgebra's LU takes cubic time even for a chain of states, for which this one takes quadratic time.

/// The LU factors of a matrix, with partial pivoting. Zeros are skipped, so a banded matrix is cheap.
pub struct BandedLu {
    size: usize,
    entries: Vec<f64>,
    swaps: Vec<usize>,
    /// For each row, the range of columns outside which it is zero.
    extents: Vec<(usize, usize)>,
}

impl BandedLu {
    /// BandedLu a matrix that is stored row by row, unless it is singular or not finite.
    pub fn new(size: usize, mut entries: Vec<f64>) -> Option<Self> {
        let mut swaps = Vec::with_capacity(size);
        let mut extents = Vec::with_capacity(size);
        for column in 0..size {
            let height = |row: usize| entries[row * size + column].abs();
            let pivot = (column..size).max_by(|&a, &b| height(a).total_cmp(&height(b)))?;
            if !height(pivot).is_normal() {
                return None;
            }
            swaps.push(pivot);
            if pivot != column {
                (0..size).for_each(|k| entries.swap(column * size + k, pivot * size + k));
            }
            let (done, below) = entries.split_at_mut((column + 1) * size);
            let source = &done[column * size..];
            let is_set = |entry: &f64| *entry != 0.0;
            let first = source.iter().position(is_set)?;
            let last = source.iter().rposition(is_set)?;
            extents.push((first, last + 1));
            for row in below.chunks_exact_mut(size).filter(|row| row[column] != 0.0) {
                let factor = row[column] / source[column];
                row[column] = factor;
                let pairs = row[column + 1..=last].iter_mut().zip(&source[column + 1..=last]);
                pairs.for_each(|(entry, above)| *entry -= factor * above);
            }
        }
        Some(Self { size, entries, swaps, extents })
    }

    /// Replaces a right-hand side by the solution.
    pub fn solve(&self, vector: &mut [f64]) {
        let dot = |row: usize, from: usize, to: usize, vector: &[f64]| -> f64 {
            self.entries[row * self.size..][from..to].iter().zip(&vector[from..to]).map(|(a, b)| a * b).sum()
        };
        self.swaps.iter().enumerate().for_each(|(row, &pivot)| vector.swap(row, pivot));
        for (row, &(first, _)) in self.extents.iter().enumerate() {
            vector[row] -= dot(row, first, row, vector);
        }
        for (row, &(_, end)) in self.extents.iter().enumerate().rev() {
            vector[row] = (vector[row] - dot(row, row + 1, end, vector)) / self.entries[row * self.size + row];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_system_that_needs_pivoting_is_solved() {
        let mut vector = [7.0, 4.0, 6.0];
        BandedLu::new(3, vec![0.0, 2.0, 1.0, 1.0, 0.0, 1.0, 4.0, 1.0, 0.0]).unwrap().solve(&mut vector);
        assert!(vector.iter().zip([1.0, 2.0, 3.0]).all(|(found, right)| (found - right).abs() < 1e-14), "{vector:?}");
        assert!(BandedLu::new(2, vec![1.0, 2.0, 2.0, 4.0]).is_none());
    }
}
