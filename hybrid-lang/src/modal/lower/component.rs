//! The locations and edges of each machine.

use std::collections::BTreeMap;

use super::conflict::{Rival, conflicts};
use super::crossing::Boundary;
use super::motion::Motion;
use super::timer::Timer;
use super::{FiringRule, Lowering, SelfLoop};
use crate::lower::{edge, fold, is, mentions, set};
use crate::modal::machine::{Machine, Mode, Transition};
use crate::modal::syntax::Language;
use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::{
    Component, ComponentId, Edge, EdgeId, Kind, LabelId, Location, LocationId, Network, Start, Urgency, VarId,
};

/// One mode of one machine, by their positions.
#[derive(Clone, Copy)]
pub struct Site {
    pub machine: usize,
    pub mode: usize,
}

impl Site {
    pub fn is_current(self) -> Formula {
        Formula::At(ComponentId::new(self.machine), LocationId::new(self.mode))
    }

    pub fn edge(self, position: usize) -> EdgeId {
        EdgeId {
            component: ComponentId::new(self.machine),
            source: LocationId::new(self.mode),
            position: position as u32,
        }
    }
}

impl<'a> Lowering<'a> {
    /// The machines become the first components.
    pub(super) fn add_components(&self, network: &mut Network) {
        let mut rivals = Vec::new();
        for (machine, Machine { name, origin, modes, initial, .. }) in self.machines.iter().enumerate() {
            let mut labels = BTreeMap::new();
            let each = (0..modes.len())
                .take_while(|_| self.equations.budget.is_left())
                .map(|mode| self.location(Site { machine, mode }, &mut labels, &mut rivals, network));
            let locations = each.collect();
            let mut alphabet: Vec<_> = labels.into_values().collect();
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
        network.aliases.extend(conflicts(&rivals, &self.equations.budget));
    }

    pub(super) fn mode(&self, site: Site) -> &'a Mode {
        &self.machines[site.machine].modes[site.mode]
    }

    /// The timer and the delay of the transition at this position, if it has them.
    pub(super) fn timer(&self, site: Site, position: usize) -> Option<(Timer, &'a Term)> {
        let slot = self.mode(site).timed.binary_search(&position).ok()?;
        Some((self.memories[site.machine].timers[slot], self.mode(site).transitions[position].delay.as_ref()?))
    }

