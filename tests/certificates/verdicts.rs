//! How far time passes in small networks, worked out by arithmetic, and put to every method.

use std::time::Duration;

use hybrid::{Checker, Method};

use crate::notation::Claim;

/// A network in the [`notation`](crate::notation), in which `; ` ends a line.
struct Network(String);

fn network(text: &str) -> Network {
    Network(text.replace("; ", "\n"))
}

impl Network {
    /// Whether the forward search decides. No method may contradict `is_reached`.
    #[track_caller]
    fn decides(&self, states: &str, is_reached: bool) -> bool {
        let claim = Claim::read(&format!("{}\nbad {states}", self.0));
        let mut is_decided = false;
        for &method in Method::ALL {
            let mut checker = Checker::new(&claim.model).method(method).step_limit(40).threads(1);
            if matches!(method, Method::Auto | Method::Flowpipes) {
                // Flowpipes refine for long where they cannot decide.
                checker = checker.horizon(20).timeout(Duration::from_millis(100));
            }
            let verdict = checker.check_safe(&claim.good()).unwrap();
            let is_wrong = verdict.reason().is_none() && verdict.is_safe() == is_reached;
            assert!(!is_wrong, "{}\n`{states}` by {method}: {verdict}", self.0);
            is_decided |= method == Method::Forward && verdict.reason().is_none();
        }
        is_decided
    }

    #[track_caller]
    fn reaches(&self, states: &str) -> &Self {
        assert!(self.decides(states, true), "{}\n`{states}` is undecided", self.0);
        self
    }

    #[track_caller]
    fn misses(&self, states: &str) -> &Self {
        assert!(self.decides(states, false), "{}\n`{states}` is undecided", self.0);
        self
    }
}

/// The clock `x` starts at 0, and the text goes on in the location `a.l`.
fn waiting(variables: &str, rest: &str) -> Network {
    network(&format!("clock x; start x == 0; {variables}; component a; loc l: true: true; {rest}"))
}

#[test]
fn a_delay_crosses_the_parts_of_an_invariant_in_either_order() {
    let parts = "x < 0 || 0 <= x && x <= 1 || 1 < x && x <= 2 || x > 2";
    network(&format!("cont x; start x == -1; component a; loc l: {parts}: der(x) == 1")).reaches("x > 3");
    network(&format!("cont x; start x == 3; component a; loc l: {parts}: der(x) == -1")).reaches("x < -1");
    let apart = "component a; loc l: true: false; edge m: true; loc m: x <= 0 || x >= 1: der(x) == 1";
    network(&format!("cont x; start -1 <= x && x <= 2; {apart}")).reaches("x > 3");
}

#[test]
fn a_state_where_a_jump_is_due_stays_and_goes_nowhere() {
    let falling = "component a; loc l: true: der(x) == -1; guarded l: x >= 1";
    network(&format!("cont x; start 0 <= x && x <= 1; {falling}"))
        .reaches("x == 1")
        .misses("time > 0 && x + time >= 1");
    network(&format!("cont x; start x == 1; {falling}")).misses("x < 1");
    let leaving = format!("{falling}; edge m: x == 1; loc m: true: false");
    network(&format!("cont x; start 0 <= x && x <= 1; {leaving}")).reaches("@a.m");
}

#[test]
fn each_case_of_a_flow_runs_up_to_a_guard() {
    let either =
        network("cont x; start x == 0; component a; loc l: true: der(x) == 1 || der(x) == -1; guarded l: x >= 5");
    either.reaches("x < 0").reaches("x == 5").misses("x > 5");
}

#[test]
fn rates_and_invariants_follow_each_discrete_variable() {
    network(
        "cont x, y, z; int i, j, k; start x == 0 && y == 0 && z == 0 && i == 0 && j == 0 && k == 0
        component a; loc l: x <= 9: der(x) == i && der(y) == j
        edge l: true: i := 1; edge l: true: j := 1; edge l: true: k := 1
        component b; loc l: true: der(z) == k",
    )
    .reaches("x > 0 && y == 0 && z == 0")
    .reaches("x == 0 && y > 0 && z == 0")
    .reaches("x == 0 && y == 0 && z > 0");
    let raised = waiting("int n; start n == 0; always x >= 0 && x <= 1 + n", "edge l: true: n := 1");
    raised.reaches("x == 2").misses("x > 2");
}

#[test]
fn urgency_ends_with_its_location() {
    let later = "@a.m && x > 2";
    waiting("", "guarded m: x >= 1; loc m: true: true; component b; loc l: true: true").reaches(later);
    waiting("int n; start n == 0", "guarded m: n == 0 && x >= 1; loc m: true: true").reaches(later);
}

