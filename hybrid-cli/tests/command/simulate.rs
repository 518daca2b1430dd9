use std::fs::read_to_string;

use serde_json::json;

use crate::*;

/// `x` integrates an input, and may be stopped between 1 and 2.
const VALVE: &str = "automaton valve contr_var: x; input_var: u; synclabs: shut;
    loc open: while 0 <= u & u <= 4 & x <= 2 wait { x' == u }; when x >= 1 sync shut goto closed;
    loc closed: while true wait { x' == 0 };
    initially: open & x == 0; end";

fn jump_times(trace: &Value) -> Vec<f64> {
    let jumps = trace["rows"].as_array().unwrap().iter().filter(|row| row["event"] == "after");
    jumps.map(|row| row["time"].as_f64().unwrap()).collect()
}

#[test]
fn the_trace_goes_to_standard_output() {
    let finished = run(&["simulate", WATER, "--horizon=10", "--every=5", "--variables=y"], 0);
    let rows = ["0.0,1.0,filling,start,hybrid-trace 1", "5.0,6.0,filling,tick,", "9.0,10.0,filling,before,tau"];
    assert_eq!(finished.stdout.lines().skip(1).take(3).collect::<Vec<_>>(), rows);
    assert_eq!(finished.stderr, "the horizon was reached\n");
    assert_eq!(jump_times(&json(&["simulate", WATER, "--horizon=17"], 0)), [9.0, 11.0, 14.5, 16.5]);
    let stopped = json(&["simulate", WATER, "--horizon=17", "--stop=y >= 11"], 0);
    assert_eq!((&stopped["ending"]["kind"], &stopped["ending"]["time"]), (&json!("stopped"), &json!(10.0)));
}

#[test]
fn traces_and_plots_go_to_files() {
    let scratch = Scratch::new();
    let [trace, plot, phase] = ["run.json", "time.svg", "phase.svg"].map(|name| scratch.path(name));
    let arguments =
        ["simulate", WATER, "--horizon=12", "--trace", &trace, "--plot", &plot, "--phase", "x", "y", &phase];
    assert_eq!(json(&arguments, 0)["ending"]["kind"], "horizon");
    assert_eq!(jump_times(&serde_json::from_str(&read_to_string(&trace).unwrap()).unwrap()), [9.0, 11.0]);
    assert!(read_to_string(plot).unwrap().contains("filling") && read_to_string(phase).unwrap().starts_with("<svg"));
}

#[test]
fn inputs_and_policies_shape_the_run() {
    let scratch = Scratch::new();
    let model = scratch.file("valve.pha", VALVE);
    let table = format!("u={}", scratch.file("u.csv", "t,u\n0,0\n2,4\n"));
    let times = |options: &[&str]| jump_times(&json(&[&["simulate", &model, "--horizon=9"], options].concat(), 0));
    assert_eq!(times(&["--input", "u=1/2"]), [2.0]);
    assert_eq!(times(&["--input", "u=1/2", "--policy=latest"]), [4.0]);
    assert_eq!(times(&["--input", &table]), [2.25]);
    assert_eq!(times(&["--input", &table, "--interpolate"]), [1.0]);
    assert_eq!(times(&["--seed=3"]), times(&["--seed=3"]));

    let batch = json(&["simulate", &model, "--horizon=9", "--runs=3", "--seed=7"], 0);
    assert_eq!(batch["runs"].as_array().unwrap().iter().map(|run| &run["seed"]).collect::<Vec<_>>(), [7, 8, 9]);
}

#[test]
fn a_run_that_ends_early_is_kept_and_has_status_3() {
    let scratch = Scratch::new();
    let model = scratch.file("valve.pha", &VALVE.replace("x >= 1", "x >= 3"));
    let finished = run(&["simulate", &model, "--horizon=9", "--input=u=1"], 3);
    assert!(finished.stdout.ends_with("2.0,2.0,1.0,open,end,timelock\n") && finished.stderr.contains("valve.pha:2"));
}

#[test]
fn a_search_that_finds_nothing_is_unknown() {
    let found = json(&["simulate", WATER, WATER_UNSAFE, "--horizon=20", "--falsify", "--forbidden=y >= 12"], 1);
    assert_eq!((&found["ending"]["kind"], &found["ending"]["time"]), (&json!("violation"), &json!(11.0)));
    let finished = run(&["simulate", WATER, WATER_SAFE, "--horizon=20", "--falsify", "--runs=50"], 3);
    assert!(finished.stderr.starts_with("unknown: no violation"), "{}", finished.stderr);
}

#[test]
fn the_checkers_run_can_be_written() {
    let trace = json(&["simulate", WATER, "--counterexample", "--forbidden=y >= 12"], 1);
    assert_eq!((jump_times(&trace)[0], &trace["ending"]["time"]), (9.0, &json!(11.0)));
    assert_eq!(json(&["simulate", WATER, WATER_SAFE, "--counterexample"], 0)["verdict"], "safe");
}

#[test]
fn bad_options_are_named_and_overwrite_nothing() {
    let scratch = Scratch::new();
    let kept = scratch.file("kept.csv", "old");
    for (options, message) in [
        (&["--every=0"][..], "interval"),
        (&["--tolerance=5"], "tolerance"),
        (&["--variables=z"], "no variable `z`"),
        (&["--input=y=1"], "not an input"),
        (&["--input=y=missing.csv"], "missing.csv"),
        (&["--start=y == 3"], "no initial state"),
        (&["--seed=1", "--policy=latest"], "--seed"),
        (&["--runs=2"], "--runs"),
        (&["--forbidden=y >= 1"], "--falsify"),
        (&["--plot", &kept], "also uses it"),
        (&["--phase", "x", "z", &scratch.path("phase.svg")], "no variable `z`"),
    ] {
        let stderr = run(&[&["simulate", WATER, "--horizon=1", "--trace", &kept], options].concat(), 2).stderr;
        assert!(stderr.contains(message), "{options:?}: {stderr}");
    }
    assert_eq!(read_to_string(kept).unwrap(), "old");
    assert!(run(&["simulate", WATER], 2).stderr.contains("--horizon"));
}

#[test]
fn a_split_run_has_the_same_trace() {
    let springs = "automaton left contr_var: x; input_var: y; synclabs: turn;
        loc only: while true wait { x' == -y }; when x <= -0.5 & y > 0 sync turn do { x' == 0 } goto only;
        initially: only & x == 1; end
        automaton right contr_var: y; input_var: x; synclabs: none;
        loc only: while true wait { y' == x }; initially: only & y == 0; end
        pair = left & right;";
    let scratch = Scratch::new();
    let model = scratch.file("springs.pha", springs);
    let with = |options: &[&str], status| run(&[&["simulate", &model, "--horizon=3"], options].concat(), status);
    let whole = with(&[], 0).stdout;
    assert!(whole.contains("after,turn"), "{whole}");
    for options in [&["--split=2", "--group=left", "--group=right"][..], &["--split=3"], &["--split=ranks"]] {
        assert_eq!(with(options, 0).stdout, whole, "{options:?}");
    }
    assert!(with(&["--split=2", "--group=left,middle"], 2).stderr.contains("the split names `middle`"));
    for count in ["many", "-1"] {
        assert!(with(&["--split", count], 2).stderr.contains("a number of threads, or `ranks`"));
    }
    assert!(with(&["--split=2", "--runs=5"], 2).stderr.contains("cannot be used with"));
}

#[cfg(not(feature = "mpi"))]
#[test]
fn a_build_without_mpi_refuses_to_split_over_ranks() {
    let mut command = command(&["simulate", WATER, "--horizon=1", "--split=ranks"]);
    let finished = finish(command.env("OMPI_COMM_WORLD_SIZE", "2"));
    assert_eq!((finished.status, &*finished.stdout), (2, ""));
    assert!(finished.stderr.contains("started on 2 ranks, but it was built without MPI"), "{}", finished.stderr);
}

#[test]
fn limits_end_runs_lists_and_sweeps() {
    let scratch = Scratch::new();
    let plot = scratch.path("time.svg");
    let endless = ["simulate", WATER, "--horizon=1e15", "--step-limit=1000000000000"];
    let ending = |options: &[&str]| json(&[&endless[..], options].concat(), 3)["ending"]["kind"].clone();
    assert_eq!(ending(&["--timeout=0.05"]), "timeout");
    assert_eq!(ending(&["--memory-limit=64K", "--plot", &plot]), "memory-limit");
    assert!(read_to_string(plot).unwrap().contains("memory-limit"));
    for (option, limit) in [("--timeout=0.05", "the time limit"), ("--memory-limit=4K", "the memory limit")] {
        assert!(run(&["simulate", WATER, "--horizon=20", "--runs=10000000", option], 3).stderr.starts_with(limit));
    }
    let table = scratch.path("table.csv");
    let sweep = ["sweep", WATER, "--samples=2", "--simulate", "--forbidden=y >= 13", "--table", &table];
    run(&[&sweep[..], &endless[2..], &["--timeout=0.05", "--memory-limit=64"]].concat(), 3);
    assert_eq!(read_to_string(table).unwrap().matches("the time limit was reached").count(), 2);
}
