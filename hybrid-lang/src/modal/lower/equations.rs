//! The equations of a network, each as one term over the modes.

use std::collections::HashMap;

use super::budget::Budget;
use crate::lower::NetworkBuilder;
use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::{Kind, VarId};

#[derive(Default)]
pub struct Equations {
    kinds: Vec<Kind>,
    /// The bounds of the open inputs.
    bounds: HashMap<VarId, Vec<Formula>>,
    /// The definitions of the algebraic variables.
    pub values: HashMap<VarId, Term>,
    /// The rates of the continuous variables.
    pub rates: HashMap<VarId, Term>,
    /// What writing them out has cost so far.
    pub budget: Budget,
}

impl Equations {
    /// Learns of the variables that the network has by now.
    pub fn learn_variables(&mut self, builder: &NetworkBuilder) {
        self.kinds = builder.network.variables.iter().map(|variable| variable.kind).collect();
        for bound in builder.invariants() {
            for input in bound.variables() {
                self.bounds
                    .entry(input)
                    .or_default()
                    .extend((self.kinds[input.index()] == Kind::Input).then(|| bound.clone()));
            }
        }
    }

    /// Whether the surroundings move the variable while time passes.
    pub fn is_input(&self, variable: VarId) -> bool {
        self.kinds[variable.index()] == Kind::Input
    }

    /// The bounds of the open inputs among the variables.
    pub fn bounds_on(&self, variables: impl IntoIterator<Item = VarId>) -> Formula {
        Formula::all(variables.into_iter().filter_map(|variable| self.bounds.get(&variable)).flatten().cloned())
    }

    /// Whether the variable keeps its value while time passes.
    pub fn is_still(&self, variable: VarId) -> bool {
        matches!(self.kinds[variable.index()], Kind::Discrete | Kind::Parameter)
    }
}
