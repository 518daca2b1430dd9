//! Makes an input of a network follow something else.
//!
//! Whatever drives the input is not bound by what the network has assumed of it. An assumption that stayed would
//! block the driver and stop time, and so hide the very runs that break it.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::lower::{assign, assigned, edge, fold, mentions};
use hybrid_core::expr::{Formula, Relation, Term};
use hybrid_core::model::{Component, Edge, Kind, LabelId, Location, Network, Sort, Update, Urgency, VarId, Variable};
use hybrid_core::{Model, ModelError};

/// The model in which the discrete input with this name follows a new variable of [`Kind::Input`], and that
/// variable's name. `None` if there is no such input.
pub fn follow_signal(model: &Model, name: &str) -> Option<(Model, String)> {
    let mut network = model.network().clone();
    let signal = format!("{name}#signal");
    if network.variable_named(&signal).is_none() {
        let input = network.variable_named(name).filter(|id| network[*id].kind == Kind::Discrete)?;
        let is_event = |label: LabelId| network.labels[label.index()] == name;
        changes(&network, input).find(|edge| !edge.label.is_some_and(is_event))?;
        let source = Variable { name: signal.clone(), kind: Kind::Input, sort: Sort::Real, ..network[input].clone() };
        let source = network.add_variable(source);
        forget_assumptions(&mut network, input);
        follow(&mut network, input, source);
    }
    Some((Model::new(network), signal))
}

/// The variable through which a controller sets an input of the plant.
pub(super) fn drive(network: &mut Network, input: VarId, sort: &Sort) -> Result<VarId, ModelError> {
    let Variable { name, kind, origin, .. } = network[input].clone();
    let locations =
        || network.components.iter().filter(|it| !it.is_input_automaton()).flat_map(|component| &component.locations);
    let is_set = locations().flat_map(|it| &it.edges).any(|edge| edge.update.changed().any(|id| id == input));
    if is_set || !matches!(kind, Kind::Input | Kind::Discrete) {
        return Err(ModelError::new(format!("both the controller and the plant set `{name}`")).at(&origin));
    }
    let is_plain = |edge: &Edge| edge.label.is_none() && edge.update.assignments.is_empty();
    let is_direct = changes(network, input).all(is_plain);
    forget_assumptions(network, input);
    if is_direct && is_limited(network, input) {
        let message = format!("an invariant of the plant limits `{name}`, but nothing can hold a controller back");
        return Err(ModelError::new(message).at(&origin));
    }
    let variable = &mut network.variables[input.index()];
    (variable.kind, variable.sort) = (Kind::Discrete, sort.clone());
    if is_direct {
        replace_changes(network, input, &|_| None);
        return Ok(input);
    }
    let source = network.add_variable(Variable { name: format!("{name}#sent"), ..network[input].clone() });
    follow(network, input, source);
    Ok(source)
}

/// Whether an invariant could refuse a new value of the input, or of an algebraic variable that follows it.
fn is_limited(network: &Network, input: VarId) -> bool {
    let invariants = network.components.iter().flat_map(|it| &it.locations).map(|location| &location.invariant);
    let conjuncts: Vec<_> = invariants.chain([&network.invariant]).flat_map(Formula::conjuncts).collect();
    let mut pending = vec![input];
    let mut seen = BTreeSet::from([input]);
    while let Some(variable) = pending.pop() {
        for conjunct in conjuncts.iter().filter(|it| mentions(it, |id| id == variable)) {
            let mut algebraic = Vec::new();
            conjunct.for_each_symbol(&mut |it| {
                algebraic.extend(Some(it.variable()).filter(|id| network[*id].kind == Kind::Algebraic))
            });
            if algebraic.is_empty() || !matches!(conjunct, Formula::Compare(it) if it.relation == Relation::Equal) {
                return true;
            }
            pending.extend(algebraic.into_iter().filter(|id| seen.insert(*id)));
        }
    }
    false
}

