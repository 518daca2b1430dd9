//! A top-level mode as flat states and steps.

use std::collections::HashMap;
use std::iter::repeat;

use super::Flat;
use super::hierarchy::{Hierarchy, ModeId, TOP};
use super::path_state::{Helpers, PathState};
use super::walk::{End, Walk};
use crate::charon::syntax::{DEFAULT, first_entry};
use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::{Origin, Update, VarId};
use hybrid_core::{ModelError, Rational};

/// A top-level mode.
pub struct Machine {
    /// The full name of its agent.
    pub name: String,
    /// A mode that stands alone is in the first state while its surroundings have control.
    pub states: Vec<State>,
    /// The ways in which an agent's mode starts. They only assign.
    pub first_steps: Vec<Step>,
    /// The path of each of its modes.
    pub modes: Vec<String>,
    /// Where the top-level mode is declared.
    pub origin: Origin,
}

impl Machine {
    /// Its first steps and all others.
    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.first_steps.iter().chain(self.states.iter().flat_map(|state| &state.steps))
    }
}

/// A mode in which control can stay, with the constraints of all the modes around it.
pub struct State {
    /// The mode's path.
    pub name: String,
    /// Holds while time passes. A step may break it.
    pub invariant: Formula,
    /// Holds at all times, since the algebraic variables adapt to it.
    pub algebraic: Formula,
    /// The variables that `algebraic` is about.
    pub defined: Vec<VarId>,
    /// Over values and rates.
    pub flow: Formula,
    /// The variables that a `diff` is about.
    pub rated: Vec<VarId>,
    /// The steps that leave it.
    pub steps: Vec<Step>,
    /// Where the mode is declared.
    pub origin: Origin,
}

/// One macro-step.
pub struct Step {
    /// Over values.
    pub guard: Formula,
    /// How the values change.
    pub update: Update,
    /// The position of the state that it ends in.
    pub target: usize,
    /// The point by which it comes into a mode that stands alone.
    pub entry: Option<String>,
    /// The point by which it leaves a mode that stands alone.
    pub exit: Option<String>,
    /// Its first transition.
    pub origin: Origin,
}

/// A step whose update is not settled, since that depends on all the states.
struct PendingStep {
    /// The state that it leaves. A first step has none.
    source: Option<usize>,
    target: usize,
    entry: Option<String>,
    exit: Option<String>,
    path: PathState,
}

/// The states that have been found, each as its mode or as `None` for the outside, and the steps between them.
#[derive(Default)]
struct Graph {
    states: Vec<Option<ModeId>>,
    positions: HashMap<Option<ModeId>, usize>,
    pending_steps: Vec<PendingStep>,
}

impl Graph {
    fn explore(flat: &mut Flat, hierarchy: &Hierarchy<'_>) -> Result<Self, ModelError> {
        let mut graph = Self::default();
        let entries = &hierarchy.modes[TOP].part.behaviour.entries;
        graph.states.extend(hierarchy.is_open.then_some(None));
        // A mode that no transition enters is kept, so that it can be reported as unreached.
        let plain = hierarchy.modes.iter().enumerate().filter(|(_, mode)| mode.submodes.is_empty());
        graph.states.extend(plain.filter(|(_, mode)| mode.part.behaviour.entries.is_empty()).map(|(id, _)| Some(id)));
        graph.positions.extend(graph.states.iter().copied().zip(0..));
        if !hierarchy.is_open {
            graph.add(None, None, Walk::new(flat, hierarchy).entering(first_entry(entries), true)?);
        }
        let mut source = 0;
        while let Some(&state) = graph.states.get(source) {
            if let Some(active) = state {
                let mut ends = Walk::new(flat, hierarchy).resuming(active)?;
                ends.extend(hierarchy.is_open.then(|| (End::Exit(DEFAULT.into()), PathState::default())));
                graph.add(Some(source), None, ends);
            } else {
                for entry in entries.iter().map(Some).chain([None]) {
                    let ends = Walk::new(flat, hierarchy).entering(entry, false)?;
                    graph.add(Some(source), Some(entry.map_or(DEFAULT, String::as_str)), ends);
                }
            }
            source += 1;
        }
        Ok(graph)
    }

