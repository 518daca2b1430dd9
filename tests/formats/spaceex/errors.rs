use super::*;

#[test]
fn what_is_not_understood_is_named_with_its_line() {
    for (old, new, line, cause) in [
        ("age' == 1</flow>\n    </location>\n    <t", "age' == lut(level)</flow></location><t", 16, "function `lut`"),
        ("level &lt;= top<", "level &lt;= tpo<", 10, "no variable `tpo`"),
        ("level &lt;= top<", "level' &lt;= top<", 10, "primed"),
        ("level &lt;= top<", "level := top<", 10, "only in an assignment"),
        ("level &lt;= top<", "level &lt;= 2^3^2<", 10, "a^b^c"),
        ("level &lt;= top<", "level &lt;= top level<", 10, "expected an operator"),
        ("age := 0", "age == 0", 21, "changes no variable"),
        ("age := 0", "top := 0", 21, "mapped to a value"),
        ("<label>turn</label>", "<guard>true</guard>", 20, "already has a `<guard>`"),
        ("<label>turn</label>", "<gaurd>true</gaurd>", 19, "`<gaurd>` is not supported"),
        ("<label>turn</label>", "age := 1", 19, "in no element"),
        ("target=\"2\"", "target=\"2\" priority=\"1\"", 18, "`priority`"),
        ("target=\"2\"", "target=\"2\" timedriven=\"true\"", 18, "`timedriven`"),
        ("target=\"2\"", "target=\"3\"", 18, "no location has the id `3`"),
        ("name=\"draining\"", "name=\"filling\"", 13, "two locations"),
        ("d1=\"1\"", "d1=\"3\"", 5, "vector"),
        ("local=\"true\" dynamics=\"any\"", "local=\"true\" dynamics=\"const\"", 30, "a flow moves it"),
        ("<map key=\"top\">10</map>", "", 32, "`top` is not mapped"),
        ("<map key=\"top\">10</map>", "<map key=\"tip\">10</map>", 32, "`top` is not mapped"),
        ("as=\"right\"", "as=\"left\"", 36, "two instances"),
        ("component=\"tank\"", "component=\"plant\"", 32, "contains itself"),
        ("</guard>", "</guards>", 20, "malformed"),
    ] {
        assert_refused(read(&TANKS.replacen(old, new, 1), TANKS_CONFIG), line, cause);
    }
}

#[test]
fn a_column_counts_escapes_as_they_are_written() {
    let error = read(&TANKS.replacen("&lt;= top<", "&lt;= <!-- ! --> tpo<", 1), TANKS_CONFIG).unwrap_err();
    assert_eq!(error.column(), Some("      <invariant>level &lt;= <!-- ! --> ".len() + 1));
}

#[test]
fn a_doubtful_config_is_refused() {
    let forbidden = |config: &str| read(TANKS, config)?.forbidden();
    for (old, new, line, cause) in [
        ("= plant", "= plan", 2, "no component `plan`"),
        ("left.age", "age", 3, "could be `tanks.left.age` or `tanks.right.age`"),
        ("loc(left)", "loc()", 4, "several automata"),
        ("loc(left) == filling", "loc(left) == fillin", 4, "no location `fillin`"),
        ("# never", "\n  a == 3", 6, "`key = value`"),
        ("# never", "\nforbidden = a > 3", 6, "another value"),
        ("b > 15", "\"b > 15\" | a > 3", 5, "followed by more text"),
        ("= 2\n", "= 2\nglobal-time-horizon = soon\n", 9, "global-time-horizon"),
        ("= 2\n", "= soon\n", 8, "time-horizon"),
    ] {
        assert_refused(forbidden(&TANKS_CONFIG.replacen(old, new, 1)), line, cause);
    }
    assert!(forbidden(&TANKS_CONFIG.replace("b > 15", "\"\"")).unwrap_err().message().contains("no forbidden"));
    assert!(
        forbidden(&TANKS_CONFIG.replace("initially", "initialy")).unwrap_err().message().contains("no `initially`")
    );
}

/// Each network binds the one below it as `binds` says.
fn tower(height: usize, binds: &str) -> Result<Problem, Diagnostic> {
    let param = r#"<param name="x" type="real"/>"#;
    let mut model = format!(r#"<sspaceex><component id="c0">{param}<location id="1" name="a"/></component>"#);
    for level in 1..=height {
        model +=
            &format!(r#"<component id="c{level}">{param}{}</component>"#, binds.replace('#', &(level - 1).to_string()));
    }
    read(&(model + "</sspaceex>"), "initially = true")
}

#[test]
fn a_small_file_cannot_exhaust_the_stack_or_the_memory() {
    assert_refused(jump(&format!("x := {}1", "(".repeat(5000))), 3, "nests more than 100");
    assert_refused(jump(&format!("x := {}1", "x*".repeat(5000))), 3, "operations deep");
    assert_refused(jump("x := 1e999999999"), 3, "cannot read this number");
    assert_refused(jump("x := 1e4000 * 1e4000 * 1e4000"), 3, "bits");
    assert_refused(read(&"<a>".repeat(100_000), ""), 1, "nest more than 32");
    assert_refused(read("<!DOCTYPE a [<!ENTITY b \"c\">]><sspaceex/>", ""), 1, "entities");

    let bind = |name, value| format!(r#"<bind component="c#" as="{name}"><map key="x">{value}</map></bind>"#);
    assert_refused(tower(200, &bind("a", "x")), 1, "nest more than 100");
    assert_refused(tower(50, &bind("a", "x + x")), 1, "written out");
    assert_refused(tower(50, &(bind("a".repeat(999).leak(), "x") + &bind("b", "x"))), 1, "written out");
}

#[test]
fn damage_never_panics() {
    let refusals = damaged(TANKS).step_by(3).filter(|model| read(model, TANKS_CONFIG).is_err()).count();
    assert!(refusals > TANKS.len() / 3);
    assert!(damaged(TANKS_CONFIG).filter(|config| read(TANKS, config).is_err()).count() > 100);
}
