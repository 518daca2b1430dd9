//! Fourier-Motzkin elimination over the rationals (Fourier 1827; Motzkin 1936).

use rustc_hash::FxHashMap;

use super::Range;
use crate::expr::{Bound, Constraint, LinearForm, Relation, Symbol};
use crate::{ModelError, Rational};

/// The most constraints that one step of a projection may add.
const MOST_PAIRS: usize = 400;

/// Pairs lower with upper bounds of any kind. Given bounds `x relation bound` on one unknown, some `x` meets
/// them all exactly if each of these triples `lower relation upper` holds.
pub fn bound_pairs<T>(bounds: &[(Relation, T)]) -> impl Iterator<Item = (&T, Relation, &T)> {
    let upper: Vec<_> = bounds.iter().filter(|(relation, _)| relation.bounds_above()).collect();
    bounds.iter().filter(|(relation, _)| relation.bounds_below()).flat_map(move |(above, low)| {
        upper.clone().into_iter().map(move |(below, high)| {
            (low, if above.is_strict() || below.is_strict() { Relation::Less } else { Relation::AtMost }, high)
        })
    })
}

/// Removes the symbol from the rows. If an equation gives its value, that is put in. Otherwise the rows that mention
/// it are taken out, and their consequences are returned, provided that `admit` accepts the numbers of lower and
/// upper bounds.
pub(super) fn eliminate(
    rows: &mut Vec<Constraint>,
    symbol: Symbol,
    admit: impl FnOnce(usize, usize) -> bool,
) -> Option<Vec<Constraint>> {
    let mentions = |row: &Constraint| row.form.coefficient(symbol).is_some();
    if let Some(equation) = rows.iter().position(|row| row.bound == Bound::Zero && mentions(row)) {
        let change = rows.remove(equation).form.solve_for(symbol)?.plus(&LinearForm::from(symbol).negated());
        for row in rows {
            if let Some(factor) = row.form.coefficient(symbol) {
                row.form = row.form.plus(&change.scaled(factor));
            }
        }
        return Some(Vec::new());
    }
    let bounds: Vec<_> = rows.extract_if(.., |row| mentions(row)).filter_map(|row| row.bound_on(symbol)).collect();
    let lower = bounds.iter().filter(|(relation, _)| relation.bounds_below()).count();
    let consequences = bound_pairs(&bounds).map(|(low, relation, high)| Constraint {
        form: high.plus(&low.negated()),
        bound: if relation.is_strict() { Bound::Positive } else { Bound::NonNegative },
    });
    admit(lower, bounds.len() - lower).then(|| consequences.collect())
}

/// One step of a projection, which adds no row twice.
fn without(mut rows: Vec<Constraint>, symbol: Symbol) -> Result<Vec<Constraint>, ModelError> {
    let too_many = || ModelError::new("the constraints here are too many to solve for one variable");
    for row in eliminate(&mut rows, symbol, |lower, upper| lower * upper <= MOST_PAIRS).ok_or_else(too_many)? {
        if !rows.contains(&row) {
            rows.push(row);
        }
    }
    Ok(rows)
}

/// The constraints that hold if some values of the `hidden` symbols satisfy the given ones.
pub fn project(mut rows: Vec<Constraint>, hidden: impl Fn(Symbol) -> bool) -> Result<Vec<Constraint>, ModelError> {
    let pick = |row: &Constraint| row.form.terms().iter().map(|(symbol, _)| *symbol).find(|&symbol| hidden(symbol));
    while let Some(symbol) = rows.iter().filter(|row| row.bound == Bound::Zero).chain(&rows).find_map(pick) {
        rows = without(rows, symbol)?;
    }
    Ok(rows)
}

/// Like [`project`] onto at most one symbol, with the rows in no particular order. Each step touches only the rows that
/// hold its symbol, so many symbols with few rows each take little time.
fn project_in_buckets(rows: Vec<Constraint>, kept: Option<Symbol>) -> Result<Vec<Constraint>, ModelError> {
    let mut ranks = FxHashMap::default();
    for row in &rows {
        for (symbol, _) in row.form.terms().iter().filter(|(symbol, _)| Some(*symbol) != kept) {
            let (is_unsolved, count) = ranks.entry(*symbol).or_insert((true, 0usize));
            *is_unsolved &= row.bound != Bound::Zero;
            *count += 1;
        }
    }
    // Equations and rare symbols go first, since they add the fewest rows.
    let mut order: Vec<_> = ranks.keys().copied().collect();
    order.sort_unstable_by_key(|symbol| (ranks[symbol], *symbol));
    let turns: FxHashMap<_, _> = order.iter().copied().zip(0..).collect();

    // A row waits in the bucket of its first symbol to go, or in the last bucket if it has none.
    let mut buckets = vec![Vec::new(); order.len() + 1];
    let file = |buckets: &mut [Vec<Constraint>], rows: Vec<Constraint>| {
        for row in rows {
            let turn = row.form.terms().iter().filter_map(|(symbol, _)| turns.get(symbol).copied()).min();
            buckets[turn.unwrap_or(order.len())].push(row);
        }
    };
    file(&mut buckets, rows);
    for (turn, &symbol) in order.iter().enumerate() {
        let rows = without(tightest(std::mem::take(&mut buckets[turn])), symbol)?;
        file(&mut buckets, rows);
    }
    Ok(buckets.pop().unwrap_or_default())
}

/// Of the inequalities that differ only in their constants, keeps the one that implies the others.
pub(super) fn tightest(rows: Vec<Constraint>) -> Vec<Constraint> {
    let slack = |position: usize| (rows[position].form.constant(), rows[position].bound != Bound::Positive);
    let mut best = FxHashMap::default();
    for (position, row) in rows.iter().enumerate().filter(|(_, row)| row.bound != Bound::Zero) {
        let so_far = best.entry(row.form.terms()).or_insert(position);
        if slack(position) < slack(*so_far) {
            *so_far = position;
        }
    }
    let is_kept =
        |(position, row): &(usize, &Constraint)| row.bound == Bound::Zero || best[row.form.terms()] == *position;
    rows.iter().enumerate().filter(is_kept).map(|(_, row)| row.clone()).collect()
}

/// Whether the constraints have no solution. It is `false` also where they are too many to tell.
pub fn is_empty(rows: Vec<Constraint>) -> bool {
    project_in_buckets(rows, None).is_ok_and(|rows| rows.iter().any(|row| !row.bound.accepts(row.form.constant())))
}

/// The least and the greatest value of the symbol in the closure of the set, where there is one.
pub fn extremes(rows: Vec<Constraint>, symbol: Symbol) -> Result<(Option<Rational>, Option<Rational>), ModelError> {
    let mut range = Range::default();
    for (relation, bound) in project_in_buckets(rows, Some(symbol))?.iter().filter_map(|row| row.bound_on(symbol)) {
        range.restrict(relation, bound.constant().clone());
    }
    Ok(range.ends().map(Option::<&Rational>::cloned).into())
}