/// The edges of input automata that choose the variable.
fn changes(network: &Network, input: VarId) -> impl Iterator<Item = &Edge> {
    let automata = network.components.iter().filter(|component| component.is_input_automaton());
    automata
        .flat_map(|automaton| &automaton.locations)
        .flat_map(|location| &location.edges)
        .filter(move |edge| edge.update.chosen.contains(&input))
}

/// Takes the variable from the edges that choose it, and adds what `replacement` makes of each.
fn replace_changes(network: &mut Network, input: VarId, replacement: &dyn Fn(&Edge) -> Option<Edge>) {
    let automata = network.components.iter_mut().filter(|component| component.is_input_automaton());
    for Location { edges, .. } in automata.flat_map(|component| &mut component.locations) {
        for mut old in edges.extract_if(.., |edge| edge.update.chosen.contains(&input)).collect::<Vec<_>>() {
            edges.extend(replacement(&old));
            Arc::make_mut(&mut old.update).chosen.retain(|other| *other != input);
            edges.extend((!old.update.chosen.is_empty()).then_some(old));
        }
    }
}

fn follow(network: &mut Network, input: VarId, source: VarId) {
    let agree = Term::value(input).equals(Term::value(source));
    network.require_initially(agree.clone());
    replace_changes(network, input, &|old| {
        let assignments = [&old.update.assignments[..], &[assign(input, Term::value(source))]].concat();
        let guard = Formula::all([old.guard.clone(), !agree.clone()]);
        let update = Update { assignments, ..Update::default() };
        Some(Edge { guard, urgency: Urgency::WhenGuarded, update: Arc::new(update), ..old.clone() })
    });
}

fn forget_assumptions(network: &mut Network, input: VarId) {
    let kinds: Vec<_> = network.variables.iter().map(|variable| variable.kind).collect();
    let is_other = |id: VarId| id != input && kinds[id.index()] != Kind::Parameter;
    let is_kept = |conjunct: &&Formula| !mentions(conjunct, |id| id == input) || mentions(conjunct, is_other);
    let starts = network.components.iter_mut().flat_map(|it| &mut it.starts).map(|start| &mut start.condition);
    for formula in starts.chain([&mut network.initial, &mut network.invariant]) {
        *formula = Formula::all(formula.conjuncts().iter().filter(is_kept).cloned());
    }
}

/// Makes each component that knows the label take it whenever it is offered. An input automaton passes `value` on.
/// Any other ignores the label where it has no edge for it, as the deployed controller does not wait either.
pub(super) fn accept(network: &mut Network, label: LabelId, value: Option<VarId>) {
    let is_algebraic: Vec<_> = network.variables.iter().map(|variable| variable.kind == Kind::Algebraic).collect();
    for component in network.components.iter_mut().filter(|component| component.alphabet.contains(&label)) {
        if component.is_input_automaton() {
            pass_on(component, value);
            continue;
        }
        for position in 0..component.locations.len() {
            let location = &component.locations[position];
            let enabled = location.edges.iter().filter(|edge| edge.label == Some(label)).map(|edge| {
                let is_open = |id: VarId| is_algebraic[id.index()] || edge.update.chosen.contains(&id);
                let decided = component[edge.target].invariant.conjuncts().iter().filter(|it| !mentions(it, is_open));
                let landing = fold(&Formula::all(decided.cloned()), &|id| assigned(&edge.update.assignments, id));
                Formula::all([edge.guard.clone(), landing])
            });
            let ignore = edge(Urgency::Lazy, !Formula::any(enabled), Vec::new(), position, &location.origin);
            let ignore = (ignore.guard != Formula::FALSE).then_some(Edge { label: Some(label), ..ignore });
            component.locations[position].edges.extend(ignore);
        }
    }
}

fn pass_on(automaton: &mut Component, value: Option<VarId>) {
    for edge in automaton.locations.iter_mut().flat_map(|location| &mut location.edges) {
        let (update, Some(value)) = (Arc::make_mut(&mut edge.update), value) else { continue };
        let passed: Vec<_> = update.chosen.drain(..).map(|variable| assign(variable, Term::value(value))).collect();
        update.assignments.extend(passed);
        update.relation = Formula::TRUE;
    }
}
