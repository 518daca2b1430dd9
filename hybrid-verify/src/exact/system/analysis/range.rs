//! The bounds that clauses put on one symbol alone.

use hybrid_core::Rational;
use hybrid_core::expr::{Bound, Formula, LinearFormula, Symbol};
use hybrid_core::model::{Sort, VarId};
use rustc_hash::FxHashMap;

use crate::exact::system::catalog::{Catalog, ClauseId};

/// A wider range of whole numbers is not listed value by value.
const MOST_VALUES: i64 = 1024;

/// A closed interval around the values that the clauses allow.
#[derive(Clone, Debug, Default)]
pub struct Range {
    pub low: Option<Rational>,
    pub high: Option<Rational>,
}

impl Range {
    pub fn of(symbol: Symbol, clauses: impl IntoIterator<Item = ClauseId>, catalog: &Catalog) -> Self {
        let mut range = Self::default();
        for clause in clauses.into_iter().map(|id| &catalog[id]).filter(|clause| clause.symbols == [symbol]) {
            clause.linear().into_iter().for_each(|linear| range.narrow(symbol, linear));
        }
        range
    }

    /// The values that both ranges have.
    pub fn and(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.into_iter().chain(other.high).min() }
    }

    /// Narrows the range by the conjuncts of the formula that have only this symbol.
    pub fn narrow(&mut self, symbol: Symbol, formula: &LinearFormula) {
        match formula {
            LinearFormula::All(parts) => parts.iter().for_each(|part| self.narrow(symbol, part)),
            LinearFormula::Constraint(constraint) => {
                let [(only, factor)] = constraint.form.terms() else { return };
                let Some(limit) = (-constraint.form.constant()).checked_div(factor).filter(|_| *only == symbol) else {
                    return;
                };
                if constraint.bound == Bound::Zero || factor.is_positive() {
                    self.low = self.low.take().max(Some(limit.clone()));
                }
                if constraint.bound == Bound::Zero || factor.is_negative() {
                    self.high = Some(self.high.take().map_or(limit.clone(), |high| high.min(limit)));
                }
            }
            LinearFormula::At(..) | LinearFormula::Any(_) => {}
        }
    }

    pub fn point(&self) -> Option<&Rational> {
        self.low.as_ref().filter(|_| self.low == self.high)
    }

    pub fn is_never_negative(&self) -> bool {
        self.low.as_ref().is_some_and(|low| !low.is_negative())
    }

    /// The values of this sort in the range, if they are few.
    pub fn values(&self, sort: &Sort) -> Option<Vec<Rational>> {
        if let Some(point) = self.point() {
            return Some(if sort.admits(point) { vec![point.clone()] } else { Vec::new() });
        }
        if let Some(size) = sort.size() {
            return Some((0..size).map(Rational::from).collect());
        }
        let (low, high) = (self.low.as_ref()?.ceil().to_i64()?, self.high.as_ref()?.floor().to_i64()?);
        (*sort == Sort::Int && high.checked_sub(low)? < MOST_VALUES).then(|| (low..=high).map(Rational::from).collect())
    }
}

/// The range of every symbol, found in one pass over the clauses.
pub struct Ranges(FxHashMap<Symbol, Range>);

impl Ranges {
    pub fn of(clauses: &[ClauseId], catalog: &Catalog) -> Self {
        let mut ranges: FxHashMap<Symbol, Range> = FxHashMap::default();
        for clause in clauses.iter().map(|&id| &catalog[id]) {
            if let [symbol] = clause.symbols[..]
                && let Some(linear) = clause.linear()
            {
                ranges.entry(symbol).or_default().narrow(symbol, linear);
            }
        }
        Self(ranges)
    }

    pub fn get(&self, symbol: Symbol) -> Range {
        self.0.get(&symbol).cloned().unwrap_or_default()
    }
}

/// For each of `count` variables, whether some group gives its `symbol` a range that passes the test, in each of
/// its lists of clauses. A list that holds `false` passes for all.
pub fn passing_throughout<'a>(
    groups: impl Iterator<Item = Vec<&'a [ClauseId]>>,
    (count, symbol): (usize, fn(VarId) -> Symbol),
    test: impl Fn(&Range) -> bool,
    catalog: &Catalog,
) -> Vec<bool> {
    let mut passes = vec![false; count];
    for mut lists in groups {
        lists.retain(|list| list.iter().all(|&clause| catalog[clause].formula != Formula::FALSE));
        if lists.is_empty() {
            return vec![true; count];
        }
        let mut tallies: FxHashMap<VarId, usize> = FxHashMap::default();
        for (bounded, range) in lists.iter().flat_map(|list| Ranges::of(list, catalog).0) {
            if bounded == symbol(bounded.variable()) && test(&range) {
                *tallies.entry(bounded.variable()).or_default() += 1;
            }
        }
        tallies.into_iter().for_each(|(variable, tally)| passes[variable.index()] |= tally == lists.len());
    }
    passes
}
