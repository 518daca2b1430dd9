//! What an engine with exact sets of states can do beyond deciding claims. The sets themselves stay inside it.

use hybrid_core::expr::Formula;
use hybrid_core::model::{EdgeId, LocationId, VarId};
use hybrid_core::{Model, Rational};

use super::{Budget, Claim, Engine};
use crate::limits::Meter;
use crate::run::Counterexample;
use crate::verdict::{Projection, Reason};

/// Takes a jump that some run takes, with the locations after it, and says whether more are wanted. A start has no
/// edges.
pub type Visit<'a> = &'a (dyn Fn(&[EdgeId], &[LocationId]) -> bool + Sync);

pub trait Symbolic: Engine {
    /// Whether the model is shown to have no initial state.
    fn lacks_start(&self, model: &Model, budget: Budget<'_>, meter: &mut Meter<'_>) -> bool;

    /// Visits as many of the reachable jumps as a short search finds.
    fn survey(&self, model: &Model, visit: Visit<'_>, horizon: Option<&Rational>, budget: Budget<'_>);

    /// The reachable states in two variables.
    fn project(
        &self,
        model: &Model,
        axes: [VarId; 2],
        horizon: Option<&Rational>,
        budget: Budget<'_>,
    ) -> Result<Projection, Reason>;

    /// All the values of its parameters that the model allows. Those that break the claim can then be removed.
    fn parameters<'a>(
        &self,
        model: &'a Model,
        claim: Claim<'a>,
        budget: Budget<'_>,
    ) -> Result<Box<dyn ParameterSet + 'a>, Reason>;

    /// Starts the search for the states that can wait until `clock`, which nothing reads, has advanced by `unit`.
    fn waiting<'a>(
        &self,
        model: &Model,
        clock: VarId,
        unit: Rational,
        horizon: Option<&Rational>,
        budget: Budget<'a>,
    ) -> Result<Box<dyn Waiting + 'a>, Reason>;
}

/// A set of parameter values that only shrinks.
pub trait ParameterSet {
    fn is_empty(&self) -> bool;

    fn formula(&self) -> Formula;

    /// A short expression for the user. It may also hold for values that the model does not allow.
    fn describe(&self, budget: Budget<'_>) -> Result<String, Reason>;

    /// Removes every value at which the jumps of this run lead into the bad set.
    fn remove_along(&mut self, run: &Counterexample, budget: Budget<'_>) -> Result<(), Reason>;

    /// Removes every value at which a superset of this model's reachable states meets the bad set.
    fn remove_unproved(&mut self, model: &Model, budget: Budget<'_>) -> Result<(), Reason>;

    /// Why [`remove_along`](Self::remove_along) may have removed safe values, if so.
    fn doubt(&self) -> Option<Reason>;
}

/// A growing set of states from which some run lets the unit of time pass, or reaches the horizon.
pub trait Waiting {
    /// Goes on for about this much work, and says whether the set is complete.
    fn extend(&mut self, work: u64) -> Result<bool, Reason>;

    /// Holds in all reachable states that are not known to be able to wait: for the whole unit, or else at all.
    fn stalled(&mut self, whole_unit: bool) -> Result<Formula, Reason>;
}
