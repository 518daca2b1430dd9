//! Decides on a jump at the present instant, and takes it.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use hybrid_core::expr::Symbol;
use hybrid_core::model::{Kind, Sort, Urgency};
use hybrid_lang::lower::truth;
use rustc_hash::FxHasher;

use super::delay::Arrival;
use super::{Engine, Event, Halt, Moment};
use crate::simulator::Policy;
use crate::simulator::compile::Transition;
use crate::simulator::numeric::Sign;
use crate::simulator::solve::{Unknown, evaluate, satisfy};

/// Under the random policy, the chances that an optional jump is taken at an event: at its last, and at any other.
const LAST_CHANCE: f64 = 0.5;
const EARLY_CHANCE: f64 = 0.15;

impl Engine<'_> {
    /// Returns whether a jump was taken.
    pub(super) fn jump(&mut self, is_blocked: bool, arrival: &Arrival) -> Result<bool, Halt> {
        for transition in self.candidates(is_blocked, arrival) {
            self.progress.note_attempt(&transition.edges);
            if let Some(changes) = self.changes(&transition)? {
                self.take(&transition, &changes)?;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The jumps to try, best first.
    fn candidates(&mut self, is_blocked: bool, arrival: &Arrival) -> Vec<Rc<Transition>> {
        let Self { network, flow, locations, progress, chooser, .. } = self;
        let enabled =
            flow.mode.transitions.iter().filter(|transition| flow.holds_now(&transition.enabled.condition, locations));
        let mut enabled: Vec<_> = enabled.cloned().collect();
        let is_optional = |transition: &Transition| transition.urgency == Urgency::Lazy;
        // Unless it must be, an optional jump is taken once an instant, or a loop would keep time from passing.
        enabled
            .retain(|transition| is_blocked || !is_optional(transition) || progress.attempts(&transition.edges) == 0);
        let is_made_up =
            |transition: &Transition| is_optional(transition) && network.is_bookkeeping(transition.edges[0]);
        enabled.retain(|transition| is_blocked || !is_made_up(transition));
        // A guess that the source text may not make is the last resort.
        let confirmation = |guess: &Transition| truth(network.confirmation(guess.edges[0]));
        let is_sure = |transition: &Rc<Transition>| {
            !is_made_up(transition)
                || evaluate(&confirmation(transition), &|symbol| flow.tracks.read(symbol)).value > 0.0
        };
        if enabled.iter().any(|next| is_sure(next) && (!is_optional(next) || progress.attempts(&next.edges) == 0)) {
            enabled.retain(is_sure);
        }
        let is_closing = |transition: &Rc<Transition>| {
            !flow.holds_after(&transition.enabled.condition, locations)
                || arrival.closing.iter().any(|other| Rc::ptr_eq(other, transition))
        };
        match self.plan.policy {
            Policy::Earliest => {}
            Policy::Latest => {
                enabled.retain(|transition| is_blocked || !is_optional(transition) || is_closing(transition))
            }
            Policy::Random => {
                if !(is_blocked || arrival.is_appointed)
                    && enabled.iter().all(|transition| is_optional(transition))
                    && !enabled.is_empty()
                {
                    let draw = chooser.unit();
                    enabled.retain(|transition| draw < if is_closing(transition) { LAST_CHANCE } else { EARLY_CHANCE });
                }
                let first = chooser.index(enabled.len());
                enabled.rotate_left(first);
                return enabled;
            }
        }
        enabled.sort_by_key(|transition| is_optional(transition).then(|| progress.attempts(&transition.edges)));
        enabled
    }

    /// The new values, or `None` if none were found that satisfy the update and the invariants.
    fn changes(&mut self, transition: &Transition) -> Result<Option<Vec<(usize, f64)>>, Halt> {
        let tracks = &self.flow.tracks;
        let point = |symbol| tracks.read(symbol);
        let mut changes = Vec::with_capacity(transition.assignments.len() + transition.unknowns.len());
        for (variable, term) in &transition.assignments {
            let estimate = evaluate(term, &point);
            if !estimate.value.is_finite() {
                let cause = format!(
                    "the edge at {} assigns {} to it",
                    self.network[transition.edges[0]].origin, estimate.value
                );
                return Err(Halt::Ended(self.failure(variable.index(), &cause)));
            }
            let is_noise = self.network[*variable].sort == Sort::Real && estimate.sign() == Sign::Zero;
            changes.push((variable.index(), if is_noise { 0.0 } else { estimate.value }));
        }
        if !transition.unknowns.is_empty() {
            let unknown = |&id| {
                let symbol = Symbol::Next(id);
                let guess = tracks.read(Symbol::Value(id)).value;
                let is_algebraic = self.network[id].kind == Kind::Algebraic;
                Unknown {
                    symbol,
                    sort: &self.network[id].sort,
                    guess,
                    prefers_guess: is_algebraic,
                    is_dependent: is_algebraic,
                }
            };
            let unknowns: Vec<_> = transition.unknowns.iter().map(unknown).collect();
            let landing = std::slice::from_ref(&transition.landing);
            let Some(found) = satisfy(landing, &unknowns, &point, &mut self.chooser) else { return Ok(None) };
            let moved =
                unknowns.iter().zip(found).filter(|(unknown, found)| (found.value - unknown.guess).abs() > found.noise);
            changes.extend(moved.map(|(unknown, estimate)| (unknown.symbol.variable().index(), estimate.value)));
        }
        Ok(Some(changes))
    }

    fn take(&mut self, transition: &Transition, changes: &[(usize, f64)]) -> Result<(), Halt> {
        self.spend()?;
        let Self { flow, locations, .. } = self;
        let fingerprint = || {
            let mut hasher = FxHasher::default();
            (&transition.edges, &locations).hash(&mut hasher);
            (0..flow.tracks.all().len())
                .for_each(|variable| hasher.write_u64(flow.tracks.estimate(variable).value.to_bits()));
            hasher.finish()
        };
        self.progress.note_jump(flow.now(), &fingerprint, &self.chooser).map_err(Halt::Ended)?;
        self.report(Moment::Event(Event::BeforeJump(&transition.edges)))?;
        let further = self.observer.intervene(&transition.edges, &self.flow.tracks);
        changes.iter().chain(&further).for_each(|&(variable, value)| self.flow.tracks.set_value(variable, value));
        transition.edges.iter().for_each(|&id| self.locations[id.component.index()] = self.network[id].target);
        self.settle()?;
        self.report(Moment::Event(Event::AfterJump(&transition.edges)))
    }
}
