//! The timer of a transition with a delay.
//!
//! A guard on its boundary may hold or fail in the moment after, and no state tells which. So the timer guesses.
//! A wrong guess lets no time pass, and every guess can be taken back until time has passed. That neither adds a run
//! nor removes one.

use super::motion::Motion;
use super::{FiringRule, SelfLoop};
use crate::lower::{NetworkBuilder, is, number, set, truth};
use crate::syntax::{Span, Type};
use hybrid_core::expr::{Formula, Relation, Term};
use hybrid_core::model::{Assignment, Kind, VarId};

const IDLE: usize = 0;
const RUNNING: usize = 1;
/// The guard is taken to fail right after the instant at which this was entered.
const PAUSED: usize = 2;
/// The guard has held for the whole delay, except at its last instant.
const EXPIRED: usize = 3;

/// The transitions of different modes share timers.
#[derive(Clone, Copy)]
pub struct Timer {
    status: VarId,
    /// How long the guard has held.
    pub held: VarId,
    /// How long ago it paused.
    paused: VarId,
}

impl Timer {
    pub fn new(name: &str, span: Span, builder: &mut NetworkBuilder) -> Self {
        let mut add = |suffix: &str, kind, ty| {
            let id = builder.add_variable(format!("{name}{suffix}"), kind, &ty, span);
            builder.require_initially(is(id, 0));
            id
        };
        let held = add("", Kind::Continuous, Type::Real);
        let paused = add("_paused", Kind::Continuous, Type::Real);
        Self { status: add("_status", Kind::Discrete, Type::Int), held, paused }
    }

    pub fn flow(self) -> Formula {
        let runs_if = |clock, status| Term::rate(clock).equals(truth(is(self.status, status)));
        Formula::all([runs_if(self.held, RUNNING), runs_if(self.paused, PAUSED)])
    }

    pub fn reset(self) -> Vec<Assignment> {
        self.restart(IDLE)
    }

    fn restart(self, status: usize) -> Vec<Assignment> {
        vec![set(self.status, status), set(self.held, 0), set(self.paused, 0)]
    }

    /// Whether the guard has held for the delay.
    pub fn is_over(self, delay: &Term) -> Formula {
        Formula::all([is(self.status, RUNNING), Term::value(self.held).compare(Relation::AtLeast, delay.clone())])
    }

    pub fn firing_rule(self, guard: &Formula, delay: &Term, motion: Motion<'_>) -> FiringRule {
        let holds = || guard.clone();
        let fails = || !guard.clone();
        let can_begin_after = motion.is_strict(&holds());
        let can_end_after = motion.is_strict(&fails());
        let status = |status| is(self.status, status);
        let when = |holds: bool, formula| Formula::all([Formula::Constant(holds), formula]);
        let reads = |clock, relation, value: &Term| Term::value(clock).compare(relation, value.clone());
        let has_run = |clock| reads(clock, Relation::Greater, &number(0));
        let is_over = || self.is_over(delay);
        let just_paused = || when(can_end_after, Formula::all([status(PAUSED), !has_run(self.paused)]));
        let is_off =
            || Formula::any([status(IDLE), when(can_end_after, Formula::all([status(PAUSED), has_run(self.paused)]))]);
        let just_begun = || when(can_begin_after, Formula::all([status(RUNNING), !has_run(self.held)]));
        let is_broken = Formula::any([
            Formula::all([status(RUNNING), if can_begin_after { has_run(self.held) } else { Formula::TRUE }]),
            just_paused(),
            // Without this the pause would be counted for ever, and the search would find ever new states.
            when(can_end_after, Formula::all([status(PAUSED), reads(self.paused, Relation::AtLeast, delay)])),
        ]);
        let has_expired = |is_near| when(can_begin_after, Formula::all([status(EXPIRED), is_near]));
        let may_end = [status(RUNNING), reads(self.held, Relation::Less, delay), holds(), motion.may_follow(&fails())];
        let may_begin = [is_off(), fails(), motion.may_follow(guard)];
        let self_loops = vec![
            SelfLoop::urgent([is_off(), holds()], self.restart(RUNNING)),
            SelfLoop::urgent([is_broken, fails()], self.reset()),
            SelfLoop::urgent([has_expired(!motion.closure(guard))], self.reset()),
            SelfLoop::guess([when(can_begin_after, Formula::all(may_begin))], self.restart(RUNNING)),
            SelfLoop::guess([just_begun(), fails()], self.reset()),
            SelfLoop::guess([when(can_end_after, Formula::all(may_end))], vec![set(self.status, PAUSED)]),
            SelfLoop::guess([just_paused(), holds()], vec![set(self.status, RUNNING)]),
            SelfLoop::guess(
                [when(can_begin_after, is_over()), fails(), motion.closure(guard)],
                vec![set(self.status, EXPIRED)],
            ),
        ];
        let due = Formula::any([Formula::all([is_over(), holds()]), has_expired(motion.closure(guard))]);
        FiringRule { due, stays_enabled: motion.closure(guard), is_late: Formula::FALSE, self_loops }
    }
}
