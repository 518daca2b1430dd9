//! Explores the states of one branch.

use std::collections::HashMap;

use super::Lowering;
use crate::check::Diagnostic;
use crate::chi::control::{Entered, State};
use crate::chi::graph::{Node, Start};
use crate::lower::Lowered;
use crate::syntax::Type;
use hybrid_core::Rational;
use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::{self, Component, Kind, LabelId, Location, LocationId, VarId};

/// A component under construction.
pub(super) struct Exploration {
    pub branch: usize,
    ids: HashMap<State, LocationId>,
    /// The labels of its action predicates. They synchronise with nothing, so each component has its own.
    pub action_labels: HashMap<String, LabelId>,
}

impl Lowering<'_> {
    pub(super) fn add_component(&mut self, branch: usize) -> Lowered<()> {
        let mut exploration = Exploration { branch, ids: HashMap::new(), action_labels: HashMap::new() };
        let root = self.branches[branch].root;
        let (first, entered) = State::Unentered(root).enter(self.graph)?;
        let started = self.starts(branch, &entered);
        self.location_id(first, &mut exploration);
        let mut edges = Vec::new();
        while let Some(state) = self.branches[branch].states.get(edges.len()).cloned() {
            edges.push(self.edges(&state, LocationId::new(edges.len()), &mut exploration)?);
        }

        // What has not started yet rests at 0.
        let locals = self.branches[branch].locals.iter().chain(&self.branches[branch].timers).copied();
        let resting = locals.filter(|variable| started.iter().all(|(other, _)| other != variable));
        let conditions = resting.map(|variable| is_zero(Term::value(variable)));
        let condition =
            Formula::all(conditions.chain(started.iter().map(|(variable, start)| start.condition(*variable))));

        let mut alphabet: Vec<_> =
            exploration.action_labels.into_values().chain(self.communications(branch)?).collect();
        alphabet.sort();
        let each = self.branches[branch].states.iter().zip(self.location_names(branch)).zip(edges);
        let locations = each.map(|((state, name), edges)| self.location(branch, state, name, edges)).collect();
        let name = self.branches[branch].name.clone();
        let origin = self.builder.origin(self.graph.span(root));
        let starts = vec![model::Start { location: LocationId::new(0), condition }];
        self.builder.network.add_component(Component { name, alphabet, locations, starts, origin });
        Ok(())
    }

    pub(super) fn location_id(&mut self, state: State, exploration: &mut Exploration) -> LocationId {
        let branch = &mut self.branches[exploration.branch];
        *exploration.ids.entry(state).or_insert_with_key(|state| {
            branch.states.push(state.clone());
            LocationId::new(branch.states.len() - 1)
        })
    }

    /// Counts a branch's edges against the limit on a model's size.
    pub(super) fn grow(&self, amount: usize, branch: usize) -> Lowered<()> {
        let branch = &self.branches[branch];
        self.budget.grow(amount, self.graph.span(branch.root)).map_err(|error| {
            match branch.nodes.iter().find(|node| matches!(self.graph[**node], Node::Parallel(_))) {
                Some(node) => {
                    let message =
                        "these parallel branches multiply out to too many locations; move them to the top of the model";
                    Diagnostic::new(self.graph.span(*node), message)
                }
                None => error,
            }
        })
    }

    /// The values that variables get as scopes and delays start, in order.
    pub(super) fn starts(&mut self, branch: usize, entered: &[Entered]) -> Vec<(VarId, Start)> {
        let graph = self.graph;
        let each = entered.iter().map(|entered| match (*entered, &graph[entered.node()]) {
            (_, Node::Scope(scope)) => scope.variables.clone(),
            (Entered::Delay(_, timer), Node::Delay(duration)) => {
                vec![(self.timer(branch, timer), Start::Exactly(self.timer_span(duration).0))]
            }
            _ => Vec::new(),
        });
        each.flatten().collect()
    }

    /// The values at which a timer starts and ends. It counts up to 0 if the duration could change meanwhile.
    pub(super) fn timer_span(&self, duration: &Term) -> (Term, Term) {
        let zero = Term::from(Rational::ZERO);
        if self.builder.is_fixed(duration) { (zero, duration.clone()) } else { (-duration.clone(), zero) }
    }

    pub(super) fn timer(&mut self, branch: usize, position: usize) -> VarId {
        let branch = &mut self.branches[branch];
        while branch.timers.len() <= position {
            let name = format!("{}.delay#{}", branch.name, branch.timers.len() + 1);
            branch.timers.push(self.builder.add_variable(
                name,
                Kind::Continuous,
                &Type::Real,
                self.graph.span(branch.root),
            ));
        }
        branch.timers[position]
    }

    fn location(&self, branch: usize, state: &State, name: String, edges: Vec<model::Edge>) -> Location {
        let waiting = state.waiting(self.graph);
        let branch = &self.branches[branch];
        let equations =
            waiting.equations.iter().map(|(guard, equation)| Formula::any([!guard.clone(), equation.formula.clone()]));
        let mut conditions: Vec<_> = equations.collect();
        let running = state.timers();
        // An idle timer, and a variable outside its scope, stand still, so that they add no new states.
        for (position, timer) in branch.timers.iter().enumerate() {
            conditions.push(Term::rate(*timer).equals(Rational::from(u8::from(running.contains(&position))).into()));
        }
        for variable in branch.resting(state, self.graph) {
            conditions.extend(match self.builder.network[variable].kind {
                Kind::Continuous => Some(is_zero(Term::rate(variable))),
                Kind::Algebraic => Some(is_zero(Term::value(variable))),
                _ => None,
            });
        }
        let (invariant, flow) = super::consistency::separate(&Formula::all(conditions));
        let span = self.graph.span(state.leaves().first().copied().unwrap_or(branch.root));
        Location { name, invariant, flow, edges, origin: self.builder.origin(span) }
    }

    /// A location is named after its mode, and numbered unless it is all of that mode. Any other is `v` and a number.
    fn location_names(&self, branch: usize) -> Vec<String> {
        let modes: Vec<Vec<_>> =
            self.branches[branch].states.iter().map(|it| self.graph.mode_names(&it.enclosures())).collect();
        let own_name = |mode: &str| mode.rsplit('.').next().unwrap_or(mode).to_owned();
        let mut uses: HashMap<String, usize> = HashMap::new();
        modes.iter().flatten().for_each(|mode| *uses.entry(own_name(mode)).or_default() += 1);
        let is_unique = |mode: &str| uses[&own_name(mode)] == 1;
        let each = modes.iter().zip(&self.branches[branch].states).enumerate();
        let names = each.map(|(position, (modes, state))| match modes.last() {
            _ if *state == State::Done => "#done".into(),
            Some(mode) if is_unique(mode) => own_name(mode),
            Some(mode) => format!("{}#{position}", own_name(mode)),
            None => format!("v{position}"),
        });
        names.collect()
    }
}

fn is_zero(term: Term) -> Formula {
    term.equals(Rational::ZERO.into())
}
