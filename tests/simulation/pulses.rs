//! Narrow pulses, steep switches and fast transients, of which the start of a step shows nothing.

use std::f64::consts::PI;

use hybrid::simulation::Split;

use crate::*;

automaton! {
    automaton Membrane(k: real) {
        cont x = 1;
        initial loc rest { flow der(x) == k * (2 - x + exp(-pow(time - 53, 2))); urgent edge when x >= 2.5 goto fired; }
        loc fired { flow der(x) == 0; }
    }
    automaton Shutoff { cont x = 0; initial loc a { flow der(x) == 1 / (1 + exp(10 * (time - 100))); } }
    automaton Sigmoid(k: real) { cont x = 1; initial loc a { flow der(x) == 1 / (1 + exp(-k * (time - 1))); } }
    automaton Burst(gain: real) {
        cont x = 1;
        initial loc idle { flow der(x) == 0; urgent edge when time >= 1 goto burst; }
        loc burst { flow der(x) == gain / x; }
    }
    automaton LateLag {
        cont x = 0;
        initial loc idle { flow der(x) == 0; urgent edge when time >= 3e7 goto on; }
        loc on { flow der(x) == (1 - x) / 1e-9; }
    }
}

#[test]
fn a_run_at_rest_does_not_step_over_a_pulse() {
    for k in [100.0, 1e3, 1e4] {
        let run = run(Membrane::new(k), 100.0);
        let fired = run.jumps().next().expect("the pulse passes 2.5").time();
        assert!((fired - (53.0 - 2_f64.ln().sqrt() + 1.0 / k)).abs() < 1e-3);
    }
}

#[test]
fn a_steep_smooth_switch_is_integrated() {
    assert_close(run(Shutoff::default(), 200.0).end().x, 100.0);
    for k in [-1000, 1000] {
        assert_close(simulate(&Sigmoid::new(k)).until(2.0).step_limit(100_000).run().unwrap().end().x, 2.0);
    }
}

#[test]
fn a_fast_transient_late_in_a_run_is_followed() {
    assert!((run(Burst::new(1e24), 2.0).end().x / 2e24_f64.sqrt() - 1.0).abs() < 1e-7);
    assert!((run(LateLag::default(), 3e7 + 1.0).end().x - 1.0).abs() < 1e-8);
}

#[test]
fn short_steps_are_not_stretched_to_the_horizon_or_back_to_a_row() {
    let lag = simulate(&LateLag::default());
    assert_close(lag.clone().until(3e7 + 3.001e-5).run().unwrap().end().x, 1.0);
    let mut rows = Vec::new();
    lag.until(3e7 + 1.0).stream(3e7 + 3.1e-4, |state| rows.push(state.x)).unwrap();
    assert_eq!(rows.len(), 5);
    assert_close(rows[3], 1.0);
}

#[test]
fn a_transient_that_cannot_be_followed_is_a_failure() {
    assert!(matches!(run(Burst::new(1e40), 2.0).ending(), Ending::Failure { .. }));
}

/// Writes out a bump in `u` wherever it is used, since a variable that held it would have an error control of its own.
macro_rules! bump {
    (in $u:tt) => {
        bump!(
            (if shape == 0 {
                exp(-$u * $u)
            } else if shape == 1 {
                1 / (1 + $u * $u)
            } else if shape == 2 {
                2 / (exp($u) + exp(-$u))
            } else if shape == 3 {
                1 - pow($u, 8) / (1 + pow($u, 8))
            } else {
                1 / (1 + exp($u))
            })
        );
    };
    ($bump:tt) => {
        automaton! {
            /// `area` integrates the bump, and `lagged` what a lag makes of it, which is as much. `shape` 4 is a switch.
            automaton Bump(shape: int, source: int, centre: real, width: real, stiffness: real) {
                clock c = 0;
                cont root = 1, area = 0, lag = 1, lagged = 0;
                flow der(root) == 0.5 / root, der(lagged) == lag - 1;
                initial loc only { flow der(area) == $bump / width, der(lag) == stiffness * (1 + $bump / width - lag); }
            }
        }
    };
}
// It reads the time, a clock, or a state that a curved flow moves.
bump!(in (((if source == 0 { time } else if source == 1 { c } else { root * root - 1 }) - centre) / width));

fn log_uniform(random: &mut fastrand::Rng, low: f64, high: f64) -> f64 {
    low * (high / low).powf(random.f64())
}

