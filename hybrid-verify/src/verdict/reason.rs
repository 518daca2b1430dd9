//! Why the checker could not decide.

use std::fmt;

/// Why the checker could not decide, and what to try.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reason {
    cause: Cause,
    message: String,
    /// Where the findings begin in the message.
    plain_length: usize,
    advice: Option<&'static str>,
}

/// The kind of a [`Reason`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// The time limit passed.
    Timeout,
    /// The memory limit was reached.
    MemoryLimit,
    /// The step limit was reached.
    StepLimit,
    /// The model or the question is beyond what the checker decides.
    Unsupported,
    /// The search ended with neither a proof nor a run that could be confirmed.
    Inconclusive,
    /// The model has no run that the claim speaks of.
    Vacuous,
}

impl Reason {
    pub(crate) fn new(cause: Cause, message: impl Into<String>) -> Self {
        let message: String = message.into();
        Self { cause, plain_length: message.len(), message, advice: None }
    }

    /// With a finding about the claim, such as how far it is proved.
    pub(crate) fn with_finding(self, finding: &str) -> Self {
        Self { message: format!("{}; {finding}", self.message), ..self }
    }

    /// For another model than the one that the findings speak of.
    pub(crate) fn without_findings(mut self) -> Self {
        self.message.truncate(self.plain_length);
        self
    }

    /// With this advice in place of the usual one for its cause.
    pub(crate) fn advising(self, advice: &'static str) -> Self {
        Self { advice: Some(advice), ..self }
    }

    /// The kind of reason.
    pub fn cause(&self) -> Cause {
        self.cause
    }

    /// What happened.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What to try.
    pub fn advice(&self) -> &'static str {
        if let Some(advice) = self.advice {
            return advice;
        }
        match self.cause {
            Cause::Timeout => "raise the timeout, give a horizon, or bound any variable that grows without limit",
            Cause::MemoryLimit => "raise the memory limit, give a horizon, or check a smaller instance",
            Cause::StepLimit => "raise the step limit, or give a horizon",
            Cause::Unsupported => "restate that part with linear constraints and rates between constant bounds",
            Cause::Inconclusive => "leave the choice of method to the checker, or give a horizon",
            Cause::Vacuous => "let time pass where the model ends, or ask about reachable states instead",
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\nhelp: {}", self.message, self.advice())
    }
}
