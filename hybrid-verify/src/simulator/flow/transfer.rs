//! Moves work from one flow to another that follows the same run.

use super::Flow;
use super::stepper::StepControl;
use crate::simulator::compile::{AtomId, Graph};
use crate::simulator::numeric::{Instant, Words};

impl Flow {
    /// Takes on the state of the other, but from then on never has the ignored blocks and atoms due.
    pub fn branch_from(
        &mut self,
        other: &Self,
        graph: &Graph,
        ignored_blocks: impl Iterator<Item = usize>,
        ignored_atoms: impl Iterator<Item = AtomId>,
    ) {
        self.tracks.copy(&other.tracks);
        self.mode.clone_from(&other.mode);
        self.series.fit(graph);
        self.series.switches.clone_from(&other.series.switches);
        self.drivers.clone_from(&other.drivers);
        self.controls.clone_from(&other.controls);
        self.block_ends.clone_from(&other.block_ends);
        self.watches.clone_from(&other.watches);
        self.touched.clone_from(&other.touched);
        ignored_blocks.for_each(|position| self.block_ends[position] = Instant::NEVER);
        ignored_atoms.for_each(|id| (self.watches[id].due, self.watches[id].root) = (Instant::NEVER, Instant::NEVER));
    }

    /// Writes the step that the block has just begun.
    pub fn export_step(&self, position: usize, is_sound: bool, out: &mut Vec<f64>) {
        let block = &self.mode.blocks[position];
        self.controls[block.first_variable()].0.export(out);
        block.variables().for_each(|variable| self.tracks.export(variable, out));
        out.push(is_sound.into());
    }

    /// Has the effect and the result of [`step_block`](Self::step_block).
    pub fn import_step(&mut self, position: usize, mut words: Words<'_>) -> bool {
        let block = &self.mode.blocks[position];
        self.controls[block.first_variable()].0 = StepControl::import(&mut words);
        block.variables().for_each(|variable| self.tracks.import(variable, &mut words));
        words.one_of(&[false, true])
    }

    pub fn export_expansion(&self, atom: AtomId, out: &mut Vec<f64>) {
        self.watches[atom].export(out);
    }

    /// Has the effect of [`expand_atom`](Self::expand_atom).
    pub fn import_expansion(&mut self, atom: AtomId, mut words: Words<'_>) {
        self.watches[atom].import(&mut words, &mut self.tracks);
    }
}
