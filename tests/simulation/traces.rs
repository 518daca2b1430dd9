//! CSV and JSON, and tables of inputs.

use std::io::{self, Write};

use hybrid::formats::Source;
use hybrid::simulation::{TraceError, Trajectory, read_table};
use serde_json::{Value, json};

use crate::*;

automaton! {
    enum Gear { Low, High }
    automaton Car {
        label shift;
        cont x = 0;
        disc gear: Gear = Gear::Low, shifts: int = 0, lit: bool = false;
        initial loc slow {
            flow der(x) == 2;
            edge when x >= 1.5 sync shift do gear := Gear::High, shifts := 1, lit := true goto fast;
        }
        loc fast { flow der(x) == 4; inv x <= 3.5; }
    }
}

#[test]
fn a_run_and_its_simulation_give_the_same_csv() {
    let expected = "\
        time,x,gear,shifts,lit,at:Car,row:event,row:detail\n\
        0.0,0.0,Low,0,false,slow,start,hybrid-trace 1\n\
        0.5,1.0,Low,0,false,slow,tick,\n\
        0.75,1.5,Low,0,false,slow,before,shift\n\
        0.75,1.5,High,1,true,fast,after,shift\n\
        1.0,2.5,High,1,true,fast,tick,\n\
        1.25,3.5,High,1,true,fast,end,timelock\n";
    let simulation = simulate(&Car::default()).until(2.0);
    for trajectory in [&simulation as &dyn Trajectory, &simulation.run().unwrap()] {
        let mut csv = Vec::new();
        assert_eq!(Trace::of(trajectory).every(0.5).write_csv(&mut csv).unwrap().name(), "timelock");
        assert_eq!(String::from_utf8(csv).unwrap(), expected);
    }
}

#[test]
fn json_has_a_version_typed_values_and_the_ending() {
    let mut text = Vec::new();
    let trace = Trace::of(&run(Car::default(), 1.0)).every(0.5).write_json(&mut text).map(drop);
    let document: Value = trace.map(|()| serde_json::from_slice(&text).unwrap()).unwrap();
    assert_eq!((&document["format"], &document["version"]), (&json!("hybrid-trace"), &json!(1)));
    assert_eq!(document["warnings"], json!([]));
    let values = json!({ "x": 1.5, "gear": "High", "shifts": 1, "lit": true });
    let row =
        json!({ "time": 0.75, "event": "after", "label": "shift", "values": values, "locations": { "Car": "fast" } });
    assert_eq!((&document["rows"][3], document["rows"].as_array().unwrap().len()), (&row, 5));
    assert_eq!((&document["ending"]["kind"], &document["ending"]["time"]), (&json!("horizon"), &json!(1.0)));
}

#[test]
fn variables_can_be_chosen_and_a_wrong_name_writes_nothing() {
    let run = run(Car::default(), 1.0);
    let mut csv = Vec::new();
    let error = Trace::of(&run).variables(["gaer"]).write_csv(&mut csv).unwrap_err();
    assert_eq!((&*error.to_string(), csv.len()), ("`Car` has no variable `gaer`; the closest name is `gear`", 0));
    Trace::of(&run).variables(["lit", "time", "x"]).write_csv(&mut csv).unwrap();
    assert!(csv.starts_with(b"time,lit,x,at:Car,"));
}

