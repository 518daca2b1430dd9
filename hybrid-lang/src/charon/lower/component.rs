//! One machine as a component.

use std::sync::Arc;

use super::continuity::Leaps;
use super::initial::Initial;
use super::start::Starts;
use super::watch::Watchers;
use crate::charon::flatten::{Flat, Machine, State, Step};
use hybrid_core::ModelError;
use hybrid_core::expr::{Formula, Symbol, Term};
use hybrid_core::model::{Component, ComponentId, Edge, EdgeId, Location, LocationId, Start, Update, Urgency};

pub struct Lowering<'a> {
    flat: &'a Flat,
    watchers: &'a Watchers,
    initial: &'a Initial<'a>,
    position: usize,
    machine: &'a Machine,
    /// For each location, its state and whether the invariant holds. The states come first, in their order.
    variants: Vec<(usize, bool)>,
    /// For each state, the location in which its invariant is broken, once there is one.
    broken: Vec<Option<usize>>,
}

impl<'a> Lowering<'a> {
    pub fn component(
        flat: &'a Flat,
        watchers: &'a Watchers,
        initial: &'a Initial<'a>,
        position: usize,
        starts: &Starts,
        leaps: &mut Leaps,
    ) -> Result<Component, ModelError> {
        let machine = &flat.machines[position];
        let variants = (0..machine.states.len()).map(|state| (state, true)).collect();
        let mut lowering =
            Self { flat, watchers, initial, position, machine, variants, broken: vec![None; machine.states.len()] };
        if !starts.iter().any(|start| lowering.is_viable(start)) {
            let cause = "no start satisfies its invariants or has a transition that leads out of them";
            return Err(
                ModelError::new(format!("`{}` has no initial state: {cause}", machine.name)).at(&machine.origin)
            );
        }
        let starts = starts.iter().flat_map(|(state, condition)| lowering.starts(*state, condition)).collect();
        let mut locations = Vec::new();
        while let Some(&(state, holds)) = lowering.variants.get(locations.len()) {
            locations.push(lowering.location(LocationId::new(locations.len()), state, holds, leaps));
        }
        let watched = watchers.watched_by(position).map(|watch| watch.label);
        let mut alphabet: Vec<_> = watchers.labels_of(position).chain(watched).collect();
        alphabet.sort_unstable();
        Ok(Component { name: machine.name.clone(), alphabet, locations, starts, origin: machine.origin.clone() })
    }

    fn location_id(&mut self, state: usize, holds: bool) -> LocationId {
        let position = if holds { state } else { *self.broken[state].get_or_insert(self.variants.len()) };
        self.variants.extend((position == self.variants.len()).then_some((state, holds)));
        LocationId::new(position)
    }

    fn may_start(&self, condition: &Formula, further: Formula) -> bool {
        self.initial.may_satisfy(Formula::all([condition.clone(), further]))
    }

    fn starts(&mut self, state: usize, condition: &Formula) -> Vec<Start> {
        let can_break = self.may_start(condition, invariant(&self.machine.states[state], false));
        let sides = [true].into_iter().chain(can_break.then_some(false));
        sides.map(|holds| Start { location: self.location_id(state, holds), condition: condition.clone() }).collect()
    }

    /// Whether time can pass after this start, or a step might lead to where it can.
    fn is_viable(&self, (state, condition): &(usize, Formula)) -> bool {
        let state = &self.machine.states[*state];
        let watched = state.invariant.variables();
        let is_watched = self.watchers.watched_by(self.position).any(|watch| !watch.variables.is_disjoint(&watched));
        let guards = state.steps.iter().map(|step| step.guard.clone());
        self.may_start(condition, Formula::any(guards.chain([state.invariant.clone(), Formula::Constant(is_watched)])))
    }

    fn location(&mut self, id: LocationId, position: usize, holds: bool, leaps: &mut Leaps) -> Location {
        let machine = self.machine;
        let watchers = self.watchers;
        let state = &machine.states[position];
        let mut edges = Vec::new();
        for step in &state.steps {
            let changed = watchers.changed(state, step, &machine.states[step.target]);
            let label = watchers.label(self.position, &watchers.disturbed(self.position, &changed));
            let can_break = self.can_break(state, holds, step, &|symbol| changed.contains(&symbol.variable()));
            let guard = &step.guard;
            let update = Arc::new(step.update.clone());
            for lands_inside in [true].into_iter().chain(can_break.then_some(false)) {
                let target = self.location_id(step.target, lands_inside);
                let origin = step.origin.clone();
                let component = ComponentId::new(self.position);
                leaps.note(EdgeId { component, source: id, position: edges.len() as u32 }, &changed);
                edges.push(Edge {
                    guard: guard.clone(),
                    label,
                    urgency: Urgency::Lazy,
                    update: update.clone(),
                    target,
                    origin,
                });
            }
        }
        let watched = state.invariant.variables();
        let update = Arc::new(Update::default());
        for disturbance in watchers.watched_by(self.position) {
            let sides = if disturbance.variables.is_disjoint(&watched) { &[holds][..] } else { &[true, false] };
            edges.extend(sides.iter().map(|&side| Edge {
                guard: Formula::TRUE,
                label: Some(disturbance.label),
                urgency: Urgency::Lazy,
                update: update.clone(),
                target: self.location_id(position, side),
                origin: machine.origin.clone(),
            }));
        }
        Location {
            name: state.name.clone() + if holds { "" } else { " (invariant broken)" },
            invariant: invariant(state, holds),
            flow: if holds { state.flow.clone() } else { Formula::FALSE },
            edges,
            origin: state.origin.clone(),
        }
    }

    /// Whether the step may end outside the invariant of its target.
    fn can_break(&self, source: &State, holds: bool, step: &Step, changes: &dyn Fn(Symbol) -> bool) -> bool {
        let after = |symbol: Symbol| if changes(symbol) { Term::next(symbol.variable()) } else { Term::Symbol(symbol) };
        let outside = invariant(&self.machine.states[step.target], false).substitute(&after);
        !self.flat.is_refuted(&Formula::all([
            outside,
            invariant(source, holds),
            step.guard.clone(),
            step.update.to_formula(),
        ]))
    }
}

fn invariant(state: &State, holds: bool) -> Formula {
    let own = if holds { state.invariant.clone() } else { !state.invariant.clone() };
    Formula::all([state.algebraic.clone(), own])
}
