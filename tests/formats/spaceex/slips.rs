//! What is read with a warning.

use super::*;

/// Two instances that each go from `p` to `q` on the label `go`, the first from time 1 on and the second from time 2.
const PAIR: &str = r#"<sspaceex><component id="a">
    <param name="t" type="real" local="true"/><param name="k" type="real" dynamics="const"/><param name="go" type="label"/>
    <location id="1" name="p"><flow>t' == 1</flow></location><location id="2" name="q"><flow>t' == 1</flow></location>
    <transition source="1" target="2"><label>go</label><guard>t &gt;= k</guard></transition></component>
    <component id="s"><param name="both" type="label"/>
    <bind component="a" as="one"><map key="k">1</map><map key="go">both</map></bind>
    <bind component="a" as="two"><map key="k">2</map><map key="go">both</map></bind></component></sspaceex>"#;
const START: &str = "initially = one.t == 0 & two.t == 0 & loc(one) == p & loc(two) == p";
const DECLARATION: &str = r#"<param name="go" type="label"/>"#;
const MAP: &str = r#"<map key="go">both</map>"#;

#[test]
fn a_label_synchronises_only_as_far_as_it_is_mapped() {
    for (model, is_joint, warnings) in [
        (PAIR.into(), true, &[][..]),
        (PAIR.replace(r#"<param name="both" type="label"/>"#, ""), true, &["no label `both`"]),
        (PAIR.replace(DECLARATION, &DECLARATION.repeat(2)), true, &["declared twice"]),
        (PAIR.replacen(MAP, &MAP.repeat(2), 1), true, &["mapped twice"]),
        (PAIR.replace(MAP, ""), false, &["not mapped", "not mapped"]),
        (PAIR.replace(MAP, "").replace(DECLARATION, ""), false, &["no label `go`"]),
    ] {
        let problem = read(&model, START).unwrap();
        assert_warns(&problem, warnings);
        assert_eq!(is_reachable(&problem, "loc(one) == q & time < 2"), !is_joint, "{model}");
        assert!(is_reachable(&problem, "loc(two) == q & time == 2"));
    }
}

#[test]
fn what_has_two_sensible_meanings_is_refused() {
    assert_refused(read(&PAIR.replace(DECLARATION, ""), START), 4, "no label `go`");
    assert_refused(read(&PAIR.replace("<label>go", "<label>t"), START), 4, "no label `t`");
    assert_refused(
        read(&PAIR.replace(MAP, &format!(r#"{MAP}<map key="go">other</map>"#)), START),
        6,
        "in different ways",
    );
    let local = format!(r#"{DECLARATION}<param name="go" type="label" local="true"/>"#);
    assert_refused(read(&PAIR.replace(DECLARATION, &local), START), 2, "in different ways");
    assert_refused(read(&PAIR.replace(r#"name="q""#, r#"name="q" urgent="true""#), START), 3, "`urgent`");
    assert_refused(read(&PAIR.replace("k</guard>", "k<link/></guard>"), START), 4, "holds only text");
}

#[test]
fn whole_numbers_and_explicit_dynamics_are_read_as_plain_reals() {
    for (declaration, warning) in [(r#"type="int""#, "read as a real"), (r#"type="real" dynamics="explicit""#, "`any`")]
    {
        let problem = read(&PAIR.replace(r#"type="real" local"#, &format!("{declaration} local")), START).unwrap();
        assert_warns(&problem, &[warning]);
        assert_boundary(&problem, "one.t == 0.5", "one.t != time");
    }
}

#[test]
fn an_inner_const_counts_where_a_flow_holds_the_variable_anyway() {
    let model = include_str!("../../models/files/const_inner.xml").replace("t' == 1", "t' == u * t &amp; u' == 0");
    let problem = read(&model, "initially = t == 0 & u == 0\ntime-horizon = 1").unwrap();
    assert_warns(&problem, &[]);
    assert_boundary(&problem, "time == 5", "u != 0 | t != 0");
}

#[test]
fn a_jump_that_no_version_of_spaceex_blocks_gets_no_warning() {
    let model = include_str!("../../models/files/sync_keep.xml");
    let (writer, partner) = model.split_at(model.find(r#"<component id="b">"#).unwrap());
    for model in [
        model.replace("x := 1", "x := x"),
        [writer, &partner.replacen("</label>", "</label><assignment>x := 1</assignment>", 1)].concat(),
        [writer, &partner.replacen(r#"dynamics="any""#, r#"controlled="false""#, 1)].concat(),
    ] {
        assert_warns(&read(&model, "initially = x == 0").unwrap(), &[]);
    }
}

#[test]
fn many_slips_do_not_crowd_out_a_doubt() {
    let maps: String = (0..30).map(|number| format!(r#"<map key="m{number}">x</map>"#)).collect();
    let model = include_str!("../../models/files/write_input.xml").replacen("</bind>", &(maps + "</bind>"), 1);
    let problem = read(&model, "initially = x == 0").unwrap();
    assert!(problem.warnings().len() == 20 && problem.warnings()[0].message().contains("may block"));
}
