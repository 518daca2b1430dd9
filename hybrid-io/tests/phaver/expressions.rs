use hybrid_core::Automaton;

use crate::*;

#[track_caller]
fn check(condition: &str, inside: &[&str], outside: &[&str]) {
    let problem = read(&format!("k := 2; half := k / 4;\n{TANK}")).unwrap();
    let predicate = predicate(&problem, condition).unwrap();
    inside.iter().for_each(|state| assert!(holds(&problem, &predicate, state), "{condition} fails at {state}"));
    outside.iter().for_each(|state| assert!(!holds(&problem, &predicate, state), "{condition} holds at {state}"));
}

#[test]
fn arithmetic_is_exact_and_associates_to_the_left() {
    for (expression, value) in [
        ("1/2/4", "1/8"),
        ("1 - 2 - 3", "-4"),
        ("6/k*3", "9"),
        ("1 - 2*3 + 4", "-1"),
        ("-(1 - k) * -3", "-3"),
        ("1 - -2", "3"),
        ("0.1 + 0.2", "3/10"),
        ("1.5e-1 + 1E2", "2003/20"),
        ("010 + .5", "21/2"),
        ("half", "1/2"),
        ("18446744073709551616 / 4", "4611686018427387904"),
    ] {
        check(&format!("x == {expression}"), &[&format!("x={value}")], &["x=0"]);
    }
}

#[test]
fn variables_are_scaled_from_either_side() {
    check("2*x*3/4 - (x + y)/k + y*half == 5", &["x=5 y=0", "x=5 y=7"], &["x=4 y=0"]);
}

#[test]
fn strict_and_loose_bounds_differ_at_the_boundary() {
    check("1 < x <= 2", &["x=2", "x=3/2"], &["x=1", "x=3"]);
    check("2 > x >= y >= 1", &["x=1 y=1"], &["x=2 y=1", "x=1 y=0", "x=1 y=3/2"]);
    check("x != 1", &["x=0", "x=2"], &["x=1"]);
}

#[test]
fn in_a_query_not_binds_tighter_than_and_which_binds_tighter_than_or() {
    check("x <= 1 | x >= 5 & y >= 1", &["x=0 y=0", "x=5 y=1"], &["x=5 y=0"]);
    check("(x <= 1 || x >= 5) && y >= 1", &["x=0 y=1"], &["x=0 y=0"]);
    check("!x <= 1 & x <= 5", &["x=2"], &["x=1", "x=6"]);
}

#[test]
fn in_a_file_and_and_or_go_from_left_to_right() {
    // Whether it holds at x = 0, 1, 2 and 3.
    for (condition, expected, warnings) in [
        ("x == 0 | x == 1 & x >= 1", [false, true, false, false], 1),
        ("x >= 1 & x <= 1 | x == 3", [false, true, false, true], 1),
        ("x == 0 | x == 1 | x == 2 & x >= 1 & x <= 1 | x == 3", [false, true, false, true], 1),
        ("x >= 0 & x <= 0 | x >= 2 & x >= 3", [false, false, false, true], 1),
        ("!(x == 0 | x == 1 & x >= 1)", [true, false, true, true], 1),
        ("x == 0 | (x == 1 & x >= 1)", [true, true, false, false], 0),
        ("x == 0 || x == 1 && x >= 1", [true, true, false, false], 0),
    ] {
        let problem = read_script(TANK, &format!("r = tank.is_reachable(tank.{{ $ & {condition} }});")).unwrap();
        let forbidden = problem.forbidden().unwrap();
        assert_eq!([0, 1, 2, 3].map(|x| holds(&problem, &forbidden, &format!("fill x={x}"))), expected, "{condition}");
        assert_eq!(problem.warnings().len(), warnings, "{condition}");
    }
}

#[test]
fn a_pattern_applies_to_its_whole_condition() {
    check("fill & x <= 1 | x >= 5", &["fill x=0", "fill x=5"], &["drain x=5", "fill x=2"]);
    check("fill & x <= 1, drain", &["fill x=0", "drain x=5"], &["fill x=5"]);
}

#[test]
fn a_query_can_name_locations_and_time() {
    check("at(drain) | at(tank.fill) & time > 3", &["drain time=0", "fill time=4"], &["fill time=3"]);
}

#[test]
fn all_three_kinds_of_comment_are_blank() {
    check("x <= 1 /* + 5 & } */ + 1 // + 5\n + 1 -- + 5\n + 1", &["x=4"], &["x=5"]);
    check("x <= 1 -- 2", &["x=1"], &["x=2"]);
}

#[test]
fn repeated_text_is_not_confused_with_a_longer_expression() {
    check("x <= 1 & y <= 1 | x <= 1 + 4 & y <= 1 ", &["x=5 y=0"], &["x=6 y=0"]);
    check("(x <= 1 | y <= 1) & x <= 1 | y <= 1 & y <= 1 - 1", &["x=1 y=9", "x=9 y=0"], &["x=9 y=1"]);
}

#[test]
fn a_quantity_is_a_linear_expression() {
    let problem = read(TANK).unwrap();
    let network = network(&problem);
    let term = problem.quantity(&Source::new("query", "2*x - y/2 + 1")).unwrap().bind(&network).unwrap();
    assert_eq!(term.evaluate(&Written { network: &network, state: "x=3 y=1" }), Ok("13/2".parse().unwrap()));
    assert!(problem.quantity(&Source::new("query", "x <= 1")).is_err());
}

#[test]
fn a_question_does_not_bind_to_another_model() {
    let forbidden = predicate(&read(TANK).unwrap(), "drain & y > 12").unwrap();
    let bind = |text: &str| forbidden.bind(read(text).unwrap().model().unwrap().network());
    assert!(bind(&TANK.replace("10", "11")).is_ok());
    assert!(bind(&TANK.replace("x, y", "y, x")).is_err());
    assert!(bind(&TANK.replace("drain", "empty")).is_err());
}
