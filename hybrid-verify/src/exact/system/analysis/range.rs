//! The bounds that clauses put on one symbol alone. All these ranges are closed.

use hybrid_core::Rational;
use hybrid_core::algebra::Range;
use hybrid_core::expr::{Bound, Constraint, Formula, LinearFormula, Symbol};
use hybrid_core::model::{Sort, VarId};
use rustc_hash::FxHashMap;

use crate::exact::system::catalog::{Catalog, ClauseId};

/// A wider range of whole numbers is not listed value by value.
const MOST_VALUES: usize = 1024;

/// A closed interval around the values that the clauses allow the symbol.
pub fn range_of(symbol: Symbol, clauses: impl IntoIterator<Item = ClauseId>, catalog: &Catalog) -> Range {
    let mut range = Range::default();
    for clause in clauses.into_iter().map(|id| &catalog[id]).filter(|clause| clause.symbols == [symbol]) {
        clause.linear().into_iter().for_each(|linear| narrow(&mut range, symbol, linear));
    }
    range
}

/// Narrows the range by the closures of those conjuncts that have only this symbol.
pub fn narrow(range: &mut Range, symbol: Symbol, formula: &LinearFormula) {
    match formula {
        LinearFormula::All(parts) => parts.iter().for_each(|part| narrow(range, symbol, part)),
        LinearFormula::Constraint(Constraint { form, bound }) => {
            if let [(only, factor)] = form.terms()
                && *only == symbol
                && let Some(limit) = (-form.constant()).checked_div(factor)
            {
                range.restrict((*bound).min(Bound::NonNegative).relation().divided_by(factor), limit);
            }
        }
        LinearFormula::At(..) | LinearFormula::Any(_) => {}
    }
}

/// The values of this sort in the range, if they are few.
pub fn values_in(range: &Range, sort: &Sort) -> Option<Vec<Rational>> {
    match (range.only(), sort.size()) {
        (Some(point), _) => Some(if sort.admits(point) { vec![point.clone()] } else { Vec::new() }),
        (None, Some(size)) => Some((0..size).map(Rational::from).collect()),
        (None, None) if *sort == Sort::Int => range.whole_numbers(MOST_VALUES),
        (None, None) => None,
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
                narrow(ranges.entry(symbol).or_default(), symbol, linear);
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
