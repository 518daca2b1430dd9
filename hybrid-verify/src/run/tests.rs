//! The replay, on delays that no search would hand it.

use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::*;
use hybrid_core::{Model, Rational};

use super::{Counterexample, ExactState, Step, Transition, replay};
use crate::limits::Meter;

/// In two like locations, `x` starts anywhere, moves at the rate 1 or -1, and is never 4. Jumps are due at 10 and -2.
fn model() -> Model {
    let origin = Origin::new("example", 1);
    let mut network = Network::new("Example", origin.clone());
    let x = Variable { name: "x".into(), kind: Kind::Continuous, sort: Sort::Real, origin: origin.clone() };
    let x = network.add_variable(x);
    let is = |term: Term, value: i32| term.equals(Rational::from(value).into());
    let edge = |level| Edge {
        guard: is(Term::value(x), level),
        label: None,
        urgency: Urgency::WhenGuarded,
        update: Update::default().into(),
        target: LocationId::new(0),
        origin: origin.clone(),
    };
    let location = |name: &str| Location {
        name: name.into(),
        invariant: !is(Term::value(x), 4),
        flow: Formula::any([is(Term::rate(x), 1), is(Term::rate(x), -1)]),
        edges: vec![edge(10), edge(-2)],
        origin: origin.clone(),
    };
    let starts = [0, 1].map(|it| Start { location: LocationId::new(it), condition: Formula::TRUE }).into();
    let locations = ["l", "m"].map(location).into();
    network.add_component(Component { name: "a".into(), alphabet: Vec::new(), locations, starts, origin });
    Model::new(network)
}

/// `xs` are the values at the start, just after it, at half time and at the end.
fn is_delay(xs: [i32; 4], duration: i32, [source, target]: [usize; 2]) -> bool {
    let model = model();
    let state = |location, time: i32, x: i32| ExactState {
        model: model.clone(),
        locations: vec![LocationId::new(location)],
        values: vec![time.into(), x.into()],
    };
    let departure = state(source, 0, xs[1]).into();
    let midway = state(source, duration / 2, xs[2]).into();
    let transition = Transition::Delay { duration: duration.into(), departure, midway };
    let steps = vec![Step { transition, state: state(target, duration, xs[3]) }];
    let run = Counterexample { start: state(source, 0, xs[0]), steps, loop_start: None, curves: None };
    replay::is_run(&run, &mut Meter::unlimited()).unwrap()
}

#[test]
fn a_delay_may_end_where_a_jump_is_due() {
    assert!(is_delay([8, 8, 9, 10], 2, [0, 0]) && is_delay([0, 0, -1, -2], 2, [1, 1]));
}

#[test]
fn a_delay_that_breaks_one_rule_is_refused() {
    for (fault, xs) in [
        ("leaps up at the start", [0, 1, 2, 2]),
        ("leaps down at the start", [0, -1, 0, 2]),
        ("leaps up at the end", [0, 0, 1, 3]),
        ("leaps down at the end", [0, 0, 1, 1]),
        ("is too fast", [5, 5, 7, 9]),
        ("crosses a gap in the invariant", [3, 3, 4, 5]),
        ("passes the first guard", [9, 9, 10, 11]),
        ("passes the second guard", [-1, -1, -2, -3]),
        ("starts where a jump is due", [10, 10, 11, 12]),
    ] {
        assert!(!is_delay(xs, 2, [0, 0]), "it {fault}");
    }
    assert!(!is_delay([2, 2, 1, 0], -2, [0, 0]), "it goes back in time");
    assert!(!is_delay([0, 0, 1, 2], 2, [0, 1]) && !is_delay([0, 0, 1, 2], 2, [1, 0]), "it changes its location");
}
