//! From a sequence of jumps to a run with exact times and values.

mod unfolding;
mod witness;

use hybrid_core::model::EdgeId;

use self::unfolding::Unfolding;
use crate::exact::system::{Edges, Entry, Mode, System};
use crate::limits::{Fallible, Meter};
use crate::polyhedra::{Direction, Polyhedron};
use crate::run::Counterexample;

/// A sequence of jumps, with what is known of the modes between them.
#[derive(Clone)]
pub struct Path {
    /// Each jump with the mode after it. The first has no edges, and stands for the start.
    stages: Vec<(Edges, Mode)>,
}

impl Path {
    pub fn new(stages: Vec<(Edges, Mode)>) -> Self {
        Self { stages }
    }

    /// The path of a backward search, in which each jump comes with the mode before it.
    pub fn reversing(path: Vec<(Edges, Mode)>) -> Self {
        let mut entering = Edges::new();
        Self::new(
            path.into_iter().rev().map(|(leaving, mode)| (std::mem::replace(&mut entering, leaving), mode)).collect(),
        )
    }

    /// The jumps of a run.
    pub fn of(run: &Counterexample, system: &System) -> Self {
        let jumps = run.steps().iter().map(|step| step.edges()).filter(|edges| !edges.is_empty());
        let start: &[EdgeId] = &[];
        Self::new([start].into_iter().chain(jumps).map(|edges| (edges.into(), system.layout.open_mode())).collect())
    }

    /// Exactly the states in which runs along the path end.
    pub fn ends(&self, system: &System, meter: &mut Meter<'_>) -> Fallible<Vec<(Mode, Polyhedron)>> {
        Ok(Unfolding::new(self, system, meter)?.into_ends())
    }

    pub fn reaches_bad(&self, system: &System, meter: &mut Meter<'_>) -> Fallible<bool> {
        Ok(Unfolding::new(self, system, meter)?.bad_end(system, meter)?.is_some())
    }

    /// A run along the path into the bad set. It has not been replayed yet.
    ///
    /// There may be none although the path [reaches](Self::reaches_bad) the bad set, since the search leaves
    /// variables out and treats large whole numbers as real ones.
    pub fn witness(&self, system: &System, meter: &mut Meter<'_>) -> Fallible<Option<Counterexample>> {
        let corridor = Unfolding::new(self, system, meter)?.corridor(system, meter)?;
        corridor.map_or(Ok(None), |corridor| witness::walk(system, &corridor, meter))
    }

    /// The entries of a stage, each with the position of the set of the stage before that it comes from.
    pub fn entries<'a>(
        &self,
        system: &System,
        stage: usize,
        before: impl Iterator<Item = (&'a Mode, &'a Polyhedron)>,
        meter: &mut Meter<'_>,
    ) -> Fallible<Vec<(Option<usize>, Entry)>> {
        let (edges, target) = &self.stages[stage];
        let mut entries = Vec::new();
        if stage == 0 {
            entries.extend(system.initial_entries(meter)?.into_iter().map(|entry| (None, entry)));
        }
        for (position, (mode, set)) in before.enumerate() {
            if edges.iter().all(|edge| mode[edge.component.index()] as usize == edge.source.index()) {
                system.for_each_image(mode, set, edges, meter, &mut |entry, _| {
                    entries.push((Some(position), entry));
                    Ok(())
                })?;
            }
        }
        entries.retain(|(_, entry)| entry.mode.overlaps(target));
        Ok(entries)
    }

    /// For each stage of a path that a forward search found, the states from which the rest leads into the bad set.
    pub fn coreachable(&self, system: &System, meter: &mut Meter<'_>) -> Fallible<Vec<Vec<Polyhedron>>> {
        let mut coreachable: Vec<Vec<Polyhedron>> = Vec::new();
        for (stage, (_, mode)) in self.stages.iter().enumerate().rev() {
            let mut exits = Vec::new();
            if let (Some((edges, target)), Some(later)) = (self.stages.get(stage + 1), coreachable.last()) {
                for set in later {
                    exits.append(&mut system.preimages((mode, edges, target), set, meter)?);
                }
            } else {
                for bad in system.bad_sets(mode)?.iter() {
                    exits.extend(Polyhedron::new(bad, meter)?);
                }
            }
            let dynamics = system.dynamics(mode)?;
            let mut sets = Vec::new();
            for exit in exits {
                meter.admit(sets.len() * exit.bytes())?;
                sets.append(&mut dynamics.admit_and_close(exit, Direction::Backward, meter)?);
            }
            coreachable.push(sets);
        }
        coreachable.reverse();
        Ok(coreachable)
    }
}
