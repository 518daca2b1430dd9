//! CSV with one header and no comments, so that any reader takes it. The first row's detail holds the version.

use std::io::{self, Write};

use hybrid_verify::simulator::{Ending, Event, Sample};

use super::{Cell, Columns, CsvWriter, FORMAT, Format, VERSION};

impl<W: Write> Format for CsvWriter<W> {
    fn header(&mut self, columns: &Columns<'_>) -> io::Result<()> {
        self.value("time")?;
        for name in columns.variables.iter().map(|&id| &columns.network[id].name) {
            self.text(if name == "time" { "model:time" } else { name })?;
        }
        columns.network.components.iter().try_for_each(|component| self.text(&format!("at:{}", component.name)))?;
        self.value("row:event")?;
        self.value("row:detail")?;
        self.end_row()
    }

    fn row(&mut self, columns: &Columns<'_>, sample: &Sample<'_>) -> io::Result<()> {
        self.value(format_args!("{:?}", sample.values[0]))?;
        columns.cells(sample).try_for_each(|(_, cell)| match cell {
            Cell::Real(value) => self.value(format_args!("{value:?}")),
            Cell::Int(value) => self.value(value),
            Cell::Bool(value) => self.value(value),
            Cell::Variant(name) => self.text(name),
        })?;
        columns.locations(sample).try_for_each(|(_, location)| self.text(location))?;
        let (event, label) = columns.describe(sample.event);
        self.value(event)?;
        match sample.event {
            Event::Start => self.value(format_args!("{FORMAT} {VERSION}"))?,
            // The footer completes the last row.
            Event::End => return Ok(()),
            _ => self.text(label.unwrap_or_default())?,
        }
        self.end_row()
    }

    fn footer(&mut self, ending: &Ending, _: f64) -> io::Result<()> {
        self.value(ending.name())?;
        self.end_row()?;
        self.flush()
    }
}
