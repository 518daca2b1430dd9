//! What inputs that vary at will add to one linear function of the state.

use crate::flowpipe::numeric::{Form, above, norm, rounding_error};

/// The sum over all steps so far of `∫ q(s) w(s) ds`, where `q` is the response to an input and `|w| <= 1`.
#[derive(Clone, Default)]
pub struct InputEffect {
    /// One unknown for each input and group of steps: the mean of `w` there.
    pub form: Form,
    /// The sum of the `∫ |q|`, which no choice of `w` exceeds.
    pub bound: f64,
}

impl InputEffect {
    /// Adds a step of an input with this radius. `integral` is `∫ q`, as a polynomial in the share of the step. The
    /// step gets an unknown of its own, or joins the one at `group`, which already stands for `members` steps.
    pub fn add(&mut self, integral: &[f64], radius: f64, group: usize, members: usize) {
        let response: Vec<f64> = (1..integral.len()).map(|k| k as f64 * integral[k] * radius).collect();
        let noise = rounding_error(norm(&response), 4 * response.len() + 8);
        let mean = integral.iter().skip(1).sum::<f64>() * radius;
        // The mean distance of `τ` from its mean is 1/4, and that of any higher power is below 0.26.
        let ripple = above(0.26 * norm(response.get(1..).unwrap_or(&[])), response.len());
        self.bound = above(self.bound + absolute_integral(&response).min(mean.abs() + ripple) + 4.0 * noise, 3);
        self.form.widen(above(ripple + noise, 1));
        if members == 0 {
            self.form.weights.push(mean);
        } else {
            self.merge(group, mean, members as f64);
        }
    }

    /// `a ξ + b η` is `(a + b) (k ξ + η) / (k + 1) + (a - k b) (ξ - η) / (k + 1)`.
    fn merge(&mut self, group: usize, b: f64, k: f64) {
        let a = self.form.weights[group];
        self.form.weights[group] = a + b;
        self.form.widen(above(2.0 * (a - k * b).abs() / (k + 1.0) + rounding_error(a.abs() + b.abs(), 8), 4));
    }

    /// Joins each two neighbouring groups, which have `inputs` unknowns each and are even in number.
    pub fn coarsen(&mut self, inputs: usize) {
        for pair in std::mem::take(&mut self.form.weights).chunks(2 * inputs) {
            for (&first, &second) in pair[..inputs].iter().zip(&pair[inputs..]) {
                self.form.weights.push(first);
                self.merge(self.form.weights.len() - 1, second, 1.0);
            }
        }
    }
}

/// Bounds `∫ |q|` over `[0, 1]` up to rounding, by the chords of `q` and how far it strays from them.
fn absolute_integral(q: &[f64]) -> f64 {
    const PIECES: usize = 16;
    let at = |tau: f64| q.iter().rev().fold(0.0, |sum, coefficient| sum * tau + coefficient).abs();
    let inner: f64 = (1..PIECES).map(|piece| at(piece as f64 / PIECES as f64)).sum();
    let curvature: f64 = q.iter().enumerate().skip(2).map(|(k, term)| (k * (k - 1)) as f64 * term.abs()).sum();
    let bound = (inner + (at(0.0) + at(1.0)) / 2.0) / PIECES as f64 + curvature / (12 * PIECES * PIECES) as f64;
    above(bound, PIECES + q.len() + 8)
}
