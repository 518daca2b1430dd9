//! Forward search with one convex set of entries for each mode, and widening (Cousot and Halbwachs, 1978).

use std::collections::VecDeque;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::batch::Batching;
use super::lineage::{Lineage, Node, NodeId};
use super::{Cover, Search, Status};
use crate::exact::path::Path;
use crate::exact::system::{Dynamics, Edges, Entry, Known, Mode, System};
use crate::limits::{Fallible, Interrupt, Meter, Stop};
use crate::polyhedra::{Constraints, Direction, Polyhedron};

/// A longer delay before widening costs as much as the plain convex hull.
const LONGEST_PATIENCE: u32 = 64;

/// How two sets become one.
#[derive(Clone, Copy)]
pub enum Join {
    ConstraintHull,
    ConvexHull,
    /// The convex hull, widened where a loop has made it grow more than `patience` times.
    Widening {
        patience: u32,
    },
}

/// The entries of one mode.
struct Hull {
    set: Polyhedron,
    constraints: Constraints,
    /// What delays reached from the set when it was last expanded.
    reached: Vec<Constraints>,
    dynamics: Arc<Dynamics>,
    node: NodeId,
    /// How often a loop through this mode has made the set grow.
    iterations: u32,
    is_queued: bool,
}

impl Hull {
    fn known(&self) -> impl Iterator<Item = &Constraints> {
        self.is_queued.then_some(&self.constraints).into_iter().chain(&self.reached)
    }

