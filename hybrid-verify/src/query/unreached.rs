//! The locations and edges that no run reaches.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use hybrid_core::expr::Formula;
use hybrid_core::model::{ComponentId, EdgeId, LocationId, Network, Origin};
use hybrid_core::{Model, Rational};
use rustc_hash::FxHashSet;

use super::{approximation, engines, ghost};
use crate::engine::{Budget, Claim, Symbolic};
use crate::verdict::{Reason, Unreached, Verdict};

/// What is not yet known to be reached.
struct Missing {
    locations: BTreeSet<(ComponentId, LocationId)>,
    edges: BTreeSet<EdgeId>,
}

pub fn unreached(model: &Model, horizon: Option<&Rational>, budget: Budget<'_>) -> Unreached {
    let found = engines::symbolic().and_then(|engine| find(engine, model, horizon, budget));
    found.unwrap_or_else(|reason| Unreached { shortfall: Some(reason), ..Unreached::default() })
}

/// A survey reaches most of the model. Then each run into the rest shrinks it, until it is proved unreachable.
fn find(
    engine: &dyn Symbolic,
    model: &Model,
    horizon: Option<&Rational>,
    budget: Budget<'_>,
) -> Result<Unreached, Reason> {
    let network = model.network();
    let mut missing = survey(engine, &approximation::under(model), horizon, budget);
    while !missing.is_empty() {
        let mut watched = network.clone();
        let is_taken = ghost::add_flag(&mut watched, |id, _| missing.edges.contains(&id).then_some(true));
        let is_entered = missing.locations.iter().map(|&(component, location)| Formula::At(component, location));
        let bad = &Formula::any(is_entered.chain([ghost::has_value(is_taken, true)]));
        match approximation::decide(engine, &Model::new(watched), Claim { bad, horizon }, budget).verdict {
            Verdict::Safe(_) => break,
            Verdict::Unsafe(run) => {
                missing.remove(&[], &run.start().locations);
                run.steps().iter().for_each(|step| missing.remove(step.edges(), &step.state().locations));
            }
            Verdict::Unknown(reason) => {
                let Unreached { locations, edges, .. } = missing.describe(network);
                let names = [locations, edges].concat().join(", ");
                let message = format!("{}, so these may never be reached: {names}", reason.message());
                return Err(Reason::new(reason.cause(), message));
            }
        }
    }
    Ok(missing.describe(network))
}

fn survey(engine: &dyn Symbolic, model: &Model, horizon: Option<&Rational>, budget: Budget<'_>) -> Missing {
    let missing = Mutex::new(Missing::everything(model.network()));
    let visit = |edges: &[EdgeId], locations: &[LocationId]| {
        let mut missing = missing.lock().unwrap_or_else(PoisonError::into_inner);
        missing.remove(edges, locations);
        !missing.is_empty()
    };
    engine.survey(model, &visit, horizon, budget);
    missing.into_inner().unwrap_or_else(PoisonError::into_inner)
}

impl Missing {
    fn everything(network: &Network) -> Self {
        let of_component = |component: ComponentId| network[component].location_ids().map(move |at| (component, at));
        // Lowering makes up locations, whose names start with `#`, and edges that only ever stop time.
        let is_written =
            |&(component, location): &(ComponentId, LocationId)| !network[component][location].name.starts_with('#');
        let locations: BTreeSet<_> = network.component_ids().flat_map(of_component).filter(is_written).collect();
        let edges = locations.iter().flat_map(|&(component, source)| network.edges_from(component, source));
        let edges = edges.filter(|&edge| !network.is_bookkeeping(edge));
        let edges = edges.filter(|&edge| network[edge].update.relation != Formula::FALSE).collect();
        Self { locations, edges }
    }

    fn is_empty(&self) -> bool {
        self.locations.is_empty() && self.edges.is_empty()
    }

    fn remove(&mut self, edges: &[EdgeId], locations: &[LocationId]) {
        edges.iter().for_each(|edge| _ = self.edges.remove(edge));
        locations.iter().enumerate().for_each(|(index, &at)| _ = self.locations.remove(&(ComponentId::new(index), at)));
    }

    /// Names what the user wrote: a part that lowering has copied is reached if one of its copies is.
    fn describe(&self, network: &Network) -> Unreached {
        let everything = Self::everything(network);
        let location = |&(component, location): &(ComponentId, LocationId)| {
            (component, network.location_name(component, location), &network[component][location].origin)
        };
        let edge = |&edge: &EdgeId| (edge.component, network.edge_name(edge), &network[edge].origin);
        let locations = originals(&everything.locations, &self.locations, location);
        Unreached { locations, edges: originals(&everything.edges, &self.edges, edge), shortfall: None }
    }
}

fn originals<'a, T: Ord>(
    all: &BTreeSet<T>,
    missing: &BTreeSet<T>,
    identify: impl Fn(&T) -> (ComponentId, String, &'a Origin),
) -> Vec<String> {
    let mut seen: FxHashSet<_> =
        all.difference(missing).map(&identify).map(|(owner, _, origin)| (owner, origin)).collect();
    let firsts =
        missing.iter().map(&identify).filter(|(owner, _, origin)| seen.insert((*owner, origin)) || !origin.has_token());
    firsts.map(|(_, name, origin)| format!("{name} ({origin})")).collect()
}
