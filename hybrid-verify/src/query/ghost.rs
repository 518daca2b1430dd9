//! Ghost variables, which are added to a model to watch it. They change none of its runs.

use std::sync::Arc;

use hybrid_core::Rational;
use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::{Assignment, ComponentId, Edge, EdgeId, Kind, LocationId, Network, Sort, VarId, Variable};

pub fn add_variable(network: &mut Network, kind: Kind, sort: Sort) -> VarId {
    let name = format!("#{}", network.variables.len());
    let origin = network[VarId::TIME].origin.clone();
    network.add_variable(Variable { name, kind, sort, origin })
}

/// A flag that starts false, and that each edge sets, clears or leaves alone.
pub fn add_flag(network: &mut Network, effect: impl Fn(EdgeId, &Edge) -> Option<bool>) -> VarId {
    let flag = add_unset_flag(network, effect);
    network.require_initially(has_value(flag, false));
    flag
}

/// A formula over a new flag that holds just when the component is in the location.
pub fn mirror(network: &mut Network, component: ComponentId, location: LocationId) -> Formula {
    let flag = add_unset_flag(network, |id, edge| {
        (id.component == component && (id.source == location) != (edge.target == location))
            .then_some(edge.target == location)
    });
    for start in &mut network.components[component.index()].starts {
        start.condition = Formula::all([start.condition.clone(), has_value(flag, start.location == location)]);
    }
    has_value(flag, true)
}

pub fn has_value(flag: VarId, value: bool) -> Formula {
    Term::value(flag).equals(number(value))
}

pub fn assignment(variable: VarId, value: bool) -> Assignment {
    Assignment { variable, value: number(value) }
}

fn number(value: bool) -> Term {
    Rational::from(u8::from(value)).into()
}

fn add_unset_flag(network: &mut Network, effect: impl Fn(EdgeId, &Edge) -> Option<bool>) -> VarId {
    let flag = add_variable(network, Kind::Discrete, Sort::Bool);
    for (component, owner) in network.components.iter_mut().enumerate() {
        for (source, location) in owner.locations.iter_mut().enumerate() {
            for (position, edge) in (0..).zip(&mut location.edges) {
                let id = EdgeId { component: ComponentId::new(component), source: LocationId::new(source), position };
                if let Some(value) = effect(id, edge) {
                    Arc::make_mut(&mut edge.update).assignments.push(assignment(flag, value));
                }
            }
        }
    }
    flag
}
