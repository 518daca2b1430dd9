//! One thread or rank of a split run, as the engine sees it.
//!
//! From an event on, each member integrates its own share ahead, and waits only for the curves that it reads. It
//! halts at the first root of its atoms, or on hearing that another has halted earlier. The earliest halt wins, and
//! work beyond it is dropped. The run then replays everyone's steps up to there, and all take that instant together.

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::rc::Rc;

use hybrid_core::ModelError;
use hybrid_core::model::LocationId;
use rustc_hash::FxHasher;

use super::mailbox::Mailbox;
use super::partition::Partition;
use super::worker::{Phase, Worker};
use crate::simulator::compile::{AtomId, Graph};
use crate::simulator::flow::{Executor, Flow, Trigger};
use crate::simulator::numeric::Instant;

/// A member also halts once it has written this many numbers, which bounds memory and the work that an event undoes.
const MAX_AHEAD: usize = 1 << 16;

pub struct Member<'a> {
    mailbox: &'a mut Mailbox,
    /// The named group of each variable.
    group_of: &'a [Option<usize>],
    partition: Partition,
    /// The flow on which it goes ahead. It is kept to reuse its memory.
    speculative: Option<Flow>,
    /// The members have computed all instants before this one, which the run has not yet reached.
    frontier: Option<Instant>,
}

impl<'a> Member<'a> {
    pub fn new(mailbox: &'a mut Mailbox, group_of: &'a [Option<usize>]) -> Self {
        Self { mailbox, group_of, partition: Partition::default(), speculative: None, frontier: None }
    }

    fn worker(&mut self) -> Worker<'_> {
        let phase = if self.frontier.is_some() { Phase::Replay } else { Phase::Together };
        Worker { mailbox: self.mailbox, partition: &self.partition, phase, lacks_input: false }
    }

    /// Returns the instant before which this member's share is complete.
    fn go_ahead(&mut self, flow: &Flow, graph: &Graph, limit: Instant) -> Instant {
        let member = self.mailbox.place().0;
        let Partition { mode, tasks, watchers } = &self.partition;
        let speculative = self.speculative.get_or_insert_with(|| Flow::new(&[], &[], flow.accuracy));
        let ignored_blocks = (0..tasks.len()).filter(|&position| !tasks[position].is_followed);
        speculative.branch_from(
            flow,
            graph,
            ignored_blocks,
            mode.atoms.iter().copied().filter(|&atom| watchers[atom] != member),
        );
        let mut worker =
            Worker { mailbox: self.mailbox, partition: &self.partition, phase: Phase::Ahead, lacks_input: false };
        loop {
            let (next, root) = speculative.next_instants();
            if next >= limit.min(root).min(worker.mailbox.first_halt())
                || worker.mailbox.written() > MAX_AHEAD
                || !speculative.advance(graph, next, None, &mut worker)
                || worker.lacks_input
                || speculative.has_sign_change()
            {
                return next.min(limit);
            }
        }
    }
}

impl Executor for Member<'_> {
    fn step(&mut self, flow: &mut Flow, graph: &Graph, due: &[usize]) -> bool {
        if !Rc::ptr_eq(&self.partition.mode, &flow.mode) {
            self.partition = Partition::new(&flow.mode, graph, self.group_of, self.mailbox.place());
        }
        self.frontier = self.frontier.filter(|&frontier| flow.now() < frontier);
        if self.frontier.is_none() {
            self.mailbox.begin_round();
        }
        self.worker().step(flow, graph, due)
    }

    fn expand(&mut self, flow: &mut Flow, graph: &Graph, due: &[AtomId], trigger: Trigger) {
        self.worker().expand(flow, graph, due, trigger);
    }

    fn look_ahead(&mut self, flow: &Flow, graph: &Graph, span: Range<Instant>) {
        if !span.is_empty() && self.frontier.is_none_or(|frontier| frontier <= span.start) {
            self.mailbox.begin_round();
            let halt = self.go_ahead(flow, graph, span.end);
            self.frontier = Some(self.mailbox.meet(halt));
        }
    }

    fn note_change(&mut self, flow: &Flow, locations: &[LocationId]) {
        let mut hasher = FxHasher::default();
        (flow.now().get().to_bits(), locations).hash(&mut hasher);
        flow.tracks.all().iter().for_each(|track| track.value_at(track.origin).to_bits().hash(&mut hasher));
        let hash = hasher.finish();
        self.mailbox.set_digest((hash ^ hash >> 32) as u32);
    }

    fn check(&self) -> Result<(), ModelError> {
        self.mailbox.check()
    }
}
