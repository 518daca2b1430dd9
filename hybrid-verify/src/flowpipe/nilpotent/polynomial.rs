//! Polynomials in time, with rational coefficients.

use hybrid_core::Rational;

use crate::flowpipe::system::Signs;

/// The coefficients from the constant upwards. The last is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polynomial(Vec<Rational>);

impl Polynomial {
    pub fn new(mut coefficients: Vec<Rational>) -> Self {
        while coefficients.last().is_some_and(Rational::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    /// About the work of multiplying it by one number.
    pub fn cost(&self) -> usize {
        use dashu_int::ops::BitTest;
        self.0.iter().map(|term| 100 + 4 * (term.numerator().bit_len() + term.denominator().bit_len())).sum()
    }

    pub fn at(&self, time: &Rational) -> Rational {
        self.0.iter().rev().fold(Rational::ZERO, |sum, coefficient| sum * time + coefficient)
    }

    pub fn sign_at(&self, time: &Rational) -> Signs {
        Signs::of(&self.at(time), &Rational::ZERO)
    }

    pub fn scaled(&self, factor: &Rational) -> Self {
        Self::new(self.0.iter().map(|coefficient| coefficient * factor).collect())
    }

    pub fn negated(&self) -> Self {
        self.scaled(&-Rational::ONE)
    }

    pub fn plus(&self, other: &Self) -> Self {
        let term = |polynomial: &Self, k: usize| polynomial.0.get(k).cloned().unwrap_or(Rational::ZERO);
        Self::new((0..self.0.len().max(other.0.len())).map(|k| term(self, k) + term(other, k)).collect())
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut product = vec![Rational::ZERO; self.0.len() + other.0.len()];
        for (i, a) in self.0.iter().enumerate() {
            product[i..].iter_mut().zip(&other.0).for_each(|(sum, b)| *sum += &(a * b));
        }
        Self::new(product)
    }

    pub fn derivative(&self) -> Self {
        Self::new(self.0.iter().enumerate().skip(1).map(|(k, term)| term * &Rational::from(k)).collect())
    }

    /// The quotient and the remainder. Division by zero leaves it all as the remainder.
    pub fn divided(&self, divisor: &Self) -> (Self, Self) {
        let Some(scale) = divisor.0.last().and_then(|lead| Rational::ONE.checked_div(lead)) else {
            return (Self::default(), self.clone());
        };
        let mut rest = self.0.clone();
        let mut quotient = vec![Rational::ZERO; self.0.len().saturating_sub(divisor.degree())];
        for (shift, factor) in quotient.iter_mut().enumerate().rev() {
            *factor = &rest[shift + divisor.degree()] * &scale;
            rest[shift..].iter_mut().zip(&divisor.0).for_each(|(rest, term)| *rest -= &(term * &*factor));
        }
        (Self::new(quotient), Self::new(rest))
    }

    /// The positive multiple whose leading coefficient is 1 or -1.
    pub fn normalized(&self) -> Self {
        let scale = self.0.last().and_then(|lead| Rational::ONE.checked_div(&lead.abs()));
        scale.map_or_else(Self::default, |scale| self.scaled(&scale))
    }

    pub fn gcd(&self, other: &Self) -> Self {
        if other.is_zero() { self.normalized() } else { other.gcd(&self.divided(other).1.normalized()) }
    }

    /// The same roots, each once.
    pub fn square_free(&self) -> Self {
        self.divided(&self.gcd(&self.derivative())).0.normalized()
    }

    /// A number above every root (Cauchy's bound).
    pub fn root_bound(&self) -> Rational {
        self.normalized().0.iter().map(Rational::abs).max().unwrap_or(Rational::ZERO).ceil() + Rational::from(2)
    }
}