    fn add(&mut self, source: Option<usize>, entry: Option<&str>, ends: Vec<(End, PathState)>) {
        for (end, path) in ends {
            let (state, exit) = match end {
                End::Rest(mode) => (Some(mode), None),
                End::Exit(name) => (None, Some(name)),
            };
            let target = *self.positions.entry(state).or_insert(self.states.len());
            self.states.extend((target == self.states.len()).then_some(state));
            self.pending_steps.push(PendingStep { source, target, entry: entry.map(Into::into), exit, path });
        }
    }
}

impl Flat {
    pub(super) fn add_machine(&mut self, name: String, hierarchy: &Hierarchy<'_>) -> Result<(), ModelError> {
        let Graph { states, pending_steps, .. } = Graph::explore(self, hierarchy)?;
        let origin = &hierarchy.modes[TOP].part.origin;
        let locals = hierarchy.modes.iter().enumerate().flat_map(|(id, mode)| mode.analog_locals().zip(repeat(id)));
        let pauses: Vec<_> = locals.map(|(local, id)| (id, Term::rate(local).equals(Rational::ZERO.into()))).collect();
        // The states share these formulas, so each costs little.
        self.spend(states.len() * pauses.len() / 8, origin)?;
        let mut states: Vec<_> = states.into_iter().map(|active| state(hierarchy, active, &pauses)).collect();
        let signals = self.add_signals(&mut states);
        let mut first_steps = Vec::new();
        let mut helpers = Helpers::new();
        for PendingStep { source, target, entry, exit, mut path } in pending_steps {
            signals.redirect(&mut path, source.map(|source| &states[source]), &states[target]);
            let origin = path.origin.clone().unwrap_or_else(|| origin.clone());
            let (guard, update) = path.finish(self, &mut helpers);
            let steps = source.map_or(&mut first_steps, |source| &mut states[source].steps);
            steps.push(Step { guard, update, target, entry, exit, origin });
        }
        let modes = hierarchy.modes.iter().map(|mode| mode.path.clone()).collect();
        self.machines.push(Machine { name, states, first_steps, modes, origin: origin.clone() });
        Ok(())
    }
}

/// The private variables of the modes that are not active stand still. `pauses` says so for each, with its mode.
fn state(hierarchy: &Hierarchy<'_>, active: Option<ModeId>, pauses: &[(ModeId, Formula)]) -> State {
    let mut chain: Vec<_> = active.into_iter().flat_map(|active| hierarchy.ancestry(active)).collect();
    chain.reverse();
    let modes = || chain.iter().map(|&id| (&hierarchy.modes[id].part.behaviour, &hierarchy.modes[id].frame));
    let still = pauses.iter().filter(|(id, _)| !chain.contains(id)).map(|(_, pause)| pause.clone());
    let innermost = &hierarchy.modes[active.unwrap_or(TOP)];
    State {
        name: active.map_or("(outside)", |_| &innermost.path).into(),
        invariant: Formula::all(modes().map(|(mode, frame)| frame.formula(&mode.invariant))),
        algebraic: Formula::all(modes().map(|(mode, frame)| frame.formula(&mode.algebraic))),
        defined: modes().flat_map(|(mode, frame)| mode.defined.iter().map(|id| frame.variable(*id))).collect(),
        flow: Formula::all(modes().map(|(mode, frame)| frame.formula(&mode.differential)).chain(still)),
        rated: modes().flat_map(|(mode, frame)| mode.rated.iter().map(|id| frame.variable(*id))).collect(),
        steps: Vec::new(),
        origin: innermost.part.origin.clone(),
    }
}
