//! The exact checker, as a user meets it.

mod bounds;
mod limits;
mod methods;
mod models;
mod pitfalls;
mod properties;
mod random;
mod sanity;
mod synthesis;
mod tables;

use hybrid::prelude::*;
use hybrid::{Counterexample, Predicate};

fn exact_methods() -> impl Iterator<Item = Method> {
    Method::ALL.iter().copied().filter(|method| *method != Method::Flowpipes)
}

fn number(text: &str) -> Rational {
    text.parse().unwrap()
}

fn run_against(model: &impl Automaton, good: &Predicate) -> Counterexample {
    let verdict = Checker::new(model).check_safe(good).unwrap();
    verdict.counterexample().unwrap_or_else(|| panic!("{verdict}")).clone()
}
