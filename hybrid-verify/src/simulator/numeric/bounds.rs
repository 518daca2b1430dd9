//! Interval arithmetic for error control. Unlike the checker's, it rounds to nearest and computes with infinite ends,
//! so that `1 / (1 + exp(x))` is known to be small where `exp(x)` overflows.

use std::ops::{Add, Mul};

#[derive(Clone, Copy, Debug, Default)]
pub struct Bounds {
    pub low: f64,
    pub high: f64,
}

impl Bounds {
    pub const ENTIRE: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };

    /// An end that is NaN bounds nothing.
    pub fn new(low: f64, high: f64) -> Self {
        Self { low: low.max(f64::NEG_INFINITY), high: high.min(f64::INFINITY) }
    }

    pub fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    fn between(a: f64, b: f64) -> Self {
        match (a <= b, b < a) {
            (true, _) => Self { low: a, high: b },
            (_, true) => Self { low: b, high: a },
            _ => Self::ENTIRE,
        }
    }

    /// The image under a function that is monotone here.
    pub fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Self::between(function(self.low), function(self.high))
    }

    pub fn widened(self, radius: f64) -> Self {
        Self::new(self.low - radius, self.high + radius)
    }

    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// Where rounding has parted the two, it gives the gap between them.
    pub fn meet(self, other: Self) -> Self {
        Self::between(self.low.max(other.low), self.high.min(other.high))
    }

    pub fn magnitude(self) -> f64 {
        self.high.max(-self.low)
    }

    /// The distance from zero.
    pub fn clearance(self) -> f64 {
        self.low.max(-self.high).max(0.0)
    }

    /// The largest distance between a member of each.
    pub fn distance(self, other: Self) -> f64 {
        (self + other.map(|end| -end)).magnitude()
    }

    pub fn abs(self) -> Self {
        Self { low: self.clearance(), high: self.magnitude() }
    }

    pub fn not_negative(self) -> Self {
        Self { low: self.low.max(0.0), ..self }
    }

    pub fn reciprocal(self) -> Self {
        if self.low >= 0.0 {
            self.map(|end| 1.0 / end.abs())
        } else if self.high <= 0.0 {
            self.map(|end| -1.0 / end.abs())
        } else {
            Self::ENTIRE
        }
    }

    pub fn power(self, exponent: f64) -> Self {
        if exponent.fract() != 0.0 {
            return self.not_negative().map(|end| end.powf(exponent));
        }
        let base = if exponent < 0.0 { self.reciprocal() } else { self };
        let base = if exponent % 2.0 == 0.0 { base.abs() } else { base };
        base.map(|end| end.powf(exponent.abs()))
    }
}

impl Add for Bounds {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.low + other.low, self.high + other.high)
    }
}

impl Mul for Bounds {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let corners = [self.low * other.low, self.low * other.high, self.high * other.low, self.high * other.high];
        let [a, b, c, d] = corners;
        Self::new(a.min(b).min(c.min(d)), a.max(b).max(c.max(d)))
    }
}
