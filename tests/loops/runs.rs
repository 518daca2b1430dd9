//! Runs that are long, or that cross a curved guard or a step of a rate. The values come from closed forms.

use hybrid::prelude::*;
use hybrid::{Counterexample, Predicate};

automaton! {
    /// `x` is `cos(time)`, however often the clock ticks.
    automaton Ticking {
        cont x = 1, y = 0;
        clock c;
        initial loc on { flow der(x) == y, der(y) == -x; urgent edge when c >= 0.01 do c := 0 goto on; }
    }
    /// It rises from 1 to 2 and falls back, each in the time `ln 2`.
    automaton Relay {
        cont x = 1;
        initial loc up { flow der(x) == 3 - x; urgent edge when x >= 2 goto down; }
        loc down { flow der(x) == -x; urgent edge when x <= 1 goto up; }
    }
    automaton Squared {
        cont x = 1;
        initial loc a { flow der(x) == x; urgent edge when x * x >= 4 do x := x + 1 goto b; }
        loc b { flow der(x) == 0; }
    }
    /// `x` is 1 at `ln 2`, and then `6 - 5 exp((ln 2 - time) / 2)`.
    automaton Stepped { cont x = 0; initial loc a { flow der(x) == if x < 1 { 2 - x } else { 3 - x / 2 }; } }
    /// No solution goes on from 1.
    automaton Sliding { cont x = 0; initial loc a { flow der(x) == if x < 1 { 2 - x } else { -x }; } }
}

fn run_into(model: &impl Automaton, bad: Predicate) -> Counterexample {
    let checker = Checker::new(model).horizon(200).timeout(std::time::Duration::from_secs(600));
    checker.check_safe(&!bad).unwrap().counterexample().unwrap().clone()
}

fn last(run: &Counterexample, name: &str) -> f64 {
    run.end().value(name).unwrap().to_f64()
}

#[test]
fn a_turning_state_keeps_its_accuracy_over_a_thousand_jumps() {
    let run = run_into(&Ticking::default(), predicate!(time >= 10.005));
    assert!(run.steps().len() >= 2000);
    assert!((last(&run, "x") - last(&run, "time").cos()).abs() < 1e-8);
}

#[test]
fn jumps_at_uncertain_instants_do_not_pile_up_their_errors() {
    let run = run_into(&Relay::default(), predicate!(time >= 150 && x >= 2));
    assert!((last(&run, "time") - 217.0 * 2_f64.ln()).abs() < 1e-6);
}

#[test]
fn a_curved_guard_is_crossed() {
    let run = run_into(&Squared::default(), predicate!(at(b)));
    assert!((last(&run, "time") - 2_f64.ln()).abs() < 1e-7 && (last(&run, "x") - 3.0).abs() < 1e-7);
}

#[test]
fn a_step_of_a_rate_is_crossed() {
    let run = run_into(&Stepped::default(), predicate!(x > 4));
    let expected = 6.0 - 5.0 * ((2_f64.ln() - last(&run, "time")) / 2.0).exp();
    assert!((last(&run, "x") - expected).abs() < 1e-6);
}

#[test]
fn no_run_is_confirmed_along_a_step() {
    let checker = Checker::new(&Sliding::default()).horizon(2).timeout(std::time::Duration::from_secs(1));
    assert!(!checker.check_safe(&predicate!(time < 1)).unwrap().is_unsafe());
}
