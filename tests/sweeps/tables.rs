//! The table, as CSV and JSON.

use serde_json::{Value, json};

use crate::*;

#[test]
fn rows_are_in_the_order_of_the_points_though_the_first_finishes_last() {
    let (last_is_near, wait) = std::sync::mpsc::channel();
    let wait = std::sync::Mutex::new(Some(wait));
    let model = |point: &Point| {
        match point.number() {
            0 => wait.lock().unwrap().take().into_iter().for_each(|wait| wait.recv().unwrap()),
            3 => last_is_near.send(()).unwrap(),
            _ => {}
        }
        at_rate(point)
    };
    let results = rates().threads(2).check_safe(model, &predicate!(level < 6 || t > 2)).unwrap();
    let table = csv(&results);
    let starts = [
        "point,rate,outcome,horizon,time,reason",
        "0,1,safe,inf,,",
        "1,2,safe,inf,,",
        "2,3,unsafe,,2.0,",
        "3,4,unsafe,,",
    ];
    assert!(table.lines().count() == 5 && table.lines().zip(starts).all(|(line, it)| line.starts_with(it)), "{table}");
}

#[test]
fn an_axis_cannot_be_taken_for_another_column() {
    let sweep = Sweep::grid([Axis::values("time", [1e-12]), Axis::cells("x", 0..=1, 3)]).horizon(0.5);
    let table = csv(&sweep.check_safe(|_| Fill::default(), &predicate!(true)).unwrap());
    assert!(
        table.starts_with(
            "point,axis:time,from:x,to:x,outcome,horizon,time,reason\n0,0.000000000001,0,1/3,safe,0.5,,\n"
        )
    );
}

#[test]
fn a_name_is_never_a_formula() {
    let results = Sweep::grid([Axis::values("=1+1", [-1])]).check_safe(|_| Fill::default(), &predicate!(true)).unwrap();
    assert_eq!(csv(&results), "point,'=1+1,outcome,horizon,time,reason\n0,-1,safe,inf,,\n");
}

#[test]
fn a_saved_table_is_json_by_its_name_and_spares_the_results_file() {
    let folder = tempfile::tempdir().unwrap();
    let [table, stored] = ["table.json", "rates.sweep"].map(|name| folder.path().join(name));
    let sweep = Sweep::grid([Axis::values("rate", [0.5, 3.0])]).record("level").results_file(&stored);
    let results = sweep.horizon(2).check_safe(at_rate, &predicate!(level < 6)).unwrap();
    results.save_table(&table).unwrap();
    let table: Value = serde_json::from_slice(&std::fs::read(table).unwrap()).unwrap();
    let rows = json!([
        { "point": 0, "at": { "rate": "1/2" }, "outcome": "safe", "horizon": "2", "time": null, "last": {},
          "seed": null, "reason": null },
        { "point": 1, "at": { "rate": "3" }, "outcome": "unsafe", "time": 2.0, "last": { "level": 6.0 },
          "seed": null, "reason": null },
    ]);
    assert_eq!(table, json!({ "format": "hybrid-sweep-table", "version": 1, "warnings": [], "rows": rows }));
    assert!(results.save_table(&stored).unwrap_err().to_string().contains("it is the sweep's results file"));
}
