//! The kinds of number that a tape can be evaluated on.

use crate::flowpipe::numeric::{Interval, Unary};

/// An enclosure of a real function.
pub trait Number: Clone {
    /// A constant of the same kind as `self`.
    fn constant(&self, value: Interval) -> Self;
    fn range(&self) -> Interval;
    /// `self += factor * other`.
    fn add_scaled(&mut self, factor: Interval, other: &Self);
    fn times(&self, other: &Self) -> Self;
    fn apply(&self, function: Unary) -> Self;

    fn square(&self) -> Self {
        self.times(self)
    }

    /// A function of which nothing is known but that it stays within the range.
    fn erratic(&self, range: Interval) -> Self {
        self.constant(range)
    }
}

impl Number for Interval {
    fn constant(&self, value: Interval) -> Self {
        value
    }

    fn range(&self) -> Interval {
        *self
    }

    fn add_scaled(&mut self, factor: Interval, other: &Self) {
        *self = *self + factor * *other;
    }

    fn times(&self, other: &Self) -> Self {
        *self * *other
    }

    fn apply(&self, function: Unary) -> Self {
        function.of(*self)
    }

    fn square(&self) -> Self {
        Interval::square(*self)
    }
}

/// A function's values and partial derivatives on a box. Missing derivatives are zero.
#[derive(Clone, Debug)]
pub struct Dual {
    pub value: Interval,
    pub gradient: Vec<Interval>,
}

impl Dual {
    /// The coordinates of the box.
    pub fn variables(ranges: &[Interval]) -> Vec<Self> {
        let variable = |(index, &value): (usize, &Interval)| {
            let mut gradient = vec![Interval::ZERO; ranges.len()];
            gradient[index] = Interval::ONE;
            Self { value, gradient }
        };
        ranges.iter().enumerate().map(variable).collect()
    }

    pub fn partial(&self, index: usize) -> Interval {
        self.gradient.get(index).copied().unwrap_or(Interval::ZERO)
    }

    fn add_gradient(&mut self, factor: Interval, other: &Self) {
        if factor == Interval::ZERO {
            return;
        }
        self.gradient.resize(self.gradient.len().max(other.gradient.len()), Interval::ZERO);
        let partials = self.gradient.iter_mut().zip(&other.gradient).filter(|(_, partial)| **partial != Interval::ZERO);
        partials.for_each(|(sum, &partial)| *sum = *sum + factor * partial);
    }

    fn chained(&self, value: Interval, slope: Interval) -> Self {
        let mut result = self.constant(value);
        result.add_gradient(slope, self);
        result
    }
}

impl Default for Dual {
    fn default() -> Self {
        Self { value: Interval::ZERO, gradient: Vec::new() }
    }
}

impl Number for Dual {
    fn constant(&self, value: Interval) -> Self {
        Self { value, gradient: Vec::new() }
    }

    fn range(&self) -> Interval {
        self.value
    }

    fn add_scaled(&mut self, factor: Interval, other: &Self) {
        self.value = self.value + factor * other.value;
        self.add_gradient(factor, other);
    }

    fn times(&self, other: &Self) -> Self {
        let mut product = self.chained(self.value * other.value, other.value);
        product.add_gradient(self.value, other);
        product
    }

    fn apply(&self, function: Unary) -> Self {
        let series = function.coefficients(self.value, 1);
        self.chained(series[0], series[1])
    }

    fn square(&self) -> Self {
        self.chained(self.value.square(), self.value + self.value)
    }

    fn erratic(&self, range: Interval) -> Self {
        Self { value: range, gradient: vec![Interval::ENTIRE; self.gradient.len()] }
    }
}
