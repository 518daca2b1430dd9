//! The states from which some run lets a given time pass, found backwards within the reachable ones.

use hybrid_core::expr::{Bound, Formula};
use hybrid_core::model::VarId;
use hybrid_core::{Model, Rational};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::search::{self, Advance, Exploration, StateSpace};
use super::system::{Edges, Entry, Known, Mode, System, Visitor};
use crate::engine::{Budget, Waiting};
use crate::limits::{Fallible, Interrupt, Meter};
use crate::polyhedra::{Constraints, Direction, Polyhedron, Row, Union};
use crate::verdict::{Cause, Method, Reason};

pub struct WaitingSearch<'a> {
    space: WaitingSpace,
    found: Exploration,
    is_complete: bool,
    budget: Budget<'a>,
    meter: Meter<'static>,
}

impl<'a> WaitingSearch<'a> {
    pub fn new(
        model: &Model,
        clock: VarId,
        unit: Rational,
        horizon: Option<&Rational>,
        budget: Budget<'a>,
    ) -> Result<Self, Reason> {
        let system = System::observing(model, &[clock], horizon, budget)?;
        let Some(clock) = system.layout.column(clock).filter(|_| !system.is_relaxed()) else {
            let message = "timelocks cannot be found where a choice is among too many whole numbers";
            return Err(Reason::new(Cause::Unsupported, message));
        };
        let sets = search::reachable(&system, budget, |method| matches!(method, Method::Forward | Method::Widening))?;
        let mut meter = budget.meter();
        let space =
            WaitingSpace::new(system, sets, (clock, unit), horizon, &mut meter).map_err(|stop| budget.explain(stop))?;
        Ok(Self { space, found: Exploration::default(), is_complete: false, budget, meter })
    }
}

impl Waiting for WaitingSearch<'_> {
    fn extend(&mut self, work: u64) -> Result<bool, Reason> {
        let pause = self.meter.spent().saturating_add(work);
        while !self.is_complete && self.meter.spent() < pause {
            let advance = self.found.advance(&self.space, &mut self.meter).map_err(|stop| self.budget.explain(stop))?;
            self.is_complete = matches!(advance, Advance::Closed);
            if self.found.bytes() > self.budget.limits.memory {
                return Err(self.budget.explain(Interrupt::Memory));
            }
        }
        Ok(self.is_complete)
    }

    fn stalled(&mut self, whole_unit: bool) -> Result<Formula, Reason> {
        self.space.stalled(&self.found, whole_unit, &mut self.meter).map_err(|stop| self.budget.explain(stop))
    }
}

/// A superset of the reachable states of one mode.
struct ModeCover {
    sets: Vec<Polyhedron>,
    /// Convex, and around all the sets.
    hull: Constraints,
    /// The jumps that enter it, each with the number of its source.
    incoming: IndexSet<(usize, Edges), FxBuildHasher>,
}

/// The system has a spare clock that nothing else reads. A state is in the result if it can wait until that clock
/// shows `unit`, or until the horizon.
struct WaitingSpace {
    system: System,
    covers: IndexMap<Mode, ModeCover, FxBuildHasher>,
    clock: usize,
    unit: Rational,
    goals: Vec<Constraints>,
}

impl WaitingSpace {
    fn new(
        system: System,
        reachable: Vec<(Mode, Constraints)>,
        (clock, unit): (usize, Rational),
        horizon: Option<&Rational>,
        meter: &mut Meter<'_>,
    ) -> Fallible<Self> {
        let width = system.layout.width();
        let at_least = |column: usize, value: &Rational| {
            Constraints::new(width, [&Row::against(width, column, value, Bound::NonNegative)])
        };
        let mut covers: IndexMap<Mode, ModeCover, FxBuildHasher> = IndexMap::default();
        for (mode, constraints) in reachable {
            let Some(set) = Polyhedron::new(&constraints, meter)? else { continue };
            let cover = covers.entry(mode).or_insert(ModeCover {
                sets: Vec::new(),
                hull: constraints,
                incoming: IndexSet::default(),
            });
            if let Some(around) = Polyhedron::new(&cover.hull, meter)?.filter(|_| !cover.sets.is_empty()) {
                cover.hull = around.constraint_hull(&set, meter)?;
            }
            cover.sets.push(set);
        }
        let mut incoming = Vec::new();
        for (source, (mode, cover)) in covers.iter().enumerate() {
            for set in &cover.sets {
                system.for_each_successor(mode, set, meter, &mut |entry, _| {
                    incoming.extend(covers.get_index_of(&entry.mode).map(|target| (target, source, entry.edges)));
                    Ok(())
                })?;
            }
        }
        incoming.into_iter().for_each(|(target, source, edges)| _ = covers[target].incoming.insert((source, edges)));
        covers.values_mut().for_each(|cover| cover.hull.append(&at_least(clock, &Rational::ZERO)));
        let at_horizon = system.layout.column(VarId::TIME).zip(horizon).map(|(time, horizon)| at_least(time, horizon));
        let goals = [at_least(clock, &unit)].into_iter().chain(at_horizon).collect();
        Ok(Self { system, covers, clock, unit, goals })
    }

