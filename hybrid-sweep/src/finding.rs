//! What is found at one point.

use std::fmt;

use hybrid_core::Rational;
use hybrid_core::model::VarId;

/// A longer reason is cut off, in characters.
const LONGEST_REASON: usize = 2000;

/// The kind of a [`Row`](crate::Row). Only a check gives the first two, and only a simulated run the next two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The claim is proved, up to the row's [horizon](crate::Row::horizon).
    Safe,
    /// The checker has a run that breaks the claim.
    Unsafe,
    /// A simulated run breaks the claim.
    Violated,
    /// One simulated run came to its end without breaking the claim. That proves nothing about others.
    Passed,
    /// A check was not decided, a run ended early, or a falsification found nothing.
    Unknown,
    /// The model or the claim has a mistake at this point, or the work on it panicked.
    Error,
}

impl Outcome {
    /// Every outcome, in the order of a summary.
    pub const ALL: &[Self] = &[Self::Safe, Self::Unsafe, Self::Violated, Self::Passed, Self::Unknown, Self::Error];

    /// As tables spell it, such as `safe`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Safe => "safe",
            Self::Unsafe => "unsafe",
            Self::Violated => "violated",
            Self::Passed => "passed",
            Self::Unknown => "unknown",
            Self::Error => "error",
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A row without its point.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub outcome: Outcome,
    pub horizon: Option<Rational>,
    pub time: Option<f64>,
    /// Empty if there is no run.
    pub recorded: Vec<f64>,
    pub reason: Option<String>,
}

impl Finding {
    pub fn new(outcome: Outcome) -> Self {
        Self { outcome, horizon: None, time: None, recorded: Vec::new(), reason: None }
    }

    pub fn explained(outcome: Outcome, reason: impl ToString) -> Self {
        let reason: String = reason.to_string().chars().take(LONGEST_REASON).collect();
        Self { reason: Some(reason).filter(|reason| !reason.is_empty()), ..Self::new(outcome) }
    }

    /// With the last state of its run.
    pub fn ending_in(self, recorded: &[VarId], value: impl Fn(VarId) -> f64) -> Self {
        Self { time: Some(value(VarId::TIME)), recorded: recorded.iter().copied().map(value).collect(), ..self }
    }
}
