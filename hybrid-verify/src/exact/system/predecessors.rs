//! The sets that one jump comes from.

use std::sync::Arc;

use hybrid_core::model::EdgeId;

use super::effects::Outcome;
use super::successors::LOOKUP_WORK;
use super::{ANY, Edges, Entry, Mode, System};
use crate::limits::{Fallible, Meter};
use crate::polyhedra::{Direction, Polyhedron};

impl System {
    /// The values in `source` from which the jump leads into the set in `target`. The invariant is not applied.
    pub fn preimages(
        &self,
        (source, edges, target): (&Mode, &[EdgeId], &Mode),
        set: &Polyhedron,
        meter: &mut Meter<'_>,
    ) -> Fallible<Vec<Polyhedron>> {
        meter.charge(LOOKUP_WORK)?;
        let lands =
            |outcome: &&Outcome| outcome.slots.iter().all(|&(slot, value)| [ANY, value].contains(&target[slot]));
        let mut sets = Vec::new();
        for outcome in self.outcomes(edges, source)?.iter().filter(lands) {
            sets.extend(outcome.relation.image(set, Direction::Backward, meter)?);
        }
        Ok(sets)
    }

    /// Visits the states from which one jump leads into the set, in modes that fix no more than the jump needs.
    /// A jump that touches nothing that the set depends on is skipped, since it can only come from the set itself.
    pub fn for_each_predecessor(
        &self,
        mode: &Mode,
        set: &Polyhedron,
        meter: &mut Meter<'_>,
        mut visit: impl FnMut(&[EdgeId], &Mode, Polyhedron, &mut Meter<'_>) -> Fallible<()>,
    ) -> Fallible<()> {
        let network = self.network();
        let mut is_watched = vec![false; network.variables.len()];
        self.layout.explicit().for_each(|(slot, variable)| is_watched[variable.index()] = mode[slot] != ANY);
        let is_constrained = set.constrained_columns();
        self.layout.dimensions().for_each(|(column, variable)| is_watched[variable.index()] = is_constrained[column]);
        let watches_algebraic = self.algebraic.iter().any(|variable| is_watched[variable.index()]);
        let action = |edge: EdgeId| self.catalog.action_of(edge);
        let matters = |edge: EdgeId| {
            mode[edge.component.index()] != ANY
                || watches_algebraic
                || self.catalog[action(edge)].changed.iter().any(|variable| is_watched[variable.index()])
        };
        meter.charge(40 * mode.len() + 10 * self.layout.width())?;
        let mut undo = |edges: &[EdgeId]| {
            meter.charge(20 * edges.len())?;
            let mut source = mode.clone();
            let mut read = Vec::new();
            for &edge in edges {
                source[edge.component.index()] = edge.source.index() as u32;
                let changed = self.catalog[action(edge)].changed.iter();
                changed.filter_map(|&variable| self.layout.slot(variable)).for_each(|slot| source[slot] = ANY);
                read.extend_from_slice(&self.action_slots[action(edge).0 as usize]);
            }
            for source in self.fixings(&source, &read, meter)? {
                for preimage in self.preimages((&source, edges, mode), set, meter)? {
                    visit(edges, &source, preimage, meter)?;
                }
            }
            Ok(())
        };
        match self.lockstep() {
            Some(reached) => {
                reached.get(&self.locations_of(mode)).into_iter().flatten().try_for_each(|edges| undo(edges))
            }
            None => self.product.for_each_jump_into(network, mode, matters, undo),
        }
    }

    /// The bad states, in modes that fix no more than they need. In lockstep, that includes all the locations.
    pub fn bad_entries(&self, fix_all: bool, meter: &mut Meter<'_>) -> Fallible<Vec<Entry>> {
        let mut entries = Vec::new();
        for (mode, constraints) in self.bad_regions(meter)? {
            let Some(set) = Polyhedron::new(&constraints, meter)? else { continue };
            let open = self.locations_of(&mode);
            let combinations =
                self.lockstep().map_or(vec![&open], |all| all.keys().filter(|key| key.overlaps(&mode)).collect());
            for locations in combinations {
                let mut mode = mode.clone();
                mode[..self.layout.components].copy_from_slice(&locations[..self.layout.components]);
                meter.admit(entries.len() * set.bytes())?;
                entries.append(&mut self.settle(&mode, set.clone(), fix_all, meter)?);
            }
        }
        Ok(entries)
    }

    /// Splits a partly open set until each part fixes whatever drives or bounds the variables that it depends on, or
    /// everything if `fix_all`. Each part is cut down to the invariant and to the facts.
    pub fn settle(&self, mode: &Mode, set: Polyhedron, fix_all: bool, meter: &mut Meter<'_>) -> Fallible<Vec<Entry>> {
        let mut entries = Vec::new();
        let mut pending = vec![(mode.clone(), set)];
        while let Some((mode, set)) = pending.pop() {
            meter.charge(LOOKUP_WORK)?;
            let dynamics = self.dynamics(&mode)?;
            for set in dynamics.admitted(set, meter)? {
                let Some(set) = self.with_facts(set, meter)? else { continue };
                let is_constrained = set.constrained_columns();
                let drivers = self.layout.dimensions().filter(|(column, _)| is_constrained[*column]);
                let drivers = drivers.flat_map(|(_, variable)| self.drivers[variable.index()].iter().copied());
                let mut wanted =
                    self.slots_read_in(&mode).chain(drivers).chain(0..if fix_all { mode.len() } else { 0 });
                meter.admit((entries.len() + pending.len()) * set.bytes())?;
                match wanted.find(|&slot| mode[slot] == ANY) {
                    Some(slot) => pending
                        .extend(self.fixings(&mode, &[slot], meter)?.into_iter().map(|fixed| (fixed, set.clone()))),
                    None => entries.push(Entry {
                        edges: Edges::new(),
                        mode: mode.clone(),
                        dynamics: Arc::clone(&dynamics),
                        set,
                    }),
                }
            }
        }
        Ok(entries)
    }
}
