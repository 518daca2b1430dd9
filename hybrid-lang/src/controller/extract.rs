//! The controller of a network with one automaton.
//!
//! It takes each edge as soon as it can, which is when the guard holds and the target's invariant will.

use std::collections::BTreeMap;

use super::ir::{ControllerIr, Options, Role, Rule};
use super::ir_builder::{IrBuilder, SourceMode};
use crate::check::{Diagnostic, unknown};
use crate::lower::{Lowered, assign, assigned, fold, fold_term, is, mentions, set};
use hybrid_core::expr::{Formula, Relation, Symbol, Term};
use hybrid_core::model::{Assignment, Component, Edge, Kind, LabelId, Location, Network, Sort, VarId};

/// `role` says what a variable is to the controller, where its kind and its name would mislead.
pub fn extract(network: &Network, options: &Options, role: &dyn Fn(VarId) -> Option<Role>) -> Lowered<ControllerIr> {
    let mut ir_builder = IrBuilder::new(network, options)?;
    let automata: Vec<_> = network.components.iter().filter(|component| !component.is_input_automaton()).collect();
    let [component] = automata[..] else {
        return Err(ir_builder.refuse("it runs several automata in parallel; make one controller of each"));
    };
    let usual = |id: VarId| match network[id].kind {
        Kind::Input => Role::Input,
        Kind::Clock | Kind::Parameter => Role::State,
        _ if network[id].name.contains(['#', '.']) => Role::State,
        _ => Role::Output,
    };
    let roles: Vec<_> = network.variable_ids().map(|id| role(id).unwrap_or(usual(id))).collect();
    network.variable_ids().for_each(|id| ir_builder.set_role(id, roles[id.index()]));
    let arrivals = add_events(component, network, options, &mut ir_builder)?;
    let extraction = Extraction { network, component, ir_builder: &ir_builder, roles, arrivals };
    let modes = component.locations.iter().map(|location| extraction.mode(location)).collect::<Lowered<_>>()?;
    let starts: Vec<_> =
        component.starts.iter().map(|start| (start.location.index(), start.condition.clone())).collect();
    ir_builder.finish(modes, &starts)
}

/// Gives the flag of each label that is received.
fn add_events(
    component: &Component,
    network: &Network,
    options: &Options,
    ir_builder: &mut IrBuilder<'_>,
) -> Lowered<BTreeMap<LabelId, VarId>> {
    let labels = || component.alphabet.iter().map(|label| (*label, network.labels[label.index()].as_str()));
    if let Some(name) = options.received.iter().find(|name| labels().all(|(_, label)| label != name.text)) {
        return Err(Diagnostic::new(name.span, unknown("label", &name.text, labels().map(|(_, name)| name))));
    }
    let mut arrivals = BTreeMap::new();
    for (label, name) in labels() {
        let is_received = options.received.iter().any(|received| received.text == name);
        let flag = is_received.then(|| ir_builder.add_slot(&format!("{name}#arrived"), Sort::Bool));
        arrivals.extend(flag.map(|flag| (label, flag)));
        ir_builder.add_event(name, flag, None);
    }
    Ok(arrivals)
}

struct Extraction<'a> {
    network: &'a Network,
    component: &'a Component,
    ir_builder: &'a IrBuilder<'a>,
    roles: Vec<Role>,
    arrivals: BTreeMap<LabelId, VarId>,
}

