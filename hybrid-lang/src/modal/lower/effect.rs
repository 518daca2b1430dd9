//! What a transition does to variables, mailboxes and timers.

use std::collections::{BTreeMap, BTreeSet};

use super::Lowering;
use super::component::Site;
use crate::lower::{assign, assigned, fold, is, mentions, number, set};
use crate::modal::machine::{Mode, Transition};
use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::Assignment;

/// The cost of working out the effect of one transition on one timer.
const RESTART_WORK: usize = 16;

impl Lowering<'_> {
    /// What the transition does to the variables that guards can read.
    pub(super) fn effect(&self, transition: &Transition, site: Site) -> Vec<Assignment> {
        let memory = &self.memories[site.machine];
        let own = transition
            .assignments
            .iter()
            .map(|assignment| assign(memory.carrier(assignment.variable), self.term(&assignment.value, site)));
        let released = self.mode(site).definitions.iter().filter(|definition| {
            let target = &self.machines[site.machine].modes[transition.target];
            target.rate(definition.variable).is_some()
                && assigned(&transition.assignments, definition.variable).is_none()
        });
        let released =
            released.map(|definition| assign(memory.carrier(definition.variable), self.term(&definition.value, site)));
        own.chain(released).chain(memory.mode.map(|mode| set(mode, transition.target))).collect()
    }

    /// The condition that the mailboxes which the transition fills are empty, and what it does to mailboxes.
    pub(super) fn deliveries(&self, transition: &Transition, site: Site) -> (Formula, Vec<Assignment>) {
        let mut are_empty = Vec::new();
        let mut assignments = Vec::from_iter(transition.trigger.map(|flag| set(flag, 0)));
        for (port, value) in &transition.emissions {
            for mailbox in self.wiring.listeners.get(port).into_iter().flatten() {
                are_empty.push(is(mailbox.is_full, 0));
                assignments.push(set(mailbox.is_full, 1));
                assignments
                    .extend(mailbox.value.zip(value.as_ref()).map(|(to, value)| assign(to, self.term(value, site))));
            }
        }
        (Formula::all(are_empty), assignments)
    }

    /// What the transition does to timers. One whose guard it makes false starts afresh, even if the next
    /// transition at this instant makes the guard true again.
    pub(super) fn restarts(&self, transition: &Transition, effect: &[Assignment], site: Site) -> Vec<Assignment> {
        let after = |variable| assigned(effect, variable);
        let mut assignments = Vec::from_iter(self.memories[site.machine].choice.map(|choice| set(choice, 0)));
        // By machine and timer, the modes whose guard the transition may touch.
        let own = (0..self.memories[site.machine].timers.len()).map(|slot| (site.machine, slot, site.mode));
        let foreign =
            effect.iter().flat_map(|assignment| self.footprints.timed_readers(assignment.variable, site.machine));
        let mut exposed = BTreeMap::<_, BTreeSet<_>>::new();
        own.chain(foreign)
            .for_each(|(machine, slot, mode)| _ = exposed.entry((machine, slot)).or_default().insert(mode));
        for ((machine, slot), modes) in exposed.into_iter().take_while(|_| self.equations.budget.allows(RESTART_WORK)) {
            let memory = &self.memories[machine];
            let timer = self.memories[machine].timers[slot];
            let timed = |mode: usize| {
                let Mode { transitions, timed, .. } = &self.machines[machine].modes[mode];
                timed.get(slot).map(|position| &transitions[*position])
            };
            let fires = || timed(site.mode).is_some_and(|timed| std::ptr::eq(timed, transition));
            if machine == site.machine && (transition.target != site.mode || fires()) {
                assignments.extend(timer.reset());
                continue;
            }
            let breaks = Formula::any(modes.into_iter().filter_map(|mode| {
                let guard = self.guard(timed(mode)?, Site { machine, mode });
                let is_there = memory.mode.map_or(Formula::TRUE, |variable| is(variable, mode));
                let fails = || Formula::all([is_there, guard.clone(), !fold(&guard, &after)]);
                mentions(&guard, |variable| after(variable).is_some()).then(fails)
            }));
            let restart = Term::choose(breaks.clone(), number(0), Term::value(timer.held));
            assignments.extend((breaks != Formula::FALSE).then(|| assign(timer.held, restart)));
        }
        assignments
    }
}
