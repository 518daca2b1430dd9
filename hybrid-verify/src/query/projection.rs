//! The reachable states in two variables. It is for pictures, and decides nothing.

use hybrid_core::model::VarId;
use hybrid_core::{Model, Rational};

use super::{approximation, engines};
use crate::engine::Budget;
use crate::verdict::{Projection, Reason};

pub fn project(
    model: &Model,
    axes: [VarId; 2],
    horizon: Option<&Rational>,
    budget: Budget<'_>,
) -> Result<Projection, Reason> {
    let mut projection = engines::symbolic()?.project(model, axes, horizon, budget)?;
    projection.is_exact &= approximation::doubt(model.network()).is_none();
    Ok(projection)
}
