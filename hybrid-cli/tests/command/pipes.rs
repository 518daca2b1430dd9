//! The name `-` is standard input or output.

use std::fs::File;

use crate::*;

const MODEL: &str = include_str!("../models/water_level.pha");
const CONFIG: &str = include_str!("../models/water_level-closed.cfg");

/// Runs the command in an empty folder, which must stay empty.
#[track_caller]
fn piped(input: &str, arguments: &str, status: i32) -> Finished {
    let [files, folder] = [Scratch::new(), Scratch::new()];
    let word = |word: &str| match word {
        "MODEL" => files.file("model", MODEL),
        "CONFIG" => files.file("config", CONFIG),
        _ => word.to_owned(),
    };
    let input = File::open(files.file("input", input)).unwrap();
    let finished = finish(command(&[]).args(arguments.split(' ').map(word)).current_dir(&folder.0).stdin(input));
    assert_eq!(finished.status, status, "{arguments}\n{}{}", finished.stdout, finished.stderr);
    assert_eq!(std::fs::read_dir(&folder.0).unwrap().count(), 0, "{arguments}");
    finished
}

#[test]
fn an_output_has_standard_output_to_itself() {
    for (arguments, first, last) in [
        ("check - CONFIG --certificate -", "{", "}"),
        ("report - CONFIG -o -", "<!DOCTYPE", "</html>"),
        ("export - CONFIG --to phaver -o -", "", "is_empty;"),
        ("flowpipe - --horizon 1 -y y --plot -", "<svg", "</svg>"),
        ("simulate - --horizon 1 --trace -", "time,", "end,horizon"),
        ("simulate - --horizon 1 --trace - --json", r#"{"format":"hybrid-trace""#, "}}"),
        ("simulate - --horizon 1 --plot -", "<svg", "</svg>"),
        ("sweep - CONFIG --vary y=1,2 --table -", "point,y", "safe,inf,,"),
        ("sweep - CONFIG --vary y=1,2 --table - --json", r#"{"format":"hybrid-sweep-table""#, "]}"),
    ] {
        let content = piped(MODEL, arguments, 0).stdout;
        assert!(content.starts_with(first) && content.trim_end().ends_with(last), "{arguments}\n{content}");
    }
}

#[test]
fn any_input_can_come_from_standard_input() {
    let checked = piped(CONFIG, "check MODEL - --certificate -", 0);
    assert!(checked.stderr.starts_with("safe"));
    piped(&checked.stdout, "recheck MODEL CONFIG --certificate -", 0);
    assert!(piped("automaton", "info -", 2).stderr.contains("<stdin>:1"));
    let constant = format!("top := 10;\n{}", MODEL.replace("= 10", "= top"));
    assert!(piped(&constant, "sweep - CONFIG --vary top=10,11", 1).stdout.contains("1,11,unsafe"));
    assert!(piped("t,y\n0,x", "simulate MODEL --horizon 1 --input y=-", 2).stderr.contains("<stdin>:2"));
}

#[test]
fn a_stream_serves_one_purpose() {
    assert!(piped(MODEL, "check - -", 2).stderr.contains("both the model and the config"));
    assert!(piped(MODEL, "check - CONFIG --certificate - --smtlib -", 2).stderr.contains("only one output"));
    assert!(piped(MODEL, "sweep - CONFIG --vary y=1,2 --results -", 2).stderr.contains("needs a file"));
}

#[test]
fn a_trace_and_a_table_in_json_have_the_warnings() {
    let model = format!("UNKNOWN_SETTING = 1;\n{MODEL}");
    for arguments in ["simulate - --horizon 1 --json", "sweep - CONFIG --vary y=1,2 --json"] {
        let document: Value = serde_json::from_str(&piped(&model, arguments, 0).stdout).unwrap();
        assert_eq!(document["warnings"][0]["line"], 1, "{arguments}");
    }
}
