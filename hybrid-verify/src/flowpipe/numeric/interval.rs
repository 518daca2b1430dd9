//! Intervals with outward rounding (Moore 1966).

use std::ops::{Add, Mul, Neg, Sub};

use dashu_int::IBig;
use dashu_int::ops::{BitTest, PowerOfTwo};
use hybrid_core::Rational;

use super::{exponent_of, larger};

/// The real numbers between two bounds. Overflow and undefined results give [`Interval::ENTIRE`], never a NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const ZERO: Self = Self { low: 0.0, high: 0.0 };
    pub const ONE: Self = Self { low: 1.0, high: 1.0 };
    pub const UNIT: Self = Self { low: -1.0, high: 1.0 };
    /// It is finite, so that a product keeps its sign. An enclosure that goes beyond it is lost anyway.
    pub const NOT_NEGATIVE: Self = Self { low: 0.0, high: f64::MAX };
    pub const ENTIRE: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };

    #[inline]
    pub fn new(low: f64, high: f64) -> Self {
        if low <= high && low < f64::INFINITY && high > f64::NEG_INFINITY { Self { low, high } } else { Self::ENTIRE }
    }

    #[inline]
    pub fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    pub fn around(center: f64, radius: f64) -> Self {
        Self::point(center).widened(radius)
    }

    pub fn widened(self, radius: f64) -> Self {
        self + Self::new(-radius, radius)
    }

    pub fn is_finite(self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    /// Some number near the middle.
    pub fn middle(self) -> f64 {
        if self.is_finite() { self.low / 2.0 + self.high / 2.0 } else { 0.0 }
    }

    /// A bound on the distance of any member from [`middle`](Self::middle).
    pub fn radius(self) -> f64 {
        (self - Self::point(self.middle())).magnitude()
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    pub fn magnitude(self) -> f64 {
        larger(-self.low, self.high)
    }

    pub fn contains(self, other: Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn intersection(self, other: Self) -> Option<Self> {
        let low = self.low.max(other.low);
        let high = self.high.min(other.high);
        (low <= high).then_some(Self { low, high })
    }

    /// What two enclosures of the same values have in common. If that is nothing, there are no values, and either
    /// will do.
    pub fn narrowed(self, other: Self) -> Self {
        self.intersection(other).unwrap_or(self)
    }

    pub fn halves(self) -> [Self; 2] {
        [Self::new(self.low, self.middle()), Self::new(self.middle(), self.high)]
    }

    pub fn square(self) -> Self {
        let product = self * self;
        if product.is_finite() { Self { low: product.low.max(0.0), ..product } } else { product }
    }

    pub fn reciprocal(self) -> Self {
        if !self.is_finite() || self.contains(Self::ZERO) {
            return Self::ENTIRE;
        }
        Self::new((1.0 / self.high).next_down(), (1.0 / self.low).next_up())
    }

    pub fn divided(self, divisor: usize) -> Self {
        match divisor as f64 {
            1.0 => self,
            _ if self == Self::ZERO => self,
            divisor => Self::new((self.low / divisor).next_down(), (self.high / divisor).next_up()),
        }
    }
}

/// The rounded sum and, exactly, what rounding took from it (Knuth's TwoSum). That is a NaN after an overflow.
#[inline]
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let part = sum - a;
    (sum, (a - (sum - part)) + (b - part))
}

impl Add for Interval {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        let (low, below) = two_sum(self.low, other.low);
        let (high, above) = two_sum(self.high, other.high);
        Self::new(if below >= 0.0 { low } else { low.next_down() }, if above <= 0.0 { high } else { high.next_up() })
    }
}

impl Neg for Interval {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl Sub for Interval {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        if !(self.is_finite() && other.is_finite()) {
            return Self::ENTIRE;
        }
        if self == Self::ZERO || other == Self::ONE {
            return self;
        }
        if other == Self::ZERO || self == Self::ONE {
            return other;
        }
        let a = self.low * other.low;
        let b = self.low * other.high;
        let c = self.high * other.low;
        let d = self.high * other.high;
        Self::new(a.min(b).min(c.min(d)).next_down(), a.max(b).max(c.max(d)).next_up())
    }
}

impl From<&Rational> for Interval {
    fn from(value: &Rational) -> Self {
        let nearest = value.to_f64();
        let top = value.numerator();
        let bottom = value.denominator();
        if top.bit_len() <= 52 && bottom.is_power_of_two() && bottom.bit_len() <= 512 {
            return Self::point(nearest);
        }
        // Two steps allow for a conversion that rounds twice.
        Self::new(nearest.next_down().next_down(), nearest.next_up().next_up())
    }
}

/// The value of a finite float, to the last bit.
pub fn exact(value: f64) -> Rational {
    let fraction = value.to_bits() & ((1 << 52) - 1);
    let exponent = exponent_of(value);
    let (whole, shift) = if exponent == -1023 { (fraction, -1074) } else { (fraction | 1 << 52, exponent - 52) };
    let top = if value < 0.0 { -IBig::from(whole) } else { IBig::from(whole) };
    Rational::from_parts(top << shift.max(0) as usize, IBig::ONE << (-shift).max(0) as usize).unwrap_or(Rational::ZERO)
}
