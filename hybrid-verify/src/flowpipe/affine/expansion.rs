//! One Taylor step of `p' = p M`, with a bound on how far the computed polynomial is from solving it.

use super::matrix::Sparse;
use crate::flowpipe::numeric::{above, larger, rounding_error};

const HIGHEST_ORDER: usize = 60;

pub struct Expansion {
    /// Of the polynomial `p`, in the share of the step.
    pub coefficients: Vec<Vec<f64>>,
    /// Where the next step begins.
    pub end: Vec<f64>,
    /// Bounds `∫ |p' - p M| dt` over the step, plus the distance between `p` at its end and `end`.
    pub defect: Vec<f64>,
}

impl Expansion {
    /// The series is cut off when its terms have fallen to this share of the largest.
    pub fn new(matrix: &Sparse, start: &[f64], step: f64, tolerance: f64) -> Self {
        let largest = |vector: &[f64]| vector.iter().fold(0.0, |most, entry| larger(most, entry.abs()));
        let negligible = tolerance * largest(start);
        let mut coefficients = vec![start.to_vec()];
        let mut end = start.to_vec();
        let mut magnitudes: Vec<f64> = start.iter().map(|entry| entry.abs()).collect();
        let dropped = loop {
            let order = coefficients.len();
            let mut next = matrix.product(&coefficients[order - 1]);
            let scale = step / order as f64;
            next.iter_mut().for_each(|entry| *entry *= scale);
            if largest(&next) <= negligible || order > HIGHEST_ORDER {
                break next;
            }
            for ((end, magnitude), entry) in end.iter_mut().zip(&mut magnitudes).zip(&next) {
                (*end, *magnitude) = (*end + entry, *magnitude + entry.abs());
            }
            coefficients.push(next);
        };
        let order = coefficients.len();
        let products = matrix.absolute_product(&magnitudes);
        let defect = |(((dropped, product), magnitude), end): (((&f64, &f64), &f64), &mut f64)| {
            // Subnormal numbers are slow, and `TINY` covers what is flushed.
            *end = if end.abs() < 1e-200 { 0.0 } else { *end };
            let of_products = rounding_error(step * product, matrix.depth + 12);
            above(dropped.abs() + of_products + rounding_error(*magnitude, order), 4)
        };
        let defect = dropped.iter().zip(&products).zip(&magnitudes).zip(&mut end).map(defect).collect();
        Self { coefficients, end, defect }
    }

    pub fn cost(&self, matrix: &Sparse) -> usize {
        (self.coefficients.len() + 2) * (matrix.cost + 3 * matrix.size() + 30)
    }
}
