//! Linear constraints on a few unknowns, and the range that they leave to one of them.

use hybrid_core::expr::{Comparison, Relation, Symbol, Term};

use super::point::{Point, evaluate};
use crate::simulator::numeric::{Estimate, ROUNDING, Sign};

/// Elimination drops rows beyond this many. The range is then too wide, and the search may have to try again.
const MAX_ROWS: usize = 2000;

/// A constant plus multiples of unknowns, which are numbered.
#[derive(Clone, Debug, Default)]
pub struct Affine {
    pub terms: Vec<(usize, f64)>,
    pub constant: Estimate,
}

impl Affine {
    /// `left - right`, if it is affine. The point is NaN at exactly the symbols that `unknown` numbers.
    pub fn of(it: &Comparison, point: Point<'_>, unknown: &dyn Fn(Symbol) -> Option<usize>) -> Option<Self> {
        Some(Self::of_term(&it.left, point, unknown)?.plus(&Self::of_term(&it.right, point, unknown)?, -1.0))
    }

    fn of_term(term: &Term, point: Point<'_>, unknown: &dyn Fn(Symbol) -> Option<usize>) -> Option<Self> {
        let inner = |term| Self::of_term(term, point, unknown);
        let known = |term| Some(evaluate(term, point)).filter(|estimate| !estimate.value.is_nan());
        let times = |form: Self, factor: f64| Self::default().plus(&form, factor);
        if let Some(constant) = known(term) {
            return Some(Self { terms: Vec::new(), constant });
        }
        match term {
            Term::Symbol(symbol) => Some(Self { terms: vec![(unknown(*symbol)?, 1.0)], constant: Estimate::default() }),
            Term::Negation(term) => Some(times(inner(term)?, -1.0)),
            Term::Sum(terms) => terms.iter().try_fold(Self::default(), |sum, term| Some(sum.plus(&inner(term)?, 1.0))),
            Term::Product(pair) => match known(&pair[0]) {
                Some(factor) => Some(times(inner(&pair[1])?, factor.value)),
                None => Some(times(inner(&pair[0])?, known(&pair[1])?.value)),
            },
            Term::Quotient(pair) => Some(times(inner(&pair[0])?, 1.0 / known(&pair[1])?.value)),
            Term::If(parts) => inner(if super::point::truth(&parts.0, point)? { &parts.1 } else { &parts.2 }),
            Term::Number(_) | Term::Call(..) => None,
        }
    }

    fn factor(&self, unknown: usize) -> f64 {
        self.terms.iter().find(|term| term.0 == unknown).map_or(0.0, |term| term.1)
    }

    fn plus(mut self, other: &Self, scale: f64) -> Self {
        for &(unknown, factor) in &other.terms {
            let added = factor * scale;
            match self.terms.binary_search_by_key(&unknown, |term| term.0) {
                Ok(at) if (self.terms[at].1 + added).abs() <= ROUNDING * added.abs() => drop(self.terms.remove(at)),
                Ok(at) => self.terms[at].1 += added,
                Err(_) if added == 0.0 => {}
                Err(at) => self.terms.insert(at, (unknown, added)),
            }
        }
        self.constant = self.constant.plus(other.constant.scaled(scale));
        self
    }
}

/// `form == 0`, `form >= 0` or `form > 0`.
#[derive(Clone, Debug)]
pub struct Row {
    pub form: Affine,
    pub relation: Relation,
}

impl Row {
    pub fn new(form: Affine, relation: Relation) -> Self {
        match relation {
            Relation::Less => Self { form: Affine::default().plus(&form, -1.0), relation: Relation::Greater },
            Relation::AtMost => Self { form: Affine::default().plus(&form, -1.0), relation: Relation::AtLeast },
            _ => Self { form, relation },
        }
    }

    pub fn is_false(&self) -> bool {
        let holds = self.form.constant.sign().ordering().is_some_and(|order| self.relation.accepts(order));
        self.form.terms.is_empty() && !holds
    }

    /// The only unknown, and its value on the boundary.
    pub fn as_bound(&self) -> Option<(usize, Estimate)> {
        let [(unknown, factor)] = self.form.terms[..] else { return None };
        let Estimate { value, noise } = self.form.constant;
        Some((unknown, Estimate { value: 0.0 - value / factor, noise: noise / factor.abs() }))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
    pub is_low_open: bool,
    pub is_high_open: bool,
    noise: f64,
}

impl Interval {
    pub const ALL: Self =
        Self { low: f64::NEG_INFINITY, high: f64::INFINITY, is_low_open: false, is_high_open: false, noise: 0.0 };

