//! False certificates, each of which one slip in the checker would let through.

use hybrid::Rational;
use hybrid::certificate::Obligation::{self, *};
use hybrid_core::expr::{Bound, Constraint};

use crate::notation::Claim;

/// Here `; ` ends a line.
#[track_caller]
fn assert_fails(obligation: Obligation, text: &str) {
    let result = Claim::read(&text.replace("; ", "\n")).certificate().check();
    assert_eq!(result.map_err(|rejection| rejection.obligation()), Err(obligation), "{text}");
}

#[test]
fn every_start_must_be_in_the_set() {
    assert_fails(Start, "component a; loc l: true: true; loc m: true: true; initial m; within @a.l");
    assert_fails(Start, "int n; start n == 5; domain n: 0, 1");
    assert_fails(Start, "int n; start n == 1; domain n: 1/2, 3/2");
}

#[test]
fn a_fact_that_is_plainly_false_proves_nothing() {
    let mut claim = Claim::read("bad true");
    claim.invariant.facts.push(Constraint { form: Rational::ONE.into(), bound: Bound::Zero });
    assert_eq!(claim.certificate().check().unwrap_err().obligation(), Start);
}

#[test]
fn only_whole_sums_are_rounded() {
    assert_fails(Safety, "int n; disc x; bad 0 < x + n && x + n < 1");
    assert_fails(Safety, "int n; bad 0 < n / 2 && n / 2 < 1");
}

#[test]
fn edges_from_every_location_count() {
    let chain =
        "component a; loc l: true: true; edge m: true; loc m: true: true; edge n: true: x := 1; loc n: true: true";
    assert_fails(Jump, &format!("disc x; start x == 0; {chain}; outside @a.n"));
    assert_fails(Jump, &format!("disc x; start x == 0; {chain}; within x == 0"));
}

#[test]
fn every_partner_of_a_jump_counts() {
    let leader = "int m, n; start m == 0 && n == 0; component a; loc l: true: true; edge l go: true";
    assert_fails(Jump, &format!("{leader}; component b; loc l: true: true; edge l go: true: n := any; within n == 0"));
    let partner = |name| {
        format!("component {name}; loc l: true: true; edge l go: true: {name} := 1; edge l go: true: {name} := 2")
    };
    for (m, n) in [(1, 1), (1, 2), (2, 1), (2, 2)] {
        assert_fails(Jump, &format!("{leader}; {}; {}; outside m = {m}, n = {n}", partner("m"), partner("n")));
    }
}

#[test]
fn a_jump_goes_where_its_terms_say() {
    let one = |head: &str, edge: &str, set: &str| {
        assert_fails(Jump, &format!("{head}; component a; loc l: true: true; edge l: {edge}; {set}"));
    };
    one("disc x, y; start x == 0 && y == 0", "true: y := 1", "within x == 0, y == 0");
    one("disc x; start x == 1", "-(x) < 0: x := 5", "within x == 1");
    one("disc x; start x == 0", "true: x := any, 0 <= next(x) && next(x) <= 1", "domain x: 0, 1");
    one("disc p, x; start p == 2 && x == 1", "true: x := p * x", "within p = 1, x == 1; within p >= 2, x == 1");
    let factors = "int m, n; disc x; start m == 2 && n == 3 && x == 0";
    let domains = "domain m: 2; domain n: 3";
    one(factors, "true: x := n * m", &format!("{domains}; within x == 0; within x == 9"));
    one(factors, "true: x := m * n", &format!("{domains}; within x == 0; within x == 4"));
}

#[test]
fn a_delay_is_not_bound_by_what_holds_at_its_start() {
    assert_fails(Delay, "clock x; start x == 0; outside x = 5");
    // The input may drop to 0 at once, and then x stays at 0.
    let driven = "cont x; input u; component a; loc k: false: true; loc l: 0 <= u && u <= 1: der(x) == u; initial l";
    assert_fails(Delay, &format!("{driven}; start x == 0 && u == 1; within time == 0, x == 0, u > 0; within x > 0"));
    assert_fails(Delay, &format!("{driven}; within time == 0; within time >= 1"));
    // An input that is constant in pieces may still leap.
    assert_fails(Delay, "input u; start u == 0; component a; loc l: true: der(u) == 0; within u == 0");
}

#[test]
fn a_jump_that_cannot_land_does_not_stop_time() {
    let stops = |head: &str, update: &str| {
        assert_fails(
            Delay,
            &format!("{head}; component a; loc l: true: true; enabled l: true: {update}; within time == 0"),
        );
    };
    stops("int n", "n := n + 1/2");
    let twice = "enabled m go: true; edge l go: true; edge l stop: true; loc m: false: true";
    assert_fails(Delay, &format!("component a; loc l: true: true; {twice}; within time == 0"));
    stops("int n; disc x; start x == 1/2", "n := x");
    for invariant in ["x * x <= 4", "x * x <= 4 || y > 9", "x * x <= 4 && y < 1 || y > 9"] {
        stops(&format!("disc x, y; start x == 0 && y == 0; always {invariant}"), "x := x + 10");
    }
}
