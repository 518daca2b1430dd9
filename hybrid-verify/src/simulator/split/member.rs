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

use super::allotment::Allotment;
use super::hand::{Hand, Phase};
use super::post::Post;
use crate::simulator::compile::{AtomId, Graph};
use crate::simulator::flow::{Flow, Labor, Occasion};
use crate::simulator::numeric::Instant;

/// A member also halts once it has written this many numbers, which bounds memory and the work that an event undoes.
const ALLOWANCE: usize = 1 << 16;

pub struct Member<'a> {
    post: &'a mut Post,
    /// The named group of each variable.
    homes: &'a [Option<usize>],
    allotment: Allotment,
    /// The flow on which it goes ahead. It is kept for its space.
    scout: Option<Flow>,
    /// The members have computed all instants before this one, which the run has not yet reached.
    frontier: Option<Instant>,
}

impl<'a> Member<'a> {
    pub fn new(post: &'a mut Post, homes: &'a [Option<usize>]) -> Self {
        Self { post, homes, allotment: Allotment::default(), scout: None, frontier: None }
    }

    fn hand(&mut self) -> Hand<'_> {
        let phase = if self.frontier.is_some() { Phase::Replay } else { Phase::Together };
        Hand { post: self.post, allotment: &self.allotment, phase, is_stranded: false }
    }

    /// Returns the instant before which this member's share is complete.
    fn go_ahead(&mut self, flow: &Flow, graph: &Graph, limit: Instant) -> Instant {
        let (member, Allotment { mode, tasks, watchers }) = (self.post.place().0, &self.allotment);
        let scout = self.scout.get_or_insert_with(|| Flow::new(&[], &[], flow.accuracy));
        let ignored_blocks = (0..tasks.len()).filter(|&position| !tasks[position].is_followed);
        scout.branch_from(flow, graph, ignored_blocks, mode.atoms.iter().copied().filter(|&it| watchers[it] != member));
        let mut hand = Hand { post: self.post, allotment: &self.allotment, phase: Phase::Ahead, is_stranded: false };
        loop {
            let (next, root) = scout.next_instants();
            if next >= limit.min(root).min(hand.post.first_halt())
                || hand.post.written() > ALLOWANCE
                || !scout.advance(graph, next, None, &mut hand)
                || hand.is_stranded
                || scout.has_sign_change()
            {
                return next.min(limit);
            }
        }
    }
}

impl Labor for Member<'_> {
    fn step(&mut self, flow: &mut Flow, graph: &Graph, due: &[usize]) -> bool {
        if !Rc::ptr_eq(&self.allotment.mode, &flow.mode) {
            self.allotment = Allotment::new(&flow.mode, graph, self.homes, self.post.place());
        }
        self.frontier = self.frontier.filter(|&frontier| flow.now() < frontier);
        if self.frontier.is_none() {
            self.post.begin_round();
        }
        self.hand().step(flow, graph, due)
    }

    fn expand(&mut self, flow: &mut Flow, graph: &Graph, due: &[AtomId], occasion: Occasion) {
        self.hand().expand(flow, graph, due, occasion);
    }

    fn look_ahead(&mut self, flow: &Flow, graph: &Graph, span: Range<Instant>) {
        if !span.is_empty() && self.frontier.is_none_or(|frontier| frontier <= span.start) {
            self.post.begin_round();
            let halt = self.go_ahead(flow, graph, span.end);
            self.frontier = Some(self.post.meet(halt));
        }
    }

    fn note_change(&mut self, flow: &Flow, locations: &[LocationId]) {
        let mut hasher = FxHasher::default();
        (flow.now().get().to_bits(), locations).hash(&mut hasher);
        flow.tracks.all().iter().for_each(|track| track.value_at(track.origin).to_bits().hash(&mut hasher));
        let hash = hasher.finish();
        self.post.set_digest((hash ^ hash >> 32) as u32);
    }

    fn check(&self) -> Result<(), ModelError> {
        self.post.check()
    }
}
