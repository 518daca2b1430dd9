//! Seeded, accurate simulations must lie inside the flowpipe, and no state of theirs may be proved unreachable.

use hybrid::Tile;

use crate::*;

/// Well above the simulator's error at the tolerance used here.
const SLACK: f64 = 1e-8;

automaton! {
    automaton Linear(a: real, b: real, c: real, d: real) {
        input u in -0.2..=0.3;
        cont x in 0.9..=1.1, y in -0.1..=0.2;
        initial loc first {
            inv y <= 0.8;
            flow der(x) == a * x + b * y + u, der(y) == c * x + d * y + 1;
            edge when y >= 0.6 do x := x / 2 - y, y in (y - 0.1)..=y goto second;
        }
        loc second { flow der(x) == d * x - y, der(y) == x + a * y - u; urgent edge when x + y <= -0.5 goto third; }
        loc third { flow der(x) == b * y, der(y) == -y; }
    }

    automaton Curved(a: real, b: real, c: real, d: real) {
        input u in -0.02..=0.02;
        cont x in 0.95..=1, y in 0..=0.05;
        initial loc first {
            flow der(x) == a * sin(x) + b * x * y / 2, der(y) == c * cos(x + y) / 2 + d * y + 1 + u;
            urgent edge when x * x + y * y >= 1.5 do y := -y * y / 2 goto second;
        }
        loc second { flow der(x) == max(y, -0.3) - x, der(y) == exp(-x * x) * d; }
    }
}

/// Coefficients between -1 and 1, from a linear congruential generator.
fn coefficients(seed: u64) -> [f64; 4] {
    let mut state = seed;
    [(); 4].map(|()| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        ((state >> 33) % 21) as f64 / 10.0 - 1.0
    })
}

fn holds(tile: &Tile, state: &hybrid::Snapshot) -> bool {
    ["time", "x", "y"].iter().all(|name| {
        let range = tile.range(name).unwrap();
        let value = state.value(name).unwrap();
        range.start() - SLACK <= value && value <= range.end() + SLACK
    }) && tile.locations().all(|(component, location)| state.location(component) == Some(location))
}

fn check(automaton: &impl Automaton, seed: u64) {
    let model = automaton.model().unwrap();
    let checker = Checker::new(&model).horizon(2);
    let flowpipe = checker.flowpipe(&["x", "y"]).unwrap();
    assert_eq!(flowpipe.reason(), None);
    let extent = flowpipe.tiles().iter().map(|tile| tile.range("x").unwrap().end().abs()).fold(0.0, f64::max);
    assert!(extent < 50.0, "seed {seed}: the flowpipe is too wide to prove anything");

    let runs = simulate(&model).until(2.0).tolerance(1e-12).policy(Policy::Random).batch(0..8).unwrap();
    for run in &runs {
        for state in (0..=20).filter_map(|tick| run.get(f64::from(tick) / 10.0)) {
            assert!(flowpipe.tiles().iter().any(|tile| holds(tile, &state)), "seed {seed}: {state:?}");
        }
    }
    let end = runs[0].end();
    let x = end.value("x").unwrap();
    let y = end.value("y").unwrap();
    let elsewhere = predicate!(abs(x - { x }) > 1e-6 || abs(y - { y }) > 1e-6);
    let brief = checker.timeout(std::time::Duration::from_millis(100));
    assert!(!brief.check_safe(&elsewhere).unwrap().is_safe(), "seed {seed}");
}

#[test]
fn affine_runs_are_inside() {
    for seed in 0..6 {
        let [a, b, c, d] = coefficients(seed);
        check(&Linear::new(a, b, c, d), seed);
    }
}

#[test]
fn nonlinear_runs_are_inside() {
    for seed in 0..3 {
        let [a, b, c, d] = coefficients(seed);
        check(&Curved::new(a, b, c, d), seed);
    }
}
