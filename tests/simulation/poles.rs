//! Functions that leap. A leap over a level is no crossing of it.

use std::f64::consts::PI;

use hybrid::Predicate;

use crate::*;

automaton! {
    /// `far` is large beside the steps of its remainder.
    automaton Turning(start: real) {
        cont x = cos(start), y = sin(start), angle = start, far = 1e6;
        initial loc only { flow der(x) == -y, der(y) == x, der(angle) == 1, der(far) == 1 + 1e-9 * x; }
    }
}

#[track_caller]
fn assert_first(start: f64, condition: &Predicate, expected: f64) {
    let run = simulate(&Turning::new(start)).until(10.0).stop_when(condition).run().unwrap();
    assert_eq!(*run.ending(), Ending::Stopped, "{condition} from {start}");
    assert!((run.end_time() - expected).abs() < ACCURACY, "{condition} from {start}: {run}, not {expected}");
}

#[test]
fn a_guard_fires_at_the_crossing_after_a_pole() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..12 {
        let start = 0.8 + 0.7 * random.f64();
        assert_first(start, &predicate!(y / x == 1), 1.25 * PI - start);
        assert_first(start, &predicate!(tan(angle) == -1), 0.75 * PI - start);
        assert_first(start, &predicate!(1 / (angle - 2) == 1), 3.0 - start);
        assert_first(start, &predicate!(pow(angle - 2, -3) == 1), 3.0 - start);
    }
}

#[test]
fn a_guard_fires_at_the_crossing_after_a_step() {
    assert_first(0.75, &predicate!(angle % 1 == 0.5), 0.75);
    assert_first(0.75, &predicate!((10 - angle) % 1 == 0.5), 0.75);
    assert_first(0.75, &predicate!(time >= 0.75 && far % 1 == 0.5), 1.5);
    assert_first(0.0, &predicate!((if angle < 1 { -1 } else { 3 - angle }) == 0), 3.0);
}

#[test]
fn no_flow_is_followed_through_a_pole() {
    automaton! {
        automaton Tangent { cont x = 0; initial loc a { flow der(x) == tan(time); } }
        automaton Offset { cont x = 0; initial loc a { flow der(x) == 1 / (time + 1e6 - 1000001.5); } }
        automaton Collapse { cont x = 1; initial loc a { flow der(x) == -1 / x; } }
        automaton Defined { cont x = 0; alg y; initial loc a { flow der(x) == y; inv y == tan(time); } }
    }
    let models = [
        Tangent::default().model(),
        Offset::default().model(),
        Collapse::default().model(),
        Defined::default().model(),
    ];
    for (model, pole) in models.into_iter().zip([PI / 2.0, 1.5, 0.5, PI / 2.0]) {
        let run = simulate(&model.unwrap()).until(3.0).step_limit(20_000).run().unwrap();
        assert!(matches!(run.ending(), Ending::Failure { .. }), "{run}");
        assert_close(run.end_time(), pole);
    }
}

#[test]
fn a_guard_at_a_pole_is_reached() {
    automaton! {
        automaton Collapse {
            cont x = 1;
            initial loc falling { flow der(x) == -1 / (x * x); urgent edge when x <= 0 goto gone; }
            loc gone { flow der(x) == 0; }
        }
    }
    let run = run(Collapse::default(), 1.0);
    assert_jumps(&run, &[1.0 / 3.0]);
    assert_eq!(*run.ending(), Ending::Horizon);
}

#[test]
fn a_flow_passes_where_only_its_formula_is_singular() {
    automaton! {
        automaton Gate {
            cont rate = 0, square = 0, sum = 0, v = -2.1;
            alg root;
            flow der(v) == 1;
            initial loc only {
                flow der(rate) == v / (1 - exp(-v)), der(square) == sin(v) * sin(v) * v * v / (v * v);
                flow der(sum) == root;
                inv root == sqrt(max(v, 0));
            }
        }
    }
    let run = run(Gate::default(), 4.2);
    assert_eq!(*run.ending(), Ending::Horizon, "{run}");
    // The even part of the rate is `v / 2 * coth(v / 2)`, whose series has Bernoulli's numbers.
    let bernoulli = [1.0, 1.0 / 12.0, -1.0 / 720.0, 1.0 / 30240.0, -1.0 / 1209600.0, 1.0 / 47900160.0, -5.284e-10];
    let terms = (1..).step_by(2).zip(bernoulli).map(|(power, factor)| factor * 2.1_f64.powi(power) / f64::from(power));
    assert_close(run.end().rate, 2.0 * terms.sum::<f64>());
    assert_close(run.end().square, 2.1 - 4.2_f64.sin() / 2.0);
    assert_close(run.end().sum, 2.1_f64.powf(1.5) / 1.5);
}
