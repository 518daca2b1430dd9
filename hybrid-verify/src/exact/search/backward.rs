//! The states from which the bad set can be reached, by backward analysis (Alur et al., 1995).
//!
//! At first a set fixes only the components that it depends on, so a large system may be proved from a few of its
//! parts. The others are then free to let time pass, which they may not really do. If that raises a false alarm,
//! the search starts again with every component fixed, which is exact.

use super::exploration::{Advance, Exploration, StateSpace};
use super::{Cover, Search, Status};
use crate::exact::path::Path;
use crate::exact::system::{Entry, Known, Mode, System, Visitor};
use crate::limits::{Fallible, Meter};
use crate::polyhedra::{Direction, Polyhedron};

/// From the bad set to the initial states.
struct BackwardSpace<'a> {
    system: &'a System,
    fix_all: bool,
}

impl StateSpace for BackwardSpace<'_> {
    fn roots(&self, meter: &mut Meter<'_>) -> Fallible<Vec<Entry>> {
        self.system.bad_entries(self.fix_all, meter)
    }

    fn for_each_next(
        &self,
        mode: &Mode,
        set: &Polyhedron,
        _: Known<'_, '_>,
        meter: &mut Meter<'_>,
        visit: Visitor<'_>,
    ) -> Fallible<()> {
        self.system.for_each_predecessor(mode, set, meter, |edges, source, set, meter| {
            let mut entries = self.system.settle(source, set, self.fix_all, meter)?.into_iter();
            entries.try_for_each(|entry| visit(Entry { edges: edges.into(), ..entry }, meter))
        })
    }

    fn close(&self, entry: &Entry, meter: &mut Meter<'_>) -> Fallible<Vec<Polyhedron>> {
        let sets = entry.dynamics.close(&entry.set, Direction::Backward, meter)?;
        sets.into_iter().filter_map(|set| self.system.with_facts(set, meter).transpose()).collect()
    }

    fn is_goal(&self, mode: &Mode, set: &Polyhedron, meter: &mut Meter<'_>) -> Fallible<bool> {
        for (start, constraints) in &self.system.starts {
            meter.charge(mode.len())?;
            if start.overlaps(mode) && set.meets(constraints, meter)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

pub struct Backward {
    exploration: Exploration,
    fix_all: bool,
    alarm: Option<Path>,
    earlier_steps: u64,
}

impl Default for Backward {
    fn default() -> Self {
        Self { exploration: Exploration::with_nested_modes(), fix_all: false, alarm: None, earlier_steps: 0 }
    }
}

impl Search for Backward {
    fn step(&mut self, system: &System, meter: &mut Meter<'_>) -> Fallible<Status> {
        if let Some(path) = &self.alarm {
            if path.reaches_bad(system, meter)? {
                return Ok(Status::Reached(path.clone()));
            }
            if self.fix_all {
                return Ok(Status::TooCoarse);
            }
            *self =
                Self { exploration: Exploration::default(), fix_all: true, alarm: None, earlier_steps: self.steps() };
            return Ok(Status::Going);
        }
        match self.exploration.advance(&BackwardSpace { system, fix_all: self.fix_all }, meter)? {
            Advance::Going => {}
            Advance::Closed => return Ok(Status::Closed),
            Advance::Goal(path) => self.alarm = Some(Path::reversing(path)),
        }
        Ok(Status::Going)
    }

    fn steps(&self) -> u64 {
        self.earlier_steps + self.exploration.expanded()
    }

    fn bytes(&self) -> usize {
        self.exploration.bytes()
    }

    fn into_cover(self: Box<Self>) -> Cover {
        Cover::Coreachable(self.exploration.into_sets())
    }
}
