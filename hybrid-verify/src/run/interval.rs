//! Picks values for one unknown that are plain to read.

use dashu_int::IBig;
use hybrid_core::Rational;
use hybrid_core::algebra::Range;

use crate::polyhedra::Row;

const MOST_DIGITS: u32 = 9;

/// The solutions of rows over one dimension, which each of them mentions.
pub fn range_of(rows: &[Row]) -> Range {
    let mut range = Range::default();
    for Row { entries, bound } in rows {
        let Some(limit) = Rational::from_parts(-&entries[0], entries[1].clone()) else { continue };
        range.restrict(if entries[1] > IBig::ZERO { bound.relation() } else { bound.relation().mirrored() }, limit);
    }
    range
}

/// The least value if there is one, or else a value that is short to write. The middle comes last, since each step of
/// a long run would add a digit to it.
pub fn plainest(range: &Range) -> Option<Rational> {
    let [low, high] = range.ends().map(Option::<&Rational>::cloned);
    let middle = range.middle();
    let rounded = |digits: u32| {
        let scale = Rational::from(10_u64.pow(digits));
        (middle.as_ref()? * &scale).floor().checked_div(&scale)
    };
    let candidates = [low, whole_numbers(range).next(), high].into_iter().chain((1..=MOST_DIGITS).map(rounded));
    candidates.chain([middle.clone()]).flatten().find(|value| range.contains(value))
}

/// Upwards from the lower end. Without one, downwards from the upper end or from zero.
pub fn whole_numbers(range: &Range) -> impl Iterator<Item = Rational> {
    let (first, step) = match range.ends() {
        [Some(low), _] => (low.floor(), Rational::ONE),
        [None, Some(high)] => (high.ceil().min(Rational::ZERO), -Rational::ONE),
        [None, None] => (Rational::ZERO, Rational::ONE),
    };
    let first = if range.contains(&first) { first } else { first + &step };
    std::iter::successors(Some(first), move |value| Some(value + &step)).take_while(|value| range.contains(value))
}
