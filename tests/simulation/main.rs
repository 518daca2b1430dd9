//! The simulator, as users call it. Expected values come from closed forms unless a test says otherwise.

mod algebraic;
mod checker;
mod choices;
mod endings;
mod equations;
mod events;
mod falsification;
mod inputs;
mod languages;
mod limits;
mod pitfalls;
mod plots;
mod poles;
mod pulses;
mod runs;
mod split;
mod traces;

use hybrid::prelude::*;
use hybrid::simulation::Run;

/// What the default settings must achieve.
const ACCURACY: f64 = 1e-6;

#[track_caller]
fn run<A: Automaton>(model: A, horizon: f64) -> Run<A::State> {
    simulate(&model).until(horizon).run().unwrap()
}

fn jump_times<S>(run: &Run<S>) -> Vec<f64> {
    run.jumps().map(|jump| jump.time()).collect()
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= ACCURACY, "found {found}, expected {expected}");
}

#[track_caller]
fn assert_jumps<S>(run: &Run<S>, expected: &[f64]) {
    let found = jump_times(run);
    let agree = found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= ACCURACY);
    assert!(agree, "{run}\n   found {found:?}\nexpected {expected:?}");
}
