//! Text from standard input.

use std::io::{self, Read};

use super::{Diagnostic, Source, limits};

impl Source {
    /// Reads standard input to its end, as [`Source::open`] reads a file.
    #[doc(hidden)]
    pub fn standard_input() -> Result<Self, Diagnostic> {
        const NAME: &str = "<stdin>";
        let mut bytes = Vec::new();
        let read = io::stdin().take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes);
        read.map_err(|error| Diagnostic::in_file(NAME, format!("cannot read it: {error}")))?;
        Self::from_bytes(NAME, bytes)
    }
}
