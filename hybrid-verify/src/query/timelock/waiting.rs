//! The states from which some run lets a given time pass, found backwards within the reachable ones.

use hybrid_core::Rational;
use hybrid_core::expr::{Bound, Formula};
use hybrid_core::model::VarId;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::exact::search::{Exploration, StateSpace};
use crate::exact::system::{Edges, Entry, Known, Mode, System, Visitor};
use crate::limits::{Fallible, Meter};
use crate::polyhedra::{Constraints, Direction, Polyhedron, Row, Union};

/// What the reachable states have of one mode.
struct Site {
    sets: Vec<Polyhedron>,
    /// Convex, and around all the sets.
    outline: Constraints,
    /// The jumps that enter it, each with the number of its source.
    entrances: IndexSet<(usize, Edges), FxBuildHasher>,
}

/// The system has a spare clock that nothing else reads. A state is in the result if it can wait until that clock
/// shows `unit`, or until the horizon.
pub struct Waiting<'a> {
    system: &'a System,
    sites: IndexMap<Mode, Site, FxBuildHasher>,
    clock: usize,
    unit: Rational,
    goals: Vec<Constraints>,
}

impl<'a> Waiting<'a> {
    pub fn new(
        system: &'a System,
        cover: Vec<(Mode, Constraints)>,
        (clock, unit): (usize, Rational),
        horizon: Option<&Rational>,
        meter: &mut Meter<'_>,
    ) -> Fallible<Self> {
        let width = system.layout.width();
        let at_least = |column: usize, value: &Rational| {
            Constraints::new(width, [&Row::against(width, column, value, Bound::NonNegative)])
        };
        let mut sites: IndexMap<Mode, Site, FxBuildHasher> = IndexMap::default();
        for (mode, constraints) in cover {
            let Some(set) = Polyhedron::new(&constraints, meter)? else { continue };
            let site = sites.entry(mode).or_insert(Site {
                sets: Vec::new(),
                outline: constraints,
                entrances: IndexSet::default(),
            });
            if let Some(around) = Polyhedron::new(&site.outline, meter)?.filter(|_| !site.sets.is_empty()) {
                site.outline = around.constraint_hull(&set, meter)?;
            }
            site.sets.push(set);
        }
        let mut entrances = Vec::new();
        for (source, (mode, site)) in sites.iter().enumerate() {
            for set in &site.sets {
                system.for_each_successor(mode, set, meter, &mut |entry, _| {
                    entrances.extend(sites.get_index_of(&entry.mode).map(|target| (target, source, entry.edges)));
                    Ok(())
                })?;
            }
        }
        entrances.into_iter().for_each(|(target, source, edges)| _ = sites[target].entrances.insert((source, edges)));
        sites.values_mut().for_each(|site| site.outline.append(&at_least(clock, &Rational::ZERO)));
        let at_horizon = system.layout.column(VarId::TIME).zip(horizon).map(|(time, horizon)| at_least(time, horizon));
        let goals = [at_least(clock, &unit)].into_iter().chain(at_horizon).collect();
        Ok(Self { system, sites, clock, unit, goals })
    }

    /// The reachable states that are not known to be able to wait: for the whole unit, or else for any time at all.
    pub fn stalled(&self, found: &Exploration, whole_unit: bool, meter: &mut Meter<'_>) -> Fallible<Formula> {
        let width = self.system.layout.width();
        let reading = match whole_unit {
            true => Row::against(width, self.clock, &Rational::ZERO, Bound::Zero),
            false => Row::against(width, self.clock, &self.unit, Bound::Positive).opposite(Bound::Positive),
        };
        let reading = Constraints::new(width, [&reading]);
        let mut stalled: FxHashMap<&Mode, Union> =
            self.sites.iter().map(|(it, site)| (it, site.sets.iter().cloned().collect())).collect();
        for (mode, able) in found.sets() {
            if let Some(rest) = stalled.get_mut(mode).filter(|rest| !rest.is_empty())
                && let Some(able) = Polyhedron::new(&able.and(&reading), meter)?
            {
                rest.subtract(&able.freed(&[self.clock], meter)?.constraints(), meter)?;
            }
        }
        let sets = self.sites.keys().flat_map(|mode| stalled[mode].iter().map(move |set| (mode, set)));
        Ok(Formula::any(sets.map(|(mode, set)| self.system.layout.formula(mode, &set.constraints()))))
    }

    fn enter(&self, number: usize, set: Polyhedron, meter: &mut Meter<'_>, visit: Visitor<'_>) -> Fallible<()> {
        let Some((mode, site)) = self.sites.get_index(number) else { return Ok(()) };
        let Some(set) = set.restricted(&site.outline, meter)? else { return Ok(()) };
        let dynamics = self.system.dynamics(mode)?;
        for set in dynamics.admitted(set, meter)? {
            visit(Entry { edges: Edges::new(), mode: mode.clone(), dynamics: dynamics.clone(), set }, meter)?;
        }
        Ok(())
    }
}

impl StateSpace for Waiting<'_> {
    fn roots(&self, meter: &mut Meter<'_>) -> Fallible<Vec<Entry>> {
        let mut roots = Vec::new();
        for goal in &self.goals {
            let Some(goal) = Polyhedron::new(goal, meter)? else { continue };
            for number in 0..self.sites.len() {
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
        for (source, edges) in &self.sites[mode].entrances {
            for preimage in self.system.preimages((&self.sites.keys()[*source], edges, mode), set, meter)? {
                self.enter(*source, preimage, meter, visit)?;
            }
        }
        Ok(())
    }

    fn close(&self, entry: &Entry, meter: &mut Meter<'_>) -> Fallible<Vec<Polyhedron>> {
        let (outline, sets) =
            (&self.sites[&entry.mode].outline, entry.dynamics.close(&entry.set, Direction::Backward, meter)?);
        Ok(sets.into_iter().filter_map(|set| set.restricted(outline, meter).transpose()).collect::<Result<_, _>>()?)
    }
}
