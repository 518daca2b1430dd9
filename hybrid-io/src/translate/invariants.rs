//! Locations whose invariants are convex and not empty.
//!
//! A location becomes one for each convex case of its invariant. A run passes from one to another where they meet.

use std::sync::Arc;

use hybrid_core::expr::{Bound, Constraint, Formula};
use hybrid_core::model::{Component, ComponentId, Edge, Location, LocationId, Start, Urgency};
use hybrid_core::{ModelError, algebra};

use super::cases::{Case, cases, is_unsatisfiable};
use super::{Result, Task, linear, usage};
use crate::source::limits;

impl Task {
    /// No edge may be [`Urgency::WhenGuarded`], since one that can never land is dropped.
    pub fn split_invariants(&mut self) -> Result<()> {
        if self.needs_product()? {
            self.compose(&[])?;
        }
        let components = self.network.components.iter_mut();
        let successors = components.map(split).collect::<Result<Vec<_>>>()?;
        let in_any_piece = |id: ComponentId, old: LocationId| {
            Formula::any(successors[id.index()][old.index()].iter().map(|&new| Formula::At(id, new)))
        };
        self.forbidden = self.forbidden.as_ref().map(|states| states.replace_locations(&in_any_piece));
        Ok(())
    }

    /// Whether one automaton's jump could carry another from one case of an invariant to the next.
    fn needs_product(&self) -> Result<bool> {
        let network = &self.network;
        for id in network.component_ids() {
            for location in &network[id].locations {
                if pieces(location)?.len() < 2 {
                    continue;
                }
                let read = usage::variables([location.invariant.clone()], |_| true);
                let others = network.component_ids().filter(|&other| other != id);
                let mut changed =
                    others.flat_map(|other| usage::edges(&network[other])).flat_map(|edge| edge.update.changed());
                if changed.any(|variable| read.contains(&variable)) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

fn pieces(location: &Location) -> Result<Vec<Case>> {
    let mut found = cases(&location.invariant).map_err(|error| error.at(&location.origin))?;
    found.retain(|case| !algebra::is_empty(case.clone()));
    Ok(found)
}

/// Gives the new locations of each old one.
fn split(component: &mut Component) -> Result<Vec<Vec<LocationId>>> {
    let all_pieces = component.locations.iter().map(pieces).collect::<Result<Vec<_>>>()?;
    let mut unused = (0..).map(LocationId::new);
    let ids: Vec<Vec<_>> = all_pieces.iter().map(|own| unused.by_ref().take(own.len()).collect()).collect();

    let mut locations = Vec::new();
    let mut added_edges = 0;
    for ((old, own), own_ids) in component.locations.iter().zip(&all_pieces).zip(&ids) {
        let refuse = |cause: &str| {
            Err(ModelError::new(format!("the invariant of `{}` is not convex, and {cause}", old.name)).at(&old.origin))
        };
        let landings: usize = old.edges.iter().map(|edge| ids[edge.target.index()].len()).sum();
        added_edges += (own.len() * (landings + own.len().saturating_sub(1))).saturating_sub(old.edges.len());
        if added_edges > limits::SET_SIZE {
            let cause = format!("convex invariants would take more than {} further edges", limits::SET_SIZE);
            return Err(ModelError::new(cause).at(&old.origin));
        }
        for (piece, id) in own.iter().zip(own_ids) {
            let copies = |edge: &Edge| {
                ids[edge.target.index()].iter().map(|&target| Edge { target, ..edge.clone() }).collect::<Vec<_>>()
            };
            let mut edges: Vec<_> = old.edges.iter().flat_map(copies).collect();
            for (other, &target) in own.iter().zip(own_ids).filter(|(_, other)| *other != id) {
                if touches_from_outside(piece, other) {
                    return refuse("two of its parts touch where they share no state");
                }
                if !algebra::is_empty([&piece[..], other].concat()) {
                    edges.push(passage(old, target));
                }
            }
            locations.push(Location {
                name: old.name.clone(),
                invariant: linear::conjunction(piece),
                flow: old.flow.clone(),
                edges,
                origin: old.origin.clone(),
            });
        }
    }
    let starts = component.starts.iter().flat_map(|start| {
        ids[start.location.index()].iter().map(|&location| Start { location, condition: start.condition.clone() })
    });
    component.starts = starts.collect();
    component.locations = locations;
    Ok(ids)
}

/// Whether a delay could go from the open side of `piece` straight onto the border of `other`, and so never be in both.
fn touches_from_outside(piece: &Case, other: &Case) -> bool {
    let at_open_side = Formula::all([linear::conjunction(&linear::closure(piece)), !linear::conjunction(piece)]);
    let is_tight = |row: &Constraint| linear::to_formula(&Constraint { form: row.form.clone(), bound: Bound::Zero });
    let at_border = Formula::any(other.iter().map(is_tight));
    !is_unsatisfiable([at_open_side, linear::conjunction(other), at_border])
}

fn passage(from: &Location, target: LocationId) -> Edge {
    let origin = from.origin.clone();
    Edge { guard: Formula::TRUE, label: None, urgency: Urgency::Lazy, update: Arc::default(), target, origin }
}
