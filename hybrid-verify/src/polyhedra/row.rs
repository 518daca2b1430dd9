//! One constraint, in the form in which it enters and leaves the kernel.

use std::cmp::Ordering;

use dashu_int::IBig;
use dashu_int::ops::{DivRemEuclid, Gcd};
use hybrid_core::Rational;
use hybrid_core::expr::{Bound, Constraint, LinearForm, Symbol};

use super::integer::Integer;

/// `entries[0] + entries[1] * x1 + ...`, compared with zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Row {
    pub entries: Vec<IBig>,
    pub bound: Bound,
}

impl Row {
    /// The row with these coefficients, scaled to the smallest whole numbers. A column may come more than once.
    pub fn new<'a>(width: usize, terms: impl Iterator<Item = (usize, &'a Rational)> + Clone, bound: Bound) -> Self {
        let scale = common_denominator(terms.clone().map(|(_, value)| value));
        let mut entries = vec![IBig::ZERO; width];
        for (column, value) in terms {
            entries[column] += value.numerator() * (&scale / value.denominator());
        }
        IBig::normalize(&mut entries);
        Self { entries, bound }
    }

    /// `x[column] - value`, compared with zero.
    pub fn against(width: usize, column: usize, value: &Rational, bound: Bound) -> Self {
        Self::new(width, [(column, &Rational::ONE), (0, &-value)].into_iter(), bound)
    }

    /// The row as a constraint on the symbols that its columns stand for.
    pub fn to_constraint(&self, symbol: impl Fn(usize) -> Symbol) -> Constraint {
        let entry = |column: usize| Rational::from_whole(self.entries[column].clone());
        let terms = self.columns().map(|column| (symbol(column), entry(column)));
        Constraint { form: LinearForm::new(terms, entry(0)), bound: self.bound }
    }

    /// The dimensions that the row mentions.
    pub fn columns(&self) -> impl Iterator<Item = usize> + Clone {
        (1..self.entries.len()).filter(|&column| !self.entries[column].is_zero())
    }

    /// The row with the opposite entries and this bound.
    pub fn opposite(&self, bound: Bound) -> Self {
        Self { entries: self.entries.iter().map(|entry| -entry).collect(), bound }
    }

    /// One or two inequalities whose conjunction is this row.
    pub fn halves(&self) -> Vec<Self> {
        match self.bound {
            Bound::Zero => vec![self.with(Bound::NonNegative), self.opposite(Bound::NonNegative)],
            _ => vec![self.clone()],
        }
    }

    /// One or two inequalities whose disjunction is the negation of this row.
    pub fn negations(&self) -> Vec<Self> {
        match self.bound {
            Bound::Zero => vec![self.with(Bound::Positive), self.opposite(Bound::Positive)],
            Bound::NonNegative => vec![self.opposite(Bound::Positive)],
            Bound::Positive => vec![self.opposite(Bound::NonNegative)],
        }
    }

    /// The row with the same entries and this bound.
    pub fn with(&self, bound: Bound) -> Self {
        Self { entries: self.entries.clone(), bound }
    }

    /// The tightest closed row with the same whole solutions: `n < 5` becomes `n <= 4`.
    pub fn tightened(mut self) -> Self {
        let factors = self.columns().map(|column| self.entries[column].clone());
        let Some(step) = factors.reduce(|a, b| a.gcd(b).into()).map(|step| (&step).gcd(&step)) else { return self };
        let slack = IBig::from(self.bound == Bound::Positive);
        let (constant, rest) = (&self.entries[0] - slack).div_rem_euclid(IBig::from(step.clone()));
        if self.bound == Bound::Zero && !rest.is_zero() {
            self.entries.fill(IBig::ZERO);
            self.entries[0] = IBig::ONE;
        } else {
            self.entries[1..].iter_mut().for_each(|entry| *entry /= &step);
            (self.entries[0], self.bound) = (constant, self.bound.min(Bound::NonNegative));
        }
        self
    }

    /// Adds the row to a conjunction, unless that makes it plainly empty. Of parallel rows only those stay that no
    /// other implies, so `n` inequations `x != c` make `n + 1` cases of two rows each.
    #[must_use]
    pub fn narrow(&self, conjunction: &mut Vec<Self>) -> bool {
        let Some(pivot) = self.columns().next() else {
            return self.bound.relation().accepts(self.entries[0].cmp(&IBig::ZERO));
        };
        let mut is_implied = false;
        for index in (0..conjunction.len()).rev() {
            let Some([ours, theirs]) = self.stretches_beside(&conjunction[index], pivot) else { continue };
            match ours & theirs {
                0 => return false,
                both if both == theirs => is_implied = true,
                both if both == ours => drop(conjunction.remove(index)),
                _ => {}
            }
        }
        conjunction.extend((!is_implied).then(|| self.clone()));
        true
    }

    /// If the rows are parallel, their two boundaries cut a line across them into stretches and points. Gives a bit
    /// for each of those on which each row holds. This row must mention the column `pivot`.
    fn stretches_beside(&self, other: &Self, pivot: usize) -> Option<[u8; 2]> {
        use Ordering::{Equal, Greater, Less};

        let ours = &self.entries[pivot];
        let theirs = &other.entries[pivot];
        let is_in_proportion = |(a, b): (&IBig, &IBig)| a.is_zero() && b.is_zero() || a * theirs == b * ours;
        if theirs.is_zero() || !self.entries[1..].iter().zip(&other.entries[1..]).all(is_in_proportion) {
            return None;
        }
        let signed = |order: Ordering, factor: &IBig| if *factor < IBig::ZERO { order.reverse() } else { order };
        // A row's boundary is at `-entries[0] / entries[pivot]`.
        let order = signed(signed((&other.entries[0] * ours).cmp(&(&self.entries[0] * theirs)), ours), theirs);
        let sides: &[[Ordering; 2]] = match order {
            Less => &[[Less, Less], [Equal, Less], [Greater, Less], [Greater, Equal], [Greater, Greater]],
            Equal => &[[Less, Less], [Equal, Equal], [Greater, Greater]],
            Greater => &[[Less, Less], [Less, Equal], [Less, Greater], [Equal, Greater], [Greater, Greater]],
        };
        let bits = |row: &Self, which: usize| {
            let holds = |side: &[Ordering; 2]| row.bound.relation().accepts(signed(side[which], &row.entries[pivot]));
            sides.iter().fold(0, |bits, side| bits << 1 | u8::from(holds(side)))
        };
        Some([bits(self, 0), bits(other, 1)])
    }

    /// The row of this width in which each entry has moved to `target(column)`.
    pub fn moved(&self, width: usize, target: impl Fn(usize) -> usize) -> Self {
        let mut entries = vec![IBig::ZERO; width];
        entries[0] = self.entries[0].clone();
        self.columns().for_each(|column| entries[target(column)] += &self.entries[column]);
        Self { entries, bound: self.bound }
    }
}

