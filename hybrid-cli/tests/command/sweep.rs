//! `hybrid sweep`.

use std::fs;

use crate::*;

const FISCHER: [&str; 6] = ["sweep", "fischer.pha", "--vary", "a=0.8..1.6:step=0.8", "--vary", "b=1.1,2.2,3.3"];

fn outcomes(arguments: &[&str], status: i32) -> Vec<String> {
    let table = json(&[&["sweep"], arguments].concat(), status);
    table["rows"].as_array().unwrap().iter().map(|row| row["outcome"].as_str().unwrap().into()).collect()
}

#[test]
fn open_parameters_are_swept_to_a_table_a_map_and_a_results_file() {
    let scratch = Scratch::new();
    let [results, table, map] = ["fischer.sweep", "table.csv", "map.svg"].map(|name| scratch.path(name));
    let arguments = [&FISCHER[..], &["--results", &results]].concat();
    let first = run(&arguments, 1);
    let rows: Vec<_> = first.stdout.lines().map(|line| line.split(',').take(4).collect::<Vec<_>>().join(" ")).collect();
    let expected = "point a b outcome; 0 0.8 1.1 unsafe; 1 0.8 2.2 safe; 2 0.8 3.3 safe; \
                    3 1.6 1.1 unsafe; 4 1.6 2.2 unsafe; 5 1.6 3.3 safe";
    assert_eq!((rows.join("; ").as_str(), first.stderr.trim()), (expected, "6 points: 3 safe for all time, 3 unsafe"));

    // The same model in another place, and on other lines.
    let model = fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/models/fischer.pha")).unwrap();
    let moved = scratch.file("moved.pha", &format!("\n\n{model}"));
    let mut arguments = arguments;
    arguments[1] = &moved;
    let summary = json(&[&arguments[..], &["--table", &table, "--map", &map]].concat(), 1);
    assert_eq!((&summary["resumed"], &summary["counts"]["safe"]), (&6.into(), &3.into()));
    assert_eq!(fs::read_to_string(table).unwrap(), first.stdout);
    assert!(fs::read_to_string(map).unwrap().contains("safe for all time"));

    scratch.file("moved.pha", &model.replace("1.1 }", "1.2 }"));
    assert!(run(&arguments, 2).stderr.contains("another model"));
}

#[test]
fn the_constants_of_each_format_are_swept() {
    let scratch = Scratch::new();
    let phaver = "// top := 9\ntop := 2; twice := 2 * top;\nautomaton a contr_var: x; synclabs: t;\n\
                  loc on: while x <= twice wait { x' == 1 }; initially: on & x == 0; end";
    let hytech = "define(top, 2)\nvar x: clock;\nautomaton a synclabs: ; initially on & x = 0;\n\
                  loc on: while x <= top + top wait {} end";
    let spaceex = r#"<sspaceex><component id="a"><param name="x" type="real" dynamics="any"/>
        <param name="top" type="real" dynamics="const"/><location id="1" name="on">
        <invariant>x &lt;= 2 * top</invariant><flow>x' == top</flow></location></component></sspaceex>"#;
    let config = scratch.file("a.cfg", "system = a\ninitially = \"x == 0 & top == 2\"");
    for (text, config) in [(phaver, None), (hytech, None), (spaceex, Some(&*config))] {
        let model = scratch.file("model", text);
        let mut arguments: Vec<_> = [&*model].into_iter().chain(config).collect();
        // The claim moves with the constant too: it fails just if `top > 3`.
        arguments.extend(["--forbidden", "x > top + 3", "--vary", "top=-1,1/3,3,3.01"]);
        assert_eq!(outcomes(&arguments, 1), ["error", "safe", "safe", "unsafe"], "{text}");
    }
}

#[test]
fn starts_are_swept_and_runs_estimate_a_probability() {
    // Only a start above 7 gets past 8 within a second.
    let early = [WATER, "--forbidden", "y > 8", "--horizon", "1"];
    let sweep = |more: &[&str], status| outcomes(&[&early[..], more].concat(), status);
    assert_eq!(sweep(&["--vary", "y=5..8:cells=3"], 1), ["safe", "safe", "unsafe"]);
    assert_eq!(sweep(&["--vary", "y=6,6.5", "--simulate"], 0), ["passed", "passed"]);
    assert_eq!(sweep(&["--vary", "y=5..6:cells=1", "--falsify", "--runs", "5"], 3), ["unknown"]);

    let scratch = Scratch::new();
    let sample = ["--vary", "y=0..6", "--samples", "10", "--simulate", "--table", &scratch.path("table.json")];
    let interval = &json(&[&["sweep"], &early[..], &sample].concat(), 0)["probability"]["interval"];
    assert!(interval[0] == 0.0 && (interval[1].as_f64().unwrap() - (1.0 - 0.025f64.powf(0.1))).abs() < 1e-12);
}

