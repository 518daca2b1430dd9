//! An agent or a mode in surroundings that may do all that the language lets them.
//!
//! At any time they can change its inputs and its discrete globals, since those may have several writers. The
//! surroundings of a mode can also interrupt it, change all its globals, and enter it again at any entry point.

mod comparison;
mod moves;

pub use super::part::Part;
pub use moves::{Event, Move};

use std::collections::{BTreeMap, BTreeSet};

use super::flatten::{Flat, Scenario, State, fixed_value, scenarios};
use super::syntax::{Access, Role};
use crate::lower::as_number;
use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::{Kind, Network, Origin, VarId};
use hybrid_core::{ModelError, Rational};

/// The state of each machine. It is empty for an agent that has not taken its first steps.
pub type Control = Vec<usize>;

/// A part as a transition system.
pub struct Open {
    flat: Flat,
    role: Role,
    /// In the order of their names.
    globals: Vec<(VarId, Access)>,
    first_steps: Vec<Scenario>,
}

impl Open {
    /// The part on its own.
    pub fn of(part: &Part) -> Result<Self, ModelError> {
        let mut flat = Flat::of(part, Network::new(&part.name, part.origin.clone()))?;
        let variables = flat.outermost.iter().copied().zip(part.behaviour.variables.iter().map(|it| it.access));
        let mut globals: Vec<_> = variables.filter(|(_, access)| *access != Access::Private).collect();
        globals.sort_by_key(|(id, _)| &flat.network[*id].name);
        let machines: Vec<_> = (0..flat.machines.len()).collect();
        let first_steps = scenarios(&mut flat, &machines, &BTreeMap::new())?;
        Ok(Self { flat, role: part.behaviour.role, globals, first_steps })
    }

    /// Its name and its variables.
    pub fn network(&self) -> &Network {
        &self.flat.network
    }

    /// Its global variables, in the order of their names.
    pub fn globals(&self) -> impl Iterator<Item = VarId> {
        self.globals.iter().map(|(id, _)| *id)
    }

    /// Where control is at the start, and the condition on the values there.
    pub fn start(&self) -> (Control, Formula) {
        let carried =
            self.flat.carriers.iter().map(|&(variable, carrier)| Term::value(variable).equals(Term::value(carrier)));
        let condition = Formula::all(self.flat.starts.iter().map(|(_, start)| start.clone()).chain(carried));
        let control = if self.role == Role::Mode { vec![0] } else { Vec::new() };
        (control, Formula::all([self.flat.network.initial.clone(), condition]))
    }

    /// What holds of the values and the rates while time passes, and where that was written. `None` if time cannot.
    pub fn flow(&self, control: &Control) -> Option<(Formula, &Origin)> {
        let origin = &self.states(control).next().filter(|_| !self.is_outside(control))?.origin;
        let parts = self.states(control).flat_map(|state| [&state.invariant, &state.algebraic, &state.flow]);
        Some((Formula::all(parts.cloned()), origin))
    }

    /// Whether anything in it depends on `time`.
    pub fn reads_time(&self) -> bool {
        let states = self.flat.machines.iter().flat_map(|machine| &machine.states);
        let constraints = states.flat_map(|state| [&state.invariant, &state.algebraic, &state.flow]).cloned();
        let steps = self
            .flat
            .machines
            .iter()
            .flat_map(|it| it.steps())
            .flat_map(|step| [step.guard.clone(), step.update.to_formula()]);
        let starts = self.flat.starts.iter().map(|(_, start)| start.clone());
        constraints.chain(steps).chain(starts).any(|it| it.mentions(|it| it.variable() == VarId::TIME))
    }

    /// The few values that a discrete variable can have, if they are known.
    pub fn values_of(&self, variable: VarId) -> Option<Vec<Term>> {
        if let Some(size) = self.flat.network[variable].sort.size() {
            return Some((0..size).map(|value| Rational::from(value).into()).collect());
        }
        let is_own = self.flat.network[variable].kind == Kind::Discrete && !self.globals().any(|it| it == variable);
        let starts = self.flat.starts.iter().filter_map(|(_, condition)| fixed_value(condition));
        let mut values: Vec<_> = starts.filter(|it| is_own && it.0 == variable).map(|start| start.1).collect();
        let is_set_first =
            is_own && self.role == Role::Agent && self.first_steps.iter().all(|it| it.values.contains_key(&variable));
        if values.is_empty() && !is_set_first {
            return None;
        }
        for step in self.flat.machines.iter().flat_map(|machine| machine.steps()) {
            values.extend(step.update.chosen.contains(&variable).then(|| Term::next(variable)));
            values.extend(
                step.update
                    .assignments
                    .iter()
                    .filter(|it| it.variable == variable)
                    .map(|assignment| assignment.value.clone()),
            );
        }
        let numbers: Option<BTreeSet<_>> = values.iter().map(as_number).collect();
        Some(numbers?.into_iter().map(|value| value.clone().into()).collect())
    }

    /// A start value that depends on an algebraic variable, which has no value before the first steps.
    pub fn start_from_algebraic(&self) -> Option<VarId> {
        let is_algebraic = |id: VarId| self.flat.network[id].kind == Kind::Algebraic;
        let mut starts = self.flat.starts.iter();
        let depends = |about, formula: &Formula| {
            formula.mentions(|symbol| symbol.variable() != about && is_algebraic(symbol.variable()))
        };
        starts.find(|(about, condition)| depends(*about, condition)).map(|(about, _)| *about)
    }

    /// Whether the surroundings cannot tell the first steps from one step, by taking their own in between.
    pub fn starts_at_once(&self) -> bool {
        let footprints = self.flat.machines.iter().map(|machine| machine.first_footprint().1);
        let carriers = || self.flat.carriers.iter().map(|(_, carrier)| *carrier);
        footprints.filter(|mentioned| self.globals().chain(carriers()).any(|id| mentioned.contains(&id))).count() <= 1
    }

    fn states<'a>(&'a self, control: &Control) -> impl Iterator<Item = &'a State> + use<'a> {
        self.flat.machines.iter().zip(control.clone()).map(|(machine, state)| &machine.states[state])
    }

    /// Whether it is a mode whose surroundings have control.
    fn is_outside(&self, control: &Control) -> bool {
        self.role == Role::Mode && control[..] == [0]
    }
}
