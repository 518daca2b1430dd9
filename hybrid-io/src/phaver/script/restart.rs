//! Initial states that a script puts in place of a system's own.

use hybrid_core::expr::Formula;
use hybrid_core::model::Network;

use super::System;
use super::sets::{Base, Set};
use crate::phaver::Result;
use crate::phaver::renumbering::Renumbering;
use crate::source::{Budget, Span};
use crate::starts;

#[derive(Clone)]
pub struct Restart<'a> {
    states: Formula,
    command: Span<'a>,
}

impl PartialEq for Restart<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.states == other.states
    }
}

impl<'a> Restart<'a> {
    pub fn new(system: &System<'a>, set: &Set<'a>, command: Span<'a>) -> Result<Self> {
        match set.exact() {
            Ok(set) if set.base == Base::Everything && set.system.members == system.members => {
                Ok(Self { states: set.filter.formula.clone(), command })
            }
            _ => Err(command.error("initial states must be a set of the same automaton that the script writes out")),
        }
    }

    /// Each component chooses its start alone, so no conjunct may tie the locations of two together.
    pub fn apply(&self, network: &mut Network, renumbering: &mut Renumbering, budget: &Budget) -> Result<()> {
        let mut conditions = vec![Vec::new(); network.components.len()];
        for conjunct in renumbering.formula(&self.states).conjuncts() {
            let owners = starts::components_of(conjunct);
            if owners.len() > 1 {
                let cause = "initial states that tie the locations of several automata together are not supported";
                return Err(self.command.error(cause).with_help("check each combination of locations by itself"));
            }
            conditions[owners.first().map_or(0, |owner| owner.index())].push(conjunct.clone());
        }
        for (component, conjuncts) in network.components.iter_mut().zip(conditions) {
            let spend = |cost| budget.spend(cost, |cause| self.command.error(cause));
            component.starts = starts::under(&Formula::all(conjuncts), component, &spend)?;
        }
        Ok(())
    }
}
