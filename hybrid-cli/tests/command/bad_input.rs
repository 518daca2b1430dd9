use serde_json::json;

use crate::*;

#[test]
fn bad_input_exits_with_2_and_names_the_cause() {
    for (arguments, cause) in [
        (&["check", "missing.pha"][..], "missing.pha: cannot read the file"),
        (&["check", WATER, "missing.cfg"], "missing.cfg: cannot read the file"),
        (&["check", "."], ".: cannot read the file"),
        (&["check", WATER], "no question is asked"),
        (&["check", WATER_SAFE, WATER], "no automaton or set `system` is defined"),
        (&["check", WATER, "--forbidden", "fillin & y > 1"], "--forbidden:1:1: `fillin` matches no location"),
        (&["check", WATER, "--forbidden", ""], "expected an expression"),
        (&["check", WATER, WATER_SAFE, "--horizon", "-1"], "cannot be negative"),
        (&["check", WATER, WATER_SAFE, "--timeout", "soon"], "a number of seconds"),
        (&["check", WATER, WATER_SAFE, "--threads", "100000"], "not in 0..=1024"),
        (&["check", WATER, WATER_SAFE, "--method", "guess"], "forward, backward"),
        (&["check", WATER, WATER_SAFE, "--certificate", "missing/proof.json"], "cannot write missing/proof.json"),
        (&["bounds", WATER, "--of", "x*y"], "--of:1:1: this expression is not linear"),
        (&["synthesize", WATER, WATER_SAFE], "leaves no parameter open"),
        (&["recheck", WATER, "--certificate", "water_level.json", "--timeout", "-1"], "a number of seconds"),
        (&["check"], "<MODEL>"),
    ] {
        let finished = run(arguments, 2);
        assert!(finished.stdout.is_empty() && finished.stderr.contains(cause), "{arguments:?}: {}", finished.stderr);
        assert!(json(arguments, 2)["error"]["message"].is_string());
    }
}

#[test]
fn an_error_in_json_has_its_place() {
    let scratch = Scratch::new();
    let script = scratch.file("ask.cfg", "\nbad = system.{ drainin & true };");
    let expected = json!({
        "file": script, "line": 2, "column": 16,
        "message": "`drainin` matches no location", "help": "did you mean `draining`?",
    });
    assert_eq!(json(&["check", WATER, &script], 2)["error"], expected);
}

#[test]
fn an_output_never_replaces_an_input_or_another_output() {
    let scratch = Scratch::new();
    let text = include_str!("../models/water_level.pha");
    let model = scratch.file("model.pha", text);
    let proof = scratch.path("proof");
    run(&["check", &model, WATER_SAFE, "--certificate", &scratch.path("./model.pha")], 2);
    run(&["check", &model, WATER_SAFE, "--certificate", &proof, "--smtlib", &proof], 2);
    assert_eq!(std::fs::read_to_string(model).unwrap(), text);
}

#[test]
fn flags_certificates_and_tables_have_limits_too() {
    let scratch = Scratch::new();
    let proof = |name, facts: &str| {
        let text = include_str!("../models/water_level.json");
        scratch.file(
            name,
            &text.replacen("\"facts\": [", &format!("\"facts\": [{facts}, 0], \"domains\": [], \"outside\": ["), 1),
        )
    };
    let constraint = |number: &str| format!(r#"[{{"y": "{number}"}}, ">", "0"]"#);
    let recheck = |proof| vec!["recheck", WATER, WATER_SAFE, "--certificate", String::leak(proof)];
    let table = format!("y={}", scratch.file("table.csv", &",".repeat(1 << 21)));
    for (arguments, cause) in [
        (vec!["check", WATER, "--forbidden", &"(".repeat(10_000)], "--forbidden:1:102: the expression nests more than"),
        (vec!["bounds", WATER, "--of", "1e999999999 * y"], "--of:1:1: cannot read this number"),
        (vec!["check", WATER, WATER_SAFE, "--horizon", "1e999999999"], "exponent is beyond the limit"),
        (recheck(proof("long", &constraint(&"9".repeat(100_001)))), "longer than 100000 characters"),
        (recheck(proof("large", &constraint(&"1e".repeat(400_000)))), "more than 512 MiB"),
        (recheck(proof("wide", &constraint(&" ".repeat(1 << 21)))), "item 1: it is longer than 2 MiB"),
        (recheck(proof("deep", &("[".repeat(10_000) + &"]".repeat(10_000)))), "recursion limit"),
        (vec!["simulate", WATER, "--horizon", "1", "--input", &table], "table.csv:1:1: the row is longer than 1 MiB"),
    ] {
        let error = run(&arguments, 2).stderr;
        assert!(error.contains(cause), "{error:.300}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn an_endless_file_is_refused_within_1_gib() {
    let finished = finish(&mut after("ulimit -v 1048576", &["info", "/dev/zero"]));
    assert!(
        finished.status == 2 && finished.stderr.contains("larger than the limit of 128 MiB"),
        "{}",
        finished.stderr
    );
    assert_eq!(finish(&mut after("ulimit -v 1048576", &["check", WATER, WATER_SAFE])).status, 0);
}
