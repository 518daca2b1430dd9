//! The checks that need a model's locations: missing rates, and urgent guards with no first instant.
//!
//! They run at compile time, on the network in which every parameter is free.

use std::collections::{BTreeSet, HashSet};

use super::control::{State, Step};
use super::graph::Node;
use super::lower::{Branch, Translation, translate};
use super::syntax::Program;
use super::tautology::always_holds;
use crate::check::{Diagnostics, Entry, Shape, check_urgent_guards};
use crate::runtime::{Argument, Request};
use crate::syntax::{Expr, ExprKind, Path};
use hybrid_core::expr::Formula;
use hybrid_core::model::{Edge, Kind, LabelId, LocationId, Network, Participants, Urgency, VarId};

/// How many combinations of locations are searched for a missing rate. One that is missed leaves the rate free.
const MAX_COMBINATIONS: usize = 20_000;

/// Checks one model, and gives its shape.
pub(super) fn audit(program: &Program, definition: usize, diagnostics: &mut Diagnostics) -> Shape {
    let free = Argument::from(..);
    let parameters = program.models[definition].parameters.len();
    match translate(program, Request { file: "", definition, arguments: &vec![Some(&free); parameters] }) {
        Ok(translation) => {
            let audit = Audit::new(&translation);
            audit.check_rates(diagnostics);
            audit.check_first_instants(diagnostics);
            shape(&translation.network, parameters)
        }
        Err(error) => {
            diagnostics.error(error.span, error.message);
            Shape::default()
        }
    }
}

/// The parameters follow `time`. A name with `#` was made up by lowering.
fn shape(network: &Network, parameters: usize) -> Shape {
    let mut shape = Shape::default();
    for (position, it) in
        network.variables.iter().enumerate().skip(1).filter(|(_, variable)| !variable.name.contains('#'))
    {
        let ty = (&it.sort).into();
        shape.add(&it.name, &if position <= parameters { Entry::Constant(ty) } else { Entry::Variable(it.kind, ty) });
    }
    for alias in network.aliases.iter().filter(|alias| !alias.name.contains('#')) {
        match alias.name.strip_prefix("at(").and_then(|rest| rest.strip_suffix(')')) {
            Some(mode) => shape.add_mode(mode),
            None => shape.add(&alias.name, &Entry::Constant((&alias.sort).into())),
        }
    }
    shape
}

struct Audit<'a> {
    translation: &'a Translation<'a>,
    /// For each location of each component in which time can pass, the variables that need no more equations there.
    governed: Vec<Vec<Option<BTreeSet<VarId>>>>,
}

impl<'a> Audit<'a> {
    fn new(translation: &'a Translation<'a>) -> Self {
        let mut audit = Self { translation, governed: Vec::new() };
        let labels = translation.network.components.iter().flat_map(|it| &it.alphabet);
        let mut seen = HashSet::new();
        let joint = labels.copied().filter(|label| !seen.insert(*label)).collect();
        audit.governed = (0..translation.branches.len()).map(|branch| audit.governed_in(branch, &joint)).collect();
        audit
    }

    fn governed_in(&self, component: usize, joint: &HashSet<LabelId>) -> Vec<Option<BTreeSet<VarId>>> {
        let Translation { network, graph, branches, .. } = self.translation;
        let branch = &branches[component];
        let component = &network.components[component];
        let is_joint = |edge: &Edge| edge.label.is_some_and(|label| joint.contains(&label));
        let each = component.locations.iter().enumerate().map(|(position, location)| {
            let state = branch.states.get(position)?;
            let due = location.edges.iter().filter(|it| is_urgent(it) && !is_joint(it));
            let waiting = state.waiting(graph);
            let stops = due.map(|edge| &edge.guard);
            (location.flow != Formula::FALSE && !always_holds(&Formula::any(stops.cloned()), network)).then_some(())?;
            let resting = branch.resting(state, graph);
            Some(
                waiting
                    .equations
                    .iter()
                    .flat_map(|(_, equation)| equation.governed.iter().copied())
                    .chain(resting)
                    .collect(),
            )
        });
        each.collect()
    }

