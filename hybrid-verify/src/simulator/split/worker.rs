//! One member's work at one instant: it computes its own share of what is due, and reads the rest.

use super::mailbox::{Mailbox, Topic};
use super::partition::{Partition, Task};
use crate::simulator::compile::{AtomId, Graph};
use crate::simulator::flow::{Executor, Flow, Partners, Team, Trigger};

#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    /// The member goes ahead with its own share, on a flow of its own. The others may halt before it.
    Ahead,
    /// The run catches up with the members, so all is read and nothing computed.
    Replay,
    /// All members are at this instant of the run.
    Together,
}

pub struct Worker<'a> {
    pub mailbox: &'a mut Mailbox,
    pub partition: &'a Partition,
    pub phase: Phase,
    /// Whether, going ahead, it has needed a step from a member that halted before it. The flow is then of no use.
    pub lacks_input: bool,
}

impl Executor for Worker<'_> {
    fn step(&mut self, flow: &mut Flow, graph: &Graph, due: &[usize]) -> bool {
        let mut is_sound = true;
        let mut is_awaited = self.phase == Phase::Together;
        let mut unread = 0;
        for (index, &position) in due.iter().enumerate() {
            let task = &self.partition.tasks[position];
            if !self.computes(task.source) {
                continue;
            }
            // The others' steps are read as late as can be, so that work which does not need them overlaps with them.
            if task.has_foreign_input || task.portion.is_some() {
                is_sound &= self.read_steps(flow, graph, &due[unread..index]);
                unread = index;
            }
            if self.lacks_input {
                return false;
            }
            is_sound &= self.compute_step(flow, graph, position, task);
            is_awaited |= task.is_shared;
        }
        if is_awaited {
            self.mailbox.flush();
        }
        self.read_steps(flow, graph, &due[unread..]) && is_sound
    }

    fn expand(&mut self, flow: &mut Flow, graph: &Graph, due: &[AtomId], trigger: Trigger) {
        if self.lacks_input {
            return;
        }
        let watchers = &self.partition.watchers;
        for &atom in due {
            if self.computes(watchers[atom]) {
                flow.expand_atom(graph, atom, trigger);
                self.mailbox.publish(Topic::Expansion(atom), |out| flow.export_expansion(atom, out));
            }
        }
        if self.phase == Phase::Together {
            self.mailbox.flush();
        }
        for &atom in due {
            if self.computes(watchers[atom]) {
                continue;
            }
            if let Some(words) = self.mailbox.read(watchers[atom], Topic::Expansion(atom)) {
                flow.import_expansion(atom, words);
            } else {
                self.mailbox.mark_failed(watchers[atom]);
                flow.expand_atom(graph, atom, trigger);
            }
        }
    }
}

impl Worker<'_> {
    /// Whether what is allotted to this member is to be computed here and now.
    fn computes(&self, member: usize) -> bool {
        self.phase != Phase::Replay && member == self.mailbox.place().0
    }

    fn compute_step(&mut self, flow: &mut Flow, graph: &Graph, position: usize, task: &Task) -> bool {
        let mut partners = BlockPartners { mailbox: self.mailbox, members: &task.members, position, absent: None };
        let mut team =
            task.portion.as_ref().map(|portion| Team { portion, partners: &mut partners, has_shared: false });
        let is_sound = flow.step_block(graph, position, team.as_mut());
        let portion = team.filter(|team| team.has_shared).map(|team| team.portion);
        let computed = portion.map_or(&self.partition.mode.blocks[position], |portion| &portion.own);
        let effort = computed.variables().count() as f64;
        if let Some(member) = partners.absent {
            self.miss(member);
        }
        self.mailbox.effort += effort;
        let (member, count) = self.mailbox.place();
        let write = |out: &mut Vec<f64>| flow.export_step(position, is_sound, out);
        if member == task.members[0] && task.members.len() < count {
            self.mailbox.publish(Topic::Step(position), write);
        } else {
            self.mailbox.keep(Topic::Step(position), write);
        }
        is_sound && !self.lacks_input
    }

    /// Returns whether the steps are free of faults.
    fn read_steps(&mut self, flow: &mut Flow, graph: &Graph, positions: &[usize]) -> bool {
        let mut is_sound = true;
        for &position in positions {
            let source = self.partition.tasks[position].source;
            if self.computes(source) || self.lacks_input {
                continue;
            }
            is_sound &= if let Some(words) = self.mailbox.read(source, Topic::Step(position)) {
                flow.import_step(position, words)
            } else {
                // The run ends with an error, but the engine must find a valid state until it notices.
                self.miss(source);
                !self.lacks_input && flow.step_block(graph, position, None)
            };
        }
        is_sound
    }

    fn miss(&mut self, member: usize) {
        match self.phase {
            Phase::Ahead => self.lacks_input = true,
            Phase::Replay | Phase::Together => self.mailbox.mark_failed(member),
        }
    }
}

/// The members that share a block.
struct BlockPartners<'a> {
    mailbox: &'a mut Mailbox,
    members: &'a [usize],
    position: usize,
    absent: Option<usize>,
}

impl Partners for BlockPartners<'_> {
    fn exchange(&mut self, numbers: &mut Vec<f64>) -> Option<()> {
        let topic = Topic::Terms(self.position);
        self.mailbox.publish(topic, |out| out.append(numbers));
        self.mailbox.flush();
        for &member in self.members {
            let Some(words) = self.mailbox.read(member, topic) else {
                self.absent = Some(member);
                return None;
            };
            numbers.extend_from_slice(words.0);
        }
        Some(())
    }
}
