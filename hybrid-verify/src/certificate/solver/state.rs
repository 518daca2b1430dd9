//! A state of a model, in terms of unknowns.

use hybrid_core::model::{ComponentId, Network, VarId};

use super::{Form, Number, Point, Unknown};

/// The locations and values of a state. What is known of it is constant, and so drops out of every atom.
#[derive(Clone)]
pub struct State {
    pub locations: Vec<Form>,
    pub values: Vec<Form>,
}

impl State {
    /// The state before a step. `known` gives numbers to some `Location` and `Value` unknowns.
    pub fn before(network: &Network, known: impl IntoIterator<Item = (Unknown, Number)>) -> State {
        let mut state = State {
            locations: network.component_ids().map(|id| Unknown::Location(id).into()).collect(),
            values: network.variable_ids().map(|id| Unknown::Value(id).into()).collect(),
        };
        for (unknown, number) in known {
            match unknown {
                Unknown::Location(component) => state.locations[component.index()] = number.into(),
                Unknown::Value(variable) => state.values[variable.index()] = number.into(),
                _ => {}
            }
        }
        state
    }

    /// What a `Location` or `Value` unknown stands for in this state.
    pub fn get(&self, unknown: Unknown) -> Option<&Form> {
        match unknown {
            Unknown::Location(component) => Some(&self.locations[component.index()]),
            Unknown::Value(variable) => Some(&self.values[variable.index()]),
            _ => None,
        }
    }

    /// The state's `Location`s and `Value`s when the unknowns are at `point`.
    pub fn at(&self, point: &Point) -> Point {
        let locations =
            self.locations.iter().enumerate().map(|(index, form)| (Unknown::Location(ComponentId::new(index)), form));
        let values = self.values.iter().enumerate().map(|(index, form)| (Unknown::Value(VarId::new(index)), form));
        locations.chain(values).map(|(unknown, form)| (unknown, point.evaluate(form))).collect()
    }
}
