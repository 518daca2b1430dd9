//! The locations and edges of each machine.

use std::collections::BTreeMap;

use super::conflict::{Rival, conflicts};
use super::crossing::Boundary;
use super::timer::Timer;
use super::{Chore, Lowering, Watch};
use crate::expr::{Formula, Term};
use crate::language::lower::{assign, assigned, edge, fold, fold_term, is, mentions, number, set};
use crate::language::modal::machine::{Machine, Mode, Transition};
use crate::language::modal::syntax::Language;
use crate::model::{Assignment, Component, Edge, Kind, LabelId, Location, LocationId, Network, Start, Urgency, VarId};

/// One mode of one machine, by their positions.
#[derive(Clone, Copy)]
pub struct Site {
    pub machine: usize,
    pub mode: usize,
}

impl<'a> Lowering<'a> {
    /// The machines become the first components.
    pub(super) fn add_components(&self, network: &mut Network) {
        let mut rivals = Vec::new();
        for (machine, Machine { name, origin, modes, initial, .. }) in self.machines.iter().enumerate() {
            let mut labels = BTreeMap::new();
            let each =
                (0..modes.len()).map(|mode| self.location(Site { machine, mode }, &mut labels, &mut rivals, network));
            let (locations, mut alphabet): (_, Vec<_>) = (each.collect(), labels.into_values().collect());
            alphabet.sort();
            let starts = vec![Start { location: LocationId::new(*initial), condition: Formula::TRUE }];
            network.add_component(Component {
                name: name.clone(),
                alphabet,
                locations,
                starts,
                origin: origin.clone(),
            });
        }
        network.aliases.extend(conflicts(&rivals, &self.motion.effort));
    }