    fn covers(&self, set: &Polyhedron, meter: &mut Meter<'_>) -> Result<bool, Interrupt> {
        for known in self.known() {
            if set.is_within(known, meter)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn bytes(&self) -> usize {
        size_of::<Self>()
            + self.set.bytes()
            + self.constraints.bytes()
            + self.reached.iter().map(Constraints::bytes).sum::<usize>()
    }
}

/// An entry, after the node that it comes from.
type Arrival = (Option<NodeId>, Entry);

struct Expansion {
    reached: Vec<Constraints>,
    arrivals: Vec<Arrival>,
    is_bad: bool,
}

/// A hull after the arrivals of one batch.
struct Growth {
    set: Polyhedron,
    constraints: Constraints,
    /// The last arrival that made it grow.
    cause: (Option<NodeId>, Edges),
    iterations: u32,
    is_widened: bool,
}

pub struct Hulls {
    join: Join,
    hulls: IndexMap<Mode, Hull, FxBuildHasher>,
    queue: VecDeque<usize>,
    lineage: Lineage,
    batching: Batching,
    has_widened: bool,
    alarm: Option<Path>,
    steps: u64,
    bytes: usize,
}

impl Hulls {
    pub fn new(join: Join) -> Self {
        let (hulls, queue, lineage, batching) = Default::default();
        Self { join, hulls, queue, lineage, batching, has_widened: false, alarm: None, steps: 0, bytes: 0 }
    }

    fn advance(&mut self, system: &System, meter: &mut Meter<'_>) -> Fallible<()> {
        let before = meter.spent();
        let batch: Vec<usize> = self.queue.iter().copied().take(self.batching.size(meter.left())).collect();
        let mut expansions = meter.map(&batch, |&number, meter| self.expand(system, number, meter))?;
        if let Some(position) = expansions.iter().position(|expansion| expansion.is_bad) {
            self.alarm = Some(self.path_to(batch[position]));
            return Ok(());
        }
        let starts = if self.hulls.is_empty() { system.initial_entries(meter)? } else { Vec::new() };
        let arrivals = expansions.iter_mut().flat_map(|expansion| std::mem::take(&mut expansion.arrivals));
        let mut by_mode: IndexMap<Mode, Vec<Arrival>, FxBuildHasher> = IndexMap::default();
        for arrival in starts.into_iter().map(|entry| (None, entry)).chain(arrivals) {
            by_mode.entry(arrival.1.mode.clone()).or_default().push(arrival);
        }
        let groups: Vec<_> = by_mode.into_iter().collect();
        let growths = meter.map(&groups, |(mode, arrivals), meter| self.grow(system, mode, arrivals, meter))?;

        for (number, expansion) in self.queue.drain(..batch.len()).zip(expansions) {
            let hull = &mut self.hulls[number];
            self.bytes -= hull.bytes();
            (hull.reached, hull.is_queued) = (expansion.reached, false);
            self.bytes += hull.bytes();
        }
        for ((mode, arrivals), growth) in groups.into_iter().zip(growths) {
            growth.into_iter().for_each(|growth| self.file(mode.clone(), &arrivals[0].1.dynamics, growth));
        }
        self.batching.record(batch.len(), meter.spent() - before);
        self.steps += batch.len() as u64;
        Ok(())
    }

    fn expand(&self, system: &System, number: usize, meter: &mut Meter<'_>) -> Fallible<Expansion> {
        let mode = &self.hulls.keys()[number].clone();
        let hull = &self.hulls[number];
        let sets = hull.dynamics.admit_and_close(hull.set.clone(), Direction::Forward, meter)?;
        let reached = sets.iter().map(Polyhedron::constraints).collect();
        let mut expansion = Expansion { reached, arrivals: Vec::new(), is_bad: false };
        for set in &sets {
            if system.bad_part(mode, set, meter)?.is_some() {
                return Ok(Expansion { is_bad: true, ..expansion });
            }
            let known: Known<'_, '_> = &|mode| Box::new(self.hulls.get(mode).into_iter().flat_map(Hull::known));
            system.for_each_new_successor(mode, set, known, meter, &mut |entry, meter| {
                if !self.hulls.get(&entry.mode).map_or(Ok(false), |known| known.covers(&entry.set, meter))? {
                    meter.admit(expansion.arrivals.len() * entry.set.bytes())?;
                    expansion.arrivals.push((Some(hull.node), entry));
                }
                Ok(())
            })?;
        }
        Ok(expansion)
    }

    fn grow(
        &self,
        system: &System,
        mode: &Mode,
        arrivals: &[Arrival],
        meter: &mut Meter<'_>,
    ) -> Fallible<Option<Growth>> {
        let old = self.hulls.get_full(mode);
        let mut grown = None::<Growth>;
        let mut closes_loop = false;
        for (source, entry) in arrivals {
            let current = grown
                .as_ref()
                .map(|new| (&new.set, &new.constraints))
                .or(old.map(|(.., hull)| (&hull.set, &hull.constraints)));
            let set = match (current, self.join) {
                (None, _) => entry.set.clone(),
                (Some((_, constraints)), _) if entry.set.is_within(constraints, meter)? => continue,
                (Some((set, _)), Join::ConstraintHull) => around(&set.constraint_hull(&entry.set, meter)?, meter)?,
                (Some((set, _)), _) => set.convex_hull(&entry.set, meter)?,
            };
            if let (Some((number, ..)), Join::Widening { .. }, false) = (old, self.join, closes_loop) {
                closes_loop = self.is_loop_head(number, *source, meter)?;
            }
            meter.charge(300 + set.bytes() / 16)?;
            let iterations = old.map_or(0, |(.., hull)| hull.iterations) + u32::from(closes_loop);
            let cause = (*source, entry.edges.clone());
            grown = Some(Growth { constraints: set.constraints(), set, cause, iterations, is_widened: false });
        }
        if let (Some(growth), Some((.., old)), Join::Widening { patience }) = (&mut grown, old, self.join)
            && closes_loop
            && growth.iterations > patience
            && growth.set.dimension() == old.set.dimension()
        {
            growth.set = around(&growth.set.entailed(&old.constraints.and(system.thresholds()), meter)?, meter)?;
            (growth.constraints, growth.is_widened) = (growth.set.constraints(), true);
        }
        Ok(grown)
    }

    /// Whether the source descends from this mode along a path on which no other mode has been widened.
    fn is_loop_head(&self, mode: usize, source: Option<NodeId>, meter: &mut Meter<'_>) -> Result<bool, Interrupt> {
        let is_known_head = self.hulls[mode].iterations > 0;
        for node in self.lineage.ancestry(source) {
            meter.charge(10)?;
            if node.mode == mode || !is_known_head && self.hulls[node.mode].iterations > 0 {
                return Ok(node.mode == mode);
            }
        }
        Ok(false)
    }

    fn file(&mut self, mode: Mode, dynamics: &Arc<Dynamics>, growth: Growth) {
        let Growth { set, constraints, cause: (parent, edges), iterations, is_widened } = growth;
        let number = self.hulls.get_index_of(&mode).unwrap_or(self.hulls.len());
        let node = self.lineage.add(Node { parent, edges, mode: number });
        let old = self.hulls.get_index_mut(number).map(|(_, hull)| hull);
        self.bytes -= old.as_ref().map_or(0, |hull| hull.bytes());
        if !old.as_ref().is_some_and(|hull| hull.is_queued) {
            self.queue.push_back(number);
        }
        let reached = old.map(|hull| std::mem::take(&mut hull.reached)).unwrap_or_default();
        let hull =
            Hull { set, constraints, reached, dynamics: Arc::clone(dynamics), node, iterations, is_queued: true };
        self.bytes += hull.bytes();
        self.has_widened |= is_widened;
        self.hulls.insert(mode, hull);
    }

    fn path_to(&self, number: usize) -> Path {
        let nodes = self.lineage.ancestry(Some(self.hulls[number].node));
        let mut path: Vec<_> = nodes.map(|node| (node.edges.clone(), self.hulls.keys()[node.mode].clone())).collect();
        path.reverse();
        Path::new(path)
    }
}

impl Search for Hulls {
    fn step(&mut self, system: &System, meter: &mut Meter<'_>) -> Fallible<Status> {
        let Some(path) = &self.alarm else {
            self.advance(system, meter)?;
            return Ok(if self.queue.is_empty() { Status::Closed } else { Status::Going });
        };
        if path.reaches_bad(system, meter)? {
            return Ok(Status::Reached(path.clone()));
        }
        let (Join::Widening { patience }, true) = (self.join, self.has_widened) else { return Ok(Status::TooCoarse) };
        let join =
            if patience < LONGEST_PATIENCE { Join::Widening { patience: 4 * patience } } else { Join::ConvexHull };
        *self = Self { steps: self.steps, ..Self::new(join) };
        Ok(Status::Going)
    }

    fn steps(&self) -> u64 {
        self.steps
    }

    fn bytes(&self) -> usize {
        self.bytes * 3 / 2 + self.lineage.bytes()
    }

    fn into_cover(self: Box<Self>) -> Cover {
        let by_mode =
            self.hulls.into_iter().map(|(mode, hull)| hull.reached.into_iter().map(move |set| (mode.clone(), set)));
        Cover::Reachable(by_mode.flatten().collect())
    }
}

/// The polyhedron of constraints that some point is known to satisfy.
fn around(constraints: &Constraints, meter: &mut Meter<'_>) -> Result<Polyhedron, Stop> {
    Ok(Polyhedron::new(constraints, meter)?.unwrap_or_else(|| Polyhedron::universe(constraints.width())))
}
