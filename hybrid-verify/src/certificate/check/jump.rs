//! What a jump does, and when it is due.

use hybrid_core::model::{EdgeId, Kind, Sort, Urgency, VarId};

use super::joint::leaving;
use super::semantics::{Semantics, is_at};
use super::translate::Scope;
use crate::certificate::solver::{Form, Goal, Number, State, Unknown, exists};

impl Semantics<'_> {
    /// For each component, the edges that it may be able to take from the state.
    pub fn edges_from(&self, state: &State) -> Vec<Vec<EdgeId>> {
        let edges = self.network.component_ids().map(|component| {
            let edges = self.possible_locations(state, component).flat_map(|at| leaving(self.network, component, at));
            edges.filter(|edge| !self.holds(&self.network[*edge].guard, state).is_false()).collect()
        });
        edges.collect()
    }

    /// For each component, the edges by which it may have come to the state.
    pub fn edges_into(&self, state: &State) -> Vec<Vec<EdgeId>> {
        let edges = self.network.component_ids().map(|component| {
            let targets = self.possible_locations(state, component);
            targets.flat_map(|target| self.joints.entering(component, target)).copied().collect()
        });
        edges.collect()
    }

    /// The variables that need not keep their values.
    pub fn changed_by(&self, edges: &[EdgeId]) -> impl Iterator<Item = VarId> {
        let algebraic = self.network.variable_ids().filter(|id| self.network[*id].kind == Kind::Algebraic);
        edges.iter().flat_map(|edge| self.network[*edge].update.changed()).chain(algebraic)
    }

    pub fn after_jump(&self, edges: &[EdgeId], before: &State) -> State {
        let mut after = before.clone();
        for edge in edges {
            after.locations[edge.component.index()] = Number::from(self.network[*edge].target.index()).into();
        }
        for variable in self.changed_by(edges) {
            after.values[variable.index()] = Unknown::Next(variable).into();
        }
        // An assigned form can stand for the new value, unless only the unknown would know that it is whole.
        let scope = Scope { semantics: self, now: before, next: before };
        for assignment in edges.iter().flat_map(|edge| &self.network[*edge].update.assignments) {
            let is_real = self.network[assignment.variable].sort == Sort::Real;
            let fits = |form: &Form| is_real || form.is_whole(&|unknown| self.is_whole(unknown));
            if let Some(form) = scope.form(&assignment.value).filter(fits) {
                after.values[assignment.variable.index()] = form;
            }
        }
        after
    }

    /// The condition that the jump leads from `before`, where `known` holds, to `after`.
    pub fn jump(&self, edges: &[EdgeId], before: &State, after: &State, known: &Goal) -> Goal {
        let scope = Scope { semantics: self, now: before, next: after };
        let updates = edges.iter().map(|edge| scope.goal(&self.network[*edge].update.to_formula()));
        Goal::all([self.guards(edges, before), Goal::all(updates), self.is_state(after).given(known)])
    }

    fn guards(&self, edges: &[EdgeId], state: &State) -> Goal {
        let parts =
            |edge: &EdgeId| [is_at(state, edge.component, edge.source), self.holds(&self.network[*edge].guard, state)];
        Goal::all(edges.iter().flat_map(parts))
    }

    pub fn urgency(&self, edges: &[EdgeId]) -> Urgency {
        edges.iter().map(|edge| self.network[*edge].urgency).max().unwrap_or(Urgency::Lazy)
    }

    /// The condition that the jump stops time in a state that satisfies `is_state`.
    pub fn is_due(&self, edges: &[EdgeId], state: &State, is_state: &Goal) -> Goal {
        match self.urgency(edges) {
            Urgency::Lazy => Goal::constant(false),
            Urgency::WhenGuarded => self.guards(edges, state),
            Urgency::WhenEnabled => {
                let lands = self.jump(edges, state, &self.after_jump(edges, state), is_state);
                self.changed_by(edges).fold(lands, |goal, variable| self.for_some_next(variable, goal))
            }
        }
    }

    fn for_some_next(&self, variable: VarId, goal: Goal) -> Goal {
        let next = Unknown::Next(variable);
        if !goal.mentions(next) {
            return goal;
        }
        let Some(size) = self.network[variable].sort.size() else {
            return exists(next, &goal, &|unknown| self.is_whole(unknown));
        };
        Goal::any((0..size).map(|value| {
            let value = Form::from(Number::from(value));
            goal.map_atoms(&|atom| {
                Goal::bounded(atom.form.substitute(|key| (key == next).then_some(&value)), atom.bound)
            })
        }))
    }
}
