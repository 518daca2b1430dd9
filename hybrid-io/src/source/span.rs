//! Places in a source's text.

use std::ops::Range;

use hybrid_core::model::Origin;

use super::{Diagnostic, Source};

/// A stretch of a source's text.
#[derive(Clone, Copy)]
pub(crate) struct Span<'a> {
    pub source: &'a Source,
    pub start: usize,
    pub end: usize,
}

impl<'a> Span<'a> {
    pub fn text(self) -> &'a str {
        &self.source.text[self.start..self.end]
    }

    /// The stretch at these offsets within this one.
    pub fn part(self, range: Range<usize>) -> Self {
        Self { start: self.start + range.start, end: self.start + range.end, ..self }
    }

    /// Up to the first `mark`, or else all.
    pub fn before(self, mark: char) -> Self {
        self.text().find(mark).map_or(self, |length| self.part(0..length))
    }

    pub fn trimmed(self) -> Self {
        let start = self.end - self.text().trim_start().len();
        Self { start, end: start + self.text().trim().len(), ..self }
    }

    pub fn error(self, cause: impl Into<String>) -> Diagnostic {
        Diagnostic::at(self, cause.into())
    }

    pub fn origin(self) -> Origin {
        LineCounter::new(self.source).origin(self.start)
    }
}

/// Finds the lines of ascending offsets in one pass over the text.
pub(crate) struct LineCounter<'a> {
    source: &'a Source,
    offset: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    pub fn new(source: &'a Source) -> Self {
        Self { source, offset: 0, line: 1 }
    }

    pub fn origin(&mut self, offset: usize) -> Origin {
        self.line += memchr::memchr_iter(b'\n', &self.source.text.as_bytes()[self.offset..offset]).count();
        self.offset = offset;
        self.source.origin(self.line)
    }
}
