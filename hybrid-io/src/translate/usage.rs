//! Which parts of a network use which variables and labels.

use std::collections::BTreeSet;

use hybrid_core::Rational;
use hybrid_core::expr::{Formula, Symbol, Term};
use hybrid_core::model::{Component, ComponentId, Edge, Kind, Network, VarId};

use super::Task;

pub type Variables = BTreeSet<VarId>;

pub fn variables(formulas: impl IntoIterator<Item = Formula>, wanted: impl Fn(Symbol) -> bool) -> Variables {
    let mut found = Variables::new();
    for formula in formulas {
        formula.for_each_symbol(&mut |symbol| found.extend(wanted(symbol).then_some(symbol.variable())));
    }
    found
}

pub fn edges(component: &Component) -> impl Iterator<Item = &Edge> {
    component.locations.iter().flat_map(|location| &location.edges)
}

pub fn all_edges(network: &Network) -> impl Iterator<Item = &Edge> {
    network.components.iter().flat_map(edges)
}

/// The formulas of the component's locations and edges.
pub fn formulas(component: &Component) -> impl Iterator<Item = Formula> {
    let of_locations =
        component.locations.iter().flat_map(|location| [location.invariant.clone(), location.flow.clone()]);
    of_locations.chain(edges(component).flat_map(|edge| [edge.guard.clone(), edge.update.to_formula()]))
}

pub fn mentioned(component: &Component) -> Variables {
    let starts = component.starts.iter().map(|start| start.condition.clone());
    &variables(formulas(component).chain(starts), |_| true) | &controlled(component)
}

/// The variables that the component gives a rate or a new value.
pub fn controlled(component: &Component) -> Variables {
    let flows = component.locations.iter().map(|location| location.flow.clone());
    let mut found = variables(flows, |symbol| matches!(symbol, Symbol::Rate(_)));
    found.extend(edges(component).flat_map(|edge| edge.update.changed()));
    found
}

pub fn is_joint(network: &Network, edge: &Edge) -> bool {
    edge.label.is_some_and(|label| {
        network.components.iter().filter(|component| component.alphabet.contains(&label)).count() > 1
    })
}

/// Whether some update speaks of a next value that it leaves to another component.
pub fn reads_foreign_next(network: &Network) -> bool {
    all_edges(network).any(|edge| {
        edge.update
            .relation
            .mentions(|symbol| matches!(symbol, Symbol::Next(id) if edge.update.changed().all(|own| own != id)))
    })
}

pub fn shares_control(network: &Network) -> bool {
    let mut seen = Variables::new();
    network.components.iter().flat_map(controlled).any(|variable| !seen.insert(variable))
}

/// For each variable, the component that controls it, or else the first to mention it.
pub fn owners(network: &Network) -> Vec<ComponentId> {
    let mut owners = vec![ComponentId::new(0); network.variables.len()];
    for select in [mentioned, controlled] {
        for (position, component) in network.components.iter().enumerate().rev() {
            select(component).into_iter().for_each(|variable| owners[variable.index()] = ComponentId::new(position));
        }
    }
    owners
}

/// The discrete variables that stand in a flow or in a comparison that is not linear, and those that feed them.
pub fn deciding(network: &Network) -> Variables {
    let is_discrete = |symbol: Symbol| network[symbol.variable()].kind == Kind::Discrete;
    let flows =
        network.components.iter().flat_map(|component| &component.locations).map(|location| location.flow.clone());
    let parts = network.components.iter().flat_map(formulas).flat_map(|formula| formula.conjuncts().to_vec());
    let nonlinear = parts.filter(|part| part.mentions(is_discrete) && part.linearize(&|_| None).is_err());
    let mut found =
        variables(flows.chain(nonlinear), |symbol| is_discrete(symbol) && !matches!(symbol, Symbol::Rate(_)));
    let updates: Vec<_> = all_edges(network).flat_map(|edge| edge.update.to_formula().conjuncts().to_vec()).collect();
    loop {
        let feeding = updates
            .iter()
            .filter(|update| update.mentions(|symbol| matches!(symbol, Symbol::Next(id) if found.contains(&id))));
        let more = &found | &variables(feeding.cloned(), is_discrete);
        if more == std::mem::replace(&mut found, more.clone()) {
            return found;
        }
    }
}

impl Task {
    /// The variables to declare. `time` is among them only if something reads it.
    pub fn declared(&self) -> Vec<VarId> {
        let is_read = self.network.components.iter().any(|component| mentioned(component).contains(&VarId::TIME))
            || self
                .forbidden
                .iter()
                .chain(&self.claims)
                .any(|formula| formula.mentions(|symbol| symbol.variable() == VarId::TIME))
            || self.network.variables.len() == 1;
        self.network.variable_ids().skip(usize::from(!is_read)).collect()
    }

    /// The network's initial condition, without `time == 0` unless `time` is declared.
    pub fn initial(&self) -> Formula {
        if self.declared().contains(&VarId::TIME) {
            return self.network.initial.clone();
        }
        self.network.initial.substitute(&|symbol| match symbol.variable() {
            VarId::TIME => Rational::ZERO.into(),
            _ => Term::Symbol(symbol),
        })
    }
}
