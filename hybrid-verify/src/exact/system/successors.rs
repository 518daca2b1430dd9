//! The sets that one jump leads to.

use std::sync::Arc;

use hybrid_core::model::EdgeId;

use super::delays::Dynamics;
use super::effects::Outcome;
use super::layout::{ANY, Mode};
use super::{Edges, System};
use crate::limits::{Fallible, Meter};
use crate::polyhedra::{Constraints, Direction, Polyhedron, Premise};

/// The work of finding a jump's cases and the dynamics of its target, when they are cached.
pub(super) const LOOKUP_WORK: usize = 300;

/// A set of states just after a jump or at the start, before any delay. It satisfies the invariant.
pub struct Entry {
    /// Empty at the start.
    pub edges: Edges,
    pub mode: Mode,
    pub dynamics: Arc<Dynamics>,
    pub set: Polyhedron,
}

pub type Visitor<'a> = &'a mut dyn FnMut(Entry, &mut Meter<'_>) -> Fallible<()>;

/// The number of known sets that an image is tested against before it is computed.
const MOST_KNOWN: usize = 4;

/// Sets that a search already has in a mode, the likeliest to hold a new one first.
pub type Known<'a, 'b> = &'a dyn Fn(&Mode) -> Box<dyn Iterator<Item = &'b Constraints> + 'b>;

impl System {
    /// The initial states, with dead variables forgotten.
    pub fn initial_entries(&self, meter: &mut Meter<'_>) -> Fallible<Vec<Entry>> {
        let mut entries = Vec::new();
        for (mode, constraints) in &self.starts {
            let Some(set) = Polyhedron::new(constraints, meter)? else { continue };
            self.enter(&[], mode.clone(), set, meter, &mut |entry, _| {
                entries.push(entry);
                Ok(())
            })?;
        }
        Ok(entries)
    }

    /// Visits what each jump makes of the set, with dead variables forgotten.
    pub fn for_each_successor(
        &self,
        mode: &Mode,
        set: &Polyhedron,
        meter: &mut Meter<'_>,
        visit: Visitor<'_>,
    ) -> Fallible<()> {
        self.for_each_new_successor(mode, set, &|_| Box::new(std::iter::empty()), meter, visit)
    }

    /// Like [`for_each_successor`](Self::for_each_successor), but may leave out what a known set holds.
    pub fn for_each_new_successor(
        &self,
        mode: &Mode,
        set: &Polyhedron,
        known: Known<'_, '_>,
        meter: &mut Meter<'_>,
        visit: Visitor<'_>,
    ) -> Fallible<()> {
        meter.charge(20 * mode.len())?;
        let mut premise = set.has_many_generators().then(|| Premise::new(set));
        let admits = |edge, meter: &mut Meter<'_>| Ok(!set.plainly_misses(self.quick_guard(edge), meter)?);
        self.product.for_each_jump_from(self.network(), mode, meter, admits, |edges, meter| {
            meter.charge(LOOKUP_WORK)?;
            for outcome in self.outcomes(edges, mode)?.iter() {
                let target = self.target(mode, edges, outcome);
                if let Some(premise) = &mut premise
                    && self.lands_in_known(premise, outcome, target.clone(), known, meter)?
                {
                    continue;
                }
                if let Some(image) = outcome.relation.image(set, Direction::Forward, meter)? {
                    self.enter(edges, target, image, meter, visit)?;
                }
            }
            Ok(())
        })
    }

    fn lands_in_known(
        &self,
        premise: &mut Premise<'_>,
        outcome: &Outcome,
        mut target: Mode,
        known: Known<'_, '_>,
        meter: &mut Meter<'_>,
    ) -> Fallible<bool> {
        meter.charge(LOOKUP_WORK)?;
        self.forget_dead(&mut target);
        for set in known(&target).take(MOST_KNOWN) {
            if let [invariant] = &self.dynamics(&target)?.invariant[..]
                && premise.surely_leads_into(set, &outcome.relation, invariant, meter)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Visits what one jump makes of the set, with dead variables forgotten.
    pub fn for_each_image(
        &self,
        mode: &Mode,
        set: &Polyhedron,
        edges: &[EdgeId],
        meter: &mut Meter<'_>,
        visit: Visitor<'_>,
    ) -> Fallible<()> {
        meter.charge(LOOKUP_WORK)?;
        for outcome in self.outcomes(edges, mode)?.iter() {
            if let Some(image) = outcome.relation.image(set, Direction::Forward, meter)? {
                self.enter(edges, self.target(mode, edges, outcome), image, meter, visit)?;
            }
        }
        Ok(())
    }

    fn enter(
        &self,
        edges: &[EdgeId],
        mut mode: Mode,
        set: Polyhedron,
        meter: &mut Meter<'_>,
        visit: Visitor<'_>,
    ) -> Fallible<()> {
        meter.charge(LOOKUP_WORK)?;
        let dead = self.forget_dead(&mut mode);
        let dynamics = self.dynamics(&mode)?;
        for set in dynamics.admitted(set.freed(&dead, meter)?, meter)? {
            visit(Entry { edges: edges.into(), mode: mode.clone(), dynamics: Arc::clone(&dynamics), set }, meter)?;
        }
        Ok(())
    }

    /// Opens the slots of dead variables, and returns the columns of the others that are dead.
    pub fn forget_dead(&self, mode: &mut Mode) -> Vec<usize> {
        let live = self.uses.live(&mode[..self.layout.components]);
        self.layout.explicit().filter(|(_, id)| !live.contains(id.index())).for_each(|(slot, _)| mode[slot] = ANY);
        self.layout.dimensions().filter(|(_, id)| !live.contains(id.index())).map(|(column, _)| column).collect()
    }
}
