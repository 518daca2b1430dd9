use super::*;

const START: &str = "loc() == a & x == 0 & y == 0";

#[test]
fn nested_networks_map_names_numbers_and_expressions() {
    let tanks = read(TANKS, TANKS_CONFIG).unwrap();
    assert!(!reaches(&tanks, tanks.forbidden().unwrap()));
    assert_boundary(&tanks, "tanks.b == 15", "a > 10");
    assert_boundary(&tanks, "loc(left) == draining & tanks.left.age == 2.5", "loc(left) != filling & left.age > 2.5");
    assert_boundary(&tanks, "plant.a == tanks.left.top", "tanks.right.level != a + 5");
    assert_eq!(tanks.ignored_settings(), ["directions", "iter-max"]);
}

#[test]
fn every_spelling_of_an_assignment_is_simultaneous() {
    for text in ["x := y &amp; y := x", "x' == y &amp;&amp; y' == x", "x = y &amp; y = x", "(x' := y) &amp; x == y'"] {
        assert_boundary(&jump(text).unwrap(), "loc() == b", "loc() == b & (x != 2 | y != 1)");
    }
    assert_boundary(&jump("3 &lt;= x' &lt; 4").unwrap(), "x == 3.5", "x >= 4 | y != 2");
}

#[test]
fn arithmetic_is_exact_and_binds_as_usual() {
    for (text, value) in [("-2^2", "-4"), ("2^-1", "0.5"), ("8/2/2 - 1 - -1", "2"), ("1.5e1*.1 + max(x, y)", "3.5")] {
        assert!(is_reachable(&jump(&format!("x := {text}")).unwrap(), &format!("loc() == b & x == {value}")));
    }
    let tiny = jump("x := 1.000000000000000000000000000001").unwrap();
    assert_boundary(&tiny, "x > 1", "x > 1 + 1e-30");
}

#[test]
fn comments_and_character_data_do_not_cut_an_expression() {
    let problem = jump("x := 5 <!-- & y := 0 --> + 1 <![CDATA[& y := 7]]>").unwrap();
    assert!(is_reachable(&problem, "x == 6 & y == 7"));
}

#[test]
fn asap_and_a_false_flow_stop_time() {
    let edge = r#"<transition source="1" target="2" asap="true"><guard>x &gt;= 3</guard></transition>"#;
    let problem = switch("<flow>x' == 1 &amp; y' == 0</flow>", edge, START).unwrap();
    assert_boundary(&problem, "loc() == b & time == 3", "time > 3");
}

#[test]
fn an_output_follows_a_reset() {
    let model = r#"<sspaceex><component id="c"><param name="x" type="real"/><param name="y" type="real"/>
        <location id="1" name="a"><invariant>y == 2*x &amp; x &lt;= 1</invariant><flow>x' == 1</flow></location>
        <transition source="1" target="1"><assignment>x := -3</assignment></transition></component></sspaceex>"#;
    assert_boundary(&read(model, "initially = x == 0").unwrap(), "y == -6", "y < -6 | y > 2");
}

#[test]
fn an_uncontrolled_input_does_not_block_a_jump() {
    let rest = r#"<param name="u" type="real" controlled="false"/>
        <location id="3" name="c"><invariant>5 &lt;= u &lt;= 6</invariant><flow>false</flow></location>
        <transition source="1" target="3"/>"#;
    let in_a = "<invariant>1 &lt;= u &lt;= 2</invariant><flow>x' == 0 &amp; y' == 0</flow>";
    assert_boundary(&switch(in_a, rest, START).unwrap(), "loc() == c", "2 < u < 5");
}

#[test]
fn a_start_may_leave_a_location_open_or_tie_two_together() {
    let start = "system = plant\ninitially = a == 7 & b == 12 & size == 7 & left.age == 0 & right.age == 1";
    let both = "time == 0 & loc(left) == draining & loc(right) == draining";
    assert!(is_reachable(&read(TANKS, start).unwrap(), both));
    let tied = read(TANKS, &format!("{start} & (loc(left) == filling | loc(right) == filling)")).unwrap();
    let verdict = |states| Checker::new(&tied).check_safe(&!tied.predicate(&Source::new("", states)).unwrap()).unwrap();
    assert!(!verdict("time == 0 & loc(left) == draining").is_safe());
    assert!(!matches!(verdict(both), Verdict::Unsafe(_)));
}

#[test]
fn a_fixed_constant_makes_a_rate_constant_and_only_other_dynamics_have_a_horizon() {
    let config = "initially = x == 0 & k == 2 * m & m == 1.5\ntime-horizon = 4";
    let model = r#"<sspaceex><component id="c"><param name="x" type="real"/>
        <param name="k" type="real" dynamics="const"/><param name="m" type="real" dynamics="const"/>
        <location id="1" name="a"><flow>x' == k * m</flow></location></component></sspaceex>"#;
    let linear = read(model, config).unwrap();
    assert_boundary(&linear, "x == 45", "x != 4.5 * time");
    assert_eq!(linear.horizon(), None);
    let affine = model.replace("k * m", "k * x");
    assert_eq!(read(&affine, config).unwrap().horizon(), Some(4.into()));
    assert_eq!(read(&affine, &config.replace("= 4", "= -1")).unwrap().horizon(), None);
}

#[test]
fn time_horizon_is_the_total_time_only_where_no_jump_can_follow() {
    let edge = r#"<transition source="1" target="2"/>"#;
    for (rate, edge, keys, horizon, leaves_runs_out) in [
        ("-x", edge, "time-horizon = 2", Some(2), true),
        ("-x", edge, "time-horizon = 2\nglobal-time-horizon = -1\niter-max = 3", Some(2), true),
        ("-x", edge, "time-horizon = 2\niter-max = 0", Some(2), false),
        ("-x", "", "time-horizon = 2", Some(2), false),
        ("-x", edge, "time-horizon = 2\nglobal-time-horizon = 7", Some(7), false),
        ("1", edge, "time-horizon = 2", None, false),
        ("1", edge, "global-time-horizon = 7", Some(7), false),
    ] {
        let flow = format!("<flow>x' == {rate} &amp; y' == 0</flow>");
        let problem = switch(&flow, edge, &format!("{START}\n{keys}")).unwrap();
        assert_eq!(problem.horizon(), horizon.map(Into::into), "{keys}");
        assert_eq!(problem.horizon_warning().is_some(), leaves_runs_out, "{keys}");
    }
}

#[test]
fn the_way_a_file_is_saved_changes_nothing() {
    let model = TANKS.replace("Fills", "Füllt");
    let config = TANKS_CONFIG.replace("never", "nie größer");
    for (model, config) in encodings(&model).iter().zip(encodings(&config)) {
        let tanks = Problem::read(model, Some(&config)).unwrap();
        assert!(is_reachable(&tanks, "b == 15") && !reaches(&tanks, tanks.forbidden().unwrap()));
    }
}
