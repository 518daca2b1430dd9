//! What the assertion macros do. Each function panics unless the checker has established its claim.

use hybrid_core::{ModelError, Predicate, Property};

use crate::{Checker, Verdict};

/// `assert_safe!`.
#[track_caller]
pub fn safe(checker: &Checker, good: &Predicate) {
    expect_proof(&format!("`{good}` always holds"), checker.check_safe(good));
}

/// `assert_holds!`.
#[track_caller]
pub fn holds(checker: &Checker, property: &Property) {
    expect_proof(&format!("`{property}` holds in every run"), checker.check_holds(property));
}

/// `assert_no_timelock!`.
#[track_caller]
pub fn no_timelock(checker: &Checker) {
    expect_proof("time can always go on", checker.check_no_timelock());
}

/// `assert_no_conflict!`.
#[track_caller]
pub fn no_conflict(checker: &Checker) {
    let claim = "no due transition disables another";
    let verdict = checker.check_no_conflict();
    if let Ok(found @ Verdict::Unsafe(run)) = &verdict {
        fail(claim, &format!("{}\n{found}", run.conflicts().join("\n")));
    }
    expect_proof(claim, verdict);
}

/// `assert_reachable!`.
#[track_caller]
pub fn reachable(checker: &Checker, goal: &Predicate) {
    let claim = format!("`{goal}` is reachable");
    match answer(&claim, checker.check_safe(&!goal.clone())) {
        Verdict::Unsafe(_) => {}
        Verdict::Safe(proof) => fail(&claim, &format!("unreachable {proof}")),
        unknown @ Verdict::Unknown(_) => fail(&claim, &unknown),
    }
}

/// `assert_all_reached!`.
#[track_caller]
pub fn all_reached(checker: &Checker) {
    let claim = "every location and every edge is reached";
    let unreached = answer(claim, checker.unreached());
    if !unreached.is_empty() {
        fail(claim, &unreached);
    }
}

#[track_caller]
fn expect_proof(claim: &str, verdict: Result<Verdict, ModelError>) {
    match answer(claim, verdict) {
        Verdict::Safe(proof) => {
            let caller = std::panic::Location::caller();
            proof.notes().iter().for_each(|note| eprintln!("note on the assertion at {caller}: {note}"));
        }
        verdict => fail(claim, &verdict),
    }
}

#[track_caller]
fn answer<T>(claim: &str, result: Result<T, ModelError>) -> T {
    match result {
        Ok(answer) => answer,
        Err(error) => fail(claim, &format!("error: {error}")),
    }
}

#[track_caller]
fn fail(claim: &str, why: &dyn std::fmt::Display) -> ! {
    panic!("assertion failed: {claim}\n{why}")
}
