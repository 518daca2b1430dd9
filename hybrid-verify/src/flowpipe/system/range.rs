//! Exact ranges, as floating point meets them.

use hybrid_core::Rational;
use hybrid_core::algebra::{End, Range};

use crate::flowpipe::numeric::{Interval, exact};

pub trait Rounded {
    fn encloses(&self, values: Interval) -> bool;
    fn enclosure(&self) -> Interval;
    /// The member about this share of the way up. An unbounded range is cut to a length of 2.
    fn member(&self, share: f64) -> Rational;
}

impl Rounded for Range {
    fn encloses(&self, values: Interval) -> bool {
        values.is_finite() && self.contains(&exact(values.low)) && self.contains(&exact(values.high))
    }

    fn enclosure(&self) -> Interval {
        let end = |end: &Option<End>| end.as_ref().map_or(Interval::ENTIRE, |end| (&end.value).into());
        Interval::new(end(&self.low).low, end(&self.high).high)
    }

    fn member(&self, share: f64) -> Rational {
        const MARGIN: f64 = 1.0 / 1024.0;
        let margin = |end: &Option<End>| if end.as_ref().is_some_and(|end| end.is_strict) { MARGIN } else { 0.0 };
        let share = exact(share.max(margin(&self.low)).min(1.0 - margin(&self.high)));
        let (low, length) = match (&self.low, &self.high) {
            (Some(low), Some(high)) => (low.value.clone(), &high.value - &low.value),
            (Some(low), None) => (low.value.clone(), 2.into()),
            (None, Some(high)) => (&high.value - &Rational::from(2), 2.into()),
            (None, None) => (-Rational::ONE, 2.into()),
        };
        low + share * length
    }
}
