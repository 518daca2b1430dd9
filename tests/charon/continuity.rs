//! An analog variable moves continuously, also if an `alge` leaves it a choice.

use hybrid::prelude::*;

charon_agent! {
    mode Near {
        write analog real x, y;
        diff { d(x) == 1 }
        alge { x - 0.1 <= y <= x + 0.1 }
        inv { y <= 1 || y >= 1.1 }
    }
    agent Gap { write analog real x = 0, y; mode top = Near; }

    mode Ticking { write discrete bool tick; trans from default to default do { tick = !tick } }
    agent Ticker { write discrete bool tick = false; mode top = Ticking; }
    agent Beside { write analog real x, y; write discrete bool tick; agent gap = Gap; agent ticker = Ticker; }

    mode Around {
        write analog real x, y;
        diff { d(x) == 1 }
        alge { -1 <= y <= 1 }
        inv { x <= 1 || x >= 2 || y >= 0.5 }
    }
    agent Detour { write analog real x = 0, y; mode top = Around; }
}

#[test]
fn an_analog_variable_does_not_leap_a_gap_in_an_invariant() {
    for model in [Gap::default().model().unwrap(), Beside::default().model().unwrap()] {
        let verdict = Checker::new(&model).check_safe(&predicate!(x <= 1.1)).unwrap();
        assert!(verdict.reason().is_some_and(|reason| reason.message().contains("`y`")), "{verdict}");
    }
    assert!(!Checker::new(&Gap::default()).check_no_timelock().unwrap().is_safe());
}

#[test]
fn it_reaches_what_a_continuous_path_reaches() {
    assert_reachable!(Gap::default(), x == 1.1 && y == 1);
    assert_reachable!(Detour::default(), x == 3 && y == -1);
}
