//! Guards that leap or have no value, and assignments that have none.

use std::f64::consts::PI;

use crate::*;

automaton! {
    /// `y / x` passes through a pole, and is not 1 before `x` is -1.58.
    automaton Pole {
        cont x = 1, y = 2;
        initial loc turning { flow der(x) == -y, der(y) == x; urgent edge when y / x == 1 goto still; }
        loc still { flow der(x) == 0, der(y) == 0; }
    }
    /// The root has no value between -1 and 1. The sum is at least 1 before that gap, and negative after it.
    automaton Gap {
        cont x = 2;
        initial loc falling { flow der(x) == -3 - x; urgent edge when sqrt(x * x - 1) + x == 0.5 goto still; }
        loc still { flow der(x) == 0; }
    }
    /// The ratio reaches 1 at the angle `PI / 4`, before its pole.
    automaton Ratio {
        cont x = 1, y = 0;
        initial loc turning { flow der(x) == -y, der(y) == x; urgent edge when y / x >= 1 goto still; }
        loc still { flow der(x) == 0, der(y) == 0; }
    }
}
hts! {
    /// `tan(x)` leaps past -1 at its pole, and equals it at 2.356.
    system Tangent { cont x = 1; initial mode a { der(x) = x; } mode b { der(x) = 0; } a -> b when tan(x) == -1; }
}

fn is_proved(model: &impl Automaton, good: &Predicate) -> bool {
    Checker::new(model).horizon(5).timeout(std::time::Duration::from_millis(500)).check_safe(good).unwrap().is_safe()
}

#[test]
fn a_pole_is_no_crossing() {
    assert!(!is_proved(&Pole::default(), &predicate!(x > -1)));
    assert!(!is_proved(&Tangent::default(), &predicate!(x < 2)));
}

#[test]
fn a_gap_in_a_domain_is_no_crossing() {
    assert!(!is_proved(&Gap::default(), &predicate!(x > -2)));
}

#[test]
fn a_guard_that_is_met_before_its_pole_stops_time() {
    assert_safe!(Ratio::default(), x >= 0.707, horizon = 5);
    assert_safe!(Ratio::default(), at(turning) => y / x <= 1, horizon = 5);
    assert_reachable!(Ratio::default(), at(still) && x < 0.7072, horizon = 5);
}

automaton! {
    /// `x` is `exp(time)` times its start, until it meets the guard that `kind` chooses.
    automaton Growing(kind: int, start: real, pole: real, level: real) {
        cont x = start;
        initial loc on {
            flow der(x) == x;
            urgent edge when kind == 0 && 1 / (x - pole) == level goto off;
            urgent edge when kind == 1 && tan(x) == -level goto off;
            urgent edge when kind == 2 && x % pole == level goto off;
            urgent edge when kind == 3 && abs(x - pole) == level + pole goto off;
            urgent edge when kind == 4 && min(x, 2 * pole - x) == -level goto off;
            urgent edge when kind == 5 && max(1 / (x - pole), -9) == level goto off;
        }
        loc off { flow der(x) == 0; }
    }
}

#[test]
fn no_state_of_a_simulated_run_is_proved_unreachable() {
    let mut random = fastrand::Rng::with_seed(15);
    for kind in (0..6).chain(0..6) {
        let mut tenths = |range: std::ops::Range<u32>| f64::from(random.u32(range)) / 10.0;
        let start = tenths(10..14);
        let pole = tenths(15..25);
        let level = tenths(3..9);
        let stop = match kind {
            0 | 5 => pole + 1.0 / level,
            1 => PI - level.atan(),
            2 => pole + level,
            _ => 2.0 * pole + level,
        };
        let model = Growing::new(kind, start, pole, level);
        let end = simulate(&model).until(5.0).run().unwrap().end().x;
        assert_close(end, stop);
        assert!(!is_proved(&model, &predicate!(x <= { end - 0.01 })), "kind {kind}, {start}, {pole}, {level}");
        let beyond = Checker::new(&model).horizon(5).timeout(std::time::Duration::from_millis(300));
        assert!(!beyond.check_safe(&predicate!(x <= { end + 0.01 })).unwrap().is_unsafe(), "kind {kind}");
    }
}

automaton! {
    automaton Dividing(divisor: int) {
        cont x = 1;
        disc y: real = 0, n: int = divisor;
        initial loc a { flow der(x) == -1; urgent edge when x <= 0.5 do y := 1 / n goto b; }
        loc b { flow der(x) == 0; }
    }
    automaton Rooting(shift: real) {
        cont x = 1;
        disc y: real = 0;
        initial loc a { flow der(x) == -x; urgent edge when x <= 0.5 do y := sqrt(x - shift) goto b; }
        loc b { flow der(x) == 0; }
    }
    automaton Choosing {
        cont x = 1;
        disc y: real = 0;
        initial loc a { flow der(x) == -1; inv x >= -1; edge do y := ln(x) goto b; }
        loc b { flow der(x) == 0; }
    }
}

#[test]
fn an_urgent_edge_with_an_undefined_assignment_leaves_the_claim_unknown() {
    for model in [Dividing::new(0).model().unwrap(), Rooting::new(1).model().unwrap()] {
        let verdict = Checker::new(&model).horizon(3).check_safe(&predicate!(x >= 0.4)).unwrap();
        assert!(verdict.reason().unwrap().message().contains("is due, but gives `y` no value"), "{verdict}");
    }
    for model in [Dividing::new(2).model().unwrap(), Rooting::new(0.25).model().unwrap()] {
        let verdict = Checker::new(&model).horizon(3).check_safe(&predicate!(x >= 0.4)).unwrap();
        assert_eq!(verdict.proof().unwrap().notes(), [""; 0]);
    }
}

#[test]
fn a_proof_tells_of_an_assignment_that_a_run_may_find_undefined() {
    let verdict = Checker::new(&Choosing::default()).check_safe(&predicate!(x >= -1)).unwrap();
    assert!(verdict.proof().unwrap().notes().iter().any(|note| note.contains("may give `y` no value")), "{verdict}");
}
