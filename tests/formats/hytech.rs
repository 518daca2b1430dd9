use crate::*;

const BURNER: &str = include_str!("models/gas_burner.hy");

const HANDSHAKE: &str = "
var x: analog; c: clock; n: discrete; p: parameter;
automaton sender
  synclabs: go; initially idle & x = 0 & c = 0 & n = 0 & 1 <= p & p <= 2;
  loc idle: while True wait {dx in [1, 2]} when asap sync go do {n' = n + 1/2 p, x' >= 7, x' <= 8} goto done;
  loc done: while True wait {dx = 0}
end
automaton receiver
  initially busy; synclabs: go;
  loc busy: while c <= 3 wait {} when c = 3 goto ready;
  loc ready: while True wait {} when True sync go goto ready;
end
";

fn read(text: &str) -> Result<Problem, Diagnostic> {
    Problem::read(&Source::new("model.hy", text), None)
}

fn is_unsafe(text: &str) -> bool {
    let problem = read(text).unwrap();
    reaches(&problem, problem.forbidden().unwrap())
}

/// Three leaks fit into the first 63 seconds, which is a 21st of them.
#[test]
fn each_way_to_ask_gives_the_same_verdict() {
    let model = &BURNER[..BURNER.find("reached :=").unwrap()];
    for script in [
        &BURNER[model.len()..],
        "reached := reach forward from start endreach; if not empty(bad & reached) then prints \"no\"; endif;",
        "reached := reach forward from start endreach; if reached <= ~bad then prints \"yes\"; endif;",
        "print omit all locations hide non_parameters in reach forward from start endreach & bad endhide;",
        "print (hide non_parameters in (reach forward from start endreach & bad) endhide);",
        "reached := reach forward from start endreach; print trace to bad using reached;",
        "reached := reach forward from start endreach; print trace to reached & bad using reached;",
        "bad := hide x, y in hull(reach forward from start endreach & bad) endhide; if empty(bad) then endif;",
        "reached := reach forward from start endreach; if empty(diff(reached, ~bad)) then endif;",
        "reached := reach forward from start endreach; bad := ~bad; if bad >= reached then endif;",
        "bad := reach forward from start endreach & bad; if bad = False then endif;",
    ] {
        assert!(!is_unsafe(&[model, script].concat()), "{script}");
        assert!(is_unsafe(&[&model.replace("20t", "22 t"), script].concat()), "{script}");
    }
}

#[test]
fn a_test_with_no_exact_form_is_left_with_a_warning() {
    let model = &BURNER[..BURNER.find("reached :=").unwrap()];
    for test in [
        "reached = bad",
        "reached weakeq bad",
        "empty(reached | start)",
        "empty(weakdiff(reached, bad))",
        "empty(hide y in reached endhide & bad)",
        "empty(reached & hide y in bad endhide)",
        "empty(reached & bad) or empty(reached)",
    ] {
        let text = format!("{model}reached := reach forward from start endreach; if {test} then prints \"a\"; endif;");
        let problem = read(&text).unwrap();
        assert_warns(&problem, &["is not answered"]);
        assert!(problem.forbidden().is_err(), "{test}");
        assert_boundary(&problem, "y = 31 & t = 1", "y <= 31 & t > 1");
        assert!(is_unsafe(&format!("{text} if empty(reached & t > 1) then endif;")));
    }
    let hidden_start = "start := hide t in start endhide; reached := reach forward from start endreach;";
    assert_refused(read(&[model, hidden_start].concat()), 19, "cannot start from");
}

#[test]
fn asap_stops_time_once_the_partner_is_ready() {
    let problem = read(HANDSHAKE).unwrap();
    assert_boundary(&problem, "loc[sender] = idle & x = 6", "loc[sender] = idle & (c > 3 | x > 6)");
    assert_boundary(&problem, "n = 1 & x = 15/2", "loc[sender] = done & (2n < p | 2n > p | x > 8)");
}

#[test]
fn the_commands_initial_region_replaces_the_automatas() {
    let script = "var r: region; r := reach forward from loc[sender] = done & x = -1 & c = 0 endreach;";
    let problem = read(&[HANDSHAKE, script].concat()).unwrap();
    assert_boundary(&problem, "x = -1", "x >= 0");
    assert!(problem.warnings()[0].message().contains("`receiver` start in every location"));
}

#[test]
fn what_is_not_understood_is_named_with_its_line() {
    for (old, new, line, cause) in [
        ("30)", "20 + 10)", 2, "only a number"),
        ("stopwatch", "real", 5, "expected `clock`"),
        ("dt = 1", "dx = 2", 10, "fixes its rate"),
        ("dt = 1", "dt = y", 10, "constants and other rates"),
        ("{x' = 0} goto sealed", "{x = 0} goto sealed", 11, "changes no variable"),
        ("True do", "True sync stop do", 11, "not in this automaton's `synclabs`"),
        ("goto sealed", "goto seald", 11, "no location `seald`"),
        ("x >= gap", "(x >= gap & asap)", 13, "`asap` is not supported here"),
        ("from bad", "from hull(bad)", 19, "`hull`"),
        ("reached & start", "reachd & start", 20, "`reachd`"),
        ("if empty", "while empty", 20, "the command `while`"),
        ("prints \"Unsafe\"", "bad := True", 22, "the command `bad`"),
    ] {
        assert_refused(read(&BURNER.replacen(old, new, 1)), line, cause);
    }
    let twice = read(&format!("{BURNER} if empty(reach forward from start endreach & x > 1) then endif;")).unwrap();
    assert!(twice.forbidden().unwrap_err().message().contains("several different questions"));
}

#[test]
fn regions_cannot_grow_without_bound() {
    let repeated = |line: &str| read(&format!("{BURNER}{}", line.repeat(200)));
    assert_refused(repeated("bad := bad & bad;"), 24, "written out");
    assert_refused(repeated("bad := ~(bad & x > 0);"), 24, "nests more than 100");
    assert_refused(read(&format!("{BURNER}bad := {}", "reach forward from ".repeat(9999))), 24, "`reach`");
    for opening in ["hide x in ", "hull(", "diff(", "weakdiff(bad, "] {
        assert_refused(read(&format!("{BURNER}bad := {}", opening.repeat(9999))), 24, "nests more than 100");
    }
}

#[test]
fn the_way_a_file_is_saved_changes_nothing_and_damage_never_panics() {
    for source in encodings(&BURNER.replace("A leak", "Größer")) {
        assert_boundary(&Problem::read(&source, None).unwrap(), "y = 31 & t = 1", "y <= 31 & t > 1");
    }
    assert!(damaged(BURNER).filter(|text| read(text).is_err()).count() > BURNER.len() / 2);
}