    fn stalled(&self, found: &Exploration, whole_unit: bool, meter: &mut Meter<'_>) -> Fallible<Formula> {
        let width = self.system.layout.width();
        let reading = match whole_unit {
            true => Row::against(width, self.clock, &Rational::ZERO, Bound::Zero),
            false => Row::against(width, self.clock, &self.unit, Bound::Positive).opposite(Bound::Positive),
        };
        let reading = Constraints::new(width, [&reading]);
        let mut stalled: FxHashMap<&Mode, Union> =
            self.covers.iter().map(|(mode, cover)| (mode, cover.sets.iter().cloned().collect())).collect();
        for (mode, able) in found.sets() {
            if let Some(rest) = stalled.get_mut(mode).filter(|rest| !rest.is_empty())
                && let Some(able) = Polyhedron::new(&able.and(&reading), meter)?
            {
                rest.subtract(&able.freed(&[self.clock], meter)?.constraints(), meter)?;
            }
        }
        let sets = self.covers.keys().flat_map(|mode| stalled[mode].iter().map(move |set| (mode, set)));
        Ok(Formula::any(sets.map(|(mode, set)| self.system.layout.formula(mode, &set.constraints()))))
    }

    fn enter(&self, number: usize, set: Polyhedron, meter: &mut Meter<'_>, visit: Visitor<'_>) -> Fallible<()> {
        let Some((mode, cover)) = self.covers.get_index(number) else { return Ok(()) };
        let Some(set) = set.restricted(&cover.hull, meter)? else { return Ok(()) };
        let dynamics = self.system.dynamics(mode)?;
        for set in dynamics.admitted(set, meter)? {
            visit(Entry { edges: Edges::new(), mode: mode.clone(), dynamics: dynamics.clone(), set }, meter)?;
        }
        Ok(())
    }
}

impl StateSpace for WaitingSpace {
    fn roots(&self, meter: &mut Meter<'_>) -> Fallible<Vec<Entry>> {
        let mut roots = Vec::new();
        for goal in &self.goals {
            let Some(goal) = Polyhedron::new(goal, meter)? else { continue };
            for number in 0..self.covers.len() {
                self.enter(number, goal.clone(), meter, &mut |entry, _| {
                    roots.push(entry);
                    Ok(())
                })?;
            }
        }
        Ok(roots)
    }

    fn for_each_next(
        &self,
        mode: &Mode,
        set: &Polyhedron,
        _: Known<'_, '_>,
        meter: &mut Meter<'_>,
        visit: Visitor<'_>,
    ) -> Fallible<()> {
        for (source, edges) in &self.covers[mode].incoming {
            for preimage in self.system.preimages((&self.covers.keys()[*source], edges, mode), set, meter)? {
                self.enter(*source, preimage, meter, visit)?;
            }
        }
        Ok(())
    }

    fn close(&self, entry: &Entry, meter: &mut Meter<'_>) -> Fallible<Vec<Polyhedron>> {
        let hull = &self.covers[&entry.mode].hull;
        let sets = entry.dynamics.close(&entry.set, Direction::Backward, meter)?;
        Ok(sets.into_iter().filter_map(|set| set.restricted(hull, meter).transpose()).collect::<Result<_, _>>()?)
    }
}
