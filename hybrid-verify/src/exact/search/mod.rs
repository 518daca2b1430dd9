//! The methods that decide whether a bad state is reachable, and the portfolio that runs them side by side.

mod backward;
mod batch;
mod exploration;
mod forward;
mod hulls;
mod lineage;
mod portfolio;
mod predicates;
mod store;

pub use exploration::{Advance, Exploration, StateSpace};
pub use forward::ForwardSpace;
pub use portfolio::{Finding, Portfolio};

use crate::certificate::Invariant;
use crate::engine::Budget;
use crate::exact::path::Path;
use crate::exact::system::{Mode, System};
use crate::limits::{Fallible, Meter};
use crate::polyhedra::Constraints;
use crate::verdict::{Cause, Method, Reason};

/// Sets that hold all reachable states of a system without a bad set, and are closed under jumps and delays.
pub fn reachable(
    system: &System,
    budget: Budget<'_>,
    admits: fn(Method) -> bool,
) -> Result<Vec<(Mode, Constraints)>, Reason> {
    match Portfolio::new(system, budget, admits).run()? {
        Finding::Closed(_, Cover::Reachable(sets)) => Ok(sets),
        _ => Err(Reason::new(Cause::Inconclusive, "the reachable states could not be bounded")),
    }
}

/// Where a search stands after a step.
pub enum Status {
    Going,
    /// It has found an inductive invariant.
    Closed,
    /// The bad set is reachable along this path.
    Reached(Path),
    /// Its abstraction is too coarse, and cannot be refined.
    TooCoarse,
}

/// One method at work on one system.
trait Search: Send {
    /// Does a small amount of work. A step that runs out of its allowance changes nothing, and can be tried again.
    fn step(&mut self, system: &System, meter: &mut Meter<'_>) -> Fallible<Status>;

    /// How many sets it has explored.
    fn steps(&self) -> u64;

    fn bytes(&self) -> usize;

    /// The result, after [`Status::Closed`].
    fn into_cover(self: Box<Self>) -> Cover;
}

/// The sets with which a search has closed.
pub enum Cover {
    /// They hold all reachable states.
    Reachable(Vec<(Mode, Constraints)>),
    /// They hold all states from which a bad one is reachable.
    Coreachable(Vec<(Mode, Constraints)>),
}

impl Cover {
    pub fn to_invariant(&self, system: &System) -> Invariant {
        match self {
            Self::Reachable(sets) => system.invariant_within(sets),
            Self::Coreachable(sets) => system.invariant_outside(sets),
        }
    }
}
