//! Has the Parma Polyhedra Library redo each operation.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use super::cases::{Generator, claims};
use crate::limits::Meter;
use crate::polyhedra::{Polyhedron, Row};

fn rows_to_json(rows: &[Row]) -> Value {
    let entries = |row: &Row| row.entries.iter().map(ToString::to_string).collect::<Vec<_>>();
    rows.iter().map(|row| json!([entries(row), row.bound.relation().symbol()])).collect()
}

fn sets_to_json(sets: &[Polyhedron]) -> Value {
    sets.iter().map(|set| rows_to_json(&set.constraints().to_rows())).collect()
}

#[test]
#[ignore = "needs python3-ppl"]
fn the_parma_library_gets_the_same_sets() {
    let projections = claims(600).map(|(seed, claim)| {
        let cases: Value = claim.cases.iter().map(|case| rows_to_json(case)).collect();
        json!({ "seed": seed, "operation": claim.operation, "cases": cases, "result": sets_to_json(&claim.result) })
    });
    let hulls = (0..600).map(|seed| {
        let mut generator = Generator::new(seed);
        let sets = [generator.polyhedron(), generator.polyhedron()];
        let hull = sets[0].convex_hull(&sets[1], &mut Meter::unlimited()).unwrap();
        json!({ "seed": seed, "operation": "hull", "cases": sets_to_json(&sets), "result": sets_to_json(&[hull]) })
    });
    let claims: Vec<Value> = projections.chain(hulls).collect();

    let mut command = Command::new("/usr/bin/python3");
    let mut judge =
        command.args(["-c", include_str!("parma.py")]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    judge.stdin.take().unwrap().write_all(json!(claims).to_string().as_bytes()).unwrap();
    let output = judge.wait_with_output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout).trim(), format!("{} agree", claims.len()));
}
