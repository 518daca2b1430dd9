//! Every limit ends in Unknown, with its reason.

use std::sync::{RwLock, mpsc};
use std::time::{Duration, Instant};

use hybrid::Cause;
use hybrid::formats::{Problem, Source};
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

#[test]
fn inequations_on_one_variable_do_not_multiply() {
    automaton! {
        automaton Comb {
            clock x;
            initial loc a { inv x <= 40; edge when x >= 7 && forall(i in 0..=40, x != i) do x := x - 7 goto b; }
            loc b { inv forall(i in 0..=40, x != i); }
        }
    }
    let checker = Checker::new(&Comb::default()).memory_limit(16 << 20).certify(true);
    assert!(checker.check_safe(&predicate!(at(b) => x > 0 && x < 33)).unwrap().is_safe());
    assert!(checker.check_safe(&predicate!(at(b) => x < 32.999)).unwrap().is_unsafe());
    assert!(checker.check_safe(&predicate!(x <= 40 || exists(i in 0..=40, x == i))).unwrap().is_safe());
}

fn clocks(count: usize, invariant: impl Fn(usize) -> String) -> Problem {
    let all = |part: &dyn Fn(usize) -> String, between| (0..count).map(part).collect::<Vec<_>>().join(between);
    let text = format!(
        "automaton a contr_var: {}; synclabs: tau; loc l: while {} wait {{ {} }}; initially: l & {}; end",
        all(&|i| format!("x{i}"), ", "),
        all(&invariant, " & "),
        all(&|i| format!("x{i}' == 1"), " & "),
        all(&|i| format!("x{i} == 1"), " & "),
    );
    Problem::read(&Source::new("clocks.pha", text), None).unwrap()
}

#[test]
fn variables_that_do_not_matter_take_no_room() {
    let model = clocks(2000, |i| if i == 7 { "x7 <= 5" } else { "true" }.into());
    let checker = Checker::new(&model).memory_limit(8 << 20);
    let check = |good| checker.check_safe(&model.predicate(&Source::new("claim", good)).unwrap()).unwrap();
    assert!(check("x7 <= 5").proof().unwrap().notes()[0].starts_with("time stops at 4"));
    assert_eq!(check("x7 < 5").counterexample().unwrap().end().time(), &number("4"));
    let bounds = checker.bounds(&model.quantity(&Source::new("of", "x7")).unwrap()).unwrap();
    assert_eq!(bounds.upper(), &Extremum::Attained(number("5")));
}

#[test]
fn flows_that_contradict_each_other_still_stop_time() {
    automaton! {
        automaton Torn { clock t; cont x = 0; initial loc a { flow der(x) >= 1, der(x) <= 0; } }
    }
    let bounds = Checker::new(&Torn::default()).bounds(&quantity!(t)).unwrap();
    assert_eq!(bounds.upper(), &Extremum::Attained(number("0")));
}

#[test]
fn a_step_that_is_too_large_does_not_blame_the_whole_limit() {
    let model = clocks(2000, |i| format!("x{i} <= 5"));
    let good = model.predicate(&Source::new("claim", "x7 <= 5")).unwrap();
    let verdict = Checker::new(&model).memory_limit(24 << 20).check_safe(&good).unwrap();
    assert_eq!(
        verdict.reason().unwrap().message(),
        "one step of the search needs more than 1.5 MiB, which is its share of the memory limit of 24 MiB"
    );
}

#[test]
fn a_bound_that_is_never_found_gets_all_the_time() {
    automaton! {
        automaton Halving { disc n: real = 1; initial loc a { edge do n := n / 2 goto a; } }
    }
    let timeout = Duration::from_millis(400);
    let start = Instant::now();
    let bounds = Checker::new(&Halving::default()).timeout(timeout).bounds(&quantity!(n)).unwrap();
    assert!(matches!(bounds.lower(), Extremum::Unknown(reason) if reason.cause() == Cause::Timeout), "{bounds}");
    assert!(start.elapsed() >= timeout, "{bounds}");
}

#[test]
fn a_check_ends_while_a_batch_holds_every_shared_thread() {
    let gate = RwLock::new(());
    let (entered, entries) = mpsc::channel();
    let threads = std::thread::available_parallelism().unwrap().get() as u64;
    std::thread::scope(|scope| {
        let closed = gate.write().unwrap();
        let wait = |_| drop((entered.send(()), gate.read()));
        scope.spawn(move || simulate(&Ticker::default()).until(1.0).batch_map(0..8 * threads, wait));
        entries.recv().unwrap();
        let checker = Checker::new(&Ticker::default()).step_limit(500);
        assert_eq!(cause(checker), Some(Cause::StepLimit));
        drop(closed);
    });
}
