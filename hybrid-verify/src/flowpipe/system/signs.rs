//! Sets of signs. They are exact, so they tell `<` from `<=` where floating point cannot.

use std::cmp::Ordering;
use std::ops::{BitAnd, BitOr};

use hybrid_core::Rational;
use hybrid_core::algebra::{End, Range};
use hybrid_core::expr::Relation;

use crate::flowpipe::numeric::Interval;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signs(u8);

impl Signs {
    pub const NONE: Self = Self(0);
    pub const NEGATIVE: Self = Self(1);
    pub const ZERO: Self = Self(2);
    pub const POSITIVE: Self = Self(4);
    pub const ANY: Self = Self(7);

    /// The sign of `value - level`.
    pub fn of(value: &Rational, level: &Rational) -> Self {
        match value.cmp(level) {
            Ordering::Less => Self::NEGATIVE,
            Ordering::Equal => Self::ZERO,
            Ordering::Greater => Self::POSITIVE,
        }
    }

    /// The signs of `value - level`, for any value in the range.
    pub fn of_range(range: &Range, level: &Rational) -> Self {
        let side = |end: &Option<End>, inside: Self| match end.as_ref().map(|end| (Self::of(&end.value, level), end)) {
            Some((Self::ZERO, end)) if !end.is_strict => inside | Self::ZERO,
            Some((sign, _)) if sign != inside.negated() => inside,
            _ => Self::ANY,
        };
        side(&range.low, Self::POSITIVE) & side(&range.high, Self::NEGATIVE)
    }

    /// The signs of `value - level`, for any members of the intervals.
    pub fn between(value: Interval, level: Interval) -> Self {
        let meets = value.low <= level.high && level.low <= value.high;
        Self(u8::from(value.low < level.high) | u8::from(meets) << 1 | u8::from(value.high > level.low) << 2)
    }

    /// The signs of `left - right` for which the relation holds.
    pub fn accepted_by(relation: Relation) -> Self {
        let bit = |ordering| u8::from(relation.accepts(ordering));
        Self(bit(Ordering::Less) | bit(Ordering::Equal) << 1 | bit(Ordering::Greater) << 2)
    }

    pub fn negated(self) -> Self {
        Self(self.0 & 2 | self.0 >> 2 | (self.0 & 1) << 2)
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn is_within(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }

    pub fn is_decided(self) -> bool {
        self.0.count_ones() <= 1
    }

    /// The signs that a continuous function with these signs can have at later instants, if its derivative has the
    /// signs of `trend` on the way.
    pub fn after(self, trend: Self) -> Self {
        let rising = |start: Self, trend: Self| match (start | trend).meets(Self::NEGATIVE) {
            true => Self::ANY,
            false if start.meets(Self::ZERO) && trend.meets(Self::ZERO) => Self::ZERO | Self::POSITIVE,
            false => Self::POSITIVE,
        };
        rising(self, trend) & rising(self.negated(), trend.negated()).negated()
    }
}

impl BitAnd for Signs {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Signs {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
