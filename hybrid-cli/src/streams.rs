//! The name `-`, which stands for standard input or output. A command has each of them for one purpose only.

use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use hybrid_io::{Diagnostic, Source};

use crate::failure::Failure;

/// What standard input was read as, and its text, which a sweep asks for twice.
static INPUT: OnceLock<(String, Result<Source, Diagnostic>)> = OnceLock::new();
static IS_OUTPUT_TAKEN: AtomicBool = AtomicBool::new(false);

pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Reads a file or standard input. `role` says what it holds, as in "the model".
pub fn read(path: &Path, role: &str) -> Result<Source, Failure> {
    if !is_standard(path) {
        return Ok(Source::open(path)?);
    }
    match INPUT.get_or_init(|| (role.into(), Source::standard_input())) {
        (first, source) if first == role => Ok(source.clone()?),
        (first, _) => Err(Failure::Other(format!("standard input cannot hold both {first} and {role}"))),
    }
}

/// Keeps standard output for the content of one file.
pub fn take_output() -> Result<(), Failure> {
    match IS_OUTPUT_TAKEN.swap(true, Ordering::Relaxed) {
        true => Err(Failure::Other("only one output can be `-`".into())),
        false => Ok(()),
    }
}

pub fn is_output_taken() -> bool {
    IS_OUTPUT_TAKEN.load(Ordering::Relaxed)
}
