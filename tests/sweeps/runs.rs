//! Points that are simulated or falsified, and probabilities.

use Outcome::{Error, Passed, Unknown, Violated};

use crate::*;

#[test]
fn a_run_passes_or_stops_at_its_violation_and_is_never_safe() {
    let results = rates().horizon(3).record("level").simulate(at_rate, &predicate!(level < 6)).unwrap();
    assert_eq!(outcomes(&results), [Passed, Passed, Violated, Violated]);
    for (row, (time, level)) in results.rows().map(Result::unwrap).zip([(3.0, 2.0), (3.0, 4.0), (2.0, 6.0), (1.5, 6.0)])
    {
        assert!((row.time().unwrap() - time).abs() < 1e-9 && (row.recorded()[0] - level).abs() < 1e-9, "{row:?}");
    }
    assert!(!rates().horizon(3).simulate(at_rate, &predicate!(true)).unwrap().is_safe());
}

#[test]
fn a_run_that_ends_early_has_not_passed() {
    let results = rates().horizon(3).step_limit(1).simulate(at_rate, &predicate!(true)).unwrap();
    assert_eq!(outcomes(&results), [Unknown; 4]);
    assert_eq!(rates().horizon(3).record("depth").simulate(at_rate, &predicate!(true)).unwrap().count(Error), 4);
}

#[test]
fn a_falsification_that_finds_nothing_is_unknown() {
    let model = |point: &Point| at_rate(point).start(0..=1);
    let results = rates().horizon(3).falsify(model, &predicate!(level <= 6.9), 60).unwrap();
    assert_eq!(outcomes(&results), [Unknown, Unknown, Violated, Violated]);
}

#[test]
fn a_rows_seed_repeats_its_run() {
    let model = Fill::default().start(0..=1);
    let results = Sweep::sample([], 5).horizon(3).record("level").simulate(|_| &model, &predicate!(true)).unwrap();
    let mut levels = Vec::new();
    for row in results.rows().map(Result::unwrap) {
        assert_eq!(row.recorded(), [simulate(&model).until(3.0).seed(row.point().seed()).run().unwrap().end().level]);
        assert!(!levels.contains(&row.recorded()[0]));
        levels.push(row.recorded()[0]);
    }
}

#[test]
fn a_seed_makes_the_runs_of_a_grid_random() {
    let ends = |sweep: Sweep| {
        let results = sweep.horizon(0).record("level").simulate(|_| Fill::default().start(0..=1), &predicate!(true));
        results.unwrap().rows().map(|row| row.unwrap().recorded()[0]).collect::<Vec<_>>()
    };
    let plain = ends(rates());
    let seeded = ends(rates().seed(0));
    assert!(plain.windows(2).all(|it| it[0] == it[1]) && seeded.windows(2).all(|it| it[0] != it[1]));
    assert_eq!(ends(rates().seed(0).policy(Policy::Earliest)), plain);
}

#[test]
fn the_interval_holds_a_known_probability_on_any_number_of_threads() {
    // `start + 2 * rate > 2.5` cuts a triangle with legs 1/2 and 1/4 off the unit square.
    let sweep = Sweep::sample([Axis::uniform("rate", 0..=1), Axis::uniform("start", 0..=1)], 600).horizon(3);
    let run = |threads| {
        let model = |point: &Point| at_rate(point).start(&point["start"]);
        sweep.clone().threads(threads).simulate(model, &predicate!(level <= 2.5)).unwrap()
    };
    let results = run(1);
    let interval = results.probability(0.999).unwrap().interval();
    assert!(interval.contains(&0.0625) && interval.end() - interval.start() < 0.08, "{interval:?}");
    assert_eq!(csv(&results), csv(&run(5)));
    assert!(results.probability(1.0).is_err() && results.probability(f64::NAN).is_err());
}

#[test]
fn undecided_points_widen_the_interval() {
    let model =
        |point: &Point| Fill::default().rate([9.0, 9.0, 9.0, f64::NAN].get(point.number() as usize).unwrap_or(&1.0));
    let results = Sweep::sample([], 10).check_safe(model, &predicate!(level <= 2)).unwrap();
    let probability = results.probability(0.95).unwrap();
    assert_eq!(probability.share(), 0.3..=0.4);
    // SciPy's `beta.ppf(0.025, 3, 8)` and `beta.ppf(0.975, 5, 6)`.
    let (low, high) = probability.interval().into_inner();
    assert!((low - 0.066_739_511).abs() < 1e-8 && (high - 0.737_621_923).abs() < 1e-8, "{probability}");

    assert!(rates().check_safe(at_rate, &predicate!(true)).unwrap().probability(0.95).is_err());
}
