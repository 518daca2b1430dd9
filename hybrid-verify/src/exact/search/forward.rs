//! The exact reachable states, by forward analysis (Alur et al., 1995).

use super::exploration::{Advance, Exploration, StateSpace};
use super::{Cover, Search, Status};
use crate::exact::path::Path;
use crate::exact::system::{Entry, Known, Mode, System, Visitor};
use crate::limits::{Fallible, Meter};
use crate::polyhedra::{Direction, Polyhedron};

/// From the initial states to the bad set.
pub struct ForwardSpace<'a>(pub &'a System);

impl StateSpace for ForwardSpace<'_> {
    fn roots(&self, meter: &mut Meter<'_>) -> Fallible<Vec<Entry>> {
        self.0.initial_entries(meter)
    }

    fn for_each_next(
        &self,
        mode: &Mode,
        set: &Polyhedron,
        known: Known<'_, '_>,
        meter: &mut Meter<'_>,
        visit: Visitor<'_>,
    ) -> Fallible<()> {
        self.0.for_each_new_successor(mode, set, known, meter, visit)
    }

    fn close(&self, entry: &Entry, meter: &mut Meter<'_>) -> Fallible<Vec<Polyhedron>> {
        Ok(entry.dynamics.close(&entry.set, Direction::Forward, meter)?)
    }

    fn is_goal(&self, mode: &Mode, set: &Polyhedron, meter: &mut Meter<'_>) -> Fallible<bool> {
        Ok(self.0.bad_part(mode, set, meter)?.is_some())
    }
}

#[derive(Default)]
pub struct Forward(Exploration);

impl Search for Forward {
    fn step(&mut self, system: &System, meter: &mut Meter<'_>) -> Fallible<Status> {
        Ok(match self.0.advance(&ForwardSpace(system), meter)? {
            Advance::Going => Status::Going,
            Advance::Closed => Status::Closed,
            Advance::Goal(path) => Status::Reached(Path::new(path)),
        })
    }

    fn steps(&self) -> u64 {
        self.0.expanded()
    }

    fn bytes(&self) -> usize {
        self.0.bytes()
    }

    fn into_cover(self: Box<Self>) -> Cover {
        Cover::Reachable(self.0.into_sets())
    }
}
