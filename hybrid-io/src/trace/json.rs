//! One JSON object, with a line for each row.

use std::io::{self, BufWriter, Write};

use hybrid_verify::simulator::{Ending, Event, Sample};
use serde_json::{Value, json};

use super::{Cell, Columns, FORMAT, Format, VERSION};

pub struct Json<'a> {
    pub out: BufWriter<&'a mut dyn Write>,
    pub warnings: &'a [Value],
}

/// Writes the entries in their own order, which a `Value` would not keep.
fn object<'a>(out: &mut dyn Write, entries: impl Iterator<Item = (&'a str, Value)>) -> io::Result<()> {
    write!(out, "{{")?;
    for (position, (key, value)) in entries.enumerate() {
        write!(out, "{}{}:{value}", if position == 0 { "" } else { "," }, json!(key))?;
    }
    write!(out, "}}")
}

impl From<Cell<'_>> for Value {
    fn from(cell: Cell<'_>) -> Self {
        match cell {
            Cell::Int(value) if value.abs() < i64::MAX as f64 => json!(value as i64),
            Cell::Real(value) | Cell::Int(value) => json!(value),
            Cell::Bool(value) => json!(value),
            Cell::Variant(name) => json!(name),
        }
    }
}

impl Format for Json<'_> {
    fn header(&mut self, columns: &Columns<'_>) -> io::Result<()> {
        let model = json!(columns.network.name);
        let warnings = json!(self.warnings);
        writeln!(
            self.out,
            r#"{{"format":"{FORMAT}","version":{VERSION},"warnings":{warnings},"model":{model},"rows":["#
        )
    }

    fn row(&mut self, columns: &Columns<'_>, sample: &Sample<'_>) -> io::Result<()> {
        let out = &mut self.out;
        let (event, label) = columns.describe(sample.event);
        write!(out, r#"{{"time":{},"event":"{event}","label":{},"values":"#, json!(sample.values[0]), json!(label))?;
        object(out, columns.cells(sample).map(|(name, cell)| (name, cell.into())))?;
        write!(out, r#","locations":"#)?;
        object(out, columns.locations(sample).map(|(component, location)| (component, json!(location))))?;
        writeln!(out, "}}{}", if let Event::End = sample.event { "" } else { "," })
    }

    fn footer(&mut self, ending: &Ending, time: f64) -> io::Result<()> {
        let ending = json!({ "kind": ending.name(), "time": time, "message": ending.to_string() });
        writeln!(self.out, r#"],"ending":{ending}}}"#)?;
        self.out.flush()
    }
}
