//! Starts the members of a split run, and waits until all have ended.

use std::ops::{ControlFlow, RangeInclusive};
use std::sync::Arc;
use std::thread;

use hybrid_core::ModelError;
use hybrid_core::model::{LocationId, Network};

use super::link::Link;
use super::mailbox::Mailbox;
use super::member::Member;
use super::option::Backend;
use super::{Ranks, Split, groups, handshake};
use crate::simulator::Ending;
use crate::simulator::deadline::Deadline;
use crate::simulator::engine::{Moment, Observer, Outcome, Plan, execute, execute_with};
use crate::simulator::flow::Tracks;
use crate::simulator::solve::Chooser;

const THREADS: RangeInclusive<usize> = 1..=256;
/// As large as that of a main thread, so that a model which runs undivided also runs split.
const STACK_BYTES: usize = 8 << 20;

/// What all members of a run have in common.
struct SplitRun<'a> {
    network: &'a Network,
    plan: &'a Plan,
    chooser: Chooser,
    /// The named group of each variable.
    group_of: Vec<Option<usize>>,
}

impl Split {
    pub(in crate::simulator) fn execute(
        &self,
        network: &Network,
        plan: &Plan,
        chooser: Chooser,
        observer: &mut dyn Observer,
    ) -> Result<Outcome, ModelError> {
        if matches!(self.backend, Backend::Threads(1)) && self.groups.is_empty() {
            return execute(network, plan, chooser, observer);
        }
        let group_of = groups::resolve(network, &self.groups).inspect_err(|error| self.decline(error))?;
        let run = SplitRun { network, plan, chooser, group_of };
        match &self.backend {
            Backend::Threads(count) => run.on_threads(*count, observer),
            Backend::Ranks(ranks) => run.on_ranks(ranks, observer),
        }
    }

    /// Takes the place of [`execute`](Self::execute) after an error, which the other ranks may not have met.
    pub(in crate::simulator) fn decline(&self, error: &ModelError) {
        if let Backend::Ranks(ranks) = &self.backend {
            handshake::decline(&**ranks, error);
        }
    }
}

impl SplitRun<'_> {
    fn on_threads(&self, count: usize, observer: &mut dyn Observer) -> Result<Outcome, ModelError> {
        if !THREADS.contains(&count) {
            let (least, most) = THREADS.into_inner();
            return Err(ModelError::new(format!("the split has {count} threads, and must have {least} to {most}")));
        }
        // Only the caller watches the clock. The others end when it leaves.
        let untimed = &Plan { deadline: Deadline::default(), ..self.plan.clone() };
        thread::scope(|scope| {
            // The mailboxes exist before the threads, so that each reports its exit even if its thread cannot start.
            let mut mailboxes: Vec<_> = Link::between_threads(count).map(Mailbox::new).collect();
            let own = mailboxes.remove(0);
            for mailbox in mailboxes {
                let started = thread::Builder::new()
                    .stack_size(STACK_BYTES)
                    .spawn_scoped(scope, move || _ = self.take_part(mailbox, untimed, &mut Unobserved));
                started.map_err(|error| ModelError::new(format!("cannot start {count} threads: {error}")))?;
            }
            self.take_part(own, self.plan, observer)
        })
    }

    fn on_ranks(&self, ranks: &Arc<dyn Ranks>, observer: &mut dyn Observer) -> Result<Outcome, ModelError> {
        handshake::agree(&**ranks, handshake::fingerprint(self.network, self.plan, &self.chooser, &self.group_of))?;
        let outcome = self.take_part(Mailbox::new(Link::Rank(ranks.clone())), self.plan, observer);
        // No rank may send anything else while another still takes in the messages of this run.
        ranks.all_gather(&[]);
        outcome
    }

    fn take_part(&self, mut mailbox: Mailbox, plan: &Plan, observer: &mut dyn Observer) -> Result<Outcome, ModelError> {
        let Self { network, chooser, group_of, .. } = self;
        if mailbox.place().1 == 1 {
            return execute(network, plan, chooser.clone(), observer);
        }
        let outcome = execute_with(network, plan, chooser.clone(), observer, &mut Member::new(&mut mailbox, group_of));
        let outcome = mailbox.check().and(outcome);
        let efforts = mailbox.close();
        outcome.map(|outcome| Outcome { efforts, ..outcome })
    }
}

struct Unobserved;

impl Observer for Unobserved {
    fn observe(&mut self, _moment: Moment<'_>, _tracks: &Tracks, _locations: &[LocationId]) -> ControlFlow<Ending> {
        ControlFlow::Continue(())
    }
}