    pub(super) fn motion(&self, site: Site) -> Motion<'_> {
        self.equations.in_mode(self.memories[site.machine].mode, site.mode)
    }

    /// The formula with the site's mode in the place of the variable that holds it.
    fn at(&self, formula: &Formula, site: Site) -> Formula {
        fold(formula, &|variable| self.motion(site).known(variable))
    }

    pub(super) fn term(&self, term: &Term, site: Site) -> Term {
        self.motion(site).expand_term(term)
    }

    pub(super) fn guard(&self, transition: &Transition, site: Site) -> Formula {
        self.motion(site).expand(&transition.guard)
    }

    fn location(
        &self,
        site: Site,
        labels: &mut BTreeMap<String, LabelId>,
        rivals: &mut Vec<Rival<'a>>,
        network: &mut Network,
    ) -> Location {
        let machine = &self.machines[site.machine];
        let mode = self.mode(site);
        let budget = &self.equations.budget;
        let mut edges = Vec::new();
        let mut self_loops = self.discards(site);
        self_loops.extend(self.crossings.iter().filter(|_| site.machine == 0).map(|crossings| crossings.expiry()));
        // The conditions of the urgent steps that wait for no trigger, and by transition the loop that chooses to fire.
        let mut watching = Vec::new();
        let mut choices = BTreeMap::new();
        for (position, transition) in mode.transitions.iter().enumerate().take_while(|_| budget.is_left()) {
            let is_past = self.is_past(transition, site, network);
            let rule = self.firing_rule(transition, position, &is_past, site);
            let mut due = rule.due;
            let effect = self.effect(transition, site);
            if self.language == Language::Hts && rule.is_late != Formula::FALSE {
                let is_preceded = self.is_preceded(&self.guard(transition, site), &effect, site, network);
                due = Formula::all([due, !Formula::all([rule.is_late.clone(), is_preceded])]);
            }
            let due = self.at(&due, site);
            let (is_clear, deliveries) = self.deliveries(transition, site);
            let mut assignments = [&effect[..], &deliveries, &self.restarts(transition, &effect, site)].concat();
            let is_late = Formula::any([rule.is_late, is_past]);
            assignments.extend(self.crossings.iter().flat_map(|crossings| crossings.note(site.machine, &is_late)));
            let ports: Vec<_> = transition.emissions.iter().map(|(port, _)| port.as_str()).collect();
            let label = (!ports.is_empty()).then(|| label(self.wiring.label(&ports), labels, network));
            let guard = Formula::all([due.clone(), is_clear, self.channels_allow(site.machine, mode, transition)]);
            let jump = edge(Urgency::WhenGuarded, guard, assignments, transition.target, &transition.origin);
            edges.push(budget.counted(Edge { label, ..jump }));
            let urgent = rule.self_loops.iter().filter(|self_loop| self_loop.urgency != Urgency::Lazy);
            watching.extend(
                urgent
                    .map(|self_loop| self_loop.guard.clone())
                    .chain(transition.trigger.is_none().then(|| due.clone())),
            );
            let choice = rule.self_loops.iter().position(|self_loop| self_loop.urgency == Urgency::Lazy);
            choices.extend(
                choice.filter(|_| transition.delay.is_none()).map(|choice| (position, self_loops.len() + choice)),
            );
            self_loops.extend(rule.self_loops);
            let target = &machine.modes[transition.target].name;
            let description = format!("`{} -> {target}` of `{}` ({})", mode.name, machine.name, transition.origin);
            let stays_enabled = rule.stays_enabled;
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
        self_loops.extend(self.sightings(site.machine, &watching));
        let mut loop_edges = Vec::new();
        for SelfLoop { urgency, guard, assignments } in self_loops {
            let guard = self.at(&guard, site);
            loop_edges.push((guard != Formula::FALSE).then_some(edges.len()));
            if guard != Formula::FALSE {
                let label = Some(label("#watch".into(), labels, network));
                let step = edge(urgency, guard, assignments, site.mode, &mode.origin);
                edges.push(budget.counted(Edge { label, ..step }));
            }
        }
        for position in (0..mode.transitions.len()).take_while(|_| budget.is_left()) {
            let guess =
                choices.get(&position).and_then(|&self_loop| loop_edges[self_loop]).map(|edge| (edge, &edges[edge]));
            network.approximations.extend(self.approximations(site, position, guess));
        }
        let (invariant, flow) = self.dynamics(site);
        budget.allows(invariant.size() + flow.size());
        Location { name: mode.name.clone(), invariant, flow, edges, origin: mode.origin.clone() }
    }

    fn dynamics(&self, site: Site) -> (Formula, Formula) {
        let mode = self.mode(site);
        let memory = &self.memories[site.machine];
        let mut invariant = Vec::new();
        let mut flow = Vec::new();
        for variable in mode.rates.iter().chain(&mode.definitions).map(|equation| equation.variable) {
            let value = Term::value(variable);
            let carrier = memory.carrier(variable);
            if self.equations.values.contains_key(&variable) {
                invariant.push(value.equals(mode.definition(variable).unwrap_or(Term::value(carrier))));
            }
            flow.extend(
                self.equations.rates.get(&carrier).map(|rate| Term::rate(carrier).equals(self.term(rate, site))),
            );
        }
        flow.extend(memory.timers.iter().map(|timer| timer.flow()));
        flow.extend(self.crossings.iter().filter(|_| site.machine == 0).map(|crossings| crossings.flow()));
        (Formula::all(invariant), Formula::all(flow))
    }

    /// An input that no transition wants is dropped.
    fn discards(&self, site: Site) -> Vec<SelfLoop> {
        let mut waiting = BTreeMap::<_, Vec<_>>::new();
        self.mode(site)
            .transitions
            .iter()
            .for_each(|transition| waiting.entry(transition.trigger).or_default().push(transition));
        let each = self.machines[site.machine].triggers.iter().map(|&flag| {
            let waiting = waiting.get(&Some(flag)).into_iter().flatten();
            let is_wanted = Formula::any(waiting.map(|transition| self.guard(transition, site)));
            SelfLoop::urgent([is(flag, 1), !is_wanted, self.has_caught_up(site.machine, flag)], vec![set(flag, 0)])
        });
        each.collect()
    }

    /// Where a crossing at this instant may be what has enabled the transition: one of its own machine, or one of
    /// any machine if the jumps of others can enable it.
    pub(super) fn is_past(&self, transition: &Transition, site: Site, network: &Network) -> Formula {
        let Some(crossings) = &self.crossings else { return Formula::FALSE };
        let is_foreign = |variable: VarId| {
            let owner = self.footprints.assigner(variable);
            owner.map_or(network[variable].kind == Kind::Discrete, |owner| owner != site.machine)
        };
        let listens = transition.trigger.is_some() || mentions(&self.guard(transition, site), is_foreign);
        crossings.has_crossed(Some(site.machine).filter(|_| !listens))
    }

    pub(super) fn firing_rule(
        &self,
        transition: &Transition,
        position: usize,
        is_past: &Formula,
        site: Site,
    ) -> FiringRule {
        let guard = self.guard(transition, site);
        let motion = self.motion(site);
        if let Some((timer, delay)) = self.timer(site, position) {
            return timer.firing_rule(&guard, delay, motion);
        }
        let can_be_waived = self.crossings.is_some() && motion.is_strict(&!guard.clone());
        match self.memories[site.machine].choice {
            Some(choice) if transition.trigger.is_none() && (can_be_waived || motion.is_strict(&guard)) => {
                // Table 1 of the ECML paper takes the closure of a strict guard.
                let near =
                    if self.language == Language::Ecml { motion.closure(&guard) } else { motion.may_follow(&guard) };
                Boundary { guard: &guard, near, is_past: is_past.clone(), choice: (choice, position + 1) }
                    .firing_rule(motion)
            }
            _ => {
                let due = Formula::all(transition.trigger.map(|flag| is(flag, 1)).into_iter().chain([guard.clone()]));
                FiringRule { due, stays_enabled: guard, is_late: Formula::FALSE, self_loops: Vec::new() }
            }
        }
    }
}

/// Each machine has labels of its own, so that they synchronise with nothing.
fn label(name: String, labels: &mut BTreeMap<String, LabelId>, network: &mut Network) -> LabelId {
    *labels.entry(name).or_insert_with_key(|name| network.add_label(name))
}
