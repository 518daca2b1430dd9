//! Every limit ends in Unknown, with its reason.

use std::time::Duration;

use hybrid::Cause;
use hybrid::prelude::*;

use crate::models::Ticker;
use crate::number;

fn cause(checker: Checker) -> Option<Cause> {
    checker.check_safe(&predicate!(n != 1000000000)).unwrap().reason().map(|reason| reason.cause())
}

#[test]
fn each_limit_names_itself() {
    let checker = || Checker::new(&Ticker::default());
    assert_eq!(cause(checker().timeout(Duration::from_millis(20))), Some(Cause::Timeout));
    assert_eq!(cause(checker().memory_limit(50_000)), Some(Cause::MemoryLimit));
    assert_eq!(cause(checker().memory_limit(0)), Some(Cause::MemoryLimit));
    assert_eq!(cause(checker().step_limit(20)), Some(Cause::StepLimit));
}

#[test]
fn a_horizon_includes_its_last_instant_and_is_stated() {
    let check =
        |horizon: f64| Checker::new(&Ticker::default()).horizon(horizon).check_safe(&predicate!(n < 3)).unwrap();
    assert_eq!(check(2.9).proof().unwrap().horizon(), Some(&number("2.9")));
    assert!(check(3.0).is_unsafe());
}

#[test]
fn a_guard_that_is_not_linear_is_never_guessed() {
    automaton! {
        automaton Wave { clock x; initial loc a { edge when sin(x) > 0.5 goto b; } loc b {} }
    }
    assert!(!Checker::new(&Wave::default()).check_safe(&predicate!(!at(b))).unwrap().is_safe());
    let reason = Checker::new(&Wave::default()).method(Method::Forward).check_safe(&predicate!(!at(b))).unwrap();
    assert!(reason.to_string().contains(&format!("{}:{}", file!(), line!() - 4)), "{reason}");
}

#[test]
fn a_start_that_is_not_linear_must_be_shown_to_exist() {
    automaton! {
        automaton Root(square: real) {
            clock t;
            cont x in 0..=3;
            init x * x >= square;
            initial loc a { flow der(x) == 0; }
        }
    }
    let check = |square: i32| Checker::new(&Root::new(square)).check_safe(&predicate!(t >= 0));
    assert!(check(4).unwrap().is_safe(), "x may start at 2");
    assert!(check(10).map_or(true, |verdict| !verdict.is_safe()), "no x up to 3 has a square of 10");
}

#[test]
fn a_start_that_is_hard_to_refute_is_never_safe() {
    automaton! {
        automaton Pigeons(holes: int) {
            clock t;
            disc hole[i in 0..=holes]: int in 1..=holes;
            init forall(i in 0..=holes, forall(j in 0..i, hole[i] != hole[j]));
            initial loc a {}
        }
    }
    let verdict = Checker::new(&Pigeons::new(9)).timeout(Duration::from_secs(1)).check_safe(&predicate!(t >= 0));
    assert!(verdict.map_or(true, |verdict| !verdict.is_safe()), "ten pigeons do not fit in nine holes");
}

#[test]
fn limits_hold_while_synchronised_edges_are_combined() {
    automaton! {
        automaton Voter {
            initial loc undecided { edge sync vote goto yes; edge sync vote goto no; }
            loc yes {}
            loc no {}
        }
        automaton Decay { cont x = 1; initial loc only { flow der(x) == -x; } }
        system Ballot { label vote; instance voter[i in 0..60] = Voter, decay = Decay; }
    }
    let checker = Checker::new(&Ballot::default()).horizon(1).memory_limit(1 << 20);
    let verdict = checker.check_safe(&predicate!(decay.x <= 1.5)).unwrap();
    assert_eq!(verdict.reason().map(|it| it.cause()), Some(Cause::MemoryLimit), "2^60 jumps leave the start");
}

#[test]
fn limits_hold_inside_one_polyhedral_operation() {
    automaton! {
        automaton Cube {
            cont x[i in 0..40] in 0..=1;
            initial loc a { flow forall(i in 0..40, der(x[i]) in 1..=2); inv sum(i in 0..40, x[i]) <= 50; }
        }
    }
    // The start alone has 2^40 corners.
    let checker = || Checker::new(&Cube::default()).method(Method::Forward);
    let cause = |checker: Checker| checker.check_safe(&predicate!(x[0] <= 40)).unwrap().reason().map(|it| it.cause());
    assert_eq!(cause(checker().timeout(Duration::from_millis(100))), Some(Cause::Timeout));
    assert_eq!(cause(checker().memory_limit(1 << 20)), Some(Cause::MemoryLimit));
}
