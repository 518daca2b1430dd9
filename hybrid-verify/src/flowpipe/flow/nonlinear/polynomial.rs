//! Taylor models: polynomials in unknowns from `[-1, 1]`, with a bound on what they leave out.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::flowpipe::function::Number;
use crate::flowpipe::numeric::{Form, Interval, Unary, above, norm, rounding_error};

/// The monomials up to a degree, in the order of their degrees. The constant comes first, then the unknowns.
pub struct Basis {
    /// Where the monomials of each degree end.
    ends: Vec<usize>,
    /// For each monomial, its products with all that keep it within the degree.
    products: Vec<Vec<u32>>,
    is_square: Vec<bool>,
    /// The work of one product of polynomials.
    pub cost: usize,
}

impl Basis {
    /// Of the highest degree up to `most` at which a product costs no more than `budget`.
    pub fn new(unknowns: usize, most: usize, budget: usize) -> Self {
        let pairs = |degree: usize| (1..=degree).fold(1usize, |count, k| count.saturating_mul(2 * unknowns + k) / k);
        let degree = (2..=most).take_while(|&degree| unknowns > 0 && pairs(degree) <= budget).last().unwrap_or(1);
        let mut monomials = vec![Vec::new()];
        let mut ends = vec![1];
        for order in 1..=degree {
            let lower = monomials.iter().filter(|monomial: &&Vec<usize>| monomial.len() + 1 == order);
            let longer = lower.flat_map(|monomial| {
                (monomial.last().copied().unwrap_or(0)..unknowns).map(|k| [&monomial[..], &[k]].concat())
            });
            monomials.extend(longer.collect::<Vec<_>>());
            ends.push(monomials.len());
        }
        let positions: FxHashMap<&[usize], u32> = monomials.iter().map(Vec::as_slice).zip(0..).collect();
        let product = |a: &[usize], b: &[usize]| {
            let mut factors = [a, b].concat();
            factors.sort_unstable();
            positions[&factors[..]]
        };
        let row = |a: &Vec<usize>| monomials[..ends[degree - a.len()]].iter().map(|b| product(a, b)).collect();
        let is_square =
            monomials.iter().map(|monomial| monomial.chunks(2).all(|pair| pair.len() == 2 && pair[0] == pair[1]));
        Self {
            products: monomials.iter().map(row).collect(),
            is_square: is_square.collect(),
            ends,
            cost: 60 + pairs(degree),
        }
    }
}

#[derive(Clone)]
pub struct Polynomial {
    basis: Arc<Basis>,
    /// Missing ones are zero, but the constant is there.
    coefficients: Vec<f64>,
    pub radius: f64,
}

impl Polynomial {
    pub fn linear(basis: &Arc<Basis>, center: f64, weights: impl Iterator<Item = f64>) -> Self {
        Self { basis: basis.clone(), coefficients: [center].into_iter().chain(weights).collect(), radius: 0.0 }
    }

    /// As an affine form with `width` weights, of which those at `positions` are the polynomial's unknowns.
    pub fn flattened(&self, positions: &[usize], width: usize) -> Form {
        let mut form = Form { center: self.coefficients[0], weights: vec![0.0; width], radius: self.radius };
        positions.iter().zip(&self.coefficients[1..]).for_each(|(&position, &weight)| form.weights[position] = weight);
        for (coefficient, &is_square) in self.coefficients.iter().zip(&self.basis.is_square).skip(1 + positions.len()) {
            form.center += if is_square { coefficient / 2.0 } else { 0.0 };
            form.radius += coefficient.abs() / if is_square { 2.0 } else { 1.0 };
        }
        let count = self.coefficients.len() + 1;
        form.radius = above(form.radius + rounding_error(norm(&self.coefficients), count), count);
        form
    }

    /// The sum of the absolute coefficients of each degree.
    fn sizes(&self) -> impl DoubleEndedIterator<Item = f64> {
        (0..self.basis.ends.len()).map(|degree| {
            let end = self.basis.ends[degree].min(self.coefficients.len());
            norm(&self.coefficients[degree.checked_sub(1).map_or(0, |lower| self.basis.ends[lower]).min(end)..end])
        })
    }
}

impl Number for Polynomial {
    fn constant(&self, value: Interval) -> Self {
        Self { basis: self.basis.clone(), coefficients: vec![value.middle()], radius: value.radius() }
    }

    fn range(&self) -> Interval {
        let spread = above(norm(&self.coefficients[1..]) + self.radius, self.coefficients.len());
        Interval::around(self.coefficients[0], spread)
    }

    fn add_scaled(&mut self, factor: Interval, other: &Self) {
        let middle = factor.middle();
        let size = norm(&other.coefficients);
        let rounding = rounding_error(norm(&self.coefficients) + middle.abs() * size, 2);
        self.coefficients.resize(self.coefficients.len().max(other.coefficients.len()), 0.0);
        self.coefficients.iter_mut().zip(&other.coefficients).for_each(|(sum, term)| *sum += middle * term);
        let errors = middle.abs() * other.radius + factor.radius() * (size + other.radius);
        self.radius = above(self.radius + errors + rounding, self.coefficients.len() + 6);
    }

    fn times(&self, other: &Self) -> Self {
        let mine = norm(&self.coefficients);
        let theirs = norm(&other.coefficients);
        let is_zero = mine == 0.0 || theirs == 0.0;
        let mut coefficients = vec![0.0; if is_zero { 1 } else { self.basis.products.len() }];
        for (&a, row) in self.coefficients.iter().zip(&self.basis.products).filter(|(a, _)| **a != 0.0 && !is_zero) {
            row.iter().zip(&other.coefficients).for_each(|(&position, b)| coefficients[position as usize] += a * b);
        }
        // Degree `i` of one factor is cut off against the `i` highest degrees of the other.
        let mut highest = 0.0;
        let mut cut = 0.0;
        for (own, size) in self.sizes().skip(1).zip(other.sizes().rev()) {
            highest += size;
            cut += own * highest;
        }
        let count = self.basis.products.len() + 2;
        let errors = cut + self.radius * (theirs + other.radius) + mine * other.radius;
        let radius = above(errors + rounding_error(mine * theirs, count), 3 * count + 6);
        Self { basis: self.basis.clone(), coefficients, radius }
    }

    fn apply(&self, function: Unary) -> Self {
        let center = Interval::point(self.coefficients[0]);
        let degree = self.basis.ends.len() - 1;
        let mut offset = self.clone();
        offset.coefficients[0] = 0.0;
        let lagrange = function.coefficients(self.range(), degree + 1)[degree + 1];
        function.coefficients(center, degree).into_iter().rev().fold(self.constant(lagrange), |tail, coefficient| {
            let mut sum = self.constant(coefficient);
            sum.add_scaled(Interval::ONE, &tail.times(&offset));
            sum
        })
    }
}
