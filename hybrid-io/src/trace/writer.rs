//! Writes CSV in which a spreadsheet takes no name for a formula.

use std::fmt::{Display, Write as _};
use std::io::{self, Write};

/// A spreadsheet reads a cell that starts with this as text.
const GUARD: char = '\'';

/// Writes fields and rows. Every row must have as many fields as the first.
pub struct CsvWriter<W: Write> {
    writer: csv::Writer<W>,
    field: String,
}

impl<W: Write> CsvWriter<W> {
    /// It has a buffer of its own.
    pub fn new(out: W) -> Self {
        Self { writer: csv::Writer::from_writer(out), field: String::new() }
    }

    /// Writes a number, or other text that does not come from the user.
    pub fn value(&mut self, value: impl Display) -> io::Result<()> {
        self.field.clear();
        write!(self.field, "{value}").map_err(io::Error::other)?;
        self.writer.write_field(&self.field).map_err(to_io)
    }

    /// Writes a name or a message, after an apostrophe if it starts as a formula does.
    pub fn text(&mut self, text: &str) -> io::Result<()> {
        if needs_guard(text) { self.value(format_args!("{GUARD}{text}")) } else { self.value(text) }
    }

    /// Ends the row.
    pub fn end_row(&mut self) -> io::Result<()> {
        self.writer.write_record(None::<&str>).map_err(to_io)
    }

    /// Writes what is left in the buffer.
    pub fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Text that already has a guard gets another, so that taking one off always gives the text back.
fn needs_guard(text: &str) -> bool {
    text.trim_start_matches(GUARD).trim_start().starts_with(['=', '+', '-', '@'])
}

/// The text that [`CsvWriter::text`] was given.
pub fn without_guard(field: &str) -> &str {
    field.strip_prefix(GUARD).filter(|text| needs_guard(text)).unwrap_or(field)
}

/// Keeps the kind of the error, by which callers know a closed pipe.
fn to_io(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}
