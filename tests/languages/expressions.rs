//! The meaning of expressions, against Rust's own arithmetic.

use hybrid::prelude::*;
use hybrid::{ModelError, Predicate};
use hybrid_core::expr::{Symbol, Valuation};
use hybrid_core::model::{ComponentId, LocationId};

automaton! {
    enum Gear { Low, High }
    automaton Grid(limit: int = 2) {
        disc a: int = any, b: int = any, flag: bool = any, gear: Gear = any;
        initial loc only {}
    }
}

/// The values of `time`, `a`, `b`, `flag` and `gear`.
struct Point([i32; 5]);

impl Valuation for Point {
    fn number(&self, symbol: Symbol) -> Option<Rational> {
        Some(self.0[symbol.variable().index()].into())
    }

    fn location(&self, _: ComponentId) -> Option<LocationId> {
        Some(LocationId::new(0))
    }
}

fn bind(predicate: &Predicate) -> Result<hybrid_core::expr::Formula, ModelError> {
    predicate.bind(Grid::default().model()?.network())
}

#[track_caller]
fn agrees(predicate: &Predicate, expected: impl Fn(i32, i32, bool) -> bool) {
    let formula = bind(predicate).unwrap();
    for (a, b, flag) in (-4..=4).flat_map(|a| (-4..=4).flat_map(move |b| [(a, b, false), (a, b, true)])) {
        let found = formula.evaluate(&Point([0, a, b, flag.into(), flag.into()])).unwrap();
        assert_eq!(found, expected(a, b, flag), "{predicate} at {a}, {b}, {flag}");
    }
}

#[test]
fn operators_bind_as_in_rust() {
    agrees(&predicate!(a - b - 1 == -a * 2 + b % 3), |a, b, _| a - b - 1 == -a * 2 + b % 3);
    agrees(&predicate!(a - 2 * b % 3 * 2 > 0), |a, b, _| a - 2 * b % 3 * 2 > 0);
    agrees(&predicate!(a > 0 || b > 0 && !flag), |a, b, flag| a > 0 || b > 0 && !flag);
    agrees(&predicate!(a<-b), |a, b, _| a < -b);
    agrees(&predicate!(flag == (a != b)), |a, b, flag| flag == (a != b));
}

#[test]
fn implication_is_loosest_and_groups_to_the_right() {
    agrees(&predicate!(a > 0 || flag => b > 0 => a > b), |a, b, flag| !(a > 0 || flag) || b <= 0 || a > b);
}

#[test]
fn comparisons_chain_and_ranges_are_rusts() {
    agrees(&predicate!(-1 <= a < b != 2), |a, b, _| -1 <= a && a < b && b != 2);
    agrees(&predicate!(a in -1..b), |a, b, _| (-1..b).contains(&a));
    agrees(&predicate!(a in ..=b && b in 1..), |a, b, _| a <= b && b >= 1);
}

#[test]
fn literals_and_division_are_exact() {
    assert_eq!(bind(&predicate!(0.1 + 0.2 == 0.3 && 1 / 3 * 3 == 1 && 1_000 * 1e-3 == 1)), bind(&predicate!(true)));
    agrees(&predicate!(a / 2 > b), |a, b, _| a > 2 * b);
}

#[test]
fn functions_and_conditionals() {
    agrees(&predicate!(abs(a) + min(a, b) == max(b, pow(a, 2))), |a, b, _| a.abs() + a.min(b) == b.max(a * a));
    agrees(
        &predicate!(
            if flag {
                a
            } else if a > 0 {
                b
            } else {
                1
            } > 0
        ),
        |a, b, flag| {
            (if flag {
                a
            } else if a > 0 {
                b
            } else {
                1
            }) > 0
        },
    );
    agrees(&predicate!(if flag { a > 0 } else { b > 0 }), |a, b, flag| if flag { a > 0 } else { b > 0 });
    agrees(&predicate!(gear == Gear::High), |_, _, flag| flag);
}

#[test]
fn quantifiers_run_over_their_ranges() {
    agrees(&predicate!(forall(i in 0..limit, a != i)), |a, _, _| a != 0 && a != 1);
    agrees(&predicate!(exists(i in 1..=3, a == i * b)), |a, b, _| (1..=3).any(|i| a == i * b));
    agrees(&predicate!(count(i in 0..4, i < a) == b), |a, b, _| a.clamp(0, 4) == b);
    agrees(&predicate!(sum(i in 1..3, i * a) == b), |a, b, _| 3 * a == b);
    agrees(&predicate!(forall(i in 1..0, false) && !exists(i in 0..0, true)), |_, _, _| true);
}

#[test]
fn braces_hold_rust_values() {
    let half = 0.5;
    let positive = predicate!(b > 0);
    agrees(&predicate!(a > { half * 3.0 } && { positive } && { half > 0.0 }), |a, b, _| a >= 2 && b > 0);
    assert_eq!(bind(&predicate!(a > { f64::NAN })).unwrap_err().message(), "the question uses NaN or an infinity");
}

#[test]
fn a_question_is_checked_against_the_models_types() {
    let error = bind(&predicate!(flag > 0)).unwrap_err();
    assert_eq!((error.message(), error.origin().unwrap().line()), ("cannot compare `bool` with `int`", line!() - 1));
    assert_eq!(bind(&predicate!(a)).unwrap_err().message(), "expected `bool`, found a number");
    assert_eq!(bind(&predicate!(flga)).unwrap_err().message(), "unknown name `flga`; did you mean `flag`?");
    assert_eq!(bind(&predicate!(a / (limit - 2) > 0)).unwrap_err().message(), "this divides by zero");
}
