//! Why a run ended.

use std::fmt;

/// Why a run ended. The run up to that point is kept in every case.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Ending {
    /// Time reached the horizon.
    Horizon,
    /// The condition of [`stop_when`](super::Simulation::stop_when) holds.
    Stopped,
    /// The run breaks a claim: it was found by a falsification, or is a replayed counterexample.
    Violation,
    /// The model has finished: no time can pass, and no component has an edge left.
    Termination,
    /// No time can pass, and no edge can be taken.
    #[non_exhaustive]
    Timelock {
        /// The invariant, flow or urgent edge that stops time, and its place in the source.
        cause: String,
    },
    /// The jumps come ever faster, and their times converge.
    Zeno,
    /// The model switches back and forth while no time, or next to none, passes.
    Chatter,
    /// The equations could not be solved any further.
    #[non_exhaustive]
    Failure {
        /// The full name of the variable at fault.
        variable: String,
        /// When it happened.
        time: f64,
        /// What is wrong with the variable.
        cause: String,
    },
    /// The run took more steps than [`step_limit`](super::Simulation::step_limit) allows.
    StepLimit,
    /// The run needs more memory than [`memory_limit`](super::Simulation::memory_limit) allows, or than there is.
    MemoryLimit,
    /// The run took longer than [`timeout`](super::Simulation::timeout) allows.
    Timeout,
}

impl Ending {
    /// The kind of ending as traces spell it, such as `horizon` or `step-limit`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Horizon => "horizon",
            Self::Stopped => "stopped",
            Self::Violation => "violation",
            Self::Termination => "termination",
            Self::Timelock { .. } => "timelock",
            Self::Zeno => "zeno",
            Self::Chatter => "chatter",
            Self::Failure { .. } => "failure",
            Self::StepLimit => "step-limit",
            Self::MemoryLimit => "memory-limit",
            Self::Timeout => "timeout",
        }
    }
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Horizon => f.write_str("the horizon was reached"),
            Self::Stopped => f.write_str("the stop condition holds"),
            Self::Violation => f.write_str("the claim is broken"),
            Self::Termination => f.write_str("the model has terminated"),
            Self::Timelock { cause } => write!(f, "timelock: {cause}"),
            Self::Zeno => f.write_str("Zeno behaviour: the jumps come ever faster, and their times converge"),
            Self::Chatter => f.write_str("chatter: the model switches back and forth while no time passes"),
            Self::Failure { variable, time, cause } => write!(f, "`{variable}` fails at time {time}: {cause}"),
            Self::StepLimit => f.write_str("the step limit was reached"),
            Self::MemoryLimit => f.write_str("the memory limit was reached; stream the run, or shorten it"),
            Self::Timeout => f.write_str("the time limit was reached"),
        }
    }
}