#[test]
fn a_cell_replaces_a_box_of_starts_and_is_never_proved_in_part() {
    let scratch = Scratch::new();
    let sweep = |start: &str, axis, status| {
        let text = format!(
            "automaton a contr_var: x, y; parameter: p; synclabs: t;\n\
             loc on: while x <= 9 wait {{ x' == 0 & y' == 0 }}; initially: on & {start}; end"
        );
        outcomes(&[&scratch.file("a.pha", &text), "--forbidden", "x > 3", "--vary", axis], status)
    };
    assert_eq!(sweep("0 <= x <= 1 & y == x", "x=0..4:cells=2", 1), ["safe", "unsafe"]);
    // Another variable, the bounds of a parameter and an invariant each leave only a part of a cell.
    assert_eq!(sweep("x == y & y == 0", "x=0..4:cells=1", 3), ["error"]);
    assert_eq!(sweep("x == p & 0 <= p <= 3", "p=0..4:cells=2", 3), ["safe", "error"]);
    assert_eq!(sweep("x == 0", "x=0..10:cells=1", 3), ["error"]);
}

#[test]
fn bad_input_is_refused_before_any_work() {
    for (options, expected) in [
        ("--vary c=1,2", "`c`"),
        ("--vary a", "expected NAME=1,2,5"),
        ("--vary a=1...2", "expected NAME=1,2,5"),
        ("--vary a=1..2:0.5", ":step=SIZE"),
        ("--vary a=1,x", "`x`: expected a number"),
        ("--vary a=1..2", "draw a sample"),
        ("--vary a+b=1", "takes a name"),
        ("--vary time=1", "no start of its own"),
        ("--vary a=1 --vary a=2", "another axis varies it already"),
        ("--vary a=1 --map unwritten.svg", "two axes"),
        ("--vary a=1 --results fischer.pha", "also uses it for something else"),
        ("--vary a=1 --results same --table same", "also uses it for something else"),
        ("--vary a=1 --simulate", "--horizon"),
        ("--vary a=1 --simulate --horizon 1 --input x=1", "`x` is not an input"),
        ("--vary a=1 --record z", "`z`"),
    ] {
        let arguments: Vec<_> = ["sweep", "fischer.pha"].into_iter().chain(options.split(' ')).collect();
        let stderr = run(&arguments, 2).stderr;
        assert!(stderr.contains(expected), "{options}: {stderr}");
    }
}

#[test]
#[cfg(unix)]
fn a_sweep_that_runs_out_of_room_resumes() {
    let scratch = Scratch::new();
    let results = scratch.path("water.sweep");
    let arguments = ["sweep", WATER, WATER_SAFE, "--vary", "y=1..9:step=0.2", "--simulate", "--horizon", "1"];
    let stored = [&arguments[..], &["--results", &results]].concat();
    let hybrid = command(&stored);
    let mut cramped = Command::new("sh");
    cramped.args(["-c", "trap '' XFSZ; ulimit -f 2; exec \"$@\"", "sh"]).arg(hybrid.get_program()).args(&stored);
    let stopped = finish(cramped.current_dir(hybrid.get_current_dir().unwrap()));
    assert!(stopped.status == 2 && stopped.stderr.contains("cannot write"), "{}", stopped.stderr);

    let resumed = run(&stored, 0);
    assert!(resumed.stderr.contains("the results file had"), "{}", resumed.stderr);
    assert_eq!((resumed.stdout, fs::read_to_string(results).unwrap().lines().count()), (run(&arguments, 0).stdout, 42));
}

#[test]
#[cfg(not(feature = "mpi"))]
fn a_build_without_mpi_refuses_to_be_one_of_several_ranks() {
    let scratch = Scratch::new();
    let table = scratch.path("table.csv");
    let finished = finish(command(&FISCHER).args(["--table", &table]).env("OMPI_COMM_WORLD_SIZE", "3"));
    assert!(finished.status == 2 && finished.stderr.contains("--features mpi"), "{}", finished.stderr);
    assert!(!fs::exists(table).unwrap());
}
