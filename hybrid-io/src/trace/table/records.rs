//! Splits a table's text into rows and fields.

use std::io::{Chain, Read, Take};

use csv::{Reader, ReaderBuilder, StringRecord};

use crate::source::{Diagnostic, Source, Span, limits};

/// Of those that fit equally well the first is taken, since a comma may also stand in a number.
const SEPARATORS: [u8; 3] = [b';', b'\t', b','];
/// The separator is told from this many rows.
const ROWS_SAMPLED: usize = 1000;
/// A row that is read after the text. A quote that is never closed swallows it, which the parser does not report.
const LAST_ROW: &[u8] = b"\n.";
/// Word processors and web pages write it for a hyphen.
pub const MINUS_SIGN: char = '\u{2212}';

pub struct Records<'a> {
    source: &'a Source,
    reader: Reader<Take<Chain<&'a [u8], &'a [u8]>>>,
    record: StringRecord,
}

/// One row, which may span lines.
pub struct Record<'a, 'b> {
    pub span: Span<'a>,
    /// Trimmed, and without the empty ones at the end.
    pub fields: Vec<&'b str>,
    /// Whether the table's separator divides it. If not, another one or spaces do.
    pub is_separated: bool,
}

impl<'a> Records<'a> {
    /// With the separator that sets the most numbers apart.
    pub fn of(source: &'a Source) -> Self {
        let best = SEPARATORS.into_iter().rev().max_by_key(|&separator| Self::new(source, separator).count_numbers());
        Self::new(source, best.unwrap_or(b','))
    }

    fn new(source: &'a Source, separator: u8) -> Self {
        let text = source.text().as_bytes().chain(LAST_ROW).take(0);
        let reader = ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text);
        Self { source, reader, record: StringRecord::new() }
    }

    fn count_numbers(mut self) -> usize {
        let is_number = |field: &&&str| field.replace(',', ".").parse::<f64>().is_ok();
        let mut count = 0;
        for _ in 0..ROWS_SAMPLED {
            let Ok(Some(record)) = self.next() else { break };
            count += if record.is_separated { record.fields.iter().filter(is_number).count() } else { 0 };
        }
        count
    }

    pub fn next(&mut self) -> Result<Option<Record<'a, '_>>, Diagnostic> {
        let text = self.source.text();
        let rest = text.get(self.reader.position().byte() as usize..).unwrap_or_default();
        let start = text.len() - rest.trim_start_matches('\n').len();
        if start == text.len() {
            return Ok(None);
        }
        // The parser is given no more than a row may have, so a long one takes no more memory than that.
        self.reader.get_mut().set_limit((rest.len() - text[start..].len() + limits::ROW_BYTES + 1) as u64);
        let read = self.reader.read_record(&mut self.record);
        let end = self.reader.position().byte() as usize;
        let span = self.source.span(start..start + text[start..].lines().next().unwrap_or_default().trim_end().len());
        if end > start + limits::ROW_BYTES {
            return Err(span.error(format!("the row is longer than {} MiB", limits::ROW_BYTES >> 20)));
        }
        if end > text.len() + 1 {
            return Err(span.error("a quote in this row is never closed"));
        }
        read.map_err(|error| span.error(error.to_string()))?;
        if span.text().starts_with("# ") && self.record.as_slice().contains('\n') {
            return Err(span.error("a quote in this comment is not closed on its line"));
        }
        let is_separated = self.record.len() > 1;
        let mut fields: Vec<&str> = if is_separated { self.record.iter().collect() } else { split(&self.record[0]) };
        fields.iter_mut().for_each(|field| *field = field.trim().trim_matches('"').trim());
        while fields.pop_if(|field| field.is_empty()).is_some() {}
        Ok(Some(Record { span, fields, is_separated }))
    }
}

fn split(line: &str) -> Vec<&str> {
    match SEPARATORS.map(char::from).into_iter().find(|&separator| line.trim().contains(separator)) {
        Some(separator) => line.split(separator).collect(),
        None => line.split_whitespace().collect(),
    }
}

impl Record<'_, '_> {
    pub fn is_comment(&self) -> bool {
        self.span.text().starts_with("# ")
    }

    /// How many fields begin as a number does.
    pub fn count_numeric(&self) -> usize {
        let is_numeric =
            |field: &&&str| field.trim_start_matches(['-', MINUS_SIGN, '+', '.']).starts_with(char::is_numeric);
        self.fields.iter().filter(is_numeric).count()
    }
}
