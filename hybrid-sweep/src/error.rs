//! The error for a sweep that cannot be run or stored.

use std::{fmt, io};

use hybrid_core::ModelError;

pub(crate) type Result<T, E = SweepError> = std::result::Result<T, E>;

/// Why a sweep as a whole cannot go on: a mistake in its axes or settings, or a fault of one of its files.
///
/// What goes wrong at one point is no such error. It is that point's [`Row`](crate::Row).
#[derive(Clone, PartialEq, Eq)]
pub struct SweepError {
    message: String,
}

impl SweepError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into() }
    }

    /// `action` follows the word "cannot".
    pub(crate) fn cannot(action: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self::new(format!("cannot {action}: {cause}"))
    }
}

impl From<ModelError> for SweepError {
    fn from(error: ModelError) -> Self {
        Self::new(error.to_string())
    }
}

impl From<SweepError> for io::Error {
    fn from(error: SweepError) -> Self {
        Self::other(error)
    }
}

impl fmt::Display for SweepError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// The same as `Display`, so that `unwrap` in a test prints a readable message.
impl fmt::Debug for SweepError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for SweepError {}
