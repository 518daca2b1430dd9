//! The reachable states as they look in two variables. It is for pictures, and decides nothing.

use hybrid_core::expr::{Bound, Constraint, LinearForm, Symbol};
use hybrid_core::model::VarId;
use hybrid_core::{Model, Rational};

use super::search::{Advance, Exploration, ForwardSpace};
use super::system::{Mode, System};
use crate::engine::Budget;
use crate::limits::{Interrupt, Meter};
use crate::polyhedra::{Constraints, Polyhedron};
use crate::verdict::{Projection, Reason};

/// A search that has expanded this many sets may never end, and has enough for a picture.
const MOST_SETS: u64 = 300;
const WORK: u64 = 200_000_000;

pub fn project(
    model: &Model,
    axes: [VarId; 2],
    horizon: Option<&Rational>,
    budget: Budget<'_>,
) -> Result<Projection, Reason> {
    let system = System::observing(model, &axes, horizon, budget)?;
    let mut search = Exploration::default();
    let meter = &mut budget.with_work_limit(WORK).halved().meter();
    let mut status = search.advance(&ForwardSpace(&system), meter).map_err(|stop| budget.explain(stop)).map(Some)?;
    while matches!(status, Some(Advance::Going)) && search.expanded() < MOST_SETS {
        status = search.advance(&ForwardSpace(&system), meter).ok();
    }
    let mut sets = Vec::new();
    let meter = &mut budget.meter();
    for (mode, set) in search.sets() {
        sets.extend(project_set(&system, mode, set, axes, meter).map_err(|stop| budget.explain(stop))?);
    }
    Ok(Projection {
        sets,
        is_complete: matches!(status, Some(Advance::Closed)),
        is_exact: !system.is_relaxed(),
        horizon: horizon.cloned(),
    })
}

fn project_set(
    system: &System,
    mode: &Mode,
    set: &Constraints,
    axes: [VarId; 2],
    meter: &mut Meter<'_>,
) -> Result<Option<Vec<Constraint>>, Interrupt> {
    let Some(set) = Polyhedron::new(set, meter)? else { return Ok(None) };
    let hidden: Vec<_> =
        system.layout.dimensions().filter(|(_, id)| !axes.contains(id)).map(|(column, _)| column).collect();
    let region = system.layout.region(mode, &set.freed(&hidden, meter)?.constraints());
    let fixed = region.values.into_iter().filter(|(id, _)| axes.contains(id)).map(|(id, value)| Constraint {
        form: LinearForm::from(Symbol::Value(id)).plus(&(-value).into()),
        bound: Bound::Zero,
    });
    Ok(Some(fixed.chain(region.constraints).collect()))
}
