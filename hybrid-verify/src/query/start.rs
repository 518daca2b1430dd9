//! Whether the model has an initial state. Without one it has no run, and every claim would hold.

use hybrid_core::choices::for_each_choice;
use hybrid_core::expr::Formula;
use hybrid_core::model::{LocationId, VarId};
use hybrid_core::{Model, ModelError, Rational};

use super::engines;
use crate::certificate;
use crate::engine::{Budget, Claim};
use crate::run::semantics;
use crate::run::solve::{Solution, solve};
use crate::verdict::{Cause, Method, Reason, Verdict};

const WORK_FOR_FIRST_LOOK: u64 = 1 << 21;

/// What a short look has shown of the initial states.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    Found,
    Undecided,
}

impl Start {
    /// It is an error if the model plainly has no start.
    pub fn look_for(model: &Model, budget: Budget<'_>) -> Result<Self, ModelError> {
        let network = model.network();
        let meter = &mut budget.with_work_limit(WORK_FOR_FIRST_LOOK).meter();
        let options: Vec<Vec<LocationId>> =
            network.components.iter().map(|owner| owner.starts.iter().map(|start| start.location).collect()).collect();
        let search = for_each_choice(&options, &mut |locations: &[LocationId]| {
            meter.charge(100).map_err(Err)?;
            match solve(network, &semantics::start(network, locations), &|_| None, meter) {
                Ok(Solution::None) => Ok(()),
                other => Err(other),
            }
        });
        let exists = match search {
            Ok(()) => Some(false),
            Err(Ok(Solution::Found(_))) => Some(true),
            Err(Ok(_)) => {
                engines::symbolic().is_ok_and(|engine| engine.lacks_start(model, budget, meter)).then_some(false)
            }
            // A large box has too many corners for polyhedra, but not for the simplex method.
            Err(Err(_)) => certificate::has_start(network, &|| budget.limits.is_overdue()),
        };
        match exists {
            Some(true) => Ok(Self::Found),
            Some(false) => Err(has_none(model)),
            None => Ok(Self::Undecided),
        }
    }

    /// Lets a proof stand only once some initial state is known. If the first look found none, the engines seek one.
    pub fn qualify(self, verdict: Verdict, model: &Model, budget: Budget<'_>) -> Result<Verdict, ModelError> {
        if self == Self::Found || !verdict.is_safe() {
            return Ok(verdict);
        }
        let no_start = Claim { bad: &Formula::TRUE, horizon: Some(&Rational::ZERO) };
        let (_, decision) = engines::decide(model, no_start, Budget { method: Method::Auto, ..budget.uncertified() });
        match decision.verdict {
            Verdict::Unsafe(_) => Ok(verdict),
            Verdict::Safe(_) => Err(has_none(model)),
            Verdict::Unknown(reason) => {
                let message =
                    format!("no run breaks the claim, but no initial state was found either: {}", reason.message());
                let reason = Reason::new(Cause::Vacuous, message);
                Ok(Verdict::Unknown(reason.advising("give each variable a start value or a range with constant ends")))
            }
        }
    }
}

fn has_none(model: &Model) -> ModelError {
    let cause = "no start satisfies both the initial conditions and the invariants";
    ModelError::new(format!("`{}` has no initial state: {cause}", model.name()))
        .at(&model.network()[VarId::TIME].origin)
}