    fn check_rates(&self, diagnostics: &mut Diagnostics) {
        let network = &self.translation.network;
        let needs_equation = |id: &VarId| matches!(network[*id].kind, Kind::Continuous | Kind::Algebraic);
        let is_settled = |id: &VarId| {
            self.governed.iter().any(|branch| branch.iter().flatten().all(|governed| governed.contains(id)))
        };
        let doubtful: Vec<_> =
            self.translation.declared.iter().copied().filter(needs_equation).filter(|id| !is_settled(id)).collect();
        if doubtful.is_empty() {
            return;
        }
        let participants = Participants::new(network);
        let mut pending = vec![vec![LocationId::new(0); self.governed.len()]];
        let mut seen: HashSet<_> = pending.iter().cloned().collect();
        while let Some(locations) = pending.pop().filter(|_| seen.len() < MAX_COMBINATIONS) {
            let jumps = jumps(network, &participants, &locations);
            let governed: Option<Vec<_>> =
                self.governed.iter().zip(&locations).map(|(branch, at)| branch[at.index()].as_ref()).collect();
            if let Some(governed) = governed.filter(|_| !jumps.iter().any(|(_, is_due)| *is_due)) {
                let missing = doubtful.iter().filter(|id| !governed.iter().any(|ids| ids.contains(id)));
                missing.for_each(|id| self.report(*id, &locations, diagnostics));
            }
            pending.extend(jumps.into_iter().map(|(target, _)| target).filter(|target| seen.insert(target.clone())));
        }
    }

    /// Blames a component that governs the variable elsewhere.
    fn report(&self, variable: VarId, locations: &[LocationId], diagnostics: &mut Diagnostics) {
        let Translation { network, graph, branches, .. } = self.translation;
        let culprit = self
            .governed
            .iter()
            .position(|branch| branch.iter().flatten().any(|governed| governed.contains(&variable)));
        let Branch { root, states, .. } = &branches[culprit.unwrap_or(0)];
        let location = locations[culprit.unwrap_or(0)];
        let leaf = states[location.index()].leaves().first().copied();
        let when = if leaf.is_some() { "while time passes here" } else { "once this process has ended" };
        let x = network[variable].name.split('#').next().unwrap_or_default();
        let message = match network[variable].kind {
            Kind::Algebraic => format!("the algebraic `{x}` has no value {when}; add an `eqn` for it"),
            _ => format!("`{x}` has no rate {when}; add an `eqn` for it with `[]` or `||`"),
        };
        diagnostics.error(graph.span(leaf.unwrap_or(*root)), message);
    }

    fn check_first_instants(&self, diagnostics: &mut Diagnostics) {
        let states = self
            .translation
            .branches
            .iter()
            .zip(&self.governed)
            .flat_map(|(branch, governed)| branch.states.iter().zip(governed));
        states
            .filter(|(_, governed)| governed.is_some())
            .for_each(|(state, _)| self.check_guards_of(state, diagnostics));
    }

    fn check_guards_of(&self, state: &State, diagnostics: &mut Diagnostics) {
        let Translation { network, graph, .. } = self.translation;
        // A timer or a partner may decide the instant of any other step.
        let moves = state
            .moves(graph)
            .into_iter()
            .filter(|step| step.is_urgent && matches!(step.step, Step::Action(_) | Step::Release(_)));
        let guards = moves.map(|step| {
            let texts = step
                .guards
                .iter()
                .filter_map(|node| if let Node::Guard(_, text, _) = graph[*node] { text.cloned() } else { None });
            Expr { kind: ExprKind::All(texts.collect()), span: graph.span(step.step.node()) }
        });
        let guards: Vec<_> = guards.collect();
        let unguarded = state.waiting(graph).equations.into_iter().filter(|(guard, _)| *guard == Formula::TRUE);
        let flows: Vec<_> = unguarded.flat_map(|(_, equations)| equations.text).collect();
        let kind_of = |path: &Path| graph.guarded.get(&path.span().token).map(|variable| network[*variable].kind);
        check_urgent_guards(&guards.iter().collect::<Vec<_>>(), &flows, &kind_of, diagnostics);
    }
}

fn is_urgent(edge: &Edge) -> bool {
    edge.urgency != Urgency::Lazy
}

/// The targets of the jumps from some locations, whatever the guards, and whether each jump is due in any case.
fn jumps(network: &Network, participants: &Participants, locations: &[LocationId]) -> Vec<(Vec<LocationId>, bool)> {
    let led_by = |first| participants.jumps(network, first, locations, usize::MAX).unwrap_or_default();
    let outcomes = network.edges_leaving(locations).flat_map(led_by).map(|edges| {
        let mut targets = locations.to_vec();
        edges.iter().for_each(|&edge| targets[edge.component.index()] = network[edge].target);
        (targets, edges.iter().all(|&edge| is_urgent(&network[edge]) && network[edge].guard == Formula::TRUE))
    });
    outcomes.collect()
}
