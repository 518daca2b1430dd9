//! A short forward search that reports each jump that it takes.

use std::sync::atomic::{AtomicBool, Ordering};

use hybrid_core::{Model, Rational};

use super::search::{Advance, Exploration, ForwardSpace, StateSpace};
use super::system::{Entry, Known, Mode, System, Visitor};
use crate::engine::{Budget, Visit};
use crate::limits::{Fallible, Meter};
use crate::polyhedra::Polyhedron;

const WORK: u64 = 1 << 26;

pub fn survey(model: &Model, visit: Visit<'_>, horizon: Option<&Rational>, budget: Budget<'_>) {
    let system = System::observing(model, &[], horizon, budget);
    let Some(system) = system.ok().filter(|system| !system.is_relaxed()) else { return };
    let space = Survey { forward: ForwardSpace(&system), visit, is_done: AtomicBool::new(false) };
    let mut exploration = Exploration::default();
    let meter = &mut budget.with_work_limit(WORK).meter();
    while matches!(exploration.advance(&space, meter), Ok(Advance::Going))
        && exploration.bytes() < budget.limits.memory
        && !space.is_done.load(Ordering::Relaxed)
    {}
}

struct Survey<'a> {
    forward: ForwardSpace<'a>,
    visit: Visit<'a>,
    is_done: AtomicBool,
}

impl Survey<'_> {
    fn report(&self, entry: &Entry) {
        if !(self.visit)(&entry.edges, &self.forward.0.layout.locations(&entry.mode)) {
            self.is_done.store(true, Ordering::Relaxed);
        }
    }
}

impl StateSpace for Survey<'_> {
    fn roots(&self, meter: &mut Meter<'_>) -> Fallible<Vec<Entry>> {
        self.forward.roots(meter).inspect(|entries| entries.iter().for_each(|entry| self.report(entry)))
    }

    fn for_each_next(
        &self,
        mode: &Mode,
        set: &Polyhedron,
        _: Known<'_, '_>,
        meter: &mut Meter<'_>,
        visit: Visitor<'_>,
    ) -> Fallible<()> {
        self.forward.0.for_each_successor(mode, set, meter, &mut |entry, meter| {
            self.report(&entry);
            visit(entry, meter)
        })
    }

    fn close(&self, entry: &Entry, meter: &mut Meter<'_>) -> Fallible<Vec<Polyhedron>> {
        self.forward.close(entry, meter)
    }
}
