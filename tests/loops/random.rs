//! Random saturating loops under extreme disturbances. No bound that a simulated run passes may be proved, and a proved
//! bound must hold every state of every run.

use hybrid::prelude::*;

automaton! {
    automaton Loop(lag: real, gain: real, reset: real, top: real) {
        input d in -0.1..=0.1;
        cont y in 0..=0.2;
        disc u: real = 0, total: real = 0;
        clock c = 0.5;
        initial loc on {
            flow der(y) == (u + d - y) / lag;
            urgent edge when c >= 0.5 do c := 0,
                u := min(top, max(0, gain * (1 - y) + total)),
                total := min(top, max(0, total + reset * (1 - y))) goto on;
        }
    }
    /// It settles so slowly that a fixpoint must not be taken from its first periods.
    automaton Slow(pull: real) {
        cont y = 0;
        clock c;
        initial loc on { flow der(y) == pull * (1 - y); urgent edge when c >= 1 do c := 0 goto on; }
    }
}

/// The lowest and the highest `y` from time 8 on, under square waves of many lengths.
fn late_extremes(model: &Loop, random: &mut fastrand::Rng) -> (f64, f64) {
    let mut values = Vec::new();
    for _ in 0..6 {
        let length = f64::from(random.u32(2..16)) / 2.0;
        let wave = (0..60).map(|half| (f64::from(half) * length, if half % 2 == 0 { 0.1 } else { -0.1 }));
        let run = simulate(model).input("d", Signal::steps(wave)).until(40.0).run().unwrap();
        values.extend((32..=160).map(|tick| run.at(f64::from(tick) / 4.0).y));
    }
    (values.iter().copied().fold(f64::MAX, f64::min), values.iter().copied().fold(f64::MIN, f64::max))
}

#[test]
fn a_proved_band_holds_every_simulated_state() {
    let mut random = fastrand::Rng::with_seed(17);
    for _ in 0..4 {
        let mut tenths = |range: std::ops::Range<u32>| f64::from(random.u32(range)) / 10.0;
        let model = Loop::new(tenths(8..16), tenths(5..15), tenths(2..6), tenths(13..20));
        let (low, high) = late_extremes(&model, &mut random);
        let checker = Checker::new(&model).timeout(std::time::Duration::from_secs(600));
        let wide = predicate!(time >= 8 => { low - 0.05 } <= y <= { high + 0.05 });
        assert!(checker.check_safe(&wide).unwrap().is_safe(), "{model:?}");
        let brief = checker.timeout(std::time::Duration::from_secs(2));
        for narrow in [predicate!(time >= 8 => y >= { low + 1e-4 }), predicate!(time >= 8 => y <= { high - 1e-4 })] {
            assert!(!brief.check_safe(&narrow).unwrap().is_safe(), "{model:?}: {narrow}");
        }
    }
}

#[test]
fn an_energy_may_mention_an_input_that_has_no_effect() {
    automaton! {
        automaton Swing {
            input u in -1..=1;
            disc k: real = 0;
            cont x = 1, y = 0;
            initial loc on { flow der(x) == y, der(y) == -sin(x + k * sin(u)); }
        }
    }
    // It swings to -1.
    assert_reachable!(Swing::default(), x < -0.99);
}

#[test]
fn a_slow_drift_is_no_fixpoint() {
    for pull in [1e-2, 1e-5, 1e-9] {
        let checker = Checker::new(&Slow::new(pull)).timeout(std::time::Duration::from_secs(1));
        assert!(!checker.check_safe(&predicate!(y <= 0.99)).unwrap().is_safe(), "{pull}");
    }
}
