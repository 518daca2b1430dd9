//! Linear constraints as the formulas that exports show.

use hybrid_core::Rational;
use hybrid_core::expr::{Bound, Constraint, Formula, LinearForm, Symbol, Term};

use crate::term::to_term;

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
    let left = LinearForm::new(left.iter().cloned(), Rational::ZERO);
    let right: Term = to_term(&left.plus(&form.negated()).scaled(&scale));
    to_term(&left.scaled(&scale)).compare(bound.relation().divided_by(&scale), right)
}

pub fn conjunction<'a>(rows: impl IntoIterator<Item = &'a Constraint>) -> Formula {
    Formula::all(rows.into_iter().map(to_formula))
}

/// The constraints with their boundaries.
pub fn closure(rows: &[Constraint]) -> Vec<Constraint> {
    rows.iter().map(|row| Constraint { form: row.form.clone(), bound: row.bound.min(Bound::NonNegative) }).collect()
}
