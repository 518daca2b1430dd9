//! Floating-point tools that know nothing of models.

mod banded;
mod bounds;
mod instant;
mod newton;
mod polynomial;
mod roots;
mod words;

pub use banded::BandedLu;
pub use bounds::Bounds;
pub use instant::Instant;
pub use newton::{Jacobian, newton};
pub use polynomial::{Coefficients, MAX_DEGREE, Polynomial, value_and_size};
pub use roots::Sign;
pub use words::{Words, code};

/// The relative error that a few hundred roundings may add up to. Numbers that are this close count as equal.
pub const ROUNDING: f64 = 1e-13;

/// A number, and how far from it another may be and still count as equal.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Estimate {
    pub value: f64,
    pub noise: f64,
}

impl Estimate {
    /// A number that is right up to rounding.
    pub fn rounded(value: f64) -> Self {
        Self { value, noise: ROUNDING * value.abs() }
    }

    pub fn sign(self) -> Sign {
        if self.value.abs() <= self.noise && self.value.is_finite() { Sign::Zero } else { Sign::of(self.value) }
    }

    pub fn plus(self, other: Self) -> Self {
        Self { value: self.value + other.value, noise: self.noise + other.noise }
    }

    pub fn minus(self, other: Self) -> Self {
        self.plus(other.scaled(-1.0))
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self { value: self.value * factor, noise: self.noise * factor.abs() }
    }
}
