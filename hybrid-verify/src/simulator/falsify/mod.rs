//! The search for a run that breaks a claim.

mod monitor;
mod search;

use std::fmt;

use hybrid_core::Snapshot;

pub(super) use self::search::search;
use super::{Ending, Recording, Run};

/// What a search for a violation found: a run that breaks the claim, or else nothing, which means Unknown.
#[must_use = "a search that nobody looks at finds nothing"]
pub struct Falsification<S = Snapshot> {
    closest: Run<S>,
    distance: f64,
    runs: usize,
    limit: Option<Ending>,
}

pub(super) struct Findings {
    closest: Recording,
    distance: f64,
    runs: usize,
    /// The timeout that ended the search, or the memory limit that cut its violation short.
    limit: Option<Ending>,
}

impl<S> Falsification<S> {
    pub(super) fn new(Findings { closest, distance, runs, limit }: Findings) -> Self {
        Self { closest: Run::new(closest), distance, runs, limit }
    }

    /// A run that ends in the first state that breaks the claim. `None` means Unknown, and never Safe.
    pub fn violation(&self) -> Option<&Run<S>> {
        Some(&self.closest).filter(|run| *run.ending() == Ending::Violation)
    }

    /// The run that came closest to breaking the claim, or broke it.
    pub fn closest(&self) -> &Run<S> {
        &self.closest
    }

    /// How close it came: the sum of the amounts by which the comparisons of the bad set were missed, and a
    /// million for each wrong location.
    pub fn distance(&self) -> f64 {
        self.distance
    }

    /// How many runs the search made.
    pub fn runs(&self) -> usize {
        self.runs
    }
}

impl<S> Clone for Falsification<S> {
    fn clone(&self) -> Self {
        Self { closest: self.closest.clone(), limit: self.limit.clone(), ..*self }
    }
}

impl<S> fmt::Display for Falsification<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { distance, runs, .. } = self;
        match self.violation() {
            Some(run) => write!(f, "violated: the claim fails at time {} of a simulated run", run.end_time()),
            None if self.limit == Some(Ending::MemoryLimit) => f.write_str(
                "unknown: a simulated run breaks the claim, but is too long to keep within the memory limit",
            ),
            None => {
                let cut = if self.limit.is_some() { " before the time limit" } else { "" };
                write!(f, "unknown: no violation in {runs} simulated runs{cut}; the closest missed by {distance:.3e}")
            }
        }
    }
}

impl<S> fmt::Debug for Falsification<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
