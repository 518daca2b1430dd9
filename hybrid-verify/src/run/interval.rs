//! The values that one unknown can take.

use hybrid_core::Rational;
use hybrid_core::expr::Bound;

use crate::polyhedra::Row;

const MOST_DIGITS: u32 = 9;

/// Each end that exists, with whether it belongs to the interval.
#[derive(Default)]
pub struct Interval {
    pub low: Option<(Rational, bool)>,
    pub high: Option<(Rational, bool)>,
}

impl Interval {
    /// The solutions of rows over one dimension, which each of them mentions.
    pub fn of(rows: &[Row]) -> Self {
        let mut interval = Self::default();
        for row in rows.iter().flat_map(Row::halves) {
            let Some(limit) = Rational::from_parts(-&row.entries[0], row.entries[1].clone()) else { continue };
            let is_lower = row.entries[1] > dashu_int::IBig::ZERO;
            let end = if is_lower { &mut interval.low } else { &mut interval.high };
            let is_closed = row.bound != Bound::Positive;
            if end.as_ref().is_none_or(|(old, _)| if *old == limit { !is_closed } else { (limit > *old) == is_lower }) {
                *end = Some((limit, is_closed));
            }
        }
        interval
    }

    fn contains(&self, value: &Rational) -> bool {
        self.low.as_ref().is_none_or(|(low, is_closed)| value > low || *is_closed && value == low)
            && self.high.as_ref().is_none_or(|(high, is_closed)| value < high || *is_closed && value == high)
    }

    /// The least value if there is one, or else a value that is short to write. The middle comes last, since each
    /// step of a long run would add a digit to it.
    pub fn plainest(&self) -> Option<Rational> {
        let (low, high) = (self.low.as_ref().map(|it| it.0.clone()), self.high.as_ref().map(|it| it.0.clone()));
        let middle = low.clone().zip(high.clone()).and_then(|(low, high)| (low + high).checked_div(&2.into()));
        let rounded = |digits: u32| {
            let scale = Rational::from(10_u64.pow(digits));
            (middle.as_ref()? * &scale).floor().checked_div(&scale)
        };
        let candidates = [low, self.whole_numbers().next(), high].into_iter().chain((1..=MOST_DIGITS).map(rounded));
        candidates.chain([middle.clone()]).flatten().find(|value| self.contains(value))
    }

    /// Upwards from the lower end. Without one, downwards from the upper end or from zero.
    pub fn whole_numbers(&self) -> impl Iterator<Item = Rational> {
        let (first, step) = match (&self.low, &self.high) {
            (Some((low, _)), _) => (low.floor(), Rational::ONE),
            (None, Some((high, _))) => (high.ceil().min(Rational::ZERO), -Rational::ONE),
            (None, None) => (Rational::ZERO, Rational::ONE),
        };
        let first = if self.contains(&first) { first } else { first + &step };
        std::iter::successors(Some(first), move |value| Some(value + &step)).take_while(|value| self.contains(value))
    }
}
