//! Algebraic variables.
//!
//! In the model a variable is algebraic everywhere or nowhere. So one that an `alge` governs only in some states
//! gets a *carrier*: a continuous variable that it equals in the other states, and that takes its rate.

use std::collections::{BTreeMap, BTreeSet};

use super::path_state::PathState;
use super::{Flat, State};
use hybrid_core::Rational;
use hybrid_core::expr::{Formula, Symbol, Term};
use hybrid_core::model::{Kind, VarId};

/// The algebraic variables of one machine, each with its carrier if it needs one.
pub struct Signals(BTreeMap<VarId, Option<VarId>>);

impl Flat {
    pub(super) fn add_signals(&mut self, states: &mut [State]) -> Signals {
        let mut signals = BTreeMap::new();
        for variable in states.iter().flat_map(|state| state.defined.clone()).collect::<BTreeSet<_>>() {
            self.network.variables[variable.index()].kind = Kind::Algebraic;
            let needs_carrier = !states.iter().all(|state| state.defined.contains(&variable));
            let carrier = needs_carrier.then(|| self.add_helper("held", variable, Kind::Continuous));
            signals.insert(variable, carrier);
            let Some(carrier) = carrier else { continue };
            self.carriers.push((variable, carrier));
            for state in states.iter_mut() {
                if state.defined.contains(&variable) {
                    state.flow = Formula::all([state.flow.clone(), Term::rate(carrier).equals(Rational::ZERO.into())]);
                } else {
                    let moved = |symbol| {
                        if symbol == Symbol::Rate(variable) { Term::rate(carrier) } else { Term::Symbol(symbol) }
                    };
                    state.flow = state.flow.substitute(&moved);
                    let tied = Term::value(variable).equals(Term::value(carrier));
                    state.algebraic = Formula::all([state.algebraic.clone(), tied]);
                }
            }
        }
        Signals(signals)
    }
}

impl Signals {
    /// Moves what a step gives to an algebraic variable to its carrier, unless an `alge` overrides it.
    pub(super) fn redirect(&self, path: &mut PathState, source: Option<&State>, target: &State) {
        for (&variable, &carrier) in &self.0 {
            let released = source.is_some_and(|state| state.defined.contains(&variable)).then(|| Term::value(variable));
            let value = path.values.remove(&variable).or(released).filter(|_| !target.defined.contains(&variable));
            path.values.extend(carrier.zip(value));
        }
    }
}
