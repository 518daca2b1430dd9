//! Points that are checked.

use Outcome::{Error, Safe, Unknown, Unsafe};

use crate::*;

automaton! {
    automaton Process(id: int, slowest: real, fastest: real) {
        shared param a, b;
        shared disc lock: int;
        cont x = 0;
        flow der(x) in slowest..=fastest;

        initial loc idle { edge when lock == 0 do x := 0 goto set; }
        loc set { inv x <= a; edge do lock := id, x := 0 goto test; }
        loc test {
            edge when x >= b && lock == id goto critical;
            edge when x >= b && lock != id goto idle;
        }
        loc critical { edge do lock := 0 goto idle; }
    }

    system Fischer(claim: real = 1, wait: real = 2) {
        param a = claim, b = wait;
        disc lock: int = 0;
        instance first = Process(1, 0.8, 1), second = Process(2, 1, 1.1);
    }

    system OpenFischer {
        param a, b;
        init a > 0 && b > 0;
        disc lock: int = 0;
        instance first = Process(1, 0.8, 1), second = Process(2, 1, 1.1);
    }
}

#[test]
fn fischer_agrees_with_the_synthesised_region_at_every_point() {
    let exclusion = predicate!(!(at(first.critical) && at(second.critical)));
    let region = Checker::new(&OpenFischer::default()).synthesize(&exclusion).unwrap();
    assert!(region.is_exact());

    // The diagonal lies on the boundary `8 * b == 11 * a`. The last two values of `b` are a hair to each side of it.
    let waits = [1.1, 2.2, 3.3, 4.4, 5.5, 3.299_999_999_999, 3.300_000_000_001];
    let sweep = Sweep::grid([Axis::steps("a", 0.8..=4.0, 0.8), Axis::values("b", waits)]);
    let results =
        sweep.check_safe(|point| Fischer::default().claim(&point["a"]).wait(&point["b"]), &exclusion).unwrap();
    let mut on_boundary = 0;
    for row in results.rows().map(Result::unwrap) {
        let point = row.point();
        let margin = Rational::from(8) * &point["b"] - Rational::from(11) * &point["a"];
        on_boundary += usize::from(margin.is_zero());
        assert_eq!(region.contains(point.values()), Ok(margin.is_positive()), "{point}");
        assert_eq!(row.outcome(), if margin.is_positive() { Safe } else { Unsafe }, "{point}");
    }
    assert_eq!((results.points(), on_boundary), (35, 5));

    let fixed = sweep.check_safe(|point| point.fix(&OpenFischer::default(), &["a", "b"]), &exclusion).unwrap();
    assert_eq!(outcomes(&fixed), outcomes(&results));
}

#[test]
fn a_region_holds_only_values_that_the_model_allows() {
    automaton! { automaton Lot { param size: int in 0..=9; initial loc on {} } }
    let region = Checker::new(&Lot::default()).synthesize(&predicate!(size <= 6)).unwrap();
    let has = |text: &str| region.contains([("size", &text.parse().unwrap())]).unwrap();
    assert_eq!(["-1", "0", "2.5", "6", "7"].map(has), [false, true, false, true, false]);
    assert_eq!(region.contains([]).unwrap_err().message(), "the parameter `size` was given no value");
}

#[test]
fn a_safe_row_carries_its_horizon() {
    let results = rates().horizon(1.5).check_safe(at_rate, &predicate!(level <= 4.5)).unwrap();
    assert_eq!(outcomes(&results), [Safe, Safe, Safe, Unsafe]);
    assert_eq!(results.rows().next().unwrap().unwrap().horizon(), Rational::new(3, 2).as_ref());
    assert_eq!(results.to_string(), "4 points: 3 safe up to time 1.5, 1 unsafe");
    assert!(!results.is_safe() && rates().check_safe(at_rate, &predicate!(level <= 8)).unwrap().is_safe());
}

