//! Components that watch a model follow a scenario, so that following it becomes reaching a location.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use hybrid_core::expr::{Formula, Relation, Term};
use hybrid_core::model::{
    Assignment, Component, ComponentId, Edge, Kind, Location, LocationId, Network, Sort, Start, Update, Urgency, VarId,
};
use hybrid_core::{Model, Rational};

use super::scenario::Scenario;
use crate::query::approximation;
use crate::query::ghost::{self, assignment, has_value};
use crate::run::{Counterexample, ExactState, Step, Transition};

/// How long a run must keep to the scenario once all its events have happened. An endless run in which time grows
/// without bound lasts for any number of rounds, unless they ask for jumps.
#[derive(Clone, Default)]
pub struct Rounds {
    pub count: usize,
    /// In each round every recurring condition holds at some instant, and more than this much time passes.
    pub length: Rational,
    /// Whether the length is multiplied by a bound on the values, for processes whose duration grows with them.
    pub is_scaled: bool,
    pub has_jump: bool,
}

pub struct Monitored {
    pub model: Model,
    /// Holds once the scenario and the rounds are through.
    pub is_through: Formula,
    /// The under-approximation in which lassos are replayed. All its runs are runs of the source text.
    original: Model,
    counter: ComponentId,
}

impl Monitored {
    /// All the events happen where `in_time` holds.
    pub fn new(original: &Model, scenario: &Scenario, rounds: &Rounds, in_time: Formula) -> Self {
        let mut network = original.network().clone();
        let has_jumped = rounds.has_jump.then(|| ghost::add_flag(&mut network, |_, _| Some(true)));
        let mut builder =
            Builder { network, original: original.network(), mirrors: BTreeMap::new(), settled: Vec::new() };
        builder.event(scenario, None);
        let chain = builder.rounds(scenario, rounds, in_time, has_jumped);
        let end = LocationId::new(chain.stages.len() - 1);
        let counter = builder.add(chain, Formula::TRUE);
        Self {
            model: Model::new(builder.network),
            is_through: Formula::At(counter, end),
            original: approximation::under(original),
            counter,
        }
    }

    /// The model's own part of a run, and how many of its steps come before the rounds.
    pub fn project(&self, run: &Counterexample) -> (Counterexample, usize) {
        let network = self.original.network();
        let own = |state: &ExactState| ExactState {
            model: self.original.clone(),
            locations: state.locations[..network.components.len()].to_vec(),
            values: state.values[..network.variables.len()].to_vec(),
        };
        let mut steps = Vec::new();
        let mut before_rounds = 0;
        for step in run.steps() {
            let transition = match &step.transition {
                Transition::Jump(edges) if edges.iter().any(|id| id.component.index() >= network.components.len()) => {
                    continue;
                }
                Transition::Jump(edges) => Transition::Jump(edges.clone()),
                Transition::Delay { duration, departure, midway } => Transition::Delay {
                    duration: duration.clone(),
                    departure: own(departure).into(),
                    midway: own(midway).into(),
                },
            };
            steps.push(Step { transition, state: own(&step.state) });
            before_rounds += usize::from(step.state.locations[self.counter.index()].index() == 0);
        }
        (Counterexample { start: own(run.start()), steps, loop_start: None, curves: None }, before_rounds)
    }
}

/// Locations in a row, each with its invariant, and with the guard and the update that lead into it.
struct Chain {
    stages: Vec<(Formula, Update, Formula)>,
}

impl Chain {
    fn starting_in(invariant: Formula) -> Self {
        Self { stages: vec![(Formula::TRUE, Update::default(), invariant)] }
    }

    fn then(
        &mut self,
        guard: Formula,
        assignments: impl IntoIterator<Item = Assignment>,
        invariant: Formula,
    ) -> &mut Update {
        let index = self.stages.len();
        self.stages.push((
            guard,
            Update { assignments: assignments.into_iter().collect(), ..Update::default() },
            invariant,
        ));
        &mut self.stages[index].1
    }
}

struct Builder<'a> {
    network: Network,
    original: &'a Network,
    mirrors: BTreeMap<(ComponentId, LocationId), Formula>,
    /// For each event, the condition that nothing of it is still to come.
    settled: Vec<Formula>,
}

