//! Sparse square matrices that are as quick as dense ones where they are dense.

use crate::flowpipe::numeric::norm;

/// Zeros between entries are stored if there are at most this many.
const LONGEST_GAP: usize = 3;

/// Each row is a list of runs of neighbouring entries.
pub struct Sparse {
    /// The row, the first column, and the entries.
    runs: Vec<(usize, usize, Vec<f64>)>,
    size: usize,
    /// The most entries in one column, which bounds the roundings in a product.
    pub depth: usize,
    /// The work of one product.
    pub cost: usize,
}

impl Sparse {
    /// The entries of each row are in the order of their columns.
    pub fn new(rows: &[Vec<(usize, f64)>]) -> Self {
        let mut runs = Vec::<(usize, usize, Vec<f64>)>::new();
        let mut depths = vec![0; rows.len()];
        for (row, &(column, entry)) in
            rows.iter().enumerate().flat_map(|(row, entries)| entries.iter().map(move |entry| (row, entry)))
        {
            depths[column] += 1;
            match runs.last_mut() {
                Some((last, first, entries)) if *last == row && column <= *first + entries.len() + LONGEST_GAP => {
                    entries.resize(column - *first, 0.0);
                    entries.push(entry);
                }
                _ => runs.push((row, column, vec![entry])),
            }
        }
        let cost = rows.len() + runs.iter().map(|run| 2 + run.2.len() / 2).sum::<usize>();
        Self { runs, size: rows.len(), depth: depths.into_iter().max().unwrap_or(0), cost }
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// The row vector times the matrix.
    pub fn product(&self, vector: &[f64]) -> Vec<f64> {
        self.product_with(vector, |entry| entry)
    }

    /// The row vector times the absolute values of the matrix.
    pub fn absolute_product(&self, vector: &[f64]) -> Vec<f64> {
        self.product_with(vector, f64::abs)
    }

    #[inline]
    fn product_with(&self, vector: &[f64], map: impl Fn(f64) -> f64) -> Vec<f64> {
        let mut product = vec![0.0; self.size];
        for (row, first, entries) in &self.runs {
            let factor = vector[*row];
            if factor != 0.0 {
                product[*first..].iter_mut().zip(entries).for_each(|(sum, &entry)| *sum += factor * map(entry));
            }
        }
        product
    }

    /// An estimate of the spectral radius of the absolute values, by power iteration.
    pub fn pace(&self) -> f64 {
        const HALVINGS: u32 = 4;
        let mut vector = vec![1.0; self.size];
        let mut pace = 1.0;
        for iteration in 0..3 << HALVINGS {
            vector = self.absolute_product(&vector);
            let growth = norm(&vector);
            if growth == 0.0 {
                return 0.0;
            }
            vector.iter_mut().for_each(|entry| *entry /= growth);
            if iteration >= 2 << HALVINGS {
                pace *= (0..HALVINGS).fold(growth, |root, _| root.sqrt());
            }
        }
        pace
    }
}