#[test]
fn a_cell_is_safe_only_if_every_value_in_it_is() {
    let sweep = Sweep::grid([Axis::cells("level", 0..=4, 4)]);
    let good = predicate!(level < 5);
    let by_setter = sweep.check_safe(|point| Fill::default().start(point.range("level")), &good).unwrap();
    let by_name = sweep.check_safe(|point| point.fix(&Fill::default().start(0..), &["level"]), &good).unwrap();
    assert_eq!([outcomes(&by_setter), outcomes(&by_name)], [[Safe, Safe, Unsafe, Unsafe]; 2]);

    let by_one_value = sweep.check_safe(|point| Fill::default().start(&point["level"]), &good).unwrap();
    assert_eq!(by_one_value.count(Error), 4);
}

#[test]
fn a_cell_that_the_model_cuts_short_is_not_safe() {
    let sweep = Sweep::grid([Axis::cells("level", 0..=4, 2)]);
    let good = predicate!(level < 5);
    // Only starts from 3 up are unsafe, and the model has none of those.
    let results = sweep.check_safe(|point| point.fix(&Fill::default().start(0.0..=2.5), &["level"]), &good);
    let results = results.unwrap();
    assert_eq!(outcomes(&results), [Safe, Error]);
    assert!(results.to_string().contains("cannot start with `level` at 4"), "{results}");

    automaton! { automaton Lot { param size: int in 0..=9; initial loc on {} } }
    let sizes = Sweep::grid([Axis::cells("size", -0.5..=14.5, 3)]);
    let results = sizes.check_safe(|point| point.fix(&Lot::default(), &["size"]), &predicate!(size < 9)).unwrap();
    assert_eq!(outcomes(&results), [Safe, Unsafe, Error]);
}

#[test]
fn a_macros_fixed_start_is_not_replaced() {
    let sweep = Sweep::grid([Axis::values("level", [1])]);
    let results = sweep.check_safe(|point| point.fix(&Fill::default(), &["level"]), &predicate!(true)).unwrap();
    assert!(results.count(Error) == 1 && results.to_string().contains("`level` has one fixed start"), "{results}");
}

#[test]
fn a_fixed_parameter_can_be_a_rate_and_keeps_its_bounds() {
    automaton! {
        automaton Ramp { param rate in 2..; cont x = 0; initial loc on { flow der(x) == rate; inv time <= 1; } }
    }
    let results = rates().check_safe(|point| point.fix(&Ramp::default(), &["rate"]), &predicate!(x <= 3)).unwrap();
    assert_eq!(outcomes(&results), [Error, Safe, Safe, Unsafe]);
    assert!(results.to_string().contains("has no initial state"), "{results}");

    let results = rates().check_safe(|point| point.fix(&Fill::default(), &["rate"]), &predicate!(true)).unwrap();
    assert!(results.count(Error) == 4 && results.to_string().contains("give the value to its setter"));
}

#[test]
fn a_property_of_runs_can_be_swept() {
    let results = rates().check_holds(at_rate, &property!(eventually(level >= 6))).unwrap();
    assert_eq!(outcomes(&results), [Unsafe, Unsafe, Safe, Safe]);
}

#[test]
fn a_mistake_a_panic_or_a_limit_costs_one_row() {
    let model = |point: &Point| match point.number() {
        1 => Fill::default().rate(f64::NAN),
        2 => panic!("no pump\nof \"that\" size"),
        _ => at_rate(point),
    };
    let results = rates().check_safe(model, &predicate!(level <= 4)).unwrap();
    assert_eq!(outcomes(&results), [Safe, Error, Error, Unsafe]);
    let reasons: Vec<_> = results.rows().map(|row| row.unwrap().reason().unwrap_or_default().to_owned()).collect();
    assert!(reasons[1].contains("NaN") && reasons[2] == "panicked: no pump\nof \"that\" size", "{reasons:?}");
    assert!(csv(&results).contains("\n2,3,error,,,\"panicked: no pump of \"\"that\"\" size\"\n"));

    automaton! { automaton Count { disc n: int = 0; initial loc on { edge do n := n + 1 goto on; } } }
    let results = Sweep::grid([]).step_limit(5).check_safe(|_| Count::default(), &predicate!(n != 2000)).unwrap();
    assert_eq!(outcomes(&results), [Unknown]);
    assert!(results.rows().all(|row| row.unwrap().reason().is_some()));
}
