//! The equations, limits and jumps of one combination of locations.

use std::rc::Rc;

use hybrid_core::ModelError;
use hybrid_core::expr::Formula;
use hybrid_core::model::{Kind, LocationId};

use super::matching::assign_equations;
use super::{AtomId, Block, Compiler, ConstraintId, Slot, SwitchId, Transition, Watched};

/// The cache of modes is emptied when they have this many variables and components in all.
const MAX_CACHED_SIZE: usize = 1 << 13;

/// How a variable moves in a mode.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Law {
    /// At this rate.
    Steady(f64),
    /// At a constant rate that the policy chooses.
    Chosen,
    /// As a signal from outside says.
    Driven,
    /// As this equation says, solved for the variable's rate (`true`) or for its value.
    Equation(ConstraintId, bool),
}

/// A constraint that no unknown is solved from, so that it limits how long time can pass.
pub struct Limit {
    pub watched: Rc<Watched>,
    pub constraint: ConstraintId,
    pub component: usize,
    pub is_invariant: bool,
}

#[derive(Default)]
pub struct Mode {
    pub laws: Vec<Law>,
    /// Each block comes after those that it reads.
    pub blocks: Vec<Block>,
    pub limits: Vec<Limit>,
    pub transitions: Vec<Rc<Transition>>,
    /// The slots that no equation gives.
    pub free: Vec<Slot>,
    /// The slots that must be solved for together with the free ones, and the constraints on both.
    pub tied: Vec<Slot>,
    pub on_free: Vec<Formula>,
    pub atoms: Vec<AtomId>,
    pub switches: Vec<SwitchId>,
}