impl Extraction<'_> {
    fn variables(&self, kind: Kind) -> impl Iterator<Item = VarId> {
        self.network
            .variable_ids()
            .filter(move |id| self.network[*id].kind == kind && self.roles[id.index()] != Role::Input)
    }

    fn mode(&self, location: &Location) -> Lowered<SourceMode> {
        let lets_time_pass = location.flow != Formula::FALSE;
        let rates = self.variables(Kind::Continuous).filter(|_| lets_time_pass).map(|id| {
            let name = &self.network[id].name;
            let here = &location.name;
            let missing = || {
                self.ir_builder.refuse(format_args!("`{name}` needs one rate in `{here}`, as in `der({name}) == 1`"))
            };
            let rate = solve(&location.flow, Symbol::Rate(id), &|symbol| matches!(symbol, Symbol::Value(_)));
            rate.map(|rate| assign(id, rate)).ok_or_else(missing)
        });
        let possible = location.edges.iter().filter(|edge| edge.update.relation != Formula::FALSE);
        Ok(SourceMode {
            name: location.name.clone(),
            origin: location.origin.clone(),
            rates: rates.collect::<Lowered<_>>()?,
            definitions: self.definitions(location)?,
            rules: possible.map(|edge| self.rule(edge)).collect::<Lowered<_>>()?,
            settle: self.arrivals.values().map(|flag| set(*flag, 0)).collect(),
        })
    }

    /// Each is over the variables that are not algebraic.
    fn definitions(&self, location: &Location) -> Lowered<Vec<Assignment>> {
        let mut found = Vec::new();
        let mut missing = self.variables(Kind::Algebraic).collect::<Vec<_>>();
        let equations = Formula::all([location.invariant.clone(), self.network.invariant.clone()]);
        while let Some(&first) = missing.first() {
            let is_known = |symbol: Symbol| !missing.contains(&symbol.variable());
            let next = missing.iter().find_map(|id| Some((*id, solve(&equations, Symbol::Value(*id), &is_known)?)));
            let name = &self.network[first].name;
            let here = &location.name;
            let unsolved =
                || self.ir_builder.refuse(format_args!("`{name}` needs one value in `{here}`, as in `{name} == 1`"));
            let (variable, value) = next.ok_or_else(unsolved)?;
            found.push(assign(variable, fold_term(&value, &|id| assigned(&found, id))));
            missing.retain(|id| *id != variable);
        }
        Ok(found)
    }

    fn rule(&self, edge: &Edge) -> Lowered<Rule> {
        let mut assignments = edge.update.assignments.clone();
        for &variable in &edge.update.chosen {
            let name = &self.network[variable].name;
            let line = edge.origin.line();
            let open = || {
                self.ir_builder.refuse(format_args!("the jump on line {line} leaves the new value of `{name}` open"))
            };
            let value =
                solve(&edge.update.relation, Symbol::Next(variable), &|symbol| matches!(symbol, Symbol::Value(_)));
            assignments.push(assign(variable, value.ok_or_else(open)?));
        }
        let target = &self.component[edge.target];
        let after = |variable| assigned(&assignments, variable);
        let definitions = self.definitions(target)?;
        let relation = edge.update.relation.substitute(&|symbol| match symbol {
            Symbol::Next(id) => fold_term(&assigned(&definitions, id).unwrap_or(Term::value(id)), &after),
            _ => Term::Symbol(symbol),
        });
        // The bounds of the inputs describe the surroundings, and must not keep the controller from acting.
        let is_own = |conjunct: &&Formula| mentions(conjunct, |id| self.roles[id.index()] != Role::Input);
        let invariants = self.network.invariant.conjuncts().iter().filter(is_own).chain([&target.invariant]);
        let landing = fold(&fold(&Formula::all(invariants.cloned()), &|id| assigned(&definitions, id)), &after);
        let arrival = edge.label.and_then(|label| self.arrivals.get(&label)).copied();
        let conditions = arrival.map(|flag| is(flag, 1)).into_iter().chain([edge.guard.clone(), relation, landing]);
        let guard = Formula::all(Formula::all(conditions).conjuncts().iter().filter(|it| !is_identity(it)).cloned());
        assignments.extend(arrival.map(|flag| set(flag, 0)));
        assignments.extend(edge.label.and_then(|label| self.ir_builder.raise(&self.network.labels[label.index()])));
        Ok(Rule { guard, assignments, target: edge.target.index(), origin: edge.origin.clone() })
    }
}

/// An equation that has been solved must not be tested again, where rounding could make it fail.
fn is_identity(formula: &Formula) -> bool {
    matches!(formula, Formula::Compare(it) if it.relation == Relation::Equal && it.left == it.right)
        || formula.linearize(&|_| None).is_ok_and(|linear| linear.as_constant() == Some(true))
}

/// The value that an equation among the conjuncts gives the unknown, in terms of known symbols.
fn solve(formula: &Formula, unknown: Symbol, is_known: &dyn Fn(Symbol) -> bool) -> Option<Term> {
    formula.conjuncts().iter().find_map(|conjunct| {
        let Formula::Compare(it) = conjunct else { return None };
        let value = match (&it.left, &it.right) {
            _ if it.relation != Relation::Equal => return None,
            (Term::Symbol(symbol), value) | (value, Term::Symbol(symbol)) if *symbol == unknown => value.clone(),
            (left, right) => (left.clone() - right.clone()).as_linear()?.solve_for(unknown)?.to_term(),
        };
        (!value.mentions(|symbol| symbol == unknown || !is_known(symbol))).then_some(value)
    })
}
