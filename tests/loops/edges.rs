//! Tanks that run empty, where the root in their rate has no derivative.

use hybrid::prelude::*;

automaton! {
    /// It is empty from time 2 at the latest.
    automaton Draining { cont level in 0.5..=1; initial loc on { flow der(level) == -sqrt(level); } }
    /// It is empty after 0.45 to 0.64, and is then filled to 1.
    automaton Refilled {
        cont level in 0.5..=1;
        initial loc draining { flow der(level) == -sqrt(9.81 * level); urgent edge when level <= 0 goto filling; }
        loc filling { flow der(level) == 4 - sqrt(9.81 * level); urgent edge when level >= 1 goto draining; }
    }
    /// Its level passes zero, where its rate has no value.
    automaton Leaking { cont level = 1; initial loc on { flow der(level) == -1 - sqrt(level); } }
}

claims! {
    a_tank_runs_empty: assert_safe!(Draining::default(), time >= 2.2 => level <= 0.01);
    // It is `(1 - time / 2)²`, which is 0.0225 at 1.7.
    a_tank_is_not_empty_too_soon: assert_reachable!(Draining::default(), time >= 1.7 && level > 0.02);
    an_empty_tank_is_filled_again: assert_safe!(Refilled::default(), 0 <= level <= 1);
}

#[test]
fn nothing_is_proved_of_a_flow_that_leaves_its_domain() {
    let checker = Checker::new(&Leaking::default()).horizon(3).timeout(std::time::Duration::from_secs(1));
    assert!(checker.check_safe(&predicate!(time <= 2)).unwrap().reason().is_some());
}
