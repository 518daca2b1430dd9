//! The parameter values at which a claim holds, by counterexample-guided synthesis (Frehse, Jha and Krogh, 2008).
//!
//! Each counterexample gives a path, and all the values at which that path leads into the bad set are removed. When
//! the rest is proved safe, it is exactly the safe set.

use hybrid_core::expr::Formula;
use hybrid_core::model::{Kind, VarId};
use hybrid_core::{Model, ModelError};

use super::{approximation, engines};
use crate::engine::{Budget, Claim, Engine, ParameterSet};
use crate::verdict::{Reason, SafeParameters, Verdict};

pub fn synthesize(model: &Model, claim: Claim<'_>, budget: Budget<'_>) -> Result<SafeParameters, ModelError> {
    let network = model.network();
    if network.variables.iter().all(|variable| variable.kind != Kind::Parameter) {
        let message = format!("`{}` leaves no parameter open, so there is nothing to synthesize", network.name);
        return Err(ModelError::new(message).at(&network[VarId::TIME].origin));
    }
    Ok(safe_values(model, claim, budget).unwrap_or_else(|reason| SafeParameters {
        text: "false".into(),
        model: model.clone(),
        region: Formula::FALSE,
        shortfall: Some(reason),
    }))
}

fn safe_values(model: &Model, claim: Claim<'_>, budget: Budget<'_>) -> Result<SafeParameters, Reason> {
    let engine = engines::symbolic()?;
    let under = approximation::under(model);
    let values = &mut *engine.parameters(&under, claim, budget)?;
    let shortfall = match remove_unsafe(engine, values, model, claim, budget.part(7, 8)) {
        Ok(()) => values.doubt(),
        Err(reason) => {
            values.remove_unproved(&restricted(model, values), budget).map_err(|_| reason.clone())?;
            Some(reason)
        }
    };
    Ok(SafeParameters { text: values.describe(budget)?, model: model.clone(), region: values.formula(), shortfall })
}

/// Removes unsafe values until all the rest are safe.
fn remove_unsafe(
    engine: &dyn Engine,
    values: &mut dyn ParameterSet,
    model: &Model,
    claim: Claim<'_>,
    budget: Budget<'_>,
) -> Result<(), Reason> {
    while !values.is_empty() {
        match approximation::decide(engine, &restricted(model, values), claim, budget).verdict {
            Verdict::Safe(_) => break,
            Verdict::Unsafe(run) => values.remove_along(&run, budget)?,
            Verdict::Unknown(reason) => return Err(reason),
        }
    }
    Ok(())
}

/// The model with only these values.
fn restricted(model: &Model, values: &dyn ParameterSet) -> Model {
    let mut network = model.network().clone();
    network.require_initially(values.formula());
    Model::new(network)
}
