//! The safe values of parameters.

use std::time::Duration;

use hybrid::Predicate;
use hybrid::prelude::*;

use crate::models::{GasBurner, Railroad, SkewedFischer, Ticker};

fn exact(model: &impl Automaton, good: &Predicate) -> String {
    let safe = Checker::new(model).synthesize(good).unwrap();
    assert!(safe.is_exact(), "{safe}");
    safe.to_string()
}

#[test]
fn the_gate_must_react_within_49_fifths() {
    assert_eq!(exact(&Railroad::default(), &predicate!(train.x <= 10 => at(gate.closed))), "alpha < 49/5");
}

#[test]
fn fischer_must_wait_longer_than_the_skew_allows() {
    let exclusion = predicate!(!(at(first.critical) && at(second.critical)));
    assert_eq!(exact(&SkewedFischer::default(), &exclusion), "8 * b > 11 * a");
}

#[test]
fn all_values_or_none_may_be_safe() {
    assert_eq!(exact(&Ticker::default().period(1..=2), &predicate!(x <= 2)), "true");
    assert_eq!(exact(&Ticker::default().period(1..=2), &predicate!(n < 3)), "false");
    assert_eq!(exact(&Ticker::default().period(1..), &predicate!(n >= 3 => time > 10)), "period > 10/3");
}

#[test]
fn whole_and_boolean_parameters_are_written_as_such() {
    automaton! {
        automaton Batch {
            param size: int in 0..=20, guarded: bool;
            clock x;
            initial loc a { inv 2 * x <= size; edge when x > 3 && !guarded goto spilt; }
            loc spilt {}
        }
    }
    let safe = exact(&Batch::default(), &predicate!(!at(spilt)));
    assert_eq!(safe, "guarded == true || size <= 6");
}

#[test]
fn a_part_of_the_safe_set_says_that_it_is_one() {
    // Unsafe just if the goal is a whole number, which no finite list of constraints can say.
    automaton! {
        automaton Hop { param goal; disc n: int = 0; initial loc a { edge do n := n + 1 goto a; } }
    }
    let safe = Checker::new(&Hop::default())
        .timeout(Duration::from_secs(60))
        .step_limit(12)
        .synthesize(&predicate!(n != goal))
        .unwrap();
    assert_eq!((safe.constraints(), safe.is_exact()), ("goal < 0", false));
    assert!(safe.to_string().contains("other values may be safe too"));
}

#[test]
fn a_model_without_open_parameters_is_refused() {
    assert!(Checker::new(&GasBurner::default()).synthesize(&predicate!(true)).is_err());
}

#[test]
fn no_answer_is_not_printed_as_an_empty_set() {
    automaton! {
        automaton Squaring { param p in 0..=1; disc n: real = p; initial loc a { edge do n := n * n * p goto a; } }
    }
    let safe = Checker::new(&Squaring::default()).method(hybrid::Method::Forward).synthesize(&predicate!(n <= 1));
    assert!(safe.unwrap().to_string().starts_with("unknown: no value is proved safe"));
}
