//! Small models on which other checkers have gone wrong.

use hybrid::Cause;
use hybrid::prelude::*;

use crate::models::Ticker;
use crate::{number, run_against};

#[test]
fn parallel_edges_are_both_taken() {
    automaton! {
        automaton Twins { disc n: int = 0; initial loc a { edge do n := 1 goto b; edge do n := 2 goto b; } loc b {} }
    }
    assert_reachable!(Twins::default(), n == 1);
    assert_reachable!(Twins::default(), n == 2);
    assert_safe!(Twins::default(), at(b) => 1 <= n <= 2);
}

#[test]
fn a_step_limit_never_gives_safe() {
    let good = predicate!(n != 2000);
    let limited = Checker::new(&Ticker::default()).step_limit(1000).check_safe(&good).unwrap();
    assert_eq!(limited.reason().map(|reason| reason.cause()), Some(Cause::StepLimit), "{limited}");
    assert_eq!(*run_against(&Ticker::default(), &good).end().time(), number("2000"));
}

#[test]
fn no_initial_state_is_an_error() {
    automaton! {
        automaton Outside { cont x = 5; initial loc a { flow der(x) == 0; inv x <= 1; } }
        automaton Elsewhere { clock x; disc unused = 1; init unused == 2; initial loc a {} }
        automaton Between { disc n: int; init 2 * n == 1; initial loc a {} }
    }
    for model in [Outside::default().model(), Elsewhere::default().model(), Between::default().model()] {
        let error = Checker::new(&model.unwrap()).check_safe(&predicate!(true)).unwrap_err();
        assert!(error.message().contains("has no initial state"), "{error}");
    }
}

#[test]
fn no_initial_state_is_an_error_with_too_many_corners_to_list() {
    automaton! {
        automaton Crowd { cont x[i in 0..30] in 0..=1; init sum(i in 0..30, x[i]) > 30; initial urgent loc a {} }
    }
    let error = Checker::new(&Crowd::default()).check_safe(&predicate!(true)).unwrap_err();
    assert!(error.message().contains("has no initial state"), "{error}");
}

#[test]
fn a_bad_start_is_an_empty_run() {
    assert!(run_against(&Ticker::default(), &predicate!(n > 0)).steps().is_empty());
}

#[test]
fn the_run_takes_the_edge_that_can_reach_the_bad_state() {
    let second_edge = line!() + 6;
    automaton! {
        automaton Choice {
            clock x, y;
            initial loc a {
                edge when x == 1 do y := 0 goto b;
                edge when 1 <= x <= 3 do y := 0 goto b;
            }
            loc b {}
        }
    }
    let run = run_against(&Choice::default(), &predicate!(!(at(b) && y == 0 && x == 3)));
    let [wait, jump] = run.steps() else { panic!("{run}") };
    assert_eq!(wait.delay(), Some(&number("3")));
    assert_eq!(jump.origins().map(|origin| origin.line()).collect::<Vec<_>>(), [second_edge]);
}

#[test]
fn strict_guards_get_exact_times() {
    automaton! {
        automaton Hurry {
            clock x, y;
            inv x < 1;
            initial loc a { edge when y > 0 do y := 0 goto b; }
            loc b { edge when y > 0 do y := 0 goto c; }
            loc c { edge when y > 0 do y := 0 goto d; }
            loc d {}
        }
    }
    let run = run_against(&Hurry::default(), &predicate!(!at(d)));
    let times: Vec<_> =
        run.steps().iter().filter(|step| step.delay().is_none()).map(|step| step.state().time()).collect();
    assert!(
        times.len() == 3 && times[0].is_positive() && times.is_sorted_by(|a, b| a < b) && *times[2] < number("1"),
        "{run}"
    );
}

#[test]
fn stopwatches_keep_their_sum() {
    automaton! {
        automaton Relay {
            clock c;
            cont a = 0, b = 0;
            initial loc first { flow der(a) == 1, der(b) == 0; edge goto second; }
            loc second { flow der(a) == 0, der(b) == 1; }
        }
    }
    assert_safe!(Relay::default(), !(a >= 1 && b >= 1 && c <= 1));
    assert_reachable!(Relay::default(), a >= 1 && b >= 1 && c <= 2);
}

#[test]
fn nothing_moves_in_no_time() {
    automaton! { automaton Rocket { clock t; cont x = 0; initial loc a { flow der(x) >= 1; } } }
    assert_safe!(Rocket::default(), !(t == 0 && x > 0));
    assert_reachable!(Rocket::default(), t <= 0.001 && x >= 1000);
}

#[test]
fn open_rates_keep_the_start() {
    automaton! { automaton Creep { clock t; cont x = 0; initial loc a { flow 0 < der(x) < 1; } } }
    assert_safe!(Creep::default(), !(t > 0 && x >= t));
    assert_reachable!(Creep::default(), t == 0 && x == 0);
}

#[test]
fn instances_have_their_own_variables() {
    automaton! {
        automaton Runner(start: real) { cont x = start; initial loc a { flow der(x) == 1; } }
        system Race { instance ahead = Runner(5), behind = Runner(0); }
    }
    assert_safe!(Race::default(), ahead.x - behind.x == 5);
    let error = Checker::new(&Race::default()).check_safe(&predicate!(x >= 0)).unwrap_err();
    assert!(error.message().contains("`x`"), "{error}");
}

#[test]
fn eventually_fails_on_a_way_round() {
    automaton! {
        automaton Detour {
            initial urgent loc s0 { edge goto good; edge goto s1; }
            urgent loc good { edge goto end; }
            urgent loc s1 { edge goto end; }
            loc end {}
        }
    }
    let verdict = Checker::new(&Detour::default()).check_holds(&property!(eventually(at(good)))).unwrap();
    let run = verdict.counterexample().unwrap_or_else(|| panic!("{verdict}"));
    let places: Vec<_> = run.steps().iter().flat_map(|step| step.state().locations()).map(|(_, name)| name).collect();
    assert_eq!((&places[..], run.loop_start()), (&["s1", "end", "end"][..], Some(2)));
    assert_holds!(Detour::default(), eventually(at(end)));
}

#[test]
fn safe_parameters_may_lie_on_two_sides() {
    automaton! {
        automaton Window { param p; clock x; initial loc a { edge when x == p && 2 <= x <= 3 goto bad; } loc bad {} }
    }
    let safe = Checker::new(&Window::default()).synthesize(&predicate!(!at(bad))).unwrap();
    assert_eq!((safe.constraints(), safe.is_exact()), ("p < 2 || p > 3", true));
}