pub(super) fn common_denominator<'a>(values: impl Iterator<Item = &'a Rational>) -> IBig {
    let fractions = values.filter(|value| !value.is_integer());
    fractions.fold(IBig::ONE, |scale, value| value.denominator() / (&scale).gcd(value.denominator()) * scale)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The boundaries lie on multiples of 1/2, so the multiples of 1/4 tell all sets apart.
    #[test]
    fn narrowing_keeps_the_solutions_and_finds_each_contradiction_on_a_line() {
        let mut rows = Vec::new();
        for bound in [Bound::Zero, Bound::NonNegative, Bound::Positive] {
            for factor in [-2, -1, 1, 2] {
                rows.extend((-2..=2).map(|constant| Row { entries: vec![constant.into(), factor.into()], bound }));
            }
        }
        let solutions = |rows: &[Row]| -> Vec<i32> {
            let holds = |row: &Row, quarters: i32| {
                row.bound.relation().accepts((&row.entries[0] * 4i32 + &row.entries[1] * quarters).cmp(&IBig::ZERO))
            };
            (-9..=9).filter(|&quarters| rows.iter().all(|row| holds(row, quarters))).collect()
        };
        for (old, new) in rows.iter().flat_map(|old| rows.iter().map(move |new| (old, new))) {
            let expected = solutions(&[old.clone(), new.clone()]);
            let mut narrowed = vec![old.clone()];
            let found = new.narrow(&mut narrowed).then(|| solutions(&narrowed));
            assert_eq!(found, (!expected.is_empty()).then_some(expected), "{old:?} and {new:?}");
        }
    }

    #[test]
    fn rows_that_are_not_parallel_all_stay() {
        let row = |entries: [i32; 3]| Row { entries: entries.map(IBig::from).into(), bound: Bound::Positive };
        let mut rows = vec![row([0, 1, 0]), row([0, 1, 1]), row([0, 0, 1])];
        assert!(row([0, -1, 2]).narrow(&mut rows) && row([-1, 2, 2]).narrow(&mut rows));
        assert_eq!(rows, [row([0, 1, 0]), row([0, 0, 1]), row([0, -1, 2]), row([-1, 2, 2])]);
    }
}
