//! Why a part of a search has no result.

use hybrid_core::model::Origin;

use super::Interrupt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Interrupted(Interrupt),
    /// The model is beyond exact linear arithmetic, for this reason.
    Unsupported(Box<str>),
}

pub type Fallible<T> = Result<T, Stop>;

impl Stop {
    pub fn unsupported(origin: Option<&Origin>, cause: impl std::fmt::Display) -> Self {
        let place = origin.map_or_else(|| "the question".to_owned(), |origin| format!("an expression at {origin}"));
        Self::Unsupported(format!("{place} cannot be checked exactly: {cause}").into())
    }
}

impl From<Interrupt> for Stop {
    fn from(interrupt: Interrupt) -> Self {
        Self::Interrupted(interrupt)
    }
}
