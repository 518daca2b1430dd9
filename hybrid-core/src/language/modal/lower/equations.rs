//! The equations of a network, each as one term over the modes.

use std::collections::HashMap;

use super::effort::Effort;
use crate::expr::Term;
use crate::model::{Kind, Network, VarId};

#[derive(Default)]
pub struct Equations {
    kinds: Vec<Kind>,
    /// Of the algebraic variables.
    pub values: HashMap<VarId, Term>,
    /// Of the continuous variables.
    pub rates: HashMap<VarId, Term>,
    /// What writing them out has cost so far.
    pub effort: Effort,
}

impl Equations {
    /// Learns of the variables that the network has by now.
    pub fn learn_kinds(&mut self, network: &Network) {
        self.kinds = network.variables.iter().map(|variable| variable.kind).collect();
    }

    /// Whether the variable keeps its value while time passes.
    pub fn is_still(&self, variable: VarId) -> bool {
        matches!(self.kinds[variable.index()], Kind::Discrete | Kind::Parameter)
    }
}
