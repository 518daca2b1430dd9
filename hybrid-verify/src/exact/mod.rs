//! The exact engine, for linear hybrid automata: symbolic reachability over polyhedra (Alur et al., 1995).
//!
//! `system` compiles a model, `search` explores it, and `path` turns a sequence of jumps into a run. Each of the other
//! modules does one job of the engine interface.

mod decide;
mod parameters;
mod path;
mod projection;
mod search;
mod survey;
mod system;
mod waiting;

use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::VarId;
use hybrid_core::{Model, Rational};

use self::parameters::Parameters;
use self::path::Path;
use self::system::{Slicing, System};
use self::waiting::WaitingSearch;
use crate::engine::{Budget, Claim, Decision, Engine, ParameterSet, PathBound, Supremum, Symbolic, Visit, Waiting};
use crate::limits::{Meter, Stop};
use crate::verdict::{Method, Projection, Reason, Verdict};

pub struct Exact;

impl Engine for Exact {
    fn is_called_for(&self, _: &Model, _: &Formula, method: Method) -> bool {
        method != Method::Flowpipes
    }

    fn decide(&self, model: &Model, claim: Claim<'_>, budget: Budget<'_>) -> Decision {
        let mut work = 0;
        let verdict = decide::search(model, claim, Slicing::Generous, budget, &mut work);
        Decision { verdict: verdict.unwrap_or_else(Verdict::Unknown), work }
    }

    fn bound<'a>(
        &self,
        model: &Model,
        term: &'a Term,
        horizon: Option<&Rational>,
        budget: Budget<'_>,
    ) -> Result<PathBound<'a>, Reason> {
        let mut watched = Vec::new();
        term.for_each_symbol(&mut |symbol| watched.push(symbol.variable()));
        let system = System::observing(model, &watched, horizon, budget)?;
        Ok(Box::new(move |run, meter| {
            let mut best = (term.evaluate(run.end()).map_err(|cause| Stop::unsupported(None, cause))?, true);
            if !system.is_relaxed() {
                for (mode, set) in Path::of(run, &system).ends(&system, meter)? {
                    let Some(suprema) = system.suprema(term, &mode, &set, meter)? else { return Ok(None) };
                    best = suprema.into_iter().fold(best, Supremum::max);
                }
            }
            Ok(Some(best))
        }))
    }

    fn symbolic(&self) -> Option<&dyn Symbolic> {
        Some(self)
    }

    fn is_linear(&self) -> bool {
        true
    }
}

impl Symbolic for Exact {
    fn lacks_start(&self, model: &Model, budget: Budget<'_>, meter: &mut Meter<'_>) -> bool {
        let system = System::observing(model, &[], None, budget);
        system.is_ok_and(|system| system.initial_entries(meter).is_ok_and(|entries| entries.is_empty()))
    }

    fn survey(&self, model: &Model, visit: Visit<'_>, horizon: Option<&Rational>, budget: Budget<'_>) {
        survey::survey(model, visit, horizon, budget);
    }

    fn project(
        &self,
        model: &Model,
        axes: [VarId; 2],
        horizon: Option<&Rational>,
        budget: Budget<'_>,
    ) -> Result<Projection, Reason> {
        projection::project(model, axes, horizon, budget)
    }

    fn parameters<'a>(
        &self,
        model: &'a Model,
        claim: Claim<'a>,
        budget: Budget<'_>,
    ) -> Result<Box<dyn ParameterSet + 'a>, Reason> {
        Ok(Box::new(Parameters::new(model, claim, budget)?))
    }

    fn waiting<'a>(
        &self,
        model: &Model,
        clock: VarId,
        unit: Rational,
        horizon: Option<&Rational>,
        budget: Budget<'a>,
    ) -> Result<Box<dyn Waiting + 'a>, Reason> {
        Ok(Box::new(WaitingSearch::new(model, clock, unit, horizon, budget)?))
    }
}
