//! How a counterexample is printed.

use hybrid::prelude::*;

use crate::models::Ticker;

fn table(model: &impl Automaton, good: &hybrid::Predicate) -> String {
    Checker::new(model).check_safe(good).unwrap().counterexample().unwrap().to_string()
}

hts! {
    #[controller(period = 0.25)]
    system Idle { input cont level; disc pump: bool; initial mode resting { pump = false; } }
    system Leaking { input cont leak in 0.5..=1; cont level = 0; initial mode afloat { der(level) = leak; } }
    system Watched = sampled(Idle) || Leaking;
}

#[test]
fn a_delay_shows_the_input_that_drove_it() {
    let text = table(&Leaking::default(), &predicate!(time <= 2 => level < 2));
    assert!(text.lines().last().unwrap().contains("leak = 1"), "only a leak of 1 gives 2 by time 2\n{text}");
}

#[test]
fn steps_that_change_nothing_do_not_split_a_delay() {
    let text = table(&Watched::default(), &predicate!(time <= 20 => level < 20));
    assert!(text.lines().count() == 3 && text.contains("wait 20 "), "{text}");
}

#[test]
fn a_long_run_counts_the_steps_that_it_leaves_out() {
    // 50 waits and 50 ticks, of which 20 are shown at each end.
    let text = table(&Ticker::default(), &predicate!(n < 50));
    assert!(text.contains("(60 more steps)") && text.lines().count() == 2 + 20 + 1 + 20, "{text}");
}

#[test]
fn values_between_strict_bounds_stay_short() {
    automaton! {
        automaton Narrow { cont x = any; init 1 / 3 < x < 5 / 11; initial loc only { flow der(x) == 0; } }
    }
    let text = table(&Narrow::default(), &predicate!(x > 1));
    assert!(text.ends_with("x = 0.39"), "the middle is 13/33, and 0.3 is too low\n{text}");
}
