//! What can happen to an open part without time passing.

use std::collections::BTreeSet;

use super::{Control, Open};
use crate::charon::flatten::{Scenario, Step};
use crate::charon::syntax::{Access, Role};
use hybrid_core::expr::{Formula, Relation, Symbol, Term};
use hybrid_core::model::{Kind, Origin, VarId};

/// What the surroundings see of a move, beside the global variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Event {
    /// They change variables themselves.
    Environment,
    /// An agent takes its first steps.
    FirstSteps,
    /// The part takes a step.
    Step {
        /// The point by which control comes into a mode, unless it was there.
        entry: Option<String>,
        /// The point by which control leaves a mode, unless it stays.
        exit: Option<String>,
    },
}

/// A step of the part or of its surroundings.
pub struct Move {
    /// What is seen of it.
    pub event: Event,
    /// Over values and next values.
    pub relation: Formula,
    /// The variables that are assigned.
    pub assigned: BTreeSet<VarId>,
    /// The variables that take any value that the relation allows. All others keep theirs.
    pub chosen: BTreeSet<VarId>,
    /// Whether it reads an analog value that the surroundings may compute from the part's outputs.
    pub reads_feedback: bool,
    /// Where control is afterwards.
    pub target: Control,
    /// Where it was written.
    pub origin: Origin,
}

impl Open {
    /// Every move from here.
    pub fn moves(&self, control: &Control) -> Vec<Move> {
        let mut moves: Vec<_> =
            self.first_steps.iter().filter(|_| control.is_empty()).map(|scenario| self.first_move(scenario)).collect();
        for (machine, state) in self.states(control).enumerate() {
            moves.extend(state.steps.iter().map(|step| self.step_move(control, machine, step)));
        }
        moves.extend(self.environment_move(control));
        moves
    }

    /// The globals that the surroundings can change.
    fn inputs(&self, control: &Control) -> Vec<VarId> {
        let is_loose = |id| {
            self.role == Role::Mode
                && !self.states(control).any(|state| state.defined.contains(&id) || state.rated.contains(&id))
        };
        let is_input = |&&(id, access): &&(VarId, Access)| {
            access == Access::Read || self.network()[id].kind == Kind::Discrete || is_loose(id)
        };
        self.globals.iter().filter(is_input).map(|(id, _)| *id).collect()
    }

    /// A move in which the algebraic variables adapt to the constraints at its target.
    fn arriving(&self, event: Event, relation: Formula, target: Control, origin: &Origin) -> Move {
        let algebraic = self
            .network()
            .variable_ids()
            .filter(|&id| !target.is_empty() && self.network()[id].kind == Kind::Algebraic);
        let landing =
            self.states(&target).map(|state| state.algebraic.substitute(&|symbol| Term::next(symbol.variable())));
        let relation = Formula::all([relation].into_iter().chain(landing));
        let chosen = algebraic.collect();
        Move {
            event,
            relation,
            assigned: BTreeSet::new(),
            chosen,
            reads_feedback: false,
            target,
            origin: origin.clone(),
        }
    }

    fn step_move(&self, control: &Control, machine: usize, step: &Step) -> Move {
        let mut target = control.clone();
        target[machine] = step.target;
        let relation = Formula::all([step.guard.clone(), step.update.to_formula()]);
        let analog: Vec<_> =
            self.inputs(control).into_iter().filter(|&id| self.network()[id].kind != Kind::Discrete).collect();
        let is_fed =
            |id: VarId| analog.contains(&id) || !analog.is_empty() && self.network()[id].kind == Kind::Algebraic;
        let reads_feedback = relation.mentions(|symbol| matches!(symbol, Symbol::Value(id) if is_fed(id)));
        let event = Event::Step { entry: step.entry.clone(), exit: step.exit.clone() };
        let mut it = self.arriving(event, relation, target, &step.origin);
        it.assigned.extend(step.update.assignments.iter().map(|assignment| assignment.variable));
        it.chosen.extend(&step.update.chosen);
        Move { reads_feedback, ..it }
    }

    /// A private variable on which nothing has been said or done can as well get its value only now.
    fn first_move(&self, Scenario { conditions, values, targets }: &Scenario) -> Move {
        let known: BTreeSet<_> =
            self.start().1.symbols().into_iter().map(Symbol::variable).chain(self.globals()).collect();
        let fresh: BTreeSet<_> =
            self.network().variable_ids().filter(|id| !known.contains(id) && !values.contains_key(id)).collect();
        let is_late = |id: VarId| fresh.contains(&id) || self.network()[id].kind == Kind::Algebraic;
        let assigned = values.iter().map(|(&id, value)| Term::next(id).equals(value.clone()));
        let relation = Formula::all(conditions.iter().cloned().chain(assigned));
        let relation = relation.substitute(&|symbol| {
            if is_late(symbol.variable()) { Term::next(symbol.variable()) } else { Term::Symbol(symbol) }
        });
        let mut it = self.arriving(
            Event::FirstSteps,
            relation,
            targets.values().copied().collect(),
            &self.flat.machines[0].origin,
        );
        it.assigned.extend(values.keys());
        it.chosen.extend(fresh);
        it
    }

    fn environment_move(&self, control: &Control) -> Option<Move> {
        let carrier = |id| self.flat.carriers.iter().find(|it| it.0 == id).map_or(id, |pair| pair.1);
        let mut chosen: Vec<_> = self.inputs(control).into_iter().map(carrier).collect();
        let mut relation = Formula::TRUE;
        if self.is_outside(control) {
            chosen.push(VarId::TIME);
            relation = Term::next(VarId::TIME).compare(Relation::AtLeast, Term::value(VarId::TIME));
        }
        let origin = &self.network()[*chosen.first()?].origin;
        let mut it = self.arriving(Event::Environment, relation, control.clone(), origin);
        it.chosen.extend(chosen);
        Some(it)
    }
}
