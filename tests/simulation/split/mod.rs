//! One run on several threads or ranks.

mod closed_forms;
mod differential;
mod mistakes;
#[path = "../../../examples/platoon/model.rs"]
mod platoon;
mod ranks;

use hybrid::simulation::Split;

use crate::*;

/// Each name is a group, with a thread of its own.
fn apart<const COUNT: usize>(names: [&str; COUNT]) -> Split {
    names.into_iter().fold(Split::threads(COUNT), |split, name| split.group([name]))
}

#[track_caller]
fn run_split<A: Automaton>(model: A, horizon: f64, split: Split) -> Run<A::State> {
    simulate(&model).until(horizon).split(split).run().unwrap()
}

/// Every jump, and every variable at some more times, to the last bit.
fn trace<S>(run: &Run<S>) -> String {
    let mut csv = Vec::new();
    Trace::of(run).every(0.7).write_csv(&mut csv).unwrap();
    String::from_utf8(csv).unwrap()
}

#[track_caller]
fn assert_same<S>(parted: &Run<S>, whole: &Run<S>, case: &str) {
    let found = trace(parted);
    let expected = trace(whole);
    found.lines().zip(expected.lines()).for_each(|(found, expected)| assert_eq!(found, expected, "{case}"));
    assert_eq!(
        (parted.ending(), parted.steps(), found.len()),
        (whole.ending(), whole.steps(), expected.len()),
        "{case}"
    );
}

automaton! {
    automaton Integrator(gain: real) {
        shared cont own, other;
        initial loc only { flow der(own) == gain * other; }
    }

    /// `x` is the cosine of the time, and `y` its sine.
    system Circle(gain: real = 1) {
        cont x = 1, y = 0;
        instance a = Integrator(-gain, own = x, other = y), b = Integrator(gain, own = y, other = x);
    }
}
