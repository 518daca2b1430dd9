//! Transitions without a delay, and the guards among them that have no first instant.
//!
//! `x > 5` fires at the instant from which it holds, when `x` is still 5. What that enables is judged by the moment
//! after too: a transition back on `x <= 5` need not fire, or the two would take turns for ever and stop time.

use super::motion::Motion;
use super::{FiringRule, SelfLoop, lookahead};
use crate::lower::{assign, is, number, set, truth};
use hybrid_core::algebra::{is_refuted, witness};
use hybrid_core::expr::{Formula, Relation, Term};
use hybrid_core::model::{Assignment, VarId};

/// Remembers which machines have acted on the moment after the present instant.
pub struct Crossings {
    /// One flag for each machine.
    pub flags: Vec<VarId>,
    /// The time since a flag was raised. A flag counts only while it is 0.
    pub clock: VarId,
}

impl Crossings {
    /// Whether the machine is past the present instant. With none given, whether any is.
    pub fn has_crossed(&self, machine: Option<usize>) -> Formula {
        let raised = machine.map_or_else(|| self.is_any_raised(), |machine| is(self.flags[machine], 1));
        Formula::all([raised, Term::value(self.clock).compare(Relation::AtMost, number(0))])
    }

    fn is_any_raised(&self) -> Formula {
        Formula::any(self.flags.iter().map(|flag| is(*flag, 1)))
    }

    pub fn flow(&self) -> Formula {
        Term::rate(self.clock).equals(truth(self.is_any_raised()))
    }

    /// What a transition of the machine does to the flags.
    pub fn note(&self, machine: usize, is_late: &Formula) -> Vec<Assignment> {
        let value = |other| {
            let is_raised_now = if other == machine { is_late.clone() } else { Formula::FALSE };
            truth(Formula::any([self.has_crossed(Some(other)), is_raised_now]))
        };
        let flags = self.flags.iter().enumerate().map(|(other, flag)| assign(*flag, value(other)));
        flags.chain([set(self.clock, 0)]).collect()
    }

    /// Stops the clock where no transition does, or the search would find ever new states.
    pub fn expiry(&self) -> SelfLoop {
        let is_old = Term::value(self.clock).compare(Relation::AtLeast, number(1));
        SelfLoop::urgent(
            [self.is_any_raised(), is_old],
            self.flags.iter().chain([&self.clock]).map(|id| set(*id, 0)).collect(),
        )
    }
}

/// A transition without a delay whose guard may be on its boundary.
pub struct Boundary<'a> {
    pub guard: &'a Formula,
    /// A first estimate of where it may fire though the guard fails.
    pub near: Formula,
    /// Where the present instant is past for it, so that its guard alone does not force it.
    pub is_past: Formula,
    /// The variable that says which transition has chosen to fire, and this one's number.
    pub choice: (VarId, usize),
}

impl Boundary<'_> {
    pub fn firing_rule(self, motion: Motion<'_>) -> FiringRule {
        let Self { guard, near, is_past, choice: (choice, own) } = self;
        let exact = exact_if_tighter(guard, &near, motion);
        if let Some(exact) = exact.clone().filter(|_| is_past == Formula::FALSE) {
            let due = Formula::any([guard.clone(), exact]);
            return FiringRule { stays_enabled: due.clone(), due, is_late: !guard.clone(), self_loops: Vec::new() };
        }
        let may = Formula::any([guard.clone(), exact.clone().unwrap_or(near)]);
        let follows = exact.unwrap_or_else(|| motion.must_follow(guard));
        let must = Formula::any([Formula::all([guard.clone(), !is_past]), follows]);
        let self_loops = vec![
            SelfLoop::guess([is(choice, 0), may.clone(), !must.clone()], vec![set(choice, own)]),
            SelfLoop::urgent([is(choice, own), !may.clone()], vec![set(choice, 0)]),
        ];
        let due = Formula::any([must, Formula::all([is(choice, own), may.clone()])]);
        FiringRule { due, stays_enabled: may, is_late: !guard.clone(), self_loops }
    }
}

/// Just where the guard holds right afterwards, if that is known and rules out some state of the estimate. An estimate
/// that is right stays as it is, since stored sweeps hold a digest of the network.
fn exact_if_tighter(guard: &Formula, estimate: &Formula, motion: Motion<'_>) -> Option<Formula> {
    let bounds = motion.equations().bounds_on(guard.variables());
    let is_out_of_bounds =
        bounds != Formula::TRUE && is_refuted(&Formula::all([guard.clone(), bounds.clone()]), &|_| false);
    let exact = if is_out_of_bounds { Formula::FALSE } else { lookahead::exactly(guard, motion)? };
    witness(&Formula::all([estimate.clone(), !guard.clone(), !exact.clone(), bounds]), &|_| false).map(|_| exact)
}
