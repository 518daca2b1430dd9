//! The values of parameters.

use std::fmt;
use std::ops::{Bound, Range, RangeBounds, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive};

use hybrid_core::Rational;
use hybrid_core::expr::{Formula, Relation, Term};

/// What the setter of a numeric parameter takes: a number, or a range that leaves the parameter free.
///
/// A number is an integer, a [`Rational`], or a float, which means its shortest decimal form. With a range such as
/// `0..`, `1.5..=2.5` or `..`, a check covers every value in it, and synthesis finds the safe ones. A pair of
/// [`Bound`]s can exclude the lower end.
#[derive(Clone, PartialEq)]
pub struct Argument(Given);

#[derive(Clone, PartialEq)]
enum Given {
    Fixed(Rational),
    Free(Bound<Rational>, Bound<Rational>),
    NotFinite,
}

impl Argument {
    /// The number, or `None` for a range. The error ends a sentence about the parameter.
    pub(crate) fn to_value(&self) -> Result<Option<Rational>, &'static str> {
        match &self.0 {
            Given::Fixed(value) => Ok(Some(value.clone())),
            Given::Free(..) => Ok(None),
            Given::NotFinite => Err("was given NaN or an infinity"),
        }
    }

    /// The condition that a free parameter is in the range.
    pub(crate) fn bounds(&self, parameter: &Term) -> Formula {
        let Given::Free(low, high) = &self.0 else { return Formula::TRUE };
        let side = |bound: &Bound<Rational>, closed, open| match bound {
            Bound::Included(end) => parameter.clone().compare(closed, end.clone().into()),
            Bound::Excluded(end) => parameter.clone().compare(open, end.clone().into()),
            Bound::Unbounded => Formula::TRUE,
        };
        Formula::all([side(low, Relation::AtLeast, Relation::Greater), side(high, Relation::AtMost, Relation::Less)])
    }

    fn free<T: Number>(range: &impl RangeBounds<T>) -> Self {
        let exact = |bound: Bound<&T>| match bound {
            Bound::Included(end) => end.to_exact().map(Bound::Included),
            Bound::Excluded(end) => end.to_exact().map(Bound::Excluded),
            Bound::Unbounded => Some(Bound::Unbounded),
        };
        let ends = exact(range.start_bound()).zip(exact(range.end_bound()));
        Self(ends.map_or(Given::NotFinite, |(low, high)| Given::Free(low, high)))
    }
}

impl fmt::Debug for Argument {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Given::Fixed(value) => value.fmt(f),
            Given::Free(low, high) => (low, high).fmt(f),
            Given::NotFinite => f.write_str("not finite"),
        }
    }
}

/// A Rust number.
pub trait Number {
    /// Its exact meaning, unless it is NaN or an infinity.
    fn to_exact(&self) -> Option<Rational>;
}

macro_rules! exact_numbers {
    ($($number:ty),*) => {$(
        impl Number for $number {
            fn to_exact(&self) -> Option<Rational> {
                Some(Rational::from(*self))
            }
        }
    )*};
}
exact_numbers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

#[doc(hidden)]
impl Number for Rational {
    fn to_exact(&self) -> Option<Rational> {
        Some(self.clone())
    }
}

impl Number for f64 {
    fn to_exact(&self) -> Option<Rational> {
        Rational::from_f64(*self)
    }
}

impl Number for f32 {
    fn to_exact(&self) -> Option<Rational> {
        format!("{self:e}").parse().ok()
    }
}

impl<T: Number> Number for &T {
    fn to_exact(&self) -> Option<Rational> {
        T::to_exact(self)
    }
}

impl<T: Number> From<T> for Argument {
    fn from(number: T) -> Self {
        Self(number.to_exact().map_or(Given::NotFinite, Given::Fixed))
    }
}

macro_rules! ranges {
    ($($range:ty),*) => {$(
        impl<T: Number> From<$range> for Argument {
            fn from(range: $range) -> Self {
                Self::free::<T>(&range)
            }
        }
    )*};
}
ranges!(Range<T>, RangeFrom<T>, RangeInclusive<T>, RangeTo<T>, RangeToInclusive<T>, (Bound<T>, Bound<T>));

impl From<RangeFull> for Argument {
    fn from(range: RangeFull) -> Self {
        Self::free::<Rational>(&range)
    }
}
