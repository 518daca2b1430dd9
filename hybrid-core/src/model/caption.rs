//! Locations and edges in words, for diagrams and documentation.

use super::{ComponentId, Edge, Location, LocationId, Network, Urgency, VarId};
use crate::expr::{Formula, Spelling, Symbol};

impl Network {
    /// A line for each part of the flow and the invariant.
    pub fn location_caption(&self, location: &Location) -> Vec<String> {
        let lines = |word: &'static str, formula: &Formula| {
            formula.conjuncts().iter().map(|part| format!("{word} {}", self.formula(part))).collect::<Vec<_>>()
        };
        [lines("flow", &location.flow), lines("inv", &location.invariant)].concat()
    }

    /// A line for the urgency and the guard, the label, and each part of the update, where there is one.
    pub fn edge_caption(&self, edge: &Edge) -> Vec<String> {
        let update = &edge.update;
        let name = |id: VarId| &self[id].name;
        let condition = |word: &str, formula: &Formula| {
            (*formula != Formula::TRUE).then(|| format!("{word} {}", self.formula(formula)))
        };
        let urgency = (edge.urgency != Urgency::Lazy).then(|| "urgent".to_owned());
        let trigger = urgency.into_iter().chain(condition("when", &edge.guard)).reduce(|a, b| format!("{a} {b}"));
        let label = edge.label.map(|label| format!("sync {}", self.labels[label.index()]));
        let assigned = update
            .assignments
            .iter()
            .map(|assignment| format!("{} := {}", name(assignment.variable), self.term(&assignment.value)));
        let chosen = update.chosen.iter().map(|&id| format!("{} := any", name(id)));
        trigger
            .into_iter()
            .chain(label)
            .chain(assigned)
            .chain(chosen)
            .chain(condition("where", &update.relation))
            .collect()
    }
}

/// As the macros write expressions, with a prime for the value after a jump.
impl Spelling for Network {
    fn symbol(&self, symbol: Symbol) -> String {
        let name = &self[symbol.variable()].name;
        match symbol {
            Symbol::Value(_) => name.clone(),
            Symbol::Rate(_) => format!("der({name})"),
            Symbol::Next(_) => format!("{name}'"),
        }
    }

    fn at(&self, component: ComponentId, location: LocationId, holds: bool) -> String {
        format!("{}at({})", if holds { "" } else { "!" }, self.location_name(component, location))
    }
}
