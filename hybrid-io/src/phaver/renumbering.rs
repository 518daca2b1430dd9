//! The ids that change because some automata of the files are not in the system. Usually there are none.

use std::sync::Arc;

use hybrid_core::expr::{Formula, Symbol, Term};
use hybrid_core::model::{Assignment, Component, LabelId, Update, VarId};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Renumbering {
    pub variables: FxHashMap<VarId, VarId>,
    pub labels: FxHashMap<LabelId, LabelId>,
    /// What was shared stays shared. Each old formula is kept beside its new form, so that its address is not used
    /// again.
    formulas: FxHashMap<usize, (Formula, Formula)>,
}

impl Renumbering {
    pub fn formula(&mut self, old: &Formula) -> Formula {
        let (address, holders) = match old {
            Formula::Compare(sides) => (Arc::as_ptr(sides).addr(), Arc::strong_count(sides)),
            Formula::Not(inner) => (Arc::as_ptr(inner).addr(), Arc::strong_count(inner)),
            Formula::All(parts) | Formula::Any(parts) => (Arc::as_ptr(parts).addr(), Arc::strong_count(parts)),
            Formula::Constant(_) | Formula::At(..) => return old.clone(),
        };
        if self.variables.is_empty() {
            return old.clone();
        }
        if let Some((_, new)) = self.formulas.get(&address) {
            return new.clone();
        }
        let new = match old {
            Formula::Not(inner) => !self.formula(inner),
            Formula::All(parts) => Formula::all(parts.iter().map(|part| self.formula(part))),
            Formula::Any(parts) => Formula::any(parts.iter().map(|part| self.formula(part))),
            _ => old.substitute(&|symbol| self.symbol(symbol)),
        };
        if holders > 1 {
            self.formulas.insert(address, (old.clone(), new.clone()));
        }
        new
    }

    fn variable(&self, old: VarId) -> VarId {
        self.variables.get(&old).copied().unwrap_or(old)
    }

    fn relabel(&self, label: &mut LabelId) {
        *label = self.labels.get(label).copied().unwrap_or(*label);
    }

    fn symbol(&self, old: Symbol) -> Term {
        match old {
            Symbol::Value(variable) => Term::value(self.variable(variable)),
            Symbol::Rate(variable) => Term::rate(self.variable(variable)),
            Symbol::Next(variable) => Term::next(self.variable(variable)),
        }
    }

    fn update(&mut self, old: &Update) -> Update {
        let relation = self.formula(&old.relation);
        let assignment = |old: &Assignment| Assignment {
            variable: self.variable(old.variable),
            value: old.value.substitute(&|symbol| self.symbol(symbol)),
        };
        Update {
            assignments: old.assignments.iter().map(assignment).collect(),
            chosen: old.chosen.iter().map(|&variable| self.variable(variable)).collect(),
            relation,
        }
    }

    pub fn apply(&mut self, component: &mut Component) {
        if self.variables.is_empty() && self.labels.is_empty() {
            return;
        }
        component.alphabet.iter_mut().for_each(|label| self.relabel(label));
        for start in &mut component.starts {
            start.condition = self.formula(&start.condition);
        }
        let mut updates = FxHashMap::default();
        for location in &mut component.locations {
            location.invariant = self.formula(&location.invariant);
            location.flow = self.formula(&location.flow);
            for edge in &mut location.edges {
                edge.label.iter_mut().for_each(|label| self.relabel(label));
                edge.guard = self.formula(&edge.guard);
                let renumber = || (edge.update.clone(), Arc::new(self.update(&edge.update)));
                edge.update = updates.entry(Arc::as_ptr(&edge.update)).or_insert_with(renumber).1.clone();
            }
        }
    }
}