#[test]
fn a_jump_is_due_only_where_all_of_its_guard_holds() {
    waiting("", "guarded l: x >= 1 && x >= 2").reaches("x == 2").misses("x > 2");
    waiting("int n; start n == 0", "guarded l: n == 1; edge l: x > 5: n := 1").reaches("x > 1");
    let partner =
        "component b; loc l: true: true; edge l before: true; edge l go: x >= 3; edge l after: true; edge l: true";
    let joint = waiting("", &format!("edge l before: true; guarded l go: x >= 1; edge l after: true; {partner}"));
    joint.reaches("x == 3").misses("x > 3");
    let choosy = "component b; loc l: true: true; edge l go: true; guarded l go: x >= 3";
    waiting("", &format!("edge l go: true; {choosy}")).reaches("x == 3").misses("x > 3");
}

#[test]
fn each_component_may_lead_a_jump() {
    let follower =
        "component b; loc l: true: true; edge l go: true; edge m: x >= 1; loc m: true: true; guarded m: x >= 3";
    waiting("", &format!("edge l go: false; {follower}")).reaches("@b.m");
    let late = "component b; loc l: true: true; edge l go: true; edge l: true; guarded l: x >= 3";
    waiting("", &format!("edge l go: true; {late}")).reaches("x == 3").misses("x > 3");
}

#[test]
fn a_guarded_jump_is_due_though_it_cannot_land() {
    let partner = "component b; loc l: true: true; edge m go: true; loc m: x >= 5: true";
    waiting("", &format!("guarded l go: x >= 1; {partner}")).reaches("x == 1").misses("x > 1");
}

#[test]
fn an_enabled_jump_is_due_only_where_it_can_land() {
    let on_time = "@a.l && x == 2";
    let late = "@a.l && x > 2";
    for rest in [
        "enabled m: true; loc m: x < 0 && x > 0 || x >= 7 || x == 2: true",
        "enabled m: x > 2: y := any, next(y) <= x; loc m: true: true",
        "enabled m: x >= 7 || x == 2; loc m: true: true",
        "enabled m: true: y := 2 * x; loc m: y >= 4: true",
        "enabled m: true: y := any, next(y) >= 2 && next(y) <= x; loc m: true: true",
    ] {
        waiting("disc y; start y == 0", rest).reaches(on_time).misses(late);
    }
    let whole = network(
        "clock x; bool b, c; start x == 1/4 && b == 0 && c == 0
        component a; loc l: true: true; enabled l: true: b := x, c := 0",
    );
    whole.reaches("x == 1").misses("x > 1");
}

#[test]
fn a_jump_that_can_never_land_is_never_due() {
    let variables = "int m, n; bool b; disc y; start m == 0 && n == 0 && b == 0 && y == 5";
    for rest in [
        "enabled l: true: n := 1/2",
        "enabled l: true: b := 2",
        "enabled l: true: b := y",
        "enabled m: true: m := 1; edge l: x > 9: n := 1; loc m: m == 1 && n == 1: true",
        "enabled m: true: n := 5; loc m: true: true
        component c; loc l: n <= 1: true; edge m: x > 9; loc m: true: true",
        "edge l go: true: m := 0, n := 1
        component c; loc k: true: false; edge l: true; loc l: true: true; enabled l go: true: b := 0, n := 2",
    ] {
        waiting(variables, rest).reaches("@a.l && x == 1");
    }
}

#[test]
fn an_input_may_meet_an_urgent_guard_at_the_last_instant() {
    let signal = "input u; always 0 <= u && u <= 9; start u == 0";
    waiting(signal, "guarded l: u > 1").reaches("u > 5 && x > 1");
}

#[test]
fn each_rate_follows_its_own_input() {
    network(
        "cont x, y, z; input u, v; always 0 <= u && u <= 1 && 0 <= v && v <= 2; start x == 0 && y == 0 && z == 0
        component a; loc l: true: der(z) == 1 && der(x) == u && der(y) == v",
    )
    .reaches("time == 1 && x == 1 && y == 2")
    .misses("x > time || y > 2 * time || z > time");
}

#[test]
fn a_start_is_followed_through_variables_that_nothing_else_reads() {
    network("disc x, y, z, w; start 0 <= w && w <= 1 && z == w && y == z && x == y").reaches("x == 1").misses("x > 1");
}

#[test]
fn what_polyhedra_cannot_follow_is_not_called_safe() {
    // y = x² / 2.
    let curved = network("clock x; cont y; alg u; start x == 0 && y == 0; component a; loc l: u == x: der(y) == u");
    assert!(!curved.decides("y > 2 * x", true));
    // The jump is first due at x = 1.
    let whole = network(
        "clock x; int n; start x == 1/4 && n == 0
        component a; loc l: true: true; enabled l go: true: n := any, next(n) == x
        component b; loc l: true: true; edge l go: true",
    );
    assert!(!whole.decides("x > 1/2", true));
}

#[test]
fn flows_that_contradict_each_other_stop_time_though_nothing_reads_their_variable() {
    let stuck =
        waiting("cont y; start y == 0", "edge m: x >= 1; loc m: true: der(x) == 1 && der(y) >= 2 && der(y) <= 1");
    let verdict = Checker::new(&Claim::read(&stuck.0).model).check_no_timelock().unwrap();
    assert!(verdict.counterexample().is_some(), "{verdict}");
}
