//! Lets time pass until the next instant at which something may happen.

use std::rc::Rc;

use hybrid_core::model::Urgency;

use super::{Engine, Halt, Moment};
use crate::simulator::Policy;
use crate::simulator::compile::{Transition, Watched};
use crate::simulator::flow::Around;
use crate::simulator::numeric::Instant;

/// Under the random policy, free rates and inputs are drawn anew this many times up to the horizon.
const SEGMENTS: f64 = 20.0;
/// Under the random policy, the chance of waiting for the next event though a jump is possible before it.
const WAIT_CHANCE: f64 = 0.3;
/// Roots are simultaneous if their times agree to this share, which allows for a few roundings.
const SIMULTANEOUS: f64 = 4e-15;
/// A root is at the horizon if their times agree to this share, which allows for the rounding of many periods.
const AT_HORIZON: f64 = 1e-12;

/// Why a delay ended, where the present state does not show it.
#[derive(Default)]
pub struct Arrival {
    /// The position of a strict invariant whose boundary is a moment away.
    pub open_limit: Option<usize>,
    /// Optional jumps whose strict guards end in a moment.
    pub closing: Vec<Rc<Transition>>,
    /// The random policy drew this instant for a jump.
    pub is_appointed: bool,
}

impl Engine<'_> {
    pub(super) fn delay(&mut self) -> Result<Arrival, Halt> {
        let start = self.flow.now();
        let horizon = Instant::at(self.plan.horizon);
        let appointment = self.appointment();
        let redraw = self.next_segment();
        let clear = self.first_clear_instant();
        let wake = clear.min(appointment).min(redraw).min(horizon);
        let mut arrival = Arrival::default();
        loop {
            self.spend()?;
            let (due, root) = self.flow.next_instants();
            let mut to = due.min(wake);
            let is_last = horizon.since(to) <= AT_HORIZON * horizon.get() && horizon.since(to) <= self.flow.leeway();
            if is_last {
                to = horizon;
            }
            let slack = (to >= root || to >= wake).then(|| to.get() * if is_last { AT_HORIZON } else { SIMULTANEOUS });
            self.report(Moment::Delay(to.get()))?;
            if slack.is_none() {
                let limit = wake.min(root).min(horizon.after(-2.0 * AT_HORIZON * horizon.get()));
                self.executor.look_ahead(&self.flow, &self.compiler.graph, to..limit);
            }
            let is_sound = self.flow.advance(&self.compiler.graph, to, slack, self.executor);
            if to >= wake || !is_sound || self.flow.has_sign_change() && self.has_news() {
                arrival.is_appointed = to == appointment;
                break;
            }
        }
        let has_stepped_back = self.step_back(start, &mut arrival);
        if !has_stepped_back {
            self.flow.snap(&self.compiler.graph);
            if self.flow.now() == redraw {
                self.choose_free(true);
            }
        }
        if self.flow.now() > start {
            let is_clearing = has_stepped_back || self.flow.now() == clear;
            self.progress.note_delay(start, self.flow.now(), self.flow.accuracy, is_clearing).map_err(Halt::Ended)?;
        }
        self.settle()?;
        Ok(arrival)
    }

    /// Whether a condition that matters changes its truth at this instant.
    fn has_news(&self) -> bool {
        let mode = &self.flow.mode;
        let urgent = mode
            .transitions
            .iter()
            .filter(|transition| transition.urgency == Urgency::WhenGuarded)
            .map(|transition| &transition.guard);
        let jumps = mode.transitions.iter().map(|transition| &transition.enabled).chain(urgent);
        let watched = jumps.chain(mode.limits.iter().map(|limit| &*limit.watched)).chain([&self.goal]);
        let switches = mode.switches.iter().map(|&switch| &self.compiler.graph.switches[switch]);
        watched
            .map(|watched| &watched.condition)
            .chain(switches)
            .any(|condition| self.flow.truth(condition, &self.locations).changes())
    }

    fn optional_jumps(&self) -> impl Iterator<Item = &Rc<Transition>> {
        let is_optional = |transition: &&Rc<Transition>| {
            transition.urgency == Urgency::Lazy && !self.network.is_bookkeeping(transition.edges[0])
        };
        self.flow.mode.transitions.iter().filter(is_optional)
    }

    /// A strict guard has no first instant, so the earliest is the first at which it holds beyond doubt.
    fn first_clear_instant(&self) -> Instant {
        let guards = self
            .optional_jumps()
            .filter(|_| self.plan.policy == Policy::Earliest)
            .map(|transition| &transition.enabled);
        let opens = |watched: &&Watched| {
            self.flow.holds_after(&watched.condition, &self.locations)
                && !self.flow.holds_now(&watched.condition, &self.locations)
        };
        let now = self.flow.now();
        let wait = |watched: &Watched| self.flow.clearing_time(&watched.atoms).unwrap_or(self.flow.accuracy.hop(now));
        guards
            .chain([&self.goal])
            .filter(opens)
            .map(|watched| now.after(wait(watched)))
            .fold(Instant::NEVER, Instant::min)
    }

    /// A strict bound has no last instant either. If one has just been reached, goes back to where it held.
    fn step_back(&mut self, start: Instant, arrival: &mut Arrival) -> bool {
        let overshoot = |watched: &Watched| {
            let has_ended = |truth: Around<bool>| truth.before && !truth.now;
            has_ended(self.flow.truth(&watched.condition, &self.locations))
                .then(|| self.flow.clearing_time(&watched.atoms))?
        };
        let now = self.flow.now();
        let is_at_start = |margin: f64| now.since(start) < 2.0 * margin;
        let mut margin: f64 = 0.0;
        for (position, limit) in self.flow.mode.limits.iter().enumerate().filter(|(_, limit)| limit.is_invariant) {
            if let Some(time) = overshoot(&limit.watched) {
                (arrival.open_limit, margin) = (Some(position), margin.max(time));
            }
        }
        for transition in self.optional_jumps().filter(|_| self.plan.policy == Policy::Latest) {
            let is_new = |&time: &f64| !is_at_start(time) || self.progress.attempts(&transition.edges) == 0;
            if let Some(time) = overshoot(&transition.enabled).filter(|_| now.since(start) > 0.0).filter(is_new) {
                arrival.closing.push(transition.clone());
                margin = margin.max(time);
            }
        }
        if margin > 0.0 {
            self.flow.retreat(if is_at_start(margin) { start } else { now.after(-margin) });
        }
        margin > 0.0
    }

    /// Under the random policy, when to take one of the optional jumps that are possible from now on.
    fn appointment(&mut self) -> Instant {
        let is_open =
            |transition: &Rc<Transition>| self.flow.holds_after(&transition.enabled.condition, &self.locations);
        if self.plan.policy != Policy::Random || !self.optional_jumps().any(is_open) {
            return Instant::NEVER;
        }
        let now = self.flow.now();
        let root = self.flow.next_instants().1;
        let share = self.chooser.unit() / (1.0 - WAIT_CHANCE);
        // With no event in sight the model's time scale is unknown, so short and long waits are equally likely.
        let wait = match root.get() < self.plan.horizon {
            true if share >= 1.0 => return Instant::NEVER,
            true => share * root.since(now),
            false => self.plan.horizon * 1e-3_f64.powf(1.0 - share * (1.0 - WAIT_CHANCE)),
        };
        now.after(wait.max(1e3 * self.flow.accuracy.hop(now)))
    }

    fn next_segment(&self) -> Instant {
        if self.plan.policy != Policy::Random || self.flow.mode.free.is_empty() {
            return Instant::NEVER;
        }
        let length = self.plan.horizon / SEGMENTS;
        Instant::at(((self.flow.now().get() / length + 1e-9).floor() + 1.0) * length)
    }
}