#[test]
fn random_pulses_and_switches_have_their_areas() {
    let mut random = fastrand::Rng::with_seed(1);
    for case in 0..30 {
        let shape = case % 5;
        let horizon = log_uniform(&mut random, 1e-1, 1e4);
        let centre = horizon * (0.2 + 0.6 * random.f64());
        let width = horizon * log_uniform(&mut random, 1e-6, 1e-3);
        let stiffness = log_uniform(&mut random, 1e3, 1e7) / horizon;
        let expected = match shape {
            0 => PI.sqrt(),
            1 => (centre / width).atan() + ((horizon - centre) / width).atan(),
            2 => PI,
            3 => PI / 4.0 / (PI / 8.0).sin(),
            _ => centre / width,
        };
        let model = Bump::new(shape, case / 5 % 3, centre, width, stiffness);
        let run = simulate(&model).until(horizon).multirate(random.bool()).step_limit(200_000).run().unwrap();
        let end = run.end();
        let report = format!("case {case}: {run}, {} and {} for {expected}", end.area, end.lagged);
        assert_eq!(*run.ending(), Ending::Horizon, "{report}");
        assert!((end.area / expected - 1.0).abs() < 1e-6, "{report}");
        assert!(((end.lagged + (end.lag - 1.0) / stiffness) / expected - 1.0).abs() < 1e-5, "{report}");
    }
}

#[test]
fn random_pulses_and_switches_fire_guards() {
    automaton! {
        automaton Alarm(shape: int, centre: real, width: real) {
            initial loc quiet {
                urgent edge when shape == 0 && 1e40 * exp(-pow((time - centre) / width, 2) - ln(1e40)) == 0.5 goto rung;
                urgent edge when shape == 1 && 1 / (1 + exp((centre - time) / width)) == 0.5 goto rung;
                urgent edge when shape == 2
                    && exp((centre - time) / width) / (1 + exp((centre - time) / width)) == 0.5 goto rung;
                urgent edge when shape == 3
                    && pow((time - centre) / width, 8) / (1 + pow((time - centre) / width, 8)) == 0.5 goto rung;
            }
            loc rung {}
        }
    }
    let mut random = fastrand::Rng::with_seed(2);
    for case in 0..40 {
        let centre = log_uniform(&mut random, 1e-3, 1e6);
        let width = centre * log_uniform(&mut random, 1e-7, 1e-2);
        let run = simulate(&Alarm::new(case % 4, centre, width)).until(3.0 * centre).step_limit(20_000).run().unwrap();
        let expected = centre - width * [2_f64.ln().sqrt(), 0.0, 0.0, 1.0][case as usize % 4];
        let found = jump_times(&run);
        assert!(found.len() == 1 && (found[0] - expected).abs() < 1e-4 * width, "case {case}: {run}, at {found:?}");
    }
}

#[test]
fn a_pulse_is_seen_through_an_algebraic_loop() {
    automaton! {
        automaton Implicit {
            cont x = 1, total = 0;
            alg y;
            initial loc only {
                inv y + pow(y, 3) == exp(-pow(10 * (time - 53), 2)) + 1e-30 * x;
                flow der(x) == 1e4 * (1 + y + pow(y, 3) - x), der(total) == x - 1;
            }
        }
    }
    assert_close(run(Implicit::default(), 100.0).end().total, PI.sqrt() / 10.0);
}

#[test]
fn a_split_run_checks_its_steps_as_a_whole_one_does() {
    automaton! {
        automaton Notch {
            cont a = 0, b = 0;
            initial loc only {
                flow der(a) == 1 + 1e-30 * b, der(b) == 1 - pow(a - 5, 8) / (1e-16 + pow(a - 5, 8));
            }
        }
    }
    let notch = simulate(&Notch::default()).until(10.0);
    let whole = notch.run().unwrap();
    let parted = notch.split(Split::threads(2).group(["a"]).group(["b"])).run().unwrap();
    assert_close(whole.end().b, 0.01 * PI / 4.0 / (PI / 8.0).sin());
    assert_eq!((parted.end().b, parted.steps()), (whole.end().b, whole.steps()));
}

#[test]
fn the_steps_of_a_whole_part_are_seen() {
    automaton! {
        automaton Floor { initial loc early { urgent edge when time - time % 1 >= 2.5 goto late; } loc late {} }
        automaton Plateau {
            cont x = 0;
            initial loc only { flow der(x) == 1.5 / (1 + pow(time - 53, 8)) - 1.5 / (1 + pow(time - 53, 8)) % 1; }
        }
    }
    assert_jumps(&run(Floor::default(), 10.0), &[3.0]);
    assert_close(run(Plateau::default(), 100.0).end().x, 2.0 * 0.5_f64.powf(0.125));
}

#[test]
fn a_series_that_underflows_has_not_ended() {
    automaton! { automaton Decay { cont x = 1e-120; initial loc only { flow der(x) == -1e-14 * x; } } }
    assert_close(run(Decay::default(), 1e15).end().x * 1e120 * 10_f64.exp(), 1.0);
}

#[test]
fn a_polynomial_that_overflows_is_a_failure() {
    automaton! { automaton Rocket { cont x = 0, v = 0; initial loc only { flow der(x) == v, der(v) == 1e300; } } }
    assert!(matches!(run(Rocket::default(), 1e6).ending(), Ending::Failure { .. }));
}
