//! The reachable states as they look in two variables. It is for pictures, and decides nothing.

use hybrid_core::expr::{Bound, Constraint, LinearForm, Symbol};
use hybrid_core::model::VarId;
use hybrid_core::{Model, Rational};

use super::approximation;
use crate::exact::search::{Advance, Exploration, ForwardSpace};
use crate::exact::system::{Mode, System};
use crate::inquiry::Inquiry;
use crate::limits::{Interrupt, Meter};
use crate::polyhedra::{Constraints, Polyhedron};
use crate::verdict::Reason;

/// A search that has expanded this many sets may never end, and has enough for a picture.
const MOST_SETS: u64 = 300;
const WORK: u64 = 200_000_000;

/// Convex sets in two variables.
#[derive(Clone, Debug)]
pub struct Projection {
    /// The constraints of each set.
    pub sets: Vec<Vec<Constraint>>,
    /// Whether every reachable state lies in one of them.
    pub is_complete: bool,
    /// Whether every point in them is reachable.
    pub is_exact: bool,
    /// The time up to which they were sought.
    pub horizon: Option<Rational>,
}

pub fn project(model: &Model, axes: [VarId; 2], inquiry: Inquiry<'_>) -> Result<Projection, Reason> {
    let system = inquiry.observe(model, &axes)?;
    let (mut search, meter) = (Exploration::default(), &mut inquiry.with_work_limit(WORK).halved().meter());
    let mut status = search.advance(&ForwardSpace(&system), meter).map_err(|stop| inquiry.explain(stop)).map(Some)?;
    while matches!(status, Some(Advance::Going)) && search.expanded() < MOST_SETS {
        status = search.advance(&ForwardSpace(&system), meter).ok();
    }
    let (mut sets, meter) = (Vec::new(), &mut inquiry.meter());
    for (mode, set) in search.sets() {
        sets.extend(shadow(&system, mode, set, axes, meter).map_err(|stop| inquiry.explain(stop))?);
    }
    Ok(Projection {
        sets,
        is_complete: matches!(status, Some(Advance::Closed)),
        is_exact: !system.is_relaxed() && approximation::doubt(model.network()).is_none(),
        horizon: inquiry.horizon.cloned(),
    })
}

fn shadow(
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
