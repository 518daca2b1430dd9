//! From a linear form back to a term.

use hybrid_core::Rational;
use hybrid_core::expr::{LinearForm, Symbol, Term};

/// The form as a person would write it, without factors of one or a summand of zero.
pub fn to_term(form: &LinearForm) -> Term {
    let summand = |(symbol, coefficient): &(Symbol, Rational)| match coefficient.to_i64() {
        Some(1) => Term::Symbol(*symbol),
        Some(-1) => -Term::Symbol(*symbol),
        _ => Term::from(coefficient.clone()) * Term::Symbol(*symbol),
    };
    let constant = (!form.constant().is_zero()).then(|| Term::from(form.constant().clone()));
    match (form.terms(), constant) {
        ([], constant) => constant.unwrap_or_else(|| Rational::ZERO.into()),
        ([only], None) => summand(only),
        (terms, constant) => Term::Sum(terms.iter().map(summand).chain(constant).collect()),
    }
}
