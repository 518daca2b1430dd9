//! Predicate abstraction, refined from spurious runs (Alur, Dang and Ivančić, 2006).
//!
//! Each set that a jump leads to is replaced by the known half-spaces that hold it. There are finitely many such
//! sets, so each search ends. If it ends on a path that no run follows, half-spaces are learnt that rule it out.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::exploration::{Advance, Exploration, StateSpace};
use super::forward::ForwardSpace;
use super::{Cover, Search, Status};
use crate::exact::path::Path;
use crate::exact::system::{Entry, Known, Mode, System, Visitor};
use crate::limits::{Fallible, Interrupt, Meter};
use crate::polyhedra::{Constraints, Direction, Polyhedron, Row};

#[derive(Clone)]
struct HalfSpaces {
    rows: IndexSet<Row, FxBuildHasher>,
    constraints: Constraints,
}

impl HalfSpaces {
    fn add(&mut self, row: Row) {
        if !self.rows.contains(&row) {
            self.constraints.append(&Constraints::new(row.entries.len(), [&row]));
            self.rows.insert(row);
        }
    }

    /// The abstraction of the entry, and all that delays reach from it.
    fn close(&self, entry: &Entry, meter: &mut Meter<'_>) -> Result<Vec<Polyhedron>, Interrupt> {
        let Some(around) = Polyhedron::new(&entry.set.entailed(&self.constraints, meter)?, meter)? else {
            return Ok(vec![entry.set.clone()]);
        };
        entry.dynamics.admit_and_close(around, Direction::Forward, meter)
    }

    /// Learns half-spaces that hold the set and together miss `bad`, which the set itself must miss.
    fn separate(&mut self, set: &Polyhedron, bad: &Polyhedron, meter: &mut Meter<'_>) -> Result<(), Interrupt> {
        let known = set.entailed(&self.constraints, meter)?;
        let Some(near_bad) = bad.intersection(&known, meter)? else { return Ok(()) };
        // Prefer the bad set's own constraints, since they are likely to separate other sets too.
        let sides: Vec<Row> = bad.constraints().to_rows().iter().flat_map(Row::negations).collect();
        if let Some(side) = set.entailed(&Constraints::new(set.width(), &sides), meter)?.to_rows().into_iter().next() {
            self.add(side);
            return Ok(());
        }
        let mut needed: Vec<Row> = set.constraints().to_rows().iter().flat_map(Row::halves).collect();
        for index in (0..needed.len()).rev() {
            let row = needed.remove(index);
            if near_bad.meets(&Constraints::new(set.width(), &needed), meter)? {
                needed.push(row);
            }
        }
        needed.into_iter().for_each(|row| self.add(row));
        Ok(())
    }

    /// The half-spaces with which the abstraction no longer follows the path into the bad set.
    fn refined(&self, system: &System, path: &Path, meter: &mut Meter<'_>) -> Fallible<Self> {
        let mut refined = self.clone();
        let mut reached = Vec::new();
        for (position, coreachable) in path.coreachable(system, meter)?.iter().enumerate() {
            let entries = path.entries(system, position, reached.iter().map(|(mode, set)| (mode, set)), meter)?;
            reached.clear();
            for (_, entry) in entries {
                coreachable.iter().try_for_each(|bad| refined.separate(&entry.set, bad, meter))?;
                reached.extend(refined.close(&entry, meter)?.into_iter().map(|set| (entry.mode.clone(), set)));
                meter.admit(reached.len() * entry.set.bytes())?;
            }
        }
        Ok(refined)
    }
}

struct Abstracted<'a> {
    exact: ForwardSpace<'a>,
    half_spaces: &'a HalfSpaces,
}

impl StateSpace for Abstracted<'_> {
    fn roots(&self, meter: &mut Meter<'_>) -> Fallible<Vec<Entry>> {
        self.exact.roots(meter)
    }

    fn for_each_next(
        &self,
        mode: &Mode,
        set: &Polyhedron,
        known: Known<'_, '_>,
        meter: &mut Meter<'_>,
        visit: Visitor<'_>,
    ) -> Fallible<()> {
        self.exact.for_each_next(mode, set, known, meter, visit)
    }

    fn close(&self, entry: &Entry, meter: &mut Meter<'_>) -> Fallible<Vec<Polyhedron>> {
        Ok(self.half_spaces.close(entry, meter)?)
    }

    fn is_goal(&self, mode: &Mode, set: &Polyhedron, meter: &mut Meter<'_>) -> Fallible<bool> {
        self.exact.is_goal(mode, set, meter)
    }
}

pub struct Predicates {
    half_spaces: HalfSpaces,
    exploration: Exploration,
    alarm: Option<Path>,
    earlier_steps: u64,
}

impl Predicates {
    pub fn new(system: &System) -> Self {
        let half_spaces =
            HalfSpaces { rows: IndexSet::default(), constraints: Constraints::none(system.layout.width()) };
        Self { half_spaces, exploration: Exploration::default(), alarm: None, earlier_steps: 0 }
    }
}

impl Search for Predicates {
    fn step(&mut self, system: &System, meter: &mut Meter<'_>) -> Fallible<Status> {
        if let Some(path) = &self.alarm {
            if path.reaches_bad(system, meter)? {
                return Ok(Status::Reached(path.clone()));
            }
            let half_spaces = self.half_spaces.refined(system, path, meter)?;
            if half_spaces.rows.len() == self.half_spaces.rows.len() {
                return Ok(Status::TooCoarse);
            }
            *self =
                Self { half_spaces, exploration: Exploration::default(), alarm: None, earlier_steps: self.steps() + 1 };
            return Ok(Status::Going);
        }
        match self
            .exploration
            .advance(&Abstracted { exact: ForwardSpace(system), half_spaces: &self.half_spaces }, meter)?
        {
            Advance::Going => {}
            Advance::Closed => return Ok(Status::Closed),
            Advance::Goal(path) => self.alarm = Some(Path::new(path)),
        }
        Ok(Status::Going)
    }

    fn steps(&self) -> u64 {
        self.earlier_steps + self.exploration.expanded()
    }

    fn bytes(&self) -> usize {
        self.exploration.bytes() + 4 * self.half_spaces.constraints.bytes()
    }

    fn into_cover(self: Box<Self>) -> Cover {
        Cover::Reachable(self.exploration.into_sets())
    }
}
