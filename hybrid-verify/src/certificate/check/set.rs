//! The certificate's set of states, in the solver's terms.

use hybrid_core::expr::Constraint;
use hybrid_core::model::{Network, Sort, VarId};

use super::values::Values;
use crate::certificate::solver::{Atom, Cell, Cells, Form, Goal, Number, State, Unknown};
use crate::certificate::{Invariant, Region};

/// The states that satisfy the background (domains and facts), lie in a cell of `within`, and in none of `outside`.
pub struct Set {
    domains: Vec<(VarId, Values)>,
    facts: Cell,
    pub within: Cells,
    pub outside: Cells,
}

impl Set {
    pub fn new(network: &Network, invariant: &Invariant) -> Self {
        let cells = |regions: &[Region]| Cells::new(regions.iter().map(cell).collect());
        let domains = invariant
            .domains
            .iter()
            .map(|(variable, values)| (*variable, Values::new(values.clone(), network[*variable].sort != Sort::Real)));
        Self {
            domains: domains.collect(),
            facts: Cell { fixed: Vec::new(), atoms: invariant.facts.iter().map(atom).collect() },
            within: cells(invariant.within.as_deref().unwrap_or(&[Region::default()])),
            outside: cells(&invariant.outside),
        }
    }

    pub fn background(&self, state: &State) -> Goal {
        let domains = self.domains.iter().map(|(variable, values)| values.include(&state.values[variable.index()]));
        Goal::all(domains.chain([self.facts.holds_in(state)]))
    }

    /// The condition that `state` violates the background. `earlier` is a state that is known to satisfy it.
    pub fn violates_background(&self, state: &State, earlier: Option<&State>) -> Goal {
        let domains = self.domains.iter().filter_map(|(variable, values)| {
            let value = &state.values[variable.index()];
            earlier.is_none_or(|earlier| earlier.values[variable.index()] != *value).then(|| values.exclude(value))
        });
        let known = earlier.map_or(Goal::constant(true), |earlier| self.facts.holds_in(earlier));
        Goal::any(domains.chain([!&self.facts.holds_in(state).given(&known)]))
    }
}

fn cell(region: &Region) -> Cell {
    let locations = region.locations.iter().map(|(component, at)| (Unknown::Location(*component), at.index().into()));
    let values = region.values.iter().map(|(variable, value)| (Unknown::Value(*variable), value.into()));
    Cell { fixed: locations.chain(values).collect(), atoms: region.constraints.iter().map(atom).collect() }
}

fn atom(constraint: &Constraint) -> Atom {
    let mut form = Form::from(Number::from(constraint.form.constant()));
    for (symbol, coefficient) in constraint.form.terms() {
        form.add_term(coefficient.into(), Unknown::Value(symbol.variable()));
    }
    Atom { form, bound: constraint.bound }
}
