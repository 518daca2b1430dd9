//! The interface between the questions and the engines. An engine gets a model, a [`Claim`] and a [`Budget`].

mod budget;
mod settings;
mod symbolic;

pub(crate) use budget::Budget;
pub(crate) use settings::Settings;
pub use settings::{Progress, parse_size};
pub(crate) use symbolic::{ParameterSet, Symbolic, Visit, Waiting};

use hybrid_core::expr::{Formula, Relation, Term};
use hybrid_core::model::VarId;
use hybrid_core::{Model, Rational};

use crate::limits::{Fallible, Interrupt, Meter};
use crate::run::{Counterexample, replay};
use crate::verdict::{Cause, Method, Reason, Verdict};

/// The claim that no state in `bad` is reachable, up to the horizon if there is one.
#[derive(Clone, Copy)]
pub(crate) struct Claim<'a> {
    pub bad: &'a Formula,
    pub horizon: Option<&'a Rational>,
}

/// A verdict, and the work that it took.
pub(crate) struct Decision {
    pub verdict: Verdict,
    pub work: u64,
}

/// A value, and whether it is attained. Of two equal values, the attained one is the greater.
pub(crate) type Supremum = (Rational, bool);

/// Gives a value that runs with the jumps of this one attain or approach, or `None` if they exceed every value.
pub(crate) type PathBound<'a> = Box<dyn Fn(&Counterexample, &mut Meter<'_>) -> Fallible<Option<Supremum>> + 'a>;

/// A way to decide claims. Only the first two methods are required.
pub(crate) trait Engine: Sync {
    /// Whether the method, or else the form of the model, asks for this engine.
    fn is_called_for(&self, model: &Model, bad: &Formula, method: Method) -> bool;

    /// Safe must be proved, and the run of Unsafe confirmed. Every limit and failure ends in Unknown.
    fn decide(&self, model: &Model, claim: Claim<'_>, budget: Budget<'_>) -> Decision;

    /// Whether a run that was found in another model is shown to be a run of its present one.
    fn confirm(&self, run: &Counterexample, budget: Budget<'_>) -> Result<bool, Interrupt> {
        Ok(run.is_exact() && replay::is_run(run, &mut budget.meter())?)
    }

    /// Prepares to bound a quantity from above along the runs that [`decide`](Self::decide) finds.
    fn bound<'a>(
        &self,
        _: &Model,
        _: &'a Term,
        _horizon: Option<&Rational>,
        _: Budget<'_>,
    ) -> Result<PathBound<'a>, Reason> {
        Err(Reason::new(Cause::Unsupported, "this method cannot bound a quantity"))
    }

    /// The engine, if it can also compute with exact sets of states.
    fn symbolic(&self) -> Option<&dyn Symbolic> {
        None
    }

    /// Whether it refuses every claim that depends on a guard which is not linear.
    fn is_linear(&self) -> bool {
        false
    }
}

/// The states up to the horizon.
pub(crate) fn up_to(horizon: Option<&Rational>) -> Formula {
    horizon.map_or(Formula::TRUE, |last| Term::value(VarId::TIME).compare(Relation::AtMost, last.clone().into()))
}
