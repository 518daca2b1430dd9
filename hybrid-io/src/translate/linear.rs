//! Conjunctions of linear constraints, by Fourier-Motzkin elimination.

use hybrid_core::expr::{Bound, Constraint, Formula, LinearForm, Relation, Symbol, Term};
use hybrid_core::{ModelError, Rational};
use rustc_hash::FxHashMap;

use super::Result;
use crate::term::to_term;

const MOST_ROWS: usize = 400;

pub fn coefficient(form: &LinearForm, symbol: Symbol) -> Option<&Rational> {
    form.terms().iter().find(|(it, _)| *it == symbol).map(|(_, coefficient)| coefficient)
}

/// The form, scaled so that the symbol has the coefficient 1 or -1.
fn unit(form: &LinearForm, symbol: Symbol) -> Option<LinearForm> {
    Some(form.scaled(&Rational::ONE.checked_div(&coefficient(form, symbol)?.abs())?))
}

/// The value that makes the form zero.
pub fn solve(form: &LinearForm, symbol: Symbol) -> Option<LinearForm> {
    Some(form.scaled(&(-Rational::ONE).checked_div(coefficient(form, symbol)?)?).plus(&symbol.into()))
}

/// The constraints that hold if some values of the `hidden` symbols satisfy the given ones.
pub fn project(mut rows: Vec<Constraint>, hidden: impl Fn(Symbol) -> bool) -> Result<Vec<Constraint>> {
    let pick = |row: &Constraint| row.form.terms().iter().map(|(symbol, _)| *symbol).find(|&symbol| hidden(symbol));
    while let Some(symbol) = rows.iter().filter(|row| row.bound == Bound::Zero).chain(&rows).find_map(pick) {
        rows = eliminate(rows, symbol)?;
    }
    Ok(rows)
}

/// Like [`project`] onto at most one symbol, with the rows in no particular order. Each step touches only the rows that
/// hold its symbol, so many symbols with few rows each take little time.
fn shadow(rows: Vec<Constraint>, kept: Option<Symbol>) -> Result<Vec<Constraint>> {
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
        let rows = eliminate(tightest(std::mem::take(&mut buckets[turn])), symbol)?;
        file(&mut buckets, rows);
    }
    Ok(buckets.pop().unwrap_or_default())
}

/// Of the inequalities that differ only in their constants, keeps the one that implies the others.
pub fn tightest(rows: Vec<Constraint>) -> Vec<Constraint> {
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

fn eliminate(rows: Vec<Constraint>, symbol: Symbol) -> Result<Vec<Constraint>> {
    if let Some(value) = rows.iter().filter(|row| row.bound == Bound::Zero).find_map(|row| solve(&row.form, symbol)) {
        let change = value.plus(&LinearForm::from(symbol).negated());
        let replace = |row: Constraint| match coefficient(&row.form, symbol) {
            Some(factor) => Constraint { form: row.form.plus(&change.scaled(factor)), ..row },
            None => row,
        };
        return Ok(rows.into_iter().map(replace).collect());
    }
    let (mut kept, mut lower, mut upper) = (Vec::new(), Vec::new(), Vec::new());
    for row in rows {
        match unit(&row.form, symbol) {
            Some(form) if coefficient(&form, symbol) == Some(&Rational::ONE) => lower.push((form, row.bound)),
            Some(form) => upper.push((form, row.bound)),
            None => kept.push(row),
        }
    }
    if lower.len() * upper.len() > MOST_ROWS {
        return Err(ModelError::new("the constraints here are too many to solve for one variable"));
    }
    for (low, high) in lower.iter().flat_map(|low| upper.iter().map(move |high| (low, high))) {
        let row = Constraint { form: low.0.plus(&high.0), bound: low.1.max(high.1) };
        if !kept.contains(&row) {
            kept.push(row);
        }
    }
    Ok(kept)
}

/// `false` also where the constraints are too many to tell.
pub fn is_empty(rows: Vec<Constraint>) -> bool {
    shadow(rows, None).is_ok_and(|rows| rows.iter().any(|row| !row.bound.accepts(row.form.constant())))
}

/// The least and the greatest value of the symbol in the closure of the set, where there is one.
pub fn range(rows: Vec<Constraint>, symbol: Symbol) -> Result<(Option<Rational>, Option<Rational>)> {
    let (mut lower, mut upper) = (Vec::new(), Vec::new());
    for row in shadow(rows, Some(symbol))? {
        let Some((value, factor)) = solve(&row.form, symbol).zip(coefficient(&row.form, symbol)) else { continue };
        lower.extend((row.bound == Bound::Zero || factor.is_positive()).then(|| value.constant().clone()));
        upper.extend((row.bound == Bound::Zero || factor.is_negative()).then(|| value.constant().clone()));
    }
    Ok((lower.into_iter().max(), upper.into_iter().min()))
}

/// The constraint as a person would write it: a lone rate or next value on the left, or else all the variables.
pub fn to_formula(Constraint { form, bound }: &Constraint) -> Formula {
    let primed: Vec<_> =
        form.terms().iter().filter(|(symbol, _)| !matches!(symbol, Symbol::Value(_))).cloned().collect();
    let left = if primed.is_empty() { form.terms() } else { &primed };
    let scale = match left {
        [] => return Formula::Constant(bound.accepts(form.constant())),
        [(_, only)] => Rational::ONE.checked_div(only).unwrap_or(Rational::ONE),
        [(_, first), ..] => Rational::from(if first.is_negative() { -1 } else { 1 }),
    };
    let relation = match (bound, scale.is_negative()) {
        (Bound::NonNegative, true) => Relation::AtMost,
        (Bound::Positive, true) => Relation::Less,
        _ => bound.relation(),
    };
    let left = LinearForm::new(left.iter().cloned(), Rational::ZERO);
    let right: Term = to_term(&left.plus(&form.negated()).scaled(&scale));
    to_term(&left.scaled(&scale)).compare(relation, right)
}

pub fn conjunction<'a>(rows: impl IntoIterator<Item = &'a Constraint>) -> Formula {
    Formula::all(rows.into_iter().map(to_formula))
}

/// The constraints with their boundaries.
pub fn closure(rows: &[Constraint]) -> Vec<Constraint> {
    rows.iter().map(|row| Constraint { form: row.form.clone(), bound: row.bound.min(Bound::NonNegative) }).collect()
}
