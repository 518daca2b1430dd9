//! Safety of curved flows, as users ask for it. Expected values come from closed forms unless a test says otherwise.

mod affine;
mod containment;
mod forever;
mod jumps;
mod nilpotent;
mod nonlinear;
mod pitfalls;
mod poles;
mod verdicts;
mod witnesses;

use hybrid::prelude::*;
use hybrid::{Counterexample, Predicate};

/// The run that refutes the claim.
#[track_caller]
fn refutation(checker: &Checker, good: &Predicate) -> Counterexample {
    match checker.check_safe(good).unwrap() {
        Verdict::Unsafe(run) => run,
        verdict => panic!("`{good}` should be refuted, but is {verdict}"),
    }
}

fn last(run: &Counterexample, variable: &str) -> f64 {
    run.end().value(variable).unwrap().to_f64()
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-6, "found {found}, expected {expected}");
}
