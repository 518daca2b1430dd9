//! Urgent guards as invariants, for a tool whose only urgency is a location in which no time passes.
//!
//! No time passes in a location with urgent edges. It passes in further locations beside it, one for each convex set
//! in which no guard holds. Such a location is entered inside its set and left anywhere in the set's closure. Rates
//! are convex, so a straight line joins the two states, and only its end can lie outside the set.

use std::sync::Arc;

use hybrid_core::expr::{Bound, Formula};
use hybrid_core::model::{ComponentId, Edge, Location, LocationId, Urgency};

use super::cases::union;
use super::{Result, Task, linear, urgency};

impl Task {
    pub fn replace_urgency_with_locations(&mut self) -> Result<()> {
        self.drop_idle_urgency()?;
        if !urgency::is_used(&self.network) {
            return Ok(());
        }
        self.compose(&[])?;
        self.make_urgency_guarded()?;
        let locations = &mut self.network.components[0].locations;
        // For each added location: where it belongs, and whether its states are real ones.
        let mut added = Vec::new();
        for home in (0..locations.len()).map(LocationId::new) {
            let original = locations[home.index()].clone();
            if original.edges.iter().all(|edge| edge.urgency == Urgency::Lazy) {
                continue;
            }
            let mut edges: Vec<_> =
                original.edges.iter().map(|edge| Edge { urgency: Urgency::Lazy, ..edge.clone() }).collect();
            let silent = |guard, target| Edge {
                guard,
                label: None,
                urgency: Urgency::Lazy,
                update: Arc::default(),
                target,
                origin: original.origin.clone(),
            };
            for (entry, within, exit) in passages(&original).map_err(|error| error.at(&original.origin))? {
                let id = LocationId::new(locations.len());
                let invariant = Formula::all([original.invariant.clone(), within]);
                added.push((id, home, exit == Formula::TRUE));
                edges.push(silent(entry, id));
                let name = format!("{} wait", original.name);
                locations.push(Location { name, invariant, edges: vec![silent(exit, home)], ..original.clone() });
            }
            locations[home.index()] = Location { flow: Formula::FALSE, edges, ..original };
        }

        let at = |location| Formula::At(ComponentId::new(0), location);
        let beside = |home| added.iter().filter(move |entry| entry.1 == home).map(|entry| at(entry.0));
        let real = Formula::all(added.iter().filter(|entry| !entry.2).map(|entry| !at(entry.0)));
        let widened = |formula: &Formula| {
            formula.replace_locations(&|_, home| Formula::any([at(home)].into_iter().chain(beside(home))))
        };
        self.forbidden = self.forbidden.as_ref().map(|forbidden| Formula::all([widened(forbidden), real]));
        Ok(())
    }
}

/// The guard into each further location, its invariant, and the guard back.
fn passages(location: &Location) -> Result<Vec<(Formula, Formula, Formula)>> {
    let calm = urgency::calm_sets(location)?;
    let mut passages = Vec::new();
    for set in &calm {
        let inside = linear::conjunction(set);
        let closure = linear::conjunction(&linear::closure(set));
        passages.push((inside.clone(), closure.clone(), Formula::TRUE));
        // A run may also step from the closed side of one set straight into the open side of another.
        let closed = calm.iter().filter(|other| *other != set && other.iter().any(|row| row.bound != Bound::Positive));
        let closed: Vec<_> = closed.cloned().collect();
        if !closed.is_empty() && inside != closure {
            passages.push((union(&closed), closure, inside));
        }
    }
    Ok(passages)
}
