//! The rows as CSV or JSON, in the order of the points.

use std::io::{self, BufWriter, Write};

use hybrid_core::Rational;
use hybrid_io::trace::CsvWriter;
use serde_json::{Map, Value, json};

use super::{Results, Row};
use crate::finding::Outcome;
use crate::space::exact_json;

/// It rises when a key is removed or changes its meaning, and not when one is added.
const JSON_VERSION: u32 = 1;
const OWN_COLUMNS: [&str; 6] = ["point", "outcome", "horizon", "time", "seed", "reason"];

impl Results {
    /// Writes a header, and one line for each point. It fails on a rank that has no [rows](Self::has_rows).
    pub fn write_csv(&self, out: impl Write) -> io::Result<()> {
        let mut out = CsvWriter::new(out);
        self.csv_header().iter().try_for_each(|name| out.text(name))?;
        out.end_row()?;
        for row in self.rows() {
            let row = row?;
            self.csv_values(&row).iter().try_for_each(|value| out.value(value))?;
            out.text(&row.reason().unwrap_or_default().replace(['\n', '\r'], " "))?;
            out.end_row()?;
        }
        out.flush()
    }

    /// Writes one object, with a list of `rows`. It fails on a rank that has no [rows](Self::has_rows).
    pub fn write_json(&self, out: impl Write) -> io::Result<()> {
        self.write_json_with(out, &[])
    }

    /// The same, with the command's warnings.
    #[doc(hidden)]
    pub fn write_json_with(&self, out: impl Write, warnings: &[Value]) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        let warnings = json!(warnings);
        write!(out, r#"{{"format":"hybrid-sweep-table","version":{JSON_VERSION},"warnings":{warnings},"rows":["#)?;
        for (index, row) in self.rows().enumerate() {
            write!(out, "{}\n{}", if index == 0 { "" } else { "," }, self.row_json(&row?))?;
        }
        writeln!(out, "\n]}}")?;
        out.flush()
    }

    fn csv_header(&self) -> Vec<String> {
        let mut names = vec!["point".to_owned()];
        for (name, scale) in &self.space.axes {
            match (scale.has_cells(), OWN_COLUMNS.contains(&name.as_str())) {
                (true, _) => names.extend([format!("from:{name}"), format!("to:{name}")]),
                (false, true) => names.push(format!("axis:{name}")),
                (false, false) => names.push(name.clone()),
            }
        }
        names.extend(["outcome", "horizon", "time"].map(String::from));
        names.extend(self.recorded.iter().map(|name| format!("last:{name}")));
        names.extend(self.has_random_runs.then(|| "seed".into()));
        names.push("reason".into());
        names
    }

    /// All fields but the reason.
    fn csv_values(&self, row: &Row) -> Vec<String> {
        let float = |number: Option<&f64>| number.map(|number| format!("{number:?}")).unwrap_or_default();
        let mut fields = vec![row.point.number().to_string()];
        for ((_, range), (_, scale)) in row.point.ranges().zip(&self.space.axes) {
            fields.push(decimal_if_exact(range.start()));
            fields.extend(scale.has_cells().then(|| decimal_if_exact(range.end())));
        }
        let scope = (row.outcome() == Outcome::Safe).then(|| row.horizon().map_or("inf".into(), decimal_if_exact));
        fields.extend([row.outcome().to_string(), scope.unwrap_or_default(), float(row.time().as_ref())]);
        fields.extend((0..self.recorded.len()).map(|position| float(row.recorded().get(position))));
        fields.extend(self.has_random_runs.then(|| row.point.seed().to_string()));
        fields
    }

    fn row_json(&self, row: &Row) -> Value {
        let last: Map<_, _> =
            self.recorded.iter().cloned().zip(row.recorded().iter().map(|&value| value.into())).collect();
        let mut json = json!({
            "point": row.point.number(),
            "at": row.point.to_json(),
            "outcome": row.outcome().name(),
            "time": row.time(),
            "last": last,
            "seed": self.has_random_runs.then(|| row.point.seed()),
            "reason": row.reason(),
        });
        if row.outcome() == Outcome::Safe {
            json["horizon"] = row.horizon().map(exact_json).into();
        }
        json
    }
}

fn decimal_if_exact(number: &Rational) -> String {
    let float = number.to_f64();
    if Rational::from_f64(float).as_ref() == Some(number) { float.to_string() } else { number.to_string() }
}
