//! What every reader shares: decoded text, places in it, and messages about those places.

mod budget;
mod decode;
mod diagnostic;
pub(crate) mod lexical;
pub(crate) mod limits;
pub(crate) mod number;
mod span;
mod standard_input;
mod warnings;

pub(crate) use budget::{Budget, Cost};
pub use diagnostic::Diagnostic;
pub(crate) use span::{LineCounter, Span};
pub(crate) use warnings::Warnings;

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use hybrid_core::model::Origin;

pub(crate) type Result<T, E = Diagnostic> = std::result::Result<T, E>;

/// The text of an input file, with the name that messages give it.
#[derive(Clone, Debug)]
pub struct Source {
    name: Arc<str>,
    text: String,
}

impl Source {
    /// Text that is already in memory.
    pub fn new(name: &str, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: decode::normalize(text.into()) }
    }

    /// Decodes UTF-8, UTF-16 or Latin-1, with or without a byte-order mark.
    pub fn from_bytes(name: &str, bytes: Vec<u8>) -> Result<Self, Diagnostic> {
        if bytes.len() > limits::FILE_BYTES {
            let cause = format!("the file is larger than the limit of {} MiB", limits::FILE_BYTES >> 20);
            return Err(Diagnostic::in_file(name, cause));
        }
        let text = decode::decode(bytes).map_err(|cause| Diagnostic::in_file(name, cause))?;
        Ok(Self::new(name, text))
    }

    /// Reads a file, and decodes it as [`Source::from_bytes`] does.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Diagnostic> {
        let name = path.as_ref().to_string_lossy();
        let bytes = read_just_past_limit(path.as_ref())
            .map_err(|error| Diagnostic::in_file(&name, format!("cannot read the file: {error}")))?;
        Self::from_bytes(&name, bytes)
    }

    /// The name that messages give the text.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text, in which every line ends in `\n` alone.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn span(&self, range: Range<usize>) -> Span<'_> {
        Span { source: self, start: range.start, end: range.end }
    }

    pub(crate) fn whole(&self) -> Span<'_> {
        self.span(0..self.text.len())
    }

    pub(crate) fn origin(&self, line: usize) -> Origin {
        Origin::new(self.name.clone(), u32::try_from(line).unwrap_or(u32::MAX))
    }
}

fn read_just_past_limit(path: &Path) -> io::Result<Vec<u8>> {
    let most = limits::FILE_BYTES as u64 + 1;
    let file = File::open(path)?;
    let mut bytes = Vec::with_capacity(file.metadata()?.len().min(most) as usize);
    file.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}
