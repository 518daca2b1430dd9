//! Curves that lead into the bad set, but are no runs of the model.

use std::time::Duration;

use crate::*;

/// The enclosure may well meet the bad set, so Unknown will do.
#[track_caller]
fn assert_not_refuted(model: &impl Automaton, good: &Predicate) {
    let checker = Checker::new(model).method(Method::Flowpipes).horizon(3).timeout(Duration::from_millis(200));
    let verdict = checker.check_safe(good).unwrap();
    assert!(verdict.counterexample().is_none(), "{verdict}");
}

#[test]
fn a_start_whose_bounds_contradict_each_other_is_none() {
    automaton! {
        automaton TwoStarts {
            cont x = any, y in 0..=1;
            initial loc possible { init x == 0; flow der(x) == -x, der(y) == 0; }
            initial loc impossible { init x <= 1, x + y >= 10; flow der(x) == -x, der(y) == 0; }
        }
    }
    assert_safe!(TwoStarts::new(), at(possible) && x < 5, horizon = 1);
}

#[test]
fn a_run_ends_where_an_algebraic_variable_has_no_value() {
    automaton! {
        automaton Root {
            cont x = 1;
            alg y;
            initial loc on { inv y == sqrt(x); flow der(x) == x - 2; }
        }
        automaton Pole {
            cont x = 1, v = -1;
            alg y;
            initial loc on { inv y == 1 / x; flow der(x) == v, der(v) == 0; }
        }
        automaton Landing {
            cont x = 1;
            alg y;
            initial loc a { inv y == 0; flow der(x) == -x; edge do x := -1 goto b; }
            loc b { inv y == ln(x); flow der(x) == -x; }
        }
    }
    // x = 2 - exp(t) is 0.01 at ln 1.99.
    let run = refutation(&Checker::new(&Root::new()).horizon(3), &predicate!(x != 0.01));
    assert_close(run.end().time().to_f64(), 1.99_f64.ln());
    assert_close(last(&run, "y"), 0.1);
    assert_not_refuted(&Root::new(), &predicate!(x > -0.5));
    assert_not_refuted(&Pole::new(), &predicate!(x > -0.5));
    assert_not_refuted(&Landing::new(), &predicate!(at(a)));
}

#[test]
fn a_continuous_variable_does_not_leap() {
    automaton! {
        automaton Stair {
            cont x = 1, y = 1;
            initial loc on { inv y == if x > 0.5 { 1 } else { 0 }; flow der(x) == -x, der(y) == any; }
        }
        automaton Fold {
            cont x = 1, y = 0.5;
            initial loc on { inv y == abs(x - 0.5); flow der(x) == -x, der(y) == any; }
        }
    }
    assert_reachable!(Stair::new(), x < 0.51, horizon = 3);
    assert_not_refuted(&Stair::new(), &predicate!(x > 0.4));
    assert_reachable!(Fold::new(), x < 0.4, horizon = 3);
}
