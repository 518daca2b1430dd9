//! Affine forms: numbers that depend linearly on shared unknowns (de Figueiredo and Stolfi 2004).

use super::{Interval, above, norm, rounding_error};

/// `center + weights · ξ + e`, for shared unknowns `ξ` in `[-1, 1]` and some `e` no larger than `radius`.
///
/// Missing weights are zero. Several forms together describe a zonotope.
#[derive(Clone, Debug, Default)]
pub struct Form {
    pub center: f64,
    pub weights: Vec<f64>,
    pub radius: f64,
}

impl Form {
    /// The members of the interval, as the unknown at this position varies.
    pub fn spanning(range: Interval, position: usize) -> Self {
        if !range.is_finite() {
            return range.into();
        }
        let mut weights = vec![0.0; position + 1];
        weights[position] = range.radius();
        Self { center: range.middle(), weights, radius: 0.0 }
    }

    /// `constant` plus the sum of the forms times their factors.
    pub fn combine<'a>(terms: impl IntoIterator<Item = (Interval, &'a Form)>, constant: Interval) -> Self {
        let mut sum = Self::from(constant);
        let mut magnitude = sum.center.abs();
        let mut count = 2;
        for (factor, form) in terms.into_iter().filter(|(factor, _)| *factor != Interval::ZERO) {
            let middle = factor.middle();
            let size = form.magnitude();
            if sum.weights.len() < form.weights.len() {
                sum.weights.resize(form.weights.len(), 0.0);
            }
            sum.center += middle * form.center;
            sum.weights.iter_mut().zip(&form.weights).for_each(|(sum, weight)| *sum += middle * weight);
            sum.radius += middle.abs() * form.radius + factor.radius() * size;
            magnitude += middle.abs() * size;
            count += 1;
        }
        sum.radius = above(sum.radius + rounding_error(magnitude, count), count + 2);
        sum
    }

    pub fn weight(&self, position: usize) -> f64 {
        self.weights.get(position).copied().unwrap_or(0.0)
    }

    /// A bound on the distance from the center.
    pub fn spread(&self) -> f64 {
        above(norm(&self.weights) + self.radius, self.weights.len() + 1)
    }

    pub fn magnitude(&self) -> f64 {
        above(self.center.abs() + self.spread(), 1)
    }

    pub fn range(&self) -> Interval {
        Interval::around(self.center, self.spread())
    }

    pub fn is_finite(&self) -> bool {
        self.magnitude().is_finite()
    }

    pub fn widen(&mut self, radius: f64) {
        debug_assert!(radius >= 0.0 || radius.is_nan(), "widening never shrinks a form");
        self.radius = above(self.radius + radius, 1);
    }

    /// The same values, with unknowns that range over `[-1, 1]` where the present ones range over `domain`.
    pub fn restricted(&self, domain: &[Interval]) -> Self {
        debug_assert!(domain.iter().all(|&range| Interval::UNIT.contains(range)), "unknowns stay within [-1, 1]");
        let mut form = self.clone();
        let mut magnitude = self.center.abs();
        for (weight, range) in form.weights.iter_mut().zip(domain).filter(|(_, range)| **range != Interval::UNIT) {
            let shift = *weight * range.middle();
            let scaled = *weight * range.radius();
            form.center += shift;
            magnitude += shift.abs() + scaled.abs();
            *weight = scaled;
        }
        form.widen(rounding_error(magnitude, domain.len() + 2));
        form
    }

    /// The form with this many unused unknowns in front.
    pub fn shifted(&self, count: usize) -> Self {
        let mut weights = vec![0.0; count];
        weights.extend_from_slice(&self.weights);
        Self { weights, ..*self }
    }
}

impl From<Interval> for Form {
    fn from(range: Interval) -> Self {
        Self { center: range.middle(), weights: Vec::new(), radius: range.radius() }
    }
}
