//! Puts a point into a lowered model.

use std::ops::RangeInclusive;
use std::sync::Arc;

use hybrid_core::expr::{Formula, Relation, Symbol, Term};
use hybrid_core::model::{Kind, Network, Sort, VarId};
use hybrid_core::{Automaton, Model, ModelError, Rational, Snapshot};
use hybrid_verify::sweeping;

use super::Point;

struct Fixed(Result<Model, ModelError>);

impl Automaton for Fixed {
    type State = Snapshot;

    fn model(&self) -> Result<Model, ModelError> {
        self.0.clone()
    }
}

impl Point {
    /// The model with only those of its starts in which the variables and open parameters with these names have this
    /// point's value, or one in its cell, on the axis of the same name.
    ///
    /// It adds no start, so declare such a variable with a range or with `= any`. If the model cannot start at the
    /// value, or at an end of the cell, the point's row is an error.
    pub fn fix<A: Automaton + ?Sized>(&self, model: &A, names: &[&str]) -> impl Automaton<State = Snapshot> + use<A> {
        Fixed(model.model().and_then(|model| {
            let variables = names.iter().map(|&name| Ok((name, open_variable(model.network(), name)?)));
            self.narrowed(model.network().clone(), &variables.collect::<Result<Vec<_>, ModelError>>()?)
        }))
    }

    /// As [`fix`](Self::fix), but the point takes the place of each variable's own start. That is sound only for a
    /// model from a file: a macro's lowering may have left out what the old start cannot lead to.
    #[doc(hidden)]
    pub fn replace_starts(&self, model: &Model, variables: &[(&str, VarId)]) -> Result<Model, ModelError> {
        if variables.is_empty() {
            return Ok(model.clone());
        }
        let mut network = model.network().clone();
        variables.iter().for_each(|&(_, variable)| release(&mut network, variable));
        self.narrowed(network, variables)
    }

    fn narrowed(&self, mut network: Network, variables: &[(&str, VarId)]) -> Result<Model, ModelError> {
        let mut cells = Vec::new();
        for &(axis, variable) in variables {
            let range = self.find(axis).map_err(|error| ModelError::new(error.to_string()))?;
            start_within(&mut network, variable, range)?;
            cells.extend((range.start() != range.end()).then_some((variable, range)));
        }
        cells.into_iter().try_for_each(|(variable, cell)| check_ends(&network, variable, cell))?;
        Ok(Model::new(network))
    }
}

fn open_variable(network: &Network, name: &str) -> Result<VarId, ModelError> {
    let id = network.variable_named(name).ok_or_else(|| {
        let has_setter = network.aliases.iter().any(|alias| alias.name == name);
        let advice = if has_setter { ": give the value to its setter" } else { "" };
        ModelError::new(format!("`{}` has no variable or open parameter `{name}`{advice}", network.name))
    })?;
    if id != VarId::TIME && network.initial.conjuncts().iter().any(|part| is_equation(part) && is_only_about(part, id))
    {
        let advice = "let it start in a range or at `any`, or at a parameter that the point sets";
        return Err(ModelError::new(format!("`{name}` has one fixed start: {advice}")).at(&network[id].origin));
    }
    Ok(id)
}

/// Drops the conditions on the start of this variable alone. A parameter keeps its bounds, which say where the model
/// makes sense.
fn release(network: &mut Network, id: VarId) {
    let is_parameter = network[id].kind == Kind::Parameter;
    let gives_way = |part: &Formula| is_only_about(part, id) && (is_equation(part) || !is_parameter);
    let starts = network.components.iter_mut().flat_map(|component| &mut component.starts);
    for condition in starts.map(|start| &mut start.condition).chain([&mut network.initial]) {
        *condition = Formula::all(condition.conjuncts().iter().filter(|part| !gives_way(part)).cloned());
    }
}

fn is_equation(condition: &Formula) -> bool {
    matches!(condition, Formula::Compare(it) if it.relation == Relation::Equal)
}

fn is_only_about(condition: &Formula, id: VarId) -> bool {
    // A condition that names a location also says where the model starts.
    condition.variables().into_iter().eq([id]) && condition.replace_locations(&|_, _| Formula::TRUE) == *condition
}

fn start_within(network: &mut Network, id: VarId, range: &RangeInclusive<Rational>) -> Result<(), ModelError> {
    let variable = &network[id];
    let (low, high) = (range.start(), range.end());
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
    let bound = |relation, end: &Rational| Term::value(id).compare(relation, end.clone().into());
    network.require_initially(match low == high {
        true => bound(Relation::Equal, low),
        false => Formula::all([bound(Relation::AtLeast, low), bound(Relation::AtMost, high)]),
    });
    Ok(())
}

/// A proof for the part of a cell that the model allows must not pass for one of the whole cell.
fn check_ends(network: &Network, id: VarId, cell: &RangeInclusive<Rational>) -> Result<(), ModelError> {
    let variable = &network[id];
    let (low, high) = (cell.start(), cell.end());
    let ends = if variable.sort == Sort::Real { [low.clone(), high.clone()] } else { [low.ceil(), high.floor()] };
    for end in ends {
        let mut at_end = network.clone();
        at_end.require_initially(Term::value(id).equals(end.clone().into()));
        if sweeping::has_no_start(&at_end) {
            let name = &variable.name;
            let message = format!("`{}` cannot start with `{name}` at {end}, an end of its cell", network.name);
            return Err(ModelError::new(message).at(&variable.origin));
        }
    }
    Ok(())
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
            update
                .assignments
                .iter_mut()
                .for_each(|assignment| assignment.value = assignment.value.substitute(&replace));
        }
    }
}
