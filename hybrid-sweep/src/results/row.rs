//! One line of the table.

use hybrid_core::Rational;

use crate::finding::{Finding, Outcome};
use crate::space::Point;

/// What a sweep found at one point.
#[derive(Clone, Debug)]
pub struct Row {
    pub(crate) point: Point,
    pub(crate) finding: Finding,
}

impl Row {
    /// Where it was found.
    pub fn point(&self) -> &Point {
        &self.point
    }

    /// What was found.
    pub fn outcome(&self) -> Outcome {
        self.finding.outcome
    }

    /// In a safe row, the time up to which the claim was proved. There, `None` means for all time.
    pub fn horizon(&self) -> Option<&Rational> {
        self.finding.horizon.as_ref()
    }

    /// When the point's run ends, if it has one: a counterexample, a simulated run, or a falsification's closest.
    pub fn time(&self) -> Option<f64> {
        self.finding.time
    }

    /// The values of the [recorded](crate::Sweep::record) variables at that time. Without a run there are none.
    pub fn recorded(&self) -> &[f64] {
        &self.finding.recorded
    }

    /// Why the point is unknown or in error, or what to know before trusting it, such as that time stops.
    pub fn reason(&self) -> Option<&str> {
        self.finding.reason.as_deref()
    }
}
