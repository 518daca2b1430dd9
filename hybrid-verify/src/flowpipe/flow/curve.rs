//! One quantity along one segment.

use crate::flowpipe::numeric::{Form, Interval, above, larger, rounding_error};

/// A polynomial with affine forms as coefficients, in the share `τ` of the segment that has passed, plus a drift.
#[derive(Clone)]
pub struct Curve {
    coefficients: Vec<Form>,
    magnitudes: Vec<f64>,
    /// The effect of the inputs so far. It is centered, and its unknowns follow those of the coefficients.
    drift: Form,
    /// A bound on that effect, which may be tighter than the form.
    drift_bound: f64,
}

impl Curve {
    pub fn new(coefficients: Vec<Form>) -> Self {
        let magnitudes = coefficients.iter().map(Form::magnitude).collect();
        Self { coefficients, magnitudes, drift: Form::default(), drift_bound: 0.0 }
    }

    /// The coefficients must all have the same number of weights, in every curve of the segment.
    pub fn drifting(self, drift: Form, drift_bound: f64) -> Self {
        Self { drift, drift_bound, ..self }
    }

    /// A linear combination of curves that do not drift.
    pub fn combine(terms: &[(usize, Interval)], curves: &[Self]) -> Self {
        let length = curves.iter().map(|curve| curve.coefficients.len()).max().unwrap_or(0);
        let coefficient = |k: usize| {
            let terms = terms.iter().filter_map(|&(slot, factor)| Some((factor, curves[slot].coefficients.get(k)?)));
            Form::combine(terms, Interval::ZERO)
        };
        Self::new((0..length).map(coefficient).collect())
    }

    pub fn is_finite(&self) -> bool {
        self.range(0.0, 1.0).is_finite()
    }

    /// The work of one evaluation.
    pub fn cost(&self) -> usize {
        self.coefficients.iter().map(|form| form.weights.len() + 4).sum::<usize>() + 40
    }

    /// The polynomial at one instant, by Horner's rule.
    fn at(&self, tau: f64) -> Form {
        let width = self.coefficients.iter().map(|form| form.weights.len()).max().unwrap_or(0);
        let mut value = Form { weights: vec![0.0; width], ..Form::default() };
        let mut magnitude = 0.0;
        for (form, size) in self.coefficients.iter().zip(&self.magnitudes).rev() {
            value.center = value.center * tau + form.center;
            let (shared, others) = value.weights.split_at_mut(form.weights.len());
            shared.iter_mut().zip(&form.weights).for_each(|(sum, weight)| *sum = *sum * tau + weight);
            others.iter_mut().for_each(|sum| *sum *= tau);
            value.radius = value.radius * tau + form.radius;
            magnitude = magnitude * tau + size;
        }
        let roundings = 2 * self.coefficients.len();
        value.radius = above(value.radius + rounding_error(magnitude, roundings), roundings);
        value
    }

    /// A bound on how far the polynomial strays from its chord: an eighth of `(to - from)² max |p''|`.
    fn sag(&self, from: f64, to: f64) -> f64 {
        let terms = self.magnitudes.iter().enumerate().skip(2).rev();
        let curvature = terms.fold(0.0, |sum, (k, size)| sum * to + (k * (k - 1)) as f64 * size);
        above(curvature * (to - from) * (to - from) / 8.0, 3 * self.magnitudes.len() + 6)
    }

    /// All values for `τ` between the bounds, which are within `[0, 1]`.
    pub fn range(&self, from: f64, to: f64) -> Interval {
        let mut range = self.at(from).range();
        if from < to {
            range = range.hull(self.at(to).range()).widened(self.sag(from, to));
        }
        range.widened(self.drift_bound)
    }

    /// The same values as `form + velocity * σ`, where `σ` goes from -1 to 1 as `τ` goes between the bounds.
    pub fn chord(&self, from: f64, to: f64) -> (Form, f64) {
        let mut form = self.at(from);
        let end = self.at(to);
        let magnitude = form.magnitude() + end.magnitude();
        let velocity = (end.center - form.center) / 2.0;
        form.center = (form.center + end.center) / 2.0;
        let mut twist = 0.0;
        for (weight, last) in form.weights.iter_mut().zip(&end.weights) {
            twist += (last - *weight).abs() / 2.0;
            *weight = (*weight + last) / 2.0;
        }
        let errors = larger(form.radius, end.radius) + twist + self.sag(from, to) + self.drift.radius;
        form.radius = above(errors + rounding_error(magnitude, 4), form.weights.len() + 6);
        form.weights.extend(&self.drift.weights);
        (form, velocity)
    }
}
