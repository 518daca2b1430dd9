//! What a rejection says, and what is left undecided.

use hybrid::certificate::{Obligation, Rejection};

use crate::cases::WATER_LEVEL;
use crate::notation::Claim;

fn reject(text: &str) -> Rejection {
    Claim::read(text).certificate().check().unwrap_err()
}

#[test]
fn a_failing_jump_comes_with_its_edges_and_a_witness() {
    let rejection = reject(
        "clock x
        bool b
        start x == 0 && b == 0
        component a
        loc l: true: true
        edge m go: x == 1.5: x := x / 9
        loc m: true: true
        component c
        loc l: true: true
        edge l go: true: b := 1
        within @a.l, b = 0, x == time",
    );
    let expected = "the certificate is wrong: it is false that no jump leaves the invariant
  from: at(a.l), at(c.l), time = 1.5, x = 1.5, b = false
  to:   at(a.m), at(c.l), time = 1.5, x = 1/6, b = true
  edge: a.l -> a.m (example:6)
  edge: c.l -> c.l (example:10)";
    assert_eq!(rejection.to_string(), expected);
    assert_eq!(rejection.origins().iter().map(|origin| origin.line()).collect::<Vec<_>>(), [6, 10]);
}

#[test]
fn a_failing_delay_names_its_location() {
    let rejection = reject(&WATER_LEVEL.replace("y == x + 10", "y == x + 10, x < 2"));
    assert_eq!(rejection.obligation(), Obligation::Delay);
    assert!(rejection.to_string().ends_with("in:   stopping (example:8)"), "{rejection}");
}

#[test]
fn a_stopped_check_refutes_nothing() {
    let rejection = Claim::read(WATER_LEVEL).certificate().check_until(&|| true).unwrap_err();
    assert!(!rejection.is_refutation() && rejection.to_string().contains("stopped"), "{rejection}");
}

#[test]
fn what_hangs_on_a_nonlinear_expression_is_undecided() {
    for (location, edge) in [
        ("x * x <= 1: der(x) == 1", ""),
        ("true: der(x) == 1 - x", ""),
        ("true: der(x) == 0", "edge l: true: x := x * x"),
        ("true: der(x) == 0", "edge l: true: x := 1 / 0"),
        ("true: der(x) == 1", "guarded l: x * x >= 1"),
        ("x * x >= 0: der(x) == 1", "enabled m: x >= 1\nloc m: x * x < 0: false"),
    ] {
        let text = format!("cont x\nstart x == 0\ncomponent a\nloc l: {location}\n{edge}\nwithin x <= 1");
        let rejection = reject(&text);
        assert!(!rejection.is_refutation() && rejection.to_string().contains("beyond linear"), "{text}\n{rejection}");
    }
}

#[test]
fn a_region_that_fixes_a_moving_variable_does_not_make_a_rate_constant() {
    let rejection = reject("cont x\nstart x == 1\ncomponent a\nloc l: true: der(x) == x\nwithin x = 1");
    assert!(!rejection.is_refutation() && rejection.obligation() == Obligation::Delay, "{rejection}");
}

#[test]
fn a_nonlinear_guard_that_the_proof_does_not_need_does_no_harm() {
    let text = "disc x\nstart x == 0\ncomponent a\nloc l: true: true\nedge l: x * x < 2: x := 1\nwithin x <= 1";
    Claim::read(text).certificate().check().unwrap();
}

#[test]
fn a_constant_rate_of_unknown_size_stays_within_its_bounds() {
    let text = "cont x\nparam p\nstart x == 0 && p == 1/2\ncomponent a\nloc l: true: der(x) == p\nfact p <= 1";
    Claim::read(&format!("{text}\nfact x <= time")).certificate().check().unwrap();
    assert_eq!(reject(&format!("{text}\nfact 3 * x <= time")).obligation(), Obligation::Delay);
}

#[test]
fn an_endless_search_among_whole_numbers_is_undecided() {
    let rejection = reject("int m, n\ndisc x\nbad x == m - n && 0 < x && x < 1");
    assert!(!rejection.is_refutation() && rejection.obligation() == Obligation::Safety, "{rejection}");
}

#[test]
fn a_product_of_a_trillion_locations_is_not_built() {
    let bystanders = (0..40).map(|it| {
        format!("clock x{it}\ncomponent c{it}\nloc l: x{it} <= 1: true\nedge m: true\nloc m: x{it} <= 2: true\n")
    });
    let text = bystanders.collect::<String>() + "start x7 == 0 && x9 == 0\nbad @c7.l && x9 > 1\noutside @c7.l, x9 > x7";
    Claim::read(&text).certificate().check().unwrap();
}

#[test]
fn curved_delays_are_not_exported() {
    let claim = Claim::read("cont x\ncomponent a\nloc l: x * x >= 1: true");
    let error = claim.certificate().to_smtlib().unwrap_err();
    assert_eq!(error.origin().map(|origin| origin.line()), Some(3), "{error}");
}
