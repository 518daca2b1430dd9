//! Which points a sweep has.

use crate::*;

fn points(sweep: &Sweep) -> Vec<Point> {
    let results = sweep.clone().horizon(0).simulate(|_| Fill::default(), &predicate!(true)).unwrap();
    results.rows().map(|row| row.unwrap().point().clone()).collect()
}

#[test]
fn a_grid_is_exact_and_its_last_axis_changes_fastest() {
    let points = points(&Sweep::grid([Axis::steps("a", 0.1..=0.35, 0.1), Axis::cells("x", 0..=1, 3)]));
    assert_eq!(points.len(), 9);
    assert_eq!(points[1].to_string(), "point 1 (a = 0.1, x in 1/3..=2/3)");
    assert_eq!(points[8].to_string(), "point 8 (a = 0.3, x in 2/3..=1)");
}

#[test]
fn a_drawn_point_depends_only_on_the_seed_and_its_number() {
    let draw = |axes: &[&str], count, seed| {
        let sweep = Sweep::sample(axes.iter().map(|name| Axis::uniform(name, 2..=3)), count).seed(seed);
        points(&sweep).iter().map(|point| point["a"].clone()).collect::<Vec<_>>()
    };
    let values = draw(&["a"], 20, 7);
    assert!(values.iter().all(|value| (2.into()..=3.into()).contains(value)));
    assert_eq!(draw(&["b", "a"], 5, 7), values[..5]);
    assert!(draw(&["a"], 20, 8).iter().all(|value| !values.contains(value)));
}

#[test]
fn mistakes_in_axes_and_settings_are_named() {
    let grid = |axis| Sweep::grid([axis]).horizon(1);
    let wide = |name| Axis::steps(name, 1..=100_000_000, 1);
    for (sweep, expected) in [
        (grid(Axis::steps("a", 0..=1, 0)), "the axis `a` needs a step above 0"),
        (grid(Axis::steps("a", 0..=1, 1e-30)), "the axis `a` has more than"),
        (grid(Axis::steps("a", std::ops::RangeInclusive::new(2, 1), 1)), "ends at 1, which is below its start 2"),
        (grid(Axis::values("a", [f64::NAN])), "not finite"),
        (grid(Axis::values("a", [1, 2, 1])), "has the value 1 twice"),
        (grid(Axis::values("a", 0..0)), "has no values"),
        (grid(Axis::cells("a", 0..=1, 0)), "needs from 1 to"),
        (grid(Axis::cells("a", 1..=1, 2)), "has no width"),
        (grid(Axis::uniform("a", 0..=1)), "draw a sample"),
        (Sweep::grid([wide("a"), wide("a")]), "two axes have the name `a`"),
        (Sweep::grid([wide("a"), wide("b"), wide("c")]), "must have from 1 to"),
        (Sweep::sample([], 0), "must have from 1 to"),
        (rates(), "need a horizon"),
        (rates().horizon(-1), "not negative"),
        (rates().horizon(1).tolerance(5.0), "the tolerance is 5.0"),
        (rates().horizon(1).record("t").record("t"), "recorded twice"),
    ] {
        let error = sweep.simulate(|_| Fill::default(), &predicate!(true)).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
    assert!(rates().input("u", Signal::constant(1.0)).check_safe(at_rate, &predicate!(true)).is_err());
}
