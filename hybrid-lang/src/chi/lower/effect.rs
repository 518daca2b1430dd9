//! Folds what starts after an action into that action's jump.

use super::Lowering;
use crate::chi::graph::Start;
use hybrid_core::expr::{Formula, Symbol, Term};
use hybrid_core::model::{Assignment, Kind, Update, VarId, Variable};

impl Lowering<'_> {
    /// Extends an update so that the variable then gets a value, which is worked out from the updated state.
    pub(super) fn then_start(&mut self, update: &mut Update, variable: VarId, start: &Start) {
        self.forget(update, variable);
        let network = &self.builder.network;
        let is_determined = std::cell::Cell::new(network[variable].kind != Kind::Algebraic);
        let after = |symbol: Symbol| {
            let read = symbol.variable();
            if let Some(assignment) = update.assignments.iter().find(|assignment| assignment.variable == read) {
                return assignment.value.clone();
            }
            let is_open = read == variable || update.chosen.contains(&read) || network[read].kind == Kind::Algebraic;
            is_determined.set(is_determined.get() && !is_open);
            if is_open { Term::next(read) } else { Term::value(read) }
        };
        let value = if let Start::Exactly(value) = start { Some(value.substitute(&after)) } else { None };
        match value.filter(|_| is_determined.get()) {
            Some(value) => update.assignments.push(Assignment { variable, value }),
            None => {
                update.relation = Formula::all([update.relation.clone(), start.condition(variable).substitute(&after)]);
                update.chosen.extend(Some(variable).filter(|_| network[variable].kind != Kind::Algebraic));
            }
        }
    }

    /// The last action of a scope may set a variable that the next round of a loop starts afresh. The relation
    /// must then no longer speak of that variable's next value.
    fn forget(&mut self, update: &mut Update, variable: VarId) {
        let is_related = update.relation.mentions(|symbol| symbol == Symbol::Next(variable));
        let assigned = update.assignments.iter().position(|assignment| assignment.variable == variable);
        let assigned = assigned.map(|position| update.assignments.remove(position).value);
        update.chosen.retain(|chosen| *chosen != variable);
        if is_related && self.builder.network[variable].kind != Kind::Algebraic {
            let last = assigned.unwrap_or_else(|| Term::next(self.choose_scratch(update, variable)));
            let replace = |symbol| if symbol == Symbol::Next(variable) { last.clone() } else { Term::Symbol(symbol) };
            update.relation = update.relation.substitute(&replace);
        }
    }

    fn choose_scratch(&mut self, update: &mut Update, variable: VarId) -> VarId {
        let scratch = *self.scratch.entry(variable).or_insert_with(|| {
            let original = self.builder.network[variable].clone();
            let name = format!("{}#last", original.name);
            let scratch = self.builder.network.add_variable(Variable { name, kind: Kind::Discrete, ..original });
            self.builder.require_initially(Term::value(scratch).equals(hybrid_core::Rational::ZERO.into()));
            scratch
        });
        update.chosen.push(scratch);
        scratch
    }
}
