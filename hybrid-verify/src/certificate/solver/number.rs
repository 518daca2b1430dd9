//! Exact fractions that stay in machine words while they fit.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::Arc;

use hybrid_core::Rational;

/// An exact fraction. Each value has one representation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Number {
    /// A numerator and a positive denominator, in lowest terms.
    Small(i64, i64),
    /// A fraction that does not fit `Small`.
    Big(Arc<Rational>),
}

impl Number {
    pub const ZERO: Self = Self::Small(0, 1);
    pub const ONE: Self = Self::Small(1, 1);
    pub const MINUS_ONE: Self = Self::Small(-1, 1);

    /// The denominator must be positive.
    #[inline]
    fn reduced(numerator: i128, denominator: i128) -> Self {
        match (i64::try_from(numerator), i64::try_from(denominator)) {
            (Ok(numerator), Ok(1)) => Self::Small(numerator, 1),
            (Ok(numerator), Ok(denominator)) => match gcd(numerator.unsigned_abs(), denominator as u64) as i64 {
                1 => Self::Small(numerator, denominator),
                divisor => Self::Small(numerator / divisor, denominator / divisor),
            },
            _ => Self::from(&fraction(numerator, denominator)),
        }
    }

    /// How `constant` plus the sum of the products compares with zero.
    pub fn sign_of_sum<'a>(constant: &Self, products: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Ordering {
        // A sign needs no lowest terms, and finding them is most of the cost of a sum.
        let in_words = || {
            let &Self::Small(mut top, mut bottom) = constant else { return None };
            for factors in products.clone() {
                let (&Self::Small(a, b), &Self::Small(c, d)) = factors else { return None };
                let above = a.checked_mul(c)?;
                let below = b.checked_mul(d)?;
                if below == bottom {
                    top = top.checked_add(above)?;
                } else {
                    top = top.checked_mul(below)?.checked_add(above.checked_mul(bottom)?)?;
                    bottom = bottom.checked_mul(below)?;
                }
            }
            Some(top.cmp(&0))
        };
        in_words().unwrap_or_else(|| products.fold(constant.clone(), |sum, (a, b)| &sum + &(a * b)).sign())
    }

    pub fn to_rational(&self) -> Rational {
        match self {
            Self::Small(numerator, 1) => (*numerator).into(),
            Self::Small(numerator, denominator) => fraction((*numerator).into(), (*denominator).into()),
            Self::Big(value) => (**value).clone(),
        }
    }

    /// The position in a list that this number stands for.
    pub fn to_index(&self) -> Option<usize> {
        if let Self::Small(whole, 1) = *self { whole.try_into().ok() } else { None }
    }

    /// How the number compares with zero.
    pub fn sign(&self) -> Ordering {
        match self {
            Self::Small(numerator, _) => numerator.cmp(&0),
            Self::Big(value) if value.is_negative() => Ordering::Less,
            Self::Big(_) => Ordering::Greater,
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Small(0, _))
    }

    pub fn is_whole(&self) -> bool {
        match self {
            Self::Small(_, denominator) => *denominator == 1,
            Self::Big(value) => value.is_integer(),
        }
    }

    pub fn abs(&self) -> Self {
        if self.sign().is_lt() { -self } else { self.clone() }
    }

    pub fn floor(&self) -> Self {
        match self {
            Self::Small(numerator, denominator) => Self::Small(numerator.div_euclid(*denominator), 1),
            Self::Big(value) => Self::from(&value.floor()),
        }
    }

    /// The number must not be zero.
    pub fn inverse(&self) -> Self {
        match *self {
            Self::Small(top, bottom) if top != 0 => {
                Self::reduced(i128::from(bottom * top.signum()), i128::from(top).abs())
            }
            _ => Self::from(&Rational::ONE.checked_div(&self.to_rational()).expect("coefficients are not zero")),
        }
    }
}

fn fraction(numerator: i128, denominator: i128) -> Rational {
    Rational::from_parts(numerator.into(), denominator.into()).expect("denominators are positive")
}

fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// Sums of two such products cannot overflow, since one factor of each is a positive `i64`.
fn wide(a: i64, b: i64) -> i128 {
    i128::from(a) * i128::from(b)
}

impl From<&Rational> for Number {
    fn from(value: &Rational) -> Self {
        match (value.numerator().try_into(), value.denominator().try_into()) {
            (Ok(numerator), Ok(denominator)) => Self::Small(numerator, denominator),
            _ => Self::Big(Arc::new(value.clone())),
        }
    }
}

impl From<usize> for Number {
    fn from(value: usize) -> Self {
        Self::reduced(value as i128, 1)
    }
}

impl Add for &Number {
    type Output = Number;
    #[inline]
    fn add(self, other: &Number) -> Number {
        match (self, other) {
            (Number::Small(0, _), sum) | (sum, Number::Small(0, _)) => sum.clone(),
            (&Number::Small(a, b), &Number::Small(c, d)) => Number::reduced(wide(a, d) + wide(c, b), wide(b, d)),
            _ => Number::from(&(self.to_rational() + other.to_rational())),
        }
    }
}

impl Mul for &Number {
    type Output = Number;
    #[inline]
    fn mul(self, other: &Number) -> Number {
        match (self, other) {
            (Number::Small(0, _), _) | (_, Number::Small(0, _)) => Number::ZERO,
            (Number::Small(1, 1), product) | (product, Number::Small(1, 1)) => product.clone(),
            (&Number::Small(a, b), &Number::Small(c, d)) => Number::reduced(wide(a, c), wide(b, d)),
            _ => Number::from(&(self.to_rational() * other.to_rational())),
        }
    }
}

impl Neg for &Number {
    type Output = Number;
    fn neg(self) -> Number {
        match *self {
            Number::Small(numerator, denominator) if numerator != i64::MIN => Number::Small(-numerator, denominator),
            _ => Number::from(&-self.to_rational()),
        }
    }
}

impl Sub for &Number {
    type Output = Number;
    fn sub(self, other: &Number) -> Number {
        self + &-other
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_big_fractions_around_the_edge_of_a_word() {
        let edge = i128::from(i64::MAX);
        let tops = [0, 1, -1, 6, -7, edge - 1, edge, edge + 1, -edge, -edge - 1, -edge - 2];
        let values: Vec<_> = tops.iter().flat_map(|&top| [1, 4, edge, edge + 1].map(|it| fraction(top, it))).collect();
        for a in &values {
            let small = Number::from(a);
            assert_eq!(small.to_rational(), *a);
            assert_eq!(small.sign(), a.cmp(&Rational::ZERO));
            assert_eq!(small.floor(), Number::from(&a.floor()));
            if let Some(inverse) = Rational::ONE.checked_div(a) {
                assert_eq!(small.inverse(), Number::from(&inverse));
            }
            for b in &values {
                assert_eq!(&small + &b.into(), Number::from(&(a + b)));
                assert_eq!(&small - &b.into(), Number::from(&(a - b)));
                assert_eq!(&small * &b.into(), Number::from(&(a * b)));
                let other = Number::from(b);
                let third = Number::Small(-1, 3);
                let sign = Number::sign_of_sum(&small, [(&small, &other), (&other, &third)].into_iter());
                assert_eq!(sign, (a + &(a * b)).cmp(&(b * &fraction(1, 3))));
            }
        }
    }
}
