//! Finds the blocks and atoms that are due, and has them computed.

use std::ops::Range;

use hybrid_core::ModelError;
use hybrid_core::model::LocationId;

use super::stepper::Stepper;
use super::{Flow, Team, Trigger};
use crate::simulator::compile::{AtomId, Graph, Slot, SwitchId};
use crate::simulator::numeric::Instant;

/// Computes the steps and expansions of a flow. Every executor gives the same numbers.
pub trait Executor {
    /// Starts a step of the mode's blocks at these positions, which rise. Returns whether all are free of faults.
    fn step(&mut self, flow: &mut Flow, graph: &Graph, due: &[usize]) -> bool;

    fn expand(&mut self, flow: &mut Flow, graph: &Graph, due: &[AtomId], trigger: Trigger);

    /// Time is about to move to the start of the span. Nothing but steps happens before its end, unless an atom
    /// changes its sign or a step has a fault.
    fn look_ahead(&mut self, _flow: &Flow, _graph: &Graph, _span: Range<Instant>) {}

    /// The flow is about to be brought up to date in these locations.
    fn note_change(&mut self, _flow: &Flow, _locations: &[LocationId]) {}

    /// Fails if the run cannot go on.
    fn check(&self) -> Result<(), ModelError> {
        Ok(())
    }
}

/// The calling thread does everything.
pub struct Sequential;

impl Executor for Sequential {
    fn step(&mut self, flow: &mut Flow, graph: &Graph, due: &[usize]) -> bool {
        due.iter().fold(true, |is_sound, &position| flow.step_block(graph, position, None) & is_sound)
    }

    fn expand(&mut self, flow: &mut Flow, graph: &Graph, due: &[AtomId], trigger: Trigger) {
        due.iter().for_each(|&atom| flow.expand_atom(graph, atom, trigger));
    }
}

impl Flow {
    /// Returns whether the step is free of faults.
    pub fn step_block(&mut self, graph: &Graph, position: usize, team: Option<&mut Team<'_>>) -> bool {
        let Self { mode, series, tracks, controls, .. } = self;
        let block = &mode.blocks[position];
        let control = &mut controls[block.first_variable()].0;
        Stepper { graph, block, series, tracks, control, accuracy: self.accuracy, team }.step()
    }

    pub fn expand_atom(&mut self, graph: &Graph, id: AtomId, trigger: Trigger) {
        self.watches[id].expand(graph, &graph.atoms[id], &mut self.series, &mut self.tracks, self.accuracy, trigger);
    }

    /// Steps what is due, and after a change also what is stale. Returns whether no fault arose.
    pub(super) fn refresh(&mut self, graph: &Graph, trigger: Trigger, executor: &mut dyn Executor) -> bool {
        let now = self.now();
        let after_change = trigger != Trigger::Arrival;
        let Self { drivers, tracks, accuracy, .. } = self;
        let mut is_sound =
            drivers.iter_mut().fold(true, |is_sound, driver| driver.refresh(tracks, *accuracy) & is_sound);

        let mut due = std::mem::take(&mut self.due);
        if after_change {
            self.list_stale_blocks(&mut due);
        } else {
            due.extend(self.block_ends.iter().enumerate().filter(|(_, end)| **end <= now).map(|(at, _)| at));
        }
        is_sound &= executor.step(self, graph, &due);
        self.steps += due.len() as u64;
        for position in due.drain(..) {
            self.controls[self.mode.blocks[position].first_variable()].1 = self.tracks.next_version();
            self.block_ends[position] = self.end_of(position);
        }

        due.extend(self.mode.atoms.iter().filter(|&&id| {
            let watch = &self.watches[id];
            let program = &graph.atoms[id].program;
            watch.due <= now || after_change && self.is_stale(&program.reads, &program.switches, watch.version)
        }));
        executor.expand(self, graph, &due, trigger);
        self.touched.append(&mut due);
        self.due = due;
        is_sound
    }

    fn list_stale_blocks(&mut self, stale: &mut Vec<usize>) {
        for (position, block) in self.mode.blocks.iter().enumerate() {
            let version = self.controls[block.first_variable()].1;
            let end = self.end_of(position);
            self.block_ends[position] = end;
            if end <= self.now()
                || block.variables().any(|variable| self.tracks.all()[variable].version > version)
                || self.is_stale(&block.inputs, &block.switches, version)
            {
                block.variables().for_each(|variable| self.tracks.touch(variable));
                stale.push(position);
            }
        }
    }

    fn is_stale(&self, reads: &[Slot], switches: &[SwitchId], version: u64) -> bool {
        reads.iter().any(|slot| self.tracks.all()[slot.variable()].version > version)
            || switches.iter().any(|&switch| self.switch_versions[switch] > version)
    }

    fn end_of(&self, position: usize) -> Instant {
        let ends = self.mode.blocks[position].variables().map(|variable| self.tracks.all()[variable].end);
        ends.fold(Instant::NEVER, Instant::min)
    }
}