    pub(super) fn mode(&self, site: Site) -> &'a Mode {
        &self.machines[site.machine].modes[site.mode]
    }

    /// Puts the site's mode in the place of the variable that holds it.
    fn known(&self, site: Site) -> impl Fn(VarId) -> Option<Term> {
        let own = self.memories[site.machine].mode;
        move |variable| (Some(variable) == own).then(|| number(site.mode))
    }

    fn term(&self, term: &Term, site: Site) -> Term {
        // The terms of the other modes are dropped before they are written out.
        let known = self.known(site);
        fold_term(&self.motion.expand_term(&fold_term(term, &known)), &known)
    }

    fn guard(&self, transition: &Transition, site: Site) -> Formula {
        fold(&self.motion.expand(&transition.guard), &self.known(site))
    }

    fn timed(&self, site: Site) -> impl Iterator<Item = (&'a Transition, Timer)> {
        let timers = self.memories[site.machine].timers.iter().copied();
        self.mode(site).transitions.iter().filter(|it| it.delay.is_some()).zip(timers)
    }

    fn timer(&self, transition: &Transition, site: Site) -> Option<Timer> {
        self.timed(site).find(|(other, _)| std::ptr::eq(*other, transition)).map(|(_, timer)| timer)
    }

    fn location(
        &self,
        site: Site,
        labels: &mut BTreeMap<String, LabelId>,
        rivals: &mut Vec<Rival<'a>>,
        network: &mut Network,
    ) -> Location {
        let (machine, mode) = (&self.machines[site.machine], self.mode(site));
        let (mut edges, mut chores) = (Vec::new(), self.discards(site));
        chores.extend(self.crossings.iter().filter(|_| site.machine == 0).map(|crossings| crossings.expiry()));
        for (position, transition) in mode.transitions.iter().enumerate() {
            let is_past = self.is_past(transition, site, network);
            let watch = self.watch(transition, position, &is_past, site);
            let (mut due, effect) = (watch.due, self.effect(transition, site));
            if self.language == Language::Hts && watch.is_late != Formula::FALSE {
                let is_preceded = self.is_preceded(&self.guard(transition, site), &effect, site, network);
                due = Formula::all([due, !Formula::all([watch.is_late.clone(), is_preceded])]);
            }
            let due = fold(&due, &self.known(site));
            let (is_clear, deliveries) = self.deliveries(transition, site);
            let mut assignments = [&effect[..], &deliveries, &self.restarts(transition, &effect, site)].concat();
            let is_late = Formula::any([watch.is_late, is_past]);
            assignments.extend(self.crossings.iter().flat_map(|crossings| crossings.note(site.machine, &is_late)));
            let ports: Vec<_> = transition.emissions.iter().map(|(port, _)| port.as_str()).collect();
            let label = (!ports.is_empty()).then(|| label(self.wiring.label(&ports), labels, network));
            let guard = Formula::all([due.clone(), is_clear]);
            edges.push(Edge {
                label,
                ..edge(Urgency::WhenGuarded, guard, assignments, transition.target, &transition.origin)
            });
            chores.extend(watch.chores);
            let target = &machine.modes[transition.target].name;
            let description = format!("`{} -> {target}` of `{}` ({})", mode.name, machine.name, transition.origin);
            let stays_enabled = watch.stays_enabled;
            rivals.push(Rival {
                machine: site.machine,
                mode: site.mode,
                transition,
                description,
                due,
                stays_enabled,
                effect,
            });
        }
        for Chore { urgency, guard, assignments } in chores {
            let guard = fold(&guard, &self.known(site));
            if guard != Formula::FALSE {
                let label = Some(label("#watch".into(), labels, network));
                edges.push(Edge { label, ..edge(urgency, guard, assignments, site.mode, &mode.origin) });
            }
        }
        let (invariant, flow) = self.equations(site);
        Location { name: mode.name.clone(), invariant, flow, edges, origin: mode.origin.clone() }
    }

    fn equations(&self, site: Site) -> (Formula, Formula) {
        let (mode, memory) = (self.mode(site), &self.memories[site.machine]);
        let (mut invariant, mut flow) = (Vec::new(), Vec::new());
        for variable in mode.rates.iter().chain(&mode.definitions).map(|equation| equation.variable) {
            let (value, carrier) = (Term::value(variable), memory.carrier(variable));
            if self.motion.values.contains_key(&variable) {
                invariant.push(value.equals(assigned(&mode.definitions, variable).unwrap_or(Term::value(carrier))));
            }
            flow.extend(self.motion.rates.get(&carrier).map(|rate| Term::rate(carrier).equals(self.term(rate, site))));
        }
        flow.extend(memory.timers.iter().map(|timer| timer.flow()));
        flow.extend(self.crossings.iter().filter(|_| site.machine == 0).map(|crossings| crossings.flow()));
        (Formula::all(invariant), Formula::all(flow))
    }

    /// An input that no transition wants is dropped.
    fn discards(&self, site: Site) -> Vec<Chore> {
        let each = self.machines[site.machine].triggers.iter().map(|&flag| {
            let waiting = self.mode(site).transitions.iter().filter(|it| it.trigger == Some(flag));
            Chore::urgent([is(flag, 1), !Formula::any(waiting.map(|it| self.guard(it, site)))], vec![set(flag, 0)])
        });
        each.collect()
    }

    /// Where a crossing at this instant may be what has enabled the transition: one of its own machine, or one of
    /// any machine if the jumps of others can enable it.
    pub(super) fn is_past(&self, transition: &Transition, site: Site, network: &Network) -> Formula {
        let Some(crossings) = &self.crossings else { return Formula::FALSE };
        let is_foreign = |variable: VarId| {
            let sets = |it: &Transition| assigned(&it.assignments, variable).is_some();
            let owner = self.machines.iter().position(|machine| machine.transitions().any(sets));
            owner.map_or(network[variable].kind == Kind::Discrete, |owner| owner != site.machine)
        };
        let listens = transition.trigger.is_some() || mentions(&self.guard(transition, site), is_foreign);
        crossings.has_crossed(Some(site.machine).filter(|_| !listens))
    }

    pub(super) fn watch(&self, transition: &Transition, position: usize, is_past: &Formula, site: Site) -> Watch {
        let (guard, motion) = (self.guard(transition, site), &self.motion);
        if let Some((timer, delay)) = self.timer(transition, site).zip(transition.delay.as_ref()) {
            return timer.watch(&guard, delay, motion);
        }
        let can_be_waived = self.crossings.is_some() && motion.is_strict(&!guard.clone());
        match self.memories[site.machine].choice {
            Some(choice) if transition.trigger.is_none() && (can_be_waived || motion.is_strict(&guard)) => {
                // Table 1 of the ECML paper lets a strict guard fire anywhere on its boundary.
                let near =
                    if self.language == Language::Ecml { motion.closure(&guard) } else { motion.may_follow(&guard) };
                Boundary { guard: &guard, near, is_past: is_past.clone(), choice: (choice, position + 1) }.watch(motion)
            }
            _ => {
                let due = Formula::all(transition.trigger.map(|flag| is(flag, 1)).into_iter().chain([guard.clone()]));
                Watch { due, stays_enabled: guard, is_late: Formula::FALSE, chores: Vec::new() }
            }
        }
    }

    /// What the transition does to the variables that guards can read.
    fn effect(&self, transition: &Transition, site: Site) -> Vec<Assignment> {
        let memory = &self.memories[site.machine];
        let own =
            transition.assignments.iter().map(|it| assign(memory.carrier(it.variable), self.term(&it.value, site)));
        let released = self.mode(site).definitions.iter().filter(|it| {
            let target = &self.machines[site.machine].modes[transition.target];
            assigned(&target.rates, it.variable).is_some() && assigned(&transition.assignments, it.variable).is_none()
        });
        let released = released.map(|it| assign(memory.carrier(it.variable), self.term(&it.value, site)));
        own.chain(released).chain(memory.mode.map(|mode| set(mode, transition.target))).collect()
    }

    /// The condition that the mailboxes which the transition fills are empty, and what it does to mailboxes.
    fn deliveries(&self, transition: &Transition, site: Site) -> (Formula, Vec<Assignment>) {
        let (mut are_empty, mut assignments) =
            (Vec::new(), Vec::from_iter(transition.trigger.map(|flag| set(flag, 0))));
        for (port, value) in &transition.emissions {
            for mailbox in self.wiring.listeners.get(port).into_iter().flatten() {
                are_empty.push(is(mailbox.is_full, 0));
                assignments.push(set(mailbox.is_full, 1));
                assignments.extend(mailbox.value.zip(value.as_ref()).map(|(to, it)| assign(to, self.term(it, site))));
            }
        }
        (Formula::all(are_empty), assignments)
    }

    /// What the transition does to timers. One whose guard it makes false starts afresh, even if the next
    /// transition at this instant makes the guard true again.
    fn restarts(&self, transition: &Transition, effect: &[Assignment], site: Site) -> Vec<Assignment> {
        let after = |variable| assigned(effect, variable);
        let mut assignments = Vec::from_iter(self.memories[site.machine].choice.map(|choice| set(choice, 0)));
        for (machine, memory) in self.memories.iter().enumerate() {
            let is_own = machine == site.machine;
            for (slot, timer) in memory.timers.iter().enumerate() {
                let fires = || self.timed(site).nth(slot).is_some_and(|(timed, _)| std::ptr::eq(timed, transition));
                if is_own && (transition.target != site.mode || fires()) {
                    assignments.extend(timer.reset());
                    continue;
                }
                let modes = (0..self.machines[machine].modes.len()).filter(|mode| !is_own || *mode == site.mode);
                let breaks = Formula::any(modes.filter_map(|mode| {
                    let guard = self.guard(self.timed(Site { machine, mode }).nth(slot)?.0, Site { machine, mode });
                    let is_there = memory.mode.map_or(Formula::TRUE, |variable| is(variable, mode));
                    let fails = || Formula::all([is_there, guard.clone(), !fold(&guard, &after)]);
                    mentions(&guard, |variable| after(variable).is_some()).then(fails)
                }));
                let restart = Term::choose(breaks.clone(), number(0), Term::value(timer.held));
                assignments.extend((breaks != Formula::FALSE).then(|| assign(timer.held, restart)));
            }
        }
        assignments
    }
}

/// Each machine has labels of its own, so that they synchronise with nothing.
fn label(name: String, labels: &mut BTreeMap<String, LabelId>, network: &mut Network) -> LabelId {
    *labels.entry(name).or_insert_with_key(|name| network.add_label(name))
}
