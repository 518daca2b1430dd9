//! What the model says about one state, as goals.

use std::collections::BTreeSet;

use hybrid_core::Rational;
use hybrid_core::expr::Formula;
use hybrid_core::model::{ComponentId, Kind, Location, LocationId, Network, Sort, VarId};

use super::joint::Joints;
use super::translate::Scope;
use super::values::Values;
use crate::certificate::Invariant;
use crate::certificate::solver::{Goal, Number, State, Unknown};

/// Turns a network's states, jumps and delays into goals.
pub struct Semantics<'a> {
    pub network: &'a Network,
    pub joints: Joints<'a>,
    /// For each variable, the values to try where an expression is not linear in it. They are only hints: any
    /// other value is a case too.
    likely: Vec<Values>,
}

impl<'a> Semantics<'a> {
    pub fn new(network: &'a Network, invariant: &Invariant) -> Self {
        let mut likely = vec![BTreeSet::new(); network.variables.len()];
        let regions = invariant.within.iter().flatten().chain(&invariant.outside);
        for (variable, value) in regions.flat_map(|region| &region.values) {
            likely[variable.index()].insert(value);
        }
        for (variable, values) in &invariant.domains {
            likely[variable.index()].extend(values);
        }
        let likely = likely.into_iter().zip(&network.variables).map(|(values, variable)| {
            let of_sort = (0..variable.sort.size().unwrap_or(0)).map(Rational::from);
            Values::new(values.into_iter().cloned().chain(of_sort).collect(), variable.sort != Sort::Real)
        });
        Self { network, joints: Joints::new(network), likely: likely.collect() }
    }

    pub fn likely_values(&self, variable: VarId) -> &Values {
        &self.likely[variable.index()]
    }

    pub fn is_whole(&self, unknown: Unknown) -> bool {
        match unknown {
            Unknown::Location(_) => true,
            Unknown::Value(variable) | Unknown::Next(variable) => self.network[variable].sort != Sort::Real,
            _ => false,
        }
    }

    /// Whether the unknown is a part of the state that no delay changes.
    pub fn is_still(&self, unknown: Unknown) -> bool {
        match unknown {
            Unknown::Location(_) => true,
            Unknown::Value(variable) => matches!(self.network[variable].kind, Kind::Discrete | Kind::Parameter),
            _ => false,
        }
    }

    /// A formula over one state.
    pub fn holds(&self, formula: &Formula, state: &State) -> Goal {
        Scope { semantics: self, now: state, next: state }.goal(formula)
    }

    /// The condition that the sorts and all invariants admit the state.
    pub fn is_state(&self, state: &State) -> Goal {
        let sorts = self.network.variables.iter().zip(&state.values).map(|(variable, value)| {
            match (value.as_constant(), variable.sort.size()) {
                (Some(number), _) => Goal::constant(variable.sort.admits(&number.to_rational())),
                (None, Some(size)) => {
                    Goal::all([Goal::at_least(value, Number::ZERO), !&Goal::at_least(value, size.into())])
                }
                (None, None) => Goal::constant(true),
            }
        });
        let invariants = [self.holds(&self.network.invariant, state), self.of_locations(state, |at| &at.invariant)];
        Goal::all(sorts.chain(invariants))
    }

    pub fn is_initial(&self, state: &State) -> Goal {
        let starts =
            self.network.component_ids().map(|component| {
                let starts = self.network[component].starts.iter();
                Goal::any(starts.map(|start| {
                    Goal::all([is_at(state, component, start.location), self.holds(&start.condition, state)])
                }))
            });
        Goal::all(starts.chain([self.holds(&self.network.initial, state), self.is_state(state)]))
    }

    /// The condition that a certain formula of each of the state's locations holds.
    pub fn of_locations(&self, state: &State, formula: fn(&Location) -> &Formula) -> Goal {
        Goal::all(self.network.component_ids().map(|component| {
            Goal::any(self.possible_locations(state, component).map(|location| {
                let holds = self.holds(formula(&self.network[component][location]), state);
                Goal::all([is_at(state, component, location), holds])
            }))
        }))
    }

    pub fn possible_locations(
        &self,
        state: &State,
        component: ComponentId,
    ) -> impl Iterator<Item = LocationId> + use<> {
        let known = state.locations[component.index()].as_constant().and_then(Number::to_index);
        known.map_or(0..self.network[component].locations.len(), |at| at..at + 1).map(LocationId::new)
    }
}

pub fn is_at(state: &State, component: ComponentId, location: LocationId) -> Goal {
    Goal::equal(&state.locations[component.index()], location.index().into())
}
