//! Breadth-first exploration with subsumption, in either direction.
//!
//! A step takes a batch of sets through their jumps, or a batch of entries through their delays. It works in parallel
//! against the store as it stands, and then files the results in order.

use std::collections::VecDeque;

use super::batch::Batching;
use super::lineage::{Lineage, Node, NodeId};
use super::store::{Store, Stored};
use crate::exact::system::{Edges, Entry, Known, Mode, Visitor};
use crate::limits::{Fallible, Interrupt, Meter};
use crate::polyhedra::{BoundingBox, Constraints, Polyhedron};

/// A symbolic transition system, forward or backward.
pub trait StateSpace: Sync {
    fn roots(&self, meter: &mut Meter<'_>) -> Fallible<Vec<Entry>>;

    /// Visits the sets that are one jump away. It may leave out those that a known set holds.
    fn for_each_next(
        &self,
        mode: &Mode,
        set: &Polyhedron,
        known: Known<'_, '_>,
        meter: &mut Meter<'_>,
        visit: Visitor<'_>,
    ) -> Fallible<()>;

    /// Sets that hold the entry's, and are together closed under delays.
    fn close(&self, entry: &Entry, meter: &mut Meter<'_>) -> Fallible<Vec<Polyhedron>>;

    fn is_goal(&self, _: &Mode, _: &Polyhedron, _: &mut Meter<'_>) -> Fallible<bool> {
        Ok(false)
    }
}

pub enum Advance {
    Going,
    Closed,
    /// The modes from a root to a goal, each with the jump that led to it.
    Goal(Vec<(Edges, Mode)>),
}

#[derive(Default)]
pub struct Exploration {
    store: Store,
    lineage: Lineage,
    /// The sets of the last nodes, whose jumps are yet to be taken unless a later set has replaced them.
    pending: VecDeque<Option<Polyhedron>>,
    /// The entries whose delays are yet to be taken.
    arrivals: VecDeque<Arrival>,
    /// The first node that the arrivals have not been compared with.
    first_unseen: NodeId,
    waiting_bytes: usize,
    jump_batching: Batching,
    delay_batching: Batching,
    has_roots: bool,
    expanded: u64,
}

struct Arrival {
    parent: Option<NodeId>,
    entry: Entry,
    bounds: BoundingBox,
}

/// A set that delays reach from an arrival.
struct Reached {
    set: Polyhedron,
    stored: Stored,
}

impl Exploration {
    /// For a space in which a mode with open slots can contain another mode.
    pub fn with_nested_modes() -> Self {
        Self { store: Store::with_nested_modes(), ..Self::default() }
    }

    /// Does one step. After a goal, it cannot go on.
    pub fn advance(&mut self, space: &dyn StateSpace, meter: &mut Meter<'_>) -> Fallible<Advance> {
        if !self.has_roots {
            let roots = space.roots(meter)?.into_iter().map(|entry| Arrival::new(None, entry, meter));
            self.receive(roots.collect::<Result<_, _>>()?);
            self.has_roots = true;
        } else if self.arrivals.is_empty() {
            self.take_jumps(space, meter)?;
        } else if let Some(goal) = self.take_delays(space, meter)? {
            return Ok(Advance::Goal(self.path_to(&self.arrivals[goal])));
        }
        Ok(if self.pending.is_empty() && self.arrivals.is_empty() { Advance::Closed } else { Advance::Going })
    }

    pub fn expanded(&self) -> u64 {
        self.expanded
    }

    pub fn bytes(&self) -> usize {
        self.store.bytes() + self.lineage.bytes() + self.waiting_bytes * 3 / 2
    }

    pub fn sets(&self) -> impl Iterator<Item = (&Mode, &Constraints)> {
        self.store.sets()
    }

    pub fn into_sets(self) -> Vec<(Mode, Constraints)> {
        self.store.into_sets()
    }

    fn take_jumps(&mut self, space: &dyn StateSpace, meter: &mut Meter<'_>) -> Fallible<()> {
        let before = meter.spent();
        let first_pending = self.first_pending();
        let waiting = (first_pending..).zip(&self.pending).filter_map(|(node, set)| Some((node, set.as_ref()?)));
        let batch: Vec<(NodeId, &Polyhedron)> = waiting.take(self.jump_batching.size(meter.left())).collect();
        let found = meter.map(&batch, |&(node, set), meter| self.arrivals_from(space, node, set, meter))?;

        let size = batch.len();
        let taken = batch.last().map_or(self.pending.len(), |last| last.0 + 1 - first_pending);
        self.waiting_bytes -= self.pending.drain(..taken).flatten().map(|set| set.bytes()).sum::<usize>();
        found.into_iter().for_each(|arrivals| self.receive(arrivals));
        self.jump_batching.record(size, meter.spent() - before);
        self.expanded += size as u64;
        Ok(())
    }

    fn arrivals_from(
        &self,
        space: &dyn StateSpace,
        node: NodeId,
        set: &Polyhedron,
        meter: &mut Meter<'_>,
    ) -> Fallible<Vec<Arrival>> {
        let mode = self.store.mode(self.lineage.mode_of(node));
        let mut arrivals = Vec::new();
        space.for_each_next(mode, set, &|mode| Box::new(self.store.newest_in(mode)), meter, &mut |entry, meter| {
            let arrival = Arrival::new(Some(node), entry, meter)?;
            if !self.is_covered(&arrival, 0, meter)? {
                meter.admit(arrivals.len() * arrival.entry.set.bytes())?;
                arrivals.push(arrival);
            }
            Ok(())
        })?;
        Ok(arrivals)
    }

    fn receive(&mut self, arrivals: Vec<Arrival>) {
        self.waiting_bytes += arrivals.iter().map(|arrival| arrival.entry.set.bytes()).sum::<usize>();
        self.arrivals.extend(arrivals);
        self.first_unseen = self.lineage.len();
    }

    /// Gives the position of the first arrival from which a goal is reached, if there is one.
    fn take_delays(&mut self, space: &dyn StateSpace, meter: &mut Meter<'_>) -> Fallible<Option<usize>> {
        let before = meter.spent();
        let batch: Vec<&Arrival> = self.arrivals.iter().take(self.delay_batching.size(meter.left())).collect();
        let found = meter.map(&batch, |arrival, meter| self.reached_from(space, arrival, meter))?;
        if let Some(goal) = found.iter().position(Option::is_none) {
            return Ok(Some(goal));
        }
        let size = found.len();
        let first_new = self.lineage.len();
        for sets in found.into_iter().flatten() {
            let Some(arrival) = self.arrivals.pop_front() else { break };
            self.waiting_bytes -= arrival.entry.set.bytes();
            meter.without_allowance(|meter| {
                sets.into_iter().try_for_each(|reached| self.file(&arrival, reached, first_new, meter))
            })?;
        }
        self.delay_batching.record(size, meter.spent() - before);
        Ok(None)
    }

    /// Gives `None` if a goal is reached.
    fn reached_from(
        &self,
        space: &dyn StateSpace,
        arrival: &Arrival,
        meter: &mut Meter<'_>,
    ) -> Fallible<Option<Vec<Reached>>> {
        let mut reached = Vec::new();
        if !self.is_covered(arrival, self.first_unseen, meter)? {
            for set in space.close(&arrival.entry, meter)? {
                if space.is_goal(&arrival.entry.mode, &set, meter)? {
                    return Ok(None);
                }
                meter.charge(200 + set.bytes() / 16)?;
                let stored = Stored { bounds: set.bounding_box(meter)?, constraints: set.constraints(), node: 0 };
                reached.push(Reached { set, stored });
            }
        }
        Ok(Some(reached))
    }

    /// The stored sets are together closed under delays, so an entry that one of them holds adds nothing.
    fn is_covered(&self, arrival: &Arrival, since: NodeId, meter: &mut Meter<'_>) -> Result<bool, Interrupt> {
        Ok(since < self.lineage.len()
            && self.store.covers((&arrival.entry.mode, &arrival.entry.set, &arrival.bounds), since, meter)?)
    }

    fn file(
        &mut self,
        arrival: &Arrival,
        reached: Reached,
        first_new: NodeId,
        meter: &mut Meter<'_>,
    ) -> Result<(), Interrupt> {
        let Reached { set, stored } = reached;
        let Entry { edges, mode, .. } = &arrival.entry;
        if self.store.covers((mode, &set, &stored.bounds), first_new, meter)? {
            return Ok(());
        }
        meter.charge(200)?;
        let first_pending = self.first_pending();
        let mode = self.store.number(mode.clone());
        let node = self.lineage.add(Node { parent: arrival.parent, edges: edges.clone(), mode });
        self.store.insert(mode, Stored { node, ..stored }, first_pending, |old, new| {
            meter.charge(4)?;
            let slot = &mut self.pending[old.node - first_pending];
            let Some(waiting) = slot.as_ref().filter(|_| old.bounds.is_within(&new.bounds)) else { return Ok(false) };
            let is_obsolete = waiting.is_within(&new.constraints, meter)?;
            self.waiting_bytes -= slot.take_if(|_| is_obsolete).map_or(0, |set| set.bytes());
            Ok(is_obsolete)
        })?;
        self.waiting_bytes += set.bytes();
        self.pending.push_back(Some(set));
        Ok(())
    }

    fn first_pending(&self) -> NodeId {
        self.lineage.len() - self.pending.len()
    }

    fn path_to(&self, goal: &Arrival) -> Vec<(Edges, Mode)> {
        let earlier =
            self.lineage.ancestry(goal.parent).map(|node| (node.edges.clone(), self.store.mode(node.mode).clone()));
        let mut path: Vec<_> =
            [(goal.entry.edges.clone(), goal.entry.mode.clone())].into_iter().chain(earlier).collect();
        path.reverse();
        path
    }
}

impl Arrival {
    fn new(parent: Option<NodeId>, entry: Entry, meter: &mut Meter<'_>) -> Result<Self, Interrupt> {
        Ok(Self { parent, bounds: entry.set.bounding_box(meter)?, entry })
    }
}