    /// Narrows the range by a row that has one unknown.
    pub fn restrict(&mut self, row: &Row) {
        let Some((_, bound)) = row.as_bound() else { return };
        let is_open = row.relation == Relation::Greater;
        let is_lower = row.form.terms[0].1 > 0.0;
        let is_equation = row.relation == Relation::Equal;
        if (is_lower || is_equation) && (bound.value, is_open) > (self.low, self.is_low_open) {
            (self.low, self.is_low_open, self.noise) = (bound.value, is_open, self.noise.max(bound.noise));
        }
        if (!is_lower || is_equation) && (-bound.value, is_open) > (-self.high, self.is_high_open) {
            (self.high, self.is_high_open, self.noise) = (bound.value, is_open, self.noise.max(bound.noise));
        }
    }

    pub fn is_empty(&self) -> bool {
        match (Estimate { value: self.high - self.low, noise: 2.0 * self.noise }).sign() {
            Sign::Positive => false,
            Sign::Zero => self.is_low_open || self.is_high_open,
            Sign::Negative | Sign::Undefined => true,
        }
    }

    pub fn is_bounded(&self) -> bool {
        self.low.is_finite() || self.high.is_finite()
    }

    pub fn contains(&self, value: f64) -> bool {
        (value > self.low || value == self.low && !self.is_low_open)
            && (value < self.high || value == self.high && !self.is_high_open)
    }

    /// The least closed range with the same whole numbers.
    pub fn whole(self) -> Self {
        let up = |end: f64, is_open| if is_open { (end + self.noise).floor() + 1.0 } else { (end - self.noise).ceil() };
        Self { low: up(self.low, self.is_low_open), high: -up(-self.high, self.is_high_open), ..Self::ALL }
    }
}

/// The values of one unknown that extend to a solution of all the rows, by Fourier-Motzkin elimination.
pub fn range_of(target: usize, mut rows: Vec<Row>) -> Option<Interval> {
    loop {
        if rows.iter().any(Row::is_false) {
            return None;
        }
        rows.retain(|row| !row.form.terms.is_empty());
        let other = |row: &Row| row.form.terms.iter().map(|term| term.0).rfind(|&unknown| unknown != target);
        let equation = rows.iter().position(|row| row.relation == Relation::Equal && other(row).is_some());
        let Some(unknown) = equation.map_or_else(|| rows.iter().filter_map(other).max(), |at| other(&rows[at])) else {
            let mut range = Interval::ALL;
            rows.iter().for_each(|row| range.restrict(row));
            return Some(range).filter(|range| !range.is_empty());
        };
        let equation = equation.map(|at| rows.swap_remove(at));
        let about: Vec<_> = rows.extract_if(.., |row| row.form.factor(unknown) != 0.0).collect();
        let cancel = |row: &Row, by: &Row| {
            let form = row.form.clone().plus(&by.form, -row.form.factor(unknown) / by.form.factor(unknown));
            Row { form, relation: if by.relation == Relation::Greater { by.relation } else { row.relation } }
        };
        if let Some(equation) = equation {
            rows.extend(about.iter().map(|row| cancel(row, &equation)));
        } else {
            let (lower, upper): (Vec<_>, Vec<_>) = about.iter().partition(|row| row.form.factor(unknown) > 0.0);
            let pairs = lower.iter().flat_map(|low| upper.iter().map(move |high| cancel(low, high)));
            rows.extend(pairs.take(MAX_ROWS));
            keep_tightest(&mut rows);
        }
    }
}

/// Of inequalities that differ only in their constant, keeps the one that implies the others.
fn keep_tightest(rows: &mut Vec<Row>) {
    let key = |row: &Row| (row.form.terms.len(), row.relation == Relation::Equal);
    let terms = |row: &Row| row.form.terms.iter().map(|term| (term.0, term.1.to_bits())).collect::<Vec<_>>();
    rows.sort_by(|a, b| {
        let is_loose = |row: &Row| row.relation != Relation::Greater;
        a.form.constant.value.total_cmp(&b.form.constant.value).then(is_loose(a).cmp(&is_loose(b)))
    });
    rows.sort_by_cached_key(|row| (key(row), terms(row)));
    rows.dedup_by(|later, kept| {
        kept.relation != Relation::Equal && key(later) == key(kept) && later.form.terms == kept.form.terms
    });
    rows.truncate(MAX_ROWS);
}