impl Compiler<'_> {
    /// `cases` has one more entry than `locations`, for the network's own invariant. `goal` is always the same.
    pub fn mode(&mut self, locations: &[LocationId], cases: &[usize], goal: &Watched) -> Result<Rc<Mode>, ModelError> {
        let positions = locations.iter().map(|location| location.index()).chain([0]);
        let key: Vec<_> = positions.zip(cases).map(|(location, &case)| (location as u32, case as u32)).collect();
        if let Some(mode) = self.modes.get(&key) {
            return Ok(mode.clone());
        }
        let mut mode = Mode { transitions: self.transitions(locations)?, ..Mode::default() };
        self.sort_constraints(&key, &mut mode)?;
        self.list_atoms(goal, &mut mode);
        if self.modes.len() >= (MAX_CACHED_SIZE / (mode.laws.len() + key.len())).max(16) {
            self.modes.clear();
        }
        Ok(self.modes.entry(key).or_insert(Rc::new(mode)).clone())
    }

    fn sort_constraints(&mut self, key: &[(u32, u32)], mode: &mut Mode) -> Result<(), ModelError> {
        let mut active = Vec::with_capacity(2 * key.len());
        for (component, &(location, case)) in key.iter().enumerate() {
            let case = &self.cases(component, location as usize)?[case as usize];
            active.extend(case.constraints.iter().enumerate().map(|(at, &id)| (id, component, at < case.invariants)));
        }
        let mut is_listed = vec![false; self.constraints.len()];
        let distinct = active.iter().map(|entry| entry.0).filter(|&id| !std::mem::replace(&mut is_listed[id], true));
        let distinct: Vec<_> = distinct.collect();

        mode.laws = self
            .network
            .variables
            .iter()
            .zip(&self.driven)
            .map(|(variable, &driven)| default_law(variable.kind, driven))
            .collect();
        let mut definitions = Vec::new();
        for (slot, equation) in self.match_unknowns(&distinct) {
            let variable = slot.variable();
            match equation {
                Some(id) => {
                    is_listed[id] = false;
                    let rate = slot.is_rate().then(|| self.solved(id, Some(slot))?.constant).flatten();
                    let rate = rate.filter(|rate| rate.is_finite());
                    mode.laws[variable] = rate.map_or(Law::Equation(id, slot.is_rate()), Law::Steady);
                    definitions.push((slot, id));
                }
                None if self.network.variables[variable].kind == Kind::Continuous => {
                    mode.laws[variable] = Law::Chosen;
                    mode.free.push(Slot::rate(variable));
                }
                None => mode.free.push(slot),
            }
        }
        for (constraint, component, is_invariant) in active.into_iter().filter(|entry| is_listed[entry.0]) {
            mode.limits.push(Limit { watched: self.watched(constraint), constraint, component, is_invariant });
        }
        if !mode.free.is_empty() {
            self.tie_to_free(&definitions, mode);
        }
        definitions.retain(|(slot, _)| matches!(mode.laws[slot.variable()], Law::Equation(..)));
        mode.blocks = self.blocks(&definitions)?;
        Ok(())
    }

    /// The unknown of each variable that moves by no rule of its own, and the equation that gives it.
    fn match_unknowns(&self, constraints: &[ConstraintId]) -> Vec<(Slot, Option<ConstraintId>)> {
        let variables = &self.network.variables;
        let mut has_rate = vec![false; variables.len()];
        for slot in constraints.iter().flat_map(|&id| &self.constraints[id].unknowns) {
            has_rate[slot.variable()] |= slot.is_rate();
        }
        let unknown = |variable| if has_rate[variable] { Slot::rate(variable) } else { Slot::value(variable) };
        let mut occurrences = Vec::with_capacity(constraints.len());
        for &id in constraints.iter().filter(|&&id| self.constraints[id].is_equation()) {
            let slots = self.constraints[id].unknowns.iter().filter(|slot| **slot == unknown(slot.variable()));
            occurrences.extend(slots.map(|slot| (slot.variable(), id)));
        }
        occurrences.sort_unstable();
        let equations: Vec<_> = occurrences.iter().map(|&(_, id)| id).collect();
        let mut candidates = vec![&[][..]; variables.len()];
        let mut rest = &equations[..];
        for run in occurrences.chunk_by(|a, b| a.0 == b.0) {
            (candidates[run[0].0], rest) = rest.split_at(run.len());
        }

        // `der(x) == u` gives the rate and `y == 2 * u` gives `y`, so inputs come last.
        let priority = |variable: usize| match variables[variable].kind {
            _ if self.driven[variable] => None,
            Kind::Continuous if has_rate[variable] => Some(0),
            Kind::Algebraic => Some(1),
            Kind::Continuous => Some(2),
            Kind::Input => Some(3),
            Kind::Clock | Kind::Discrete | Kind::Parameter => None,
        };
        let mut order: Vec<_> =
            (0..variables.len()).filter_map(|variable| Some((priority(variable)?, variable))).collect();
        order.sort_unstable();
        let candidates: Vec<_> = order.iter().map(|&(_, variable)| candidates[variable]).collect();
        let taken = assign_equations(&candidates, self.constraints.len());
        order.into_iter().map(|(_, variable)| unknown(variable)).zip(taken).collect()
    }

    /// Finds the limits that bear on the free slots, and the equations through which they do.
    fn tie_to_free(&self, definitions: &[(Slot, ConstraintId)], mode: &mut Mode) {
        let mut is_unknown = vec![false; 2 * mode.laws.len()];
        let mut definition = vec![None; 2 * mode.laws.len()];
        mode.free.iter().for_each(|slot| is_unknown[slot.node()] = true);
        for &(slot, id) in definitions {
            (is_unknown[slot.node()], definition[slot.node()]) = (true, Some(id));
        }
        let has_unknown = |id: &usize| self.constraints[*id].unknowns.iter().any(|slot| is_unknown[slot.node()]);
        let mut pending: Vec<_> = mode.limits.iter().map(|limit| limit.constraint).filter(has_unknown).collect();
        while let Some(id) = pending.pop() {
            mode.on_free.push(self.formula(id).clone());
            for &slot in &self.constraints[id].unknowns {
                if let Some(equation) = definition[slot.node()].take() {
                    mode.tied.push(slot);
                    pending.push(equation);
                }
            }
        }
    }

    fn list_atoms(&self, goal: &Watched, mode: &mut Mode) {
        mode.switches = mode.blocks.iter().flat_map(|block| &block.switches).copied().collect();
        let mut pending = self.graph.atoms_of(&mode.switches);
        let jumps = mode.transitions.iter().flat_map(|transition| [&transition.guard, &transition.enabled]);
        let watched = mode.limits.iter().map(|limit| &*limit.watched).chain(jumps).chain([goal]);
        pending.extend(watched.flat_map(|watched| &watched.atoms));
        let mut is_listed = vec![false; self.graph.atoms.len()];
        while let Some(atom) = pending.pop() {
            if !std::mem::replace(&mut is_listed[atom], true) {
                mode.atoms.push(atom);
                pending.extend(&self.graph.atoms[atom].helpers);
                mode.switches.extend(&self.graph.atoms[atom].program.switches);
            }
        }
        mode.switches.sort_unstable();
        mode.switches.dedup();
    }
}

fn default_law(kind: Kind, is_driven: bool) -> Law {
    match kind {
        _ if is_driven => Law::Driven,
        Kind::Clock => Law::Steady(1.0),
        _ => Law::Steady(0.0),
    }
}
