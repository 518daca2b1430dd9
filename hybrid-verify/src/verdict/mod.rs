//! What the checker answers.

mod method;
mod proof;
mod reason;
mod results;

pub use method::{Method, ParseMethodError};
pub use proof::Proof;
pub use reason::{Cause, Reason};
pub use results::{Bounds, Extremum, Projection, SafeParameters, Unreached};

use std::fmt;

use crate::run::Counterexample;

/// The answer to a question about all runs of a model.
#[derive(Clone, Debug)]
#[must_use = "a verdict that nobody looks at proves nothing"]
pub enum Verdict {
    /// The claim holds.
    Safe(Proof),
    /// The claim fails in this run.
    Unsafe(Counterexample),
    /// The checker could not decide.
    Unknown(Reason),
}

impl Verdict {
    /// Whether the claim was proved.
    pub fn is_safe(&self) -> bool {
        matches!(self, Self::Safe(_))
    }

    /// Whether the claim was refuted.
    pub fn is_unsafe(&self) -> bool {
        matches!(self, Self::Unsafe(_))
    }

    /// The evidence, if the claim was proved.
    pub fn proof(&self) -> Option<&Proof> {
        if let Self::Safe(proof) = self { Some(proof) } else { None }
    }

    /// The run, if the claim was refuted.
    pub fn counterexample(&self) -> Option<&Counterexample> {
        if let Self::Unsafe(run) = self { Some(run) } else { None }
    }

    /// Why the checker could not decide, if so.
    pub fn reason(&self) -> Option<&Reason> {
        if let Self::Unknown(reason) = self { Some(reason) } else { None }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Safe(proof) => write!(f, "safe {proof}"),
            Self::Unsafe(run) => {
                match (run.loop_start(), run.steps().len()) {
                    (Some(_), _) => writeln!(f, "unsafe: this endless run breaks the claim")?,
                    (None, 0) => writeln!(f, "unsafe: the claim fails at the start")?,
                    (None, _) => writeln!(f, "unsafe: the claim fails at time {} of this run", run.end().time())?,
                }
                run.fmt(f)
            }
            Self::Unknown(reason) => write!(f, "unknown: {reason}"),
        }
    }
}