#[test]
fn rows_are_written_while_the_simulation_runs() {
    struct Full;
    impl Write for Full {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            Err(io::ErrorKind::StorageFull.into())
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    automaton! {
        automaton Ticker { clock x = 0; initial loc only { urgent edge when x >= 1 do x := 0 goto only; } }
    }
    // This run would never end, so the failure of the writer must end it.
    let endless = simulate(&Ticker::default()).until(1e15).step_limit(u64::MAX);
    assert!(matches!(Trace::of(&endless).write_json(Full), Err(TraceError::Io(_))));
}

#[test]
fn a_table_is_read_as_people_write_it() {
    let read = |text| read_table(&Source::new("u.csv", text), "u");
    for text in [
        "0,1\n2.5,-3",
        "u,Time\n1,0\n-3,2.5",
        "time,x,u,note\n0,7,1,start\n2.5,8,-3,",
        "Title\n\ntime;u\r\n0; 1\r\n2.5;-3;\r\n;\r\n",
        "# u\n0 1\n25e-1\t-3\n",
        "\"0\",\"1\"\n2.5,-3",
        "u,time\nV,s\n1,0\n-3,2.5",
        "u,time\nt,h\n1,0\n-3,2.5",
        "flow,Time (s)\n1,0\n-3,2.5",
        "flow Time [s]\n1 0\n-3 2.5",
        "# u time\n1 0\n-3 2.5",
        "# u over time\n0 1\n2.5 -3",
        "Time series\nRate,100\nflow,t\nl/s,s\n1,0\n-3,2.5",
        "flow,,Time (s)\n1,,0\n\u{2212}3,,2.5",
        "TIME,U,NOTE\n0,1,a\n2.5,-3,b",
        "T,U,u (V),t,2nd\n20,7,1,0,0\n21,7,-3,2.5,0",
        "note,time,u\n\"one, or; 5; two\",0,1\n\"a \"\"long\"\"\n7,8,9\nnote\",2.5,-3\n",
    ] {
        assert_eq!(read(text).unwrap(), [(0.0, 1.0), (2.5, -3.0)], "{text}");
    }
    let faults = [
        ("0;1,5", "`1,5` is not"),
        ("0,1,5", "3 fields"),
        ("t,u\n0,1,5", "3 fields"),
        ("t,u\n#REF!,1", "`#REF!` is not"),
        ("1,0\n0,0", "earlier"),
        ("0,1\nx,y", "`x` is not"),
        ("t,u\n0,1\n1,", "no value"),
    ];
    for (text, message) in faults {
        let error = read(text).unwrap_err();
        assert!(error.message().contains(message) && error.line() == Some(text.lines().count()), "{error}");
    }
    assert!(read("time,u\n").unwrap_err().message().contains("no row"));
}

#[test]
fn a_table_that_leaves_a_doubt_is_refused_at_its_line() {
    for (text, line, message) in [
        ("hour,dwell time\n0,1", 1, "not clear which column is the time"),
        ("flow,Zeit\nl/s,s\n0,1", 2, "not clear which column is the time"),
        ("id,Zeit,u\n0,1,2", 1, "no column is called `time`"),
        ("time,x,y\n0,1,", 1, "no column is called `u`"),
        ("time,u,u\n0,1,2", 1, "several columns are called `u`"),
        ("time,u\nu,time\n0,1", 2, "names the columns otherwise"),
        ("#REF!,1\n2,3", 1, "`#REF!` is not"),
        ("time,u,note\n0,0,x\n0,1,\"open\n1,2,x\n", 3, "never closed"),
        ("0,1\n# a,\"b\n1,2\n# c\"\n3,4", 2, "not closed on its line"),
    ] {
        let error = read_table(&Source::new("u.csv", text), "u").unwrap_err();
        assert!(error.message().contains(message) && error.line() == Some(line), "{text}: {error}");
    }
}

#[test]
fn a_name_is_never_a_formula_and_a_trace_reads_back_as_a_table() {
    let mut network = Car::default().model().unwrap().network().clone();
    let x = network.variable_named("x").unwrap();
    network.variables[x.index()].name = "=1+1".into();
    network.components[0].locations[0].name = "@a,\"b\"".into();
    network.labels[0] = "-2+3".into();
    let mut csv = Vec::new();
    Trace::of(&run(hybrid::Model::new(network), 1.0)).every(1.0).variables(["=1+1"]).write_csv(&mut csv).unwrap();
    let csv = String::from_utf8(csv).unwrap();
    let start = "time,'=1+1,at:Car,row:event,row:detail\n\
        0.0,0.0,\"'@a,\"\"b\"\"\",start,hybrid-trace 1\n\
        0.75,1.5,\"'@a,\"\"b\"\"\",before,'-2+3\n";
    assert!(csv.starts_with(start), "{csv}");
    // Traces that were stored with no apostrophes are of the same version.
    for text in [csv.replace('\'', ""), csv] {
        let rows = read_table(&Source::new("run.csv", text), "=1+1").unwrap();
        assert_eq!(rows, [(0.0, 0.0), (0.75, 1.5), (0.75, 1.5), (1.0, 2.5)]);
    }
}