impl Builder<'_> {
    /// Adds the component of an event that may happen once `cue` holds, or that happens at the start.
    fn event(&mut self, event: &Scenario, cue: Option<Formula>) {
        let clock = ghost::add_variable(&mut self.network, Kind::Clock, Sort::Real);
        let [has_happened, is_settled] = [(); 2].map(|()| ghost::add_flag(&mut self.network, |_, _| None));
        let is_past = |time: &Rational| Term::value(clock).compare(Relation::Greater, time.clone().into());
        let now = self.without_locations(Formula::all(event.now.iter().cloned()));
        let for_ever = self.without_locations(Formula::all(event.for_ever.iter().cloned()));
        let timed = event.for_a_while.iter().map(|(time, holds)| Formula::any([is_past(time), holds.clone()]));
        let meanwhile = Formula::all([self.without_locations(Formula::all(timed)), for_ever.clone()]);
        let is_over = Formula::all(event.for_a_while.iter().map(|(time, _)| is_past(time)));

        let (mut chain, start, follows) = match cue {
            None => (Chain::starting_in(meanwhile), Formula::all([now, has_value(clock, false)]), Formula::TRUE),
            Some(cue) => {
                let mut chain = Chain::starting_in(Formula::TRUE);
                chain.then(
                    Formula::all([cue, now]),
                    [assignment(clock, false), assignment(has_happened, true)],
                    meanwhile,
                );
                (chain, Formula::TRUE, has_value(has_happened, true))
            }
        };
        if event.for_a_while.is_empty() {
            self.settled.push(follows.clone());
        } else {
            chain.then(is_over, [assignment(is_settled, true)], for_ever);
            self.settled.push(has_value(is_settled, true));
        }
        self.add(chain, start);
        event.later.iter().for_each(|next| self.event(next, Some(follows.clone())));
    }

    fn rounds(&mut self, scenario: &Scenario, rounds: &Rounds, in_time: Formula, has_jumped: Option<VarId>) -> Chain {
        let clock = ghost::add_variable(&mut self.network, Kind::Clock, Sort::Real);
        let scale = ghost::add_variable(&mut self.network, Kind::Discrete, Sort::Real);
        let recurring = scenario.events().into_iter().flat_map(|event| &event.recurring);
        let recurring: Vec<_> = recurring.map(|goal| self.without_locations(goal.clone())).collect();
        let length = Term::from(rounds.length.clone());
        let length = if rounds.is_scaled { length * Term::value(scale) } else { length };
        let has_lasted = Term::value(clock).compare(Relation::Greater, length);

        let mut chain = Chain::starting_in(in_time);
        let mut is_ready = Formula::all(self.settled.iter().cloned());
        for _ in 0..rounds.count {
            let resets = [clock].into_iter().chain(has_jumped).map(|variable| assignment(variable, false));
            let update = chain.then(is_ready, resets, Formula::TRUE);
            if rounds.is_scaled {
                (update.chosen, update.relation) = (vec![scale], self.bounds_values(Term::next(scale)));
            }
            is_ready = has_lasted.clone();
            for goal in recurring.iter().cloned().chain(has_jumped.map(|flag| has_value(flag, true))) {
                chain.then(std::mem::replace(&mut is_ready, goal), [], Formula::TRUE);
            }
        }
        chain.then(is_ready, [], Formula::TRUE);
        chain
    }

    /// Says that the term is at least 1, and at least the size of each value that a guard or an invariant tests.
    fn bounds_values(&self, bound: Term) -> Formula {
        let mut is_tested = vec![false; self.original.variables.len()];
        let locations = self.network.components.iter().flat_map(|component| &component.locations);
        for formula in locations.flat_map(|at| at.edges.iter().map(|edge| &edge.guard).chain([&at.invariant])) {
            formula.for_each_symbol(&mut |symbol| {
                is_tested.get_mut(symbol.variable().index()).into_iter().for_each(|flag| *flag = true)
            });
        }
        let tested = self.original.variable_ids().filter(|variable| is_tested[variable.index()]).map(Term::value);
        let sizes = tested.flat_map(|value| [-value.clone(), value]).chain([Rational::ONE.into()]);
        Formula::all(sizes.map(|size| bound.clone().compare(Relation::AtLeast, size)))
    }

    /// Components cannot test each other's locations, so each such test reads a flag.
    fn without_locations(&mut self, formula: Formula) -> Formula {
        let builder = RefCell::new(self);
        formula.replace_locations(&|component, location| {
            let Builder { network, mirrors, .. } = &mut **builder.borrow_mut();
            mirrors.entry((component, location)).or_insert_with(|| ghost::mirror(network, component, location)).clone()
        })
    }

    fn add(&mut self, chain: Chain, start: Formula) -> ComponentId {
        let origin = self.original[VarId::TIME].origin.clone();
        // Any jump frees the algebraic variables, but watching must change nothing.
        let algebraic =
            self.original.variable_ids().filter(|&variable| self.original[variable].kind == Kind::Algebraic);
        let frame = Formula::all(algebraic.map(|variable| Term::next(variable).equals(Term::value(variable))));
        let mut locations: Vec<Location> = Vec::new();
        for (guard, mut update, invariant) in chain.stages {
            update.relation = Formula::all([update.relation, frame.clone()]);
            let target = LocationId::new(locations.len());
            let edge = Edge {
                guard,
                label: None,
                urgency: Urgency::Lazy,
                update: Arc::new(update),
                target,
                origin: origin.clone(),
            };
            if let Some(last) = locations.last_mut() {
                last.edges.push(edge);
            }
            let name = locations.len().to_string();
            locations.push(Location {
                name,
                invariant,
                flow: Formula::TRUE,
                edges: Vec::new(),
                origin: origin.clone(),
            });
        }
        let name = format!("#{}", self.network.components.len());
        let starts = vec![Start { location: LocationId::new(0), condition: start }];
        self.network.add_component(Component { name, alphabet: Vec::new(), locations, starts, origin })
    }
}
