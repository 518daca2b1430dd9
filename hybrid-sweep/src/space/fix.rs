//! Puts a point into a lowered model.

use std::ops::RangeInclusive;
use std::sync::Arc;

use hybrid_core::expr::{Formula, Relation, Symbol, Term};
use hybrid_core::model::{Kind, Network, VarId};
use hybrid_core::{Automaton, Model, ModelError, Rational, Snapshot};

use super::Point;

struct Fixed(Result<Model, ModelError>);

impl Automaton for Fixed {
    type State = Snapshot;

    fn model(&self) -> Result<Model, ModelError> {
        self.0.clone()
    }
}

impl Point {
    /// The model in which the variables and open parameters with these names start at this point's value, or
    /// anywhere in its cell, on the axis of the same name.
    ///
    /// An equation that starts one of them at a number gives way. All other conditions on the start stay, so a point
    /// outside them has no initial state, and its row is an error.
    pub fn fix<A: Automaton + ?Sized>(&self, model: &A, names: &[&str]) -> impl Automaton<State = Snapshot> + use<A> {
        Fixed(model.model().and_then(|model| {
            let variables = names.iter().map(|&name| Ok((name, variable_named(model.network(), name)?)));
            self.fix_variables(&model, &variables.collect::<Result<Vec<_>, ModelError>>()?)
        }))
    }

    /// As [`fix`](Self::fix), with the variable that each axis stands for.
    #[doc(hidden)]
    pub fn fix_variables(&self, model: &Model, variables: &[(&str, VarId)]) -> Result<Model, ModelError> {
        if variables.is_empty() {
            return Ok(model.clone());
        }
        let mut network = model.network().clone();
        for &(axis, variable) in variables {
            let range = self.find(axis).map_err(|error| ModelError::new(error.to_string()))?;
            start_within(&mut network, variable, range)?;
        }
        Ok(Model::new(network))
    }
}

fn variable_named(network: &Network, name: &str) -> Result<VarId, ModelError> {
    network.variable_named(name).ok_or_else(|| {
        let has_setter = network.aliases.iter().any(|alias| alias.name == name);
        let advice = if has_setter { ": give the value to its setter" } else { "" };
        ModelError::new(format!("`{}` has no variable or open parameter `{name}`{advice}", network.name))
    })
}

fn start_within(network: &mut Network, id: VarId, range: &RangeInclusive<Rational>) -> Result<(), ModelError> {
    let (variable, (low, high)) = (&network[id], (range.start(), range.end()));
    let refuse = |why: &str| Err(ModelError::new(format!("`{}` {why}", variable.name)).at(&variable.origin));
    if id == VarId::TIME || variable.kind.is_signal() {
        return refuse("has no start of its own to vary");
    }
    if low == high && !variable.sort.admits(low) {
        return refuse(&format!("cannot hold the value {low}"));
    }
    if low == high && variable.kind == Kind::Parameter {
        put_in_place(network, id, low);
    }
    let starts = network.components.iter_mut().flat_map(|component| &mut component.starts);
    for condition in starts.map(|start| &mut start.condition).chain([&mut network.initial]) {
        *condition = Formula::all(condition.conjuncts().iter().filter(|part| !pins(part, id)).cloned());
    }
    let bound = |relation, end: &Rational| Term::value(id).compare(relation, end.clone().into());
    network.require_initially(match low == high {
        true => bound(Relation::Equal, low),
        false => Formula::all([bound(Relation::AtLeast, low), bound(Relation::AtMost, high)]),
    });
    Ok(())
}

/// Whether the condition is an equation in this variable alone.
fn pins(condition: &Formula, id: VarId) -> bool {
    let mut variables = Vec::new();
    condition.for_each_symbol(&mut |symbol| variables.push(symbol.variable()));
    matches!(condition, Formula::Compare(it) if it.relation == Relation::Equal) && variables == [id]
}

/// With the value in place of the parameter `k`, `der(x) == k` is a constant rate and `x <= k * y` is linear.
fn put_in_place(network: &mut Network, parameter: VarId, value: &Rational) {
    let value = Term::from(value.clone());
    let replace = |symbol| if symbol == Symbol::Value(parameter) { value.clone() } else { Term::Symbol(symbol) };
    network.invariant = network.invariant.substitute(&replace);
    for alias in &mut network.aliases {
        alias.value = alias.value.substitute(&replace);
    }
    for location in network.components.iter_mut().flat_map(|component| &mut component.locations) {
        for formula in [&mut location.invariant, &mut location.flow] {
            *formula = formula.substitute(&replace);
        }
        for edge in &mut location.edges {
            let update = Arc::make_mut(&mut edge.update);
            for formula in [&mut edge.guard, &mut update.relation] {
                *formula = formula.substitute(&replace);
            }
            update.assignments.iter_mut().for_each(|it| it.value = it.value.substitute(&replace));
        }
    }
}
