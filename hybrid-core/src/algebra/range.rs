//! Exact bounds of one unknown.

use crate::Rational;
use crate::expr::{Bound, Constraint, Formula, LinearForm, Relation, Symbol};

/// One end of a [`Range`].
#[derive(Clone, Debug)]
pub struct End {
    /// Where it lies.
    pub value: Rational,
    /// Whether the value itself is left out.
    pub is_strict: bool,
}

/// An interval of rationals. The default holds all of them.
#[derive(Clone, Debug, Default)]
pub struct Range {
    /// The lower end, if there is one.
    pub low: Option<End>,
    /// The upper end, if there is one.
    pub high: Option<End>,
}

impl Range {
    /// `low..=high`.
    pub fn closed(low: Rational, high: Rational) -> Self {
        Self { low: Some(End { value: low, is_strict: false }), high: Some(End { value: high, is_strict: false }) }
    }

    /// The values of a linear form whose variables, by index, vary in these ranges.
    pub fn of<'a>(form: &LinearForm, ranges: impl Fn(usize) -> &'a Self) -> Self {
        let end = |is_high: bool| {
            let start = End { value: form.constant().clone(), is_strict: false };
            form.terms().iter().try_fold(start, |sum, (symbol, factor)| {
                let range = ranges(symbol.variable().index());
                let end = if factor.is_positive() == is_high { &range.high } else { &range.low }.as_ref()?;
                Some(End { value: sum.value + factor * &end.value, is_strict: sum.is_strict || end.is_strict })
            })
        };
        Self { low: end(false), high: end(true) }
    }

    /// Keeps the numbers that stand in this relation to the value.
    pub fn restrict(&mut self, relation: Relation, value: Rational) {
        let is_strict = relation.is_strict();
        let is_tighter = |end: &End, is_inside: bool| is_inside || end.value == value && is_strict;
        if relation.bounds_below() && self.low.as_ref().is_none_or(|end| is_tighter(end, value > end.value)) {
            self.low = Some(End { value: value.clone(), is_strict });
        }
        if relation.bounds_above() && self.high.as_ref().is_none_or(|end| is_tighter(end, value < end.value)) {
            self.high = Some(End { value, is_strict });
        }
    }

    /// The values that both ranges have.
    pub fn and(mut self, other: Self) -> Self {
        if let Some(End { value, is_strict }) = other.low {
            self.restrict(if is_strict { Relation::Greater } else { Relation::AtLeast }, value);
        }
        if let Some(End { value, is_strict }) = other.high {
            self.restrict(if is_strict { Relation::Less } else { Relation::AtMost }, value);
        }
        self
    }

    /// The values of the lower and the upper end.
    pub fn ends(&self) -> [Option<&Rational>; 2] {
        [&self.low, &self.high].map(|end| Some(&end.as_ref()?.value))
    }

    /// Halfway between the ends.
    pub fn middle(&self) -> Option<Rational> {
        let [low, high] = self.ends();
        (low? + high?).checked_div(&2.into())
    }

    /// Whether the value is a member.
    pub fn contains(&self, value: &Rational) -> bool {
        let is_at = |end: &End| !end.is_strict && *value == end.value;
        self.low.as_ref().is_none_or(|low| *value > low.value || is_at(low))
            && self.high.as_ref().is_none_or(|high| *value < high.value || is_at(high))
    }

    /// Whether it has both ends.
    pub fn is_bounded(&self) -> bool {
        self.low.is_some() && self.high.is_some()
    }

    /// Whether it has no member.
    pub fn is_empty(&self) -> bool {
        let (Some(low), Some(high)) = (&self.low, &self.high) else { return false };
        low.value > high.value || low.value == high.value && (low.is_strict || high.is_strict)
    }

    /// The value of both ends, if they are equal.
    pub fn only(&self) -> Option<&Rational> {
        let [low, high] = self.ends();
        low.filter(|_| low == high)
    }

    /// The whole numbers in the closure of the range, if there are at most so many.
    pub fn whole_numbers(&self, most: usize) -> Option<Vec<Rational>> {
        let [low, high] = self.ends();
        let low = low?.ceil().to_i64()?;
        let high = high?.floor().to_i64()?;
        (high.checked_sub(low)? < most as i64).then(|| (low..=high).map(Rational::from).collect())
    }

    /// The constraints that keep the symbol in the range.
    pub fn margins(&self, symbol: Symbol) -> impl Iterator<Item = Constraint> {
        [(&self.low, Rational::ONE), (&self.high, -Rational::ONE)].into_iter().filter_map(move |(end, side)| {
            let End { value, is_strict } = end.as_ref()?;
            let form = LinearForm::new([(symbol, Rational::ONE)], -value).scaled(&side);
            Some(Constraint { form, bound: if *is_strict { Bound::Positive } else { Bound::NonNegative } })
        })
    }

    /// The same as formulas.
    pub fn constraints(&self, symbol: Symbol) -> impl Iterator<Item = Formula> {
        self.margins(symbol).map(|margin| margin.to_formula())
    }
}
