//! Lowers an agent: each machine becomes one component.
//!
//! A CHARON invariant only stops time, whereas one of the model also blocks jumps. So a state whose invariant some
//! jump may break becomes two locations. The second has the opposite invariant, and lets no time pass.

mod component;
mod continuity;
mod initial;
mod start;
mod watch;

use std::collections::{HashMap, HashSet};

use super::flatten::{Flat, Machine, State, Step};
use super::interface::short_names;
use super::part::Part;
use super::syntax::Access;
use crate::lower::truth;
use component::Lowering;
use continuity::Leaps;
use hybrid_core::ModelError;
use hybrid_core::expr::{Formula, Symbol};
use hybrid_core::model::{Alias, Component, ComponentId, INPUT_AUTOMATON, Kind, Network, Sort, Update};
use initial::Initial;
use watch::Watchers;

/// The network of an agent, given one that has its parameters.
pub fn lower(agent: &Part, network: Network) -> Result<Network, ModelError> {
    let mut flat = Flat::of(agent, network)?;
    flat.machines.extend(environment(agent, &flat));
    lower_flat(agent, flat)
}

/// The network of an agent's machines.
pub fn lower_flat(agent: &Part, mut flat: Flat) -> Result<Network, ModelError> {
    let starts = start::fold_first_steps(&mut flat)?;
    let watchers = Watchers::of(&mut flat)?;
    let initial = Initial::of(&flat);
    let mut leaps = Leaps::of(&flat, &watchers);
    let lowerings = starts
        .iter()
        .enumerate()
        .map(|(machine, starts)| Lowering::component(&flat, &watchers, &initial, machine, starts, &mut leaps));
    let components: Vec<_> = lowerings.collect::<Result<_, _>>()?;
    flat.network.approximations = leaps.into_approximations(&flat);
    let Flat { mut network, machines, .. } = flat;
    for (position, (machine, component)) in machines.iter().zip(components).enumerate() {
        let is_outermost =
            position == 0 && agent.children.iter().any(|child| child.part.behaviour.role != agent.behaviour.role);
        let prefix = if is_outermost { String::new() } else { format!("{}.", machine.name) };
        network.aliases.extend(mode_aliases(machine, &prefix, ComponentId::new(position), &component));
        network.add_component(component);
    }
    Ok(network)
}

/// A machine that changes the agent's inputs at any time. An analog input needs it only to break an invariant.
fn environment(agent: &Part, flat: &Flat) -> Option<Machine> {
    let states = || flat.machines.iter().flat_map(|machine| &machine.states);
    let constrained: HashSet<_> =
        states().flat_map(|it| [&it.invariant, &it.algebraic]).flat_map(Formula::symbols).collect();
    let has_invariant = states().any(|state| state.invariant != Formula::TRUE);
    let inputs =
        agent.behaviour.variables.iter().zip(&flat.outermost).filter(|(variable, _)| variable.access == Access::Read);
    let can_break = |id| has_invariant && constrained.contains(&Symbol::Value(id));
    let chosen = inputs.map(|(_, id)| *id).filter(|&id| flat.network[id].kind == Kind::Discrete || can_break(id));
    let chosen: Vec<_> = chosen.collect();
    let origin = &flat.network[*chosen.first()?].origin;
    let step =
        |update| Step { guard: Formula::TRUE, update, target: 0, entry: None, exit: None, origin: origin.clone() };
    let state = State {
        name: "#any".into(),
        invariant: Formula::TRUE,
        algebraic: Formula::TRUE,
        defined: Vec::new(),
        flow: Formula::TRUE,
        rated: Vec::new(),
        steps: chosen.iter().map(|&id| step(Update { chosen: vec![id], ..Update::default() })).collect(),
        origin: origin.clone(),
    };
    let name = format!("environment{INPUT_AUTOMATON}");
    let first_steps = vec![step(Update::default())];
    Some(Machine { name, states: vec![state], first_steps, modes: Vec::new(), origin: origin.clone() })
}

/// `at(mode)` for each mode, by its path and by its short name.
fn mode_aliases(machine: &Machine, prefix: &str, id: ComponentId, component: &Component) -> Vec<Alias> {
    let paths = machine.modes.iter().map(String::as_str);
    // A location's name is the path of its mode, and perhaps a remark after a space.
    let mut inside = HashMap::<&str, Vec<Formula>>::new();
    for location in component.location_ids() {
        let name = &component[location].name;
        for end in name.match_indices(['.', ' ']).map(|(end, _)| end).chain([name.len()]) {
            inside.entry(&name[..end]).or_default().push(Formula::At(id, location));
        }
    }
    let alias = |(name, path): (&str, &str)| {
        let value = truth(Formula::any(inside.get(path).into_iter().flatten().cloned()));
        Alias { name: format!("at({prefix}{name})"), sort: Sort::Bool, value }
    };
    paths.clone().map(|path| (path, path)).chain(short_names(paths)).map(alias).collect()
}
