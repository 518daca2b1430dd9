//! The locations and edges that no run reaches.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use hybrid_core::Model;
use hybrid_core::expr::Formula;
use hybrid_core::model::{ComponentId, EdgeId, LocationId, Network, Origin};
use rustc_hash::FxHashSet;

use super::{approximation, ghost, safety};
use crate::exact::search::{Advance, Exploration, ForwardSpace, StateSpace};
use crate::exact::system::{Entry, Known, Mode, Visitor};
use crate::inquiry::Inquiry;
use crate::limits::{Fallible, Meter};
use crate::polyhedra::Polyhedron;
use crate::verdict::{Reason, Unreached, Verdict};

/// The work of the exact search that strikes off most of the model, before the rest is asked about.
const SURVEY_WORK: u64 = 1 << 26;

/// What is not yet known to be reached.
struct Missing {
    locations: BTreeSet<(ComponentId, LocationId)>,
    edges: BTreeSet<EdgeId>,
}

pub fn unreached(model: &Model, inquiry: Inquiry<'_>) -> Unreached {
    let network = model.network();
    let mut missing = survey(&approximation::under(model), inquiry);
    while !missing.is_empty() {
        let mut watched = network.clone();
        let is_taken =
            ghost::has_value(ghost::add_flag(&mut watched, |id, _| missing.edges.contains(&id).then_some(true)), true);
        let is_entered = missing.locations.iter().map(|&(component, location)| Formula::At(component, location));
        match safety::decide(&Model::new(watched), &Formula::any(is_entered.chain([is_taken])), inquiry).verdict {
            Verdict::Safe(_) => break,
            Verdict::Unsafe(run) => {
                missing.strike(&[], run.start().locations.iter().copied());
                run.steps()
                    .iter()
                    .for_each(|step| missing.strike(step.edges(), step.state().locations.iter().copied()));
            }
            Verdict::Unknown(reason) => {
                let Unreached { locations, edges, .. } = missing.describe(network);
                let message = format!(
                    "{}, so these may never be reached: {}",
                    reason.message(),
                    [locations, edges].concat().join(", ")
                );
                return Unreached { shortfall: Some(Reason::new(reason.cause(), message)), ..Unreached::default() };
            }
        }
    }
    missing.describe(network)
}

fn survey(model: &Model, inquiry: Inquiry<'_>) -> Missing {
    let missing = Mutex::new(Missing::everything(model.network()));
    if let Some(system) = inquiry.observe(model, &[]).ok().filter(|system| !system.is_relaxed()) {
        let (mut exploration, meter) = (Exploration::default(), &mut inquiry.with_work_limit(SURVEY_WORK).meter());
        let space = Survey { forward: ForwardSpace(&system), missing: &missing };
        while matches!(exploration.advance(&space, meter), Ok(Advance::Going))
            && exploration.bytes() < inquiry.limits.memory
            && missing.lock().is_ok_and(|missing| !missing.is_empty())
        {}
    }
    missing.into_inner().unwrap_or_else(PoisonError::into_inner)
}

struct Survey<'a> {
    forward: ForwardSpace<'a>,
    missing: &'a Mutex<Missing>,
}

impl Survey<'_> {
    fn strike(&self, entry: &Entry) {
        let locations = self.forward.0.layout.locations(&entry.mode).into_iter();
        self.missing.lock().unwrap_or_else(PoisonError::into_inner).strike(&entry.edges, locations);
    }
}

impl StateSpace for Survey<'_> {
    fn roots(&self, meter: &mut Meter<'_>) -> Fallible<Vec<Entry>> {
        self.forward.roots(meter).inspect(|entries| entries.iter().for_each(|entry| self.strike(entry)))
    }

    fn for_each_next(
        &self,
        mode: &Mode,
        set: &Polyhedron,
        _: Known<'_, '_>,
        meter: &mut Meter<'_>,
        visit: Visitor<'_>,
    ) -> Fallible<()> {
        self.forward.0.for_each_successor(mode, set, meter, &mut |entry, meter| {
            self.strike(&entry);
            visit(entry, meter)
        })
    }

    fn close(&self, entry: &Entry, meter: &mut Meter<'_>) -> Fallible<Vec<Polyhedron>> {
        self.forward.close(entry, meter)
    }
}

impl Missing {
    fn everything(network: &Network) -> Self {
        let of_component = |component: ComponentId| network[component].location_ids().map(move |it| (component, it));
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

    fn strike(&mut self, edges: &[EdgeId], locations: impl Iterator<Item = LocationId>) {
        edges.iter().for_each(|edge| _ = self.edges.remove(edge));
        locations.enumerate().for_each(|(index, it)| _ = self.locations.remove(&(ComponentId::new(index), it)));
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
