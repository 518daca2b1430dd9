//! One automaton in place of a network. Its locations may also fix the values of some discrete variables.

use std::collections::BTreeMap;
use std::sync::Arc;

use hybrid_core::choices::all_choices;
use hybrid_core::expr::{Formula, Symbol, Term};
use hybrid_core::model::{
    Component, ComponentId, Edge, Kind, LabelId, Location, LocationId, Network, Participants, Start, Update, VarId,
};
use hybrid_core::{ModelError, Rational};
use rustc_hash::FxHashMap;

use super::cases::normal;
use super::{Result, Task, usage, whole};
use crate::source::limits;

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    locations: Vec<LocationId>,
    /// The values of the tracked variables, in their order.
    values: Vec<Rational>,
}

impl Task {
    /// Composes the network if that is `needed`, or if it makes flows constant or expressions linear.
    pub fn compose_if(&mut self, needed: bool) -> Result<()> {
        let deciding: Vec<_> = usage::deciding(&self.network).into_iter().collect();
        // Where the values cannot be listed, a format may still be able to state the expressions as they are.
        if !deciding.is_empty() && self.compose(&deciding).is_ok() {
            return Ok(());
        }
        if needed || usage::reads_foreign_next(&self.network) { self.compose(&[]) } else { Ok(()) }
    }

    /// The tracked variables remain variables, so questions about them need no change.
    pub fn compose(&mut self, tracked: &[VarId]) -> Result<()> {
        let mut product = Product {
            network: &self.network,
            participants: Participants::new(&self.network),
            tracked,
            ids: FxHashMap::default(),
            states: Vec::new(),
        };
        let starts = product.starts()?;
        let mut locations = Vec::new();
        while let Some(state) = product.states.get(locations.len()).cloned() {
            locations.push(product.location(&state)?);
        }
        let states = product.states;
        let only = ComponentId::new(0);
        let holding = |id: ComponentId, location| {
            let found = states.iter().enumerate().filter(|(_, state)| state.locations[id.index()] == location);
            Formula::any(found.map(|(position, _)| Formula::At(only, LocationId::new(position))))
        };
        self.forbidden = self.forbidden.as_ref().map(|forbidden| forbidden.replace_locations(&holding));
        self.claims = self.claims.iter().map(|claim| claim.replace_locations(&holding)).collect();
        let (name, origin) = match &self.network.components[..] {
            [only] => (only.name.clone(), only.origin.clone()),
            _ => (self.network.name.clone(), self.network[VarId::TIME].origin.clone()),
        };
        let alphabet = (0..self.network.labels.len()).map(LabelId::new).collect();
        self.network.components = vec![Component { name, alphabet, locations, starts, origin }];
        self.network.aliases.clear();
        Ok(())
    }
}

struct Product<'a> {
    network: &'a Network,
    participants: Participants,
    tracked: &'a [VarId],
    ids: FxHashMap<State, LocationId>,
    states: Vec<State>,
}

impl<'a> Product<'a> {
    fn id(&mut self, state: State) -> Result<LocationId> {
        let id = *self.ids.entry(state.clone()).or_insert(LocationId::new(self.states.len()));
        if id.index() == self.states.len() {
            self.states.push(state);
        }
        if self.states.len() > limits::PRODUCT { Err(too_large()) } else { Ok(id) }
    }

    fn starts(&mut self) -> Result<Vec<Start>> {
        let mut starts = Vec::new();
        for chosen in combinations(self.network.components.iter().map(|component| component.starts.iter().collect()))? {
            let own = Formula::all(chosen.iter().map(|start| start.condition.clone()));
            let whole = Formula::all([own.clone(), self.network.initial.clone()]);
            let values = self.tracked.iter().map(|&id| self.candidates(Symbol::Value(id), &whole));
            for values in combinations(values.collect::<Result<Vec<_>>>()?)? {
                let fixed = self.tracked.iter().zip(&values).map(|(&id, it)| Term::value(id).equals(it.clone().into()));
                let condition = Formula::all([own.clone()].into_iter().chain(fixed));
                let locations = chosen.iter().map(|start| start.location).collect();
                starts.push(Start { location: self.id(State { locations, values })?, condition });
            }
        }
        Ok(starts)
    }

    fn candidates(&self, symbol: Symbol, condition: &Formula) -> Result<Vec<Rational>> {
        Ok(whole::candidates(symbol, condition, &self.network[symbol.variable()])?.into_iter().collect())
    }

    fn known(&self, state: &State, symbol: Symbol) -> Term {
        match self.tracked.iter().position(|&id| symbol == Symbol::Value(id)) {
            Some(position) => state.values[position].clone().into(),
            None => Term::Symbol(symbol),
        }
    }

    fn join(&self, state: &State, parts: impl Iterator<Item = &'a Formula>) -> Formula {
        normal(&Formula::all(parts.map(|part| part.substitute(&|symbol| self.known(state, symbol)))))
    }

    fn location(&mut self, state: &State) -> Result<Location> {
        let network = self.network;
        let parts: Vec<_> =
            network.components.iter().zip(&state.locations).map(|(component, &id)| &component[id]).collect();
        let invariant = self.join(state, parts.iter().map(|part| &part.invariant));
        let mut edges = Vec::new();
        for jump in if invariant == Formula::FALSE { Vec::new() } else { self.jumps(&state.locations)? } {
            edges.extend(self.edges(state, &jump)?);
        }
        let telling = network.components.iter().zip(&parts).filter(|(component, _)| component.locations.len() > 1);
        let mut names: Vec<_> = telling.map(|(_, part)| part.name.clone()).collect();
        if names.is_empty() {
            names.push(parts[0].name.clone());
        }
        names
            .extend(self.tracked.iter().zip(&state.values).map(|(&id, value)| format!("{}={value}", network[id].name)));
        let flow = self.join(state, parts.iter().map(|part| &part.flow));
        Ok(Location { name: names.join(" "), invariant, flow, edges, origin: parts[0].origin.clone() })
    }

    /// Each set of edges that is taken at once, with the positions of their components, in the order of the labels.
    fn jumps(&self, locations: &[LocationId]) -> Result<Vec<Vec<(usize, &'a Edge)>>> {
        let network = self.network;
        let mut by_label: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for first in network.edges_leaving(locations) {
            let found = by_label.entry(network[first].label).or_default();
            let room = network[first].label.map_or(1, |_| limits::PRODUCT - found.len());
            let jumps = self.participants.jumps(network, first, locations, room).ok_or_else(too_large)?;
            found
                .extend(jumps.iter().map(|jump| jump.iter().map(|&id| (id.component.index(), &network[id])).collect()));
        }
        Ok(by_label.into_values().flatten().collect())
    }

    /// One edge for each outcome of the tracked variables.
    fn edges(&mut self, state: &State, jump: &[(usize, &'a Edge)]) -> Result<Vec<Edge>> {
        let guard = self.join(state, jump.iter().map(|(_, edge)| &edge.guard));
        let Some(urgency) = jump.iter().map(|(_, edge)| edge.urgency).max().filter(|_| guard != Formula::FALSE) else {
            return Ok(Vec::new());
        };
        let update = self.update(state, jump);
        let mut locations = state.locations.clone();
        jump.iter().for_each(|&(position, edge)| locations[position] = edge.target);
        let changes = |id: VarId| update.changed().any(|changed| changed == id);
        let outcomes = self.tracked.iter().zip(&state.values).map(|(&id, old)| {
            let values =
                if changes(id) { self.candidates(Symbol::Next(id), &update.to_formula())? } else { Vec::new() };
            // An edge that cannot be taken is kept, since its guard may still stop time.
            Ok(if values.is_empty() { vec![old.clone()] } else { values })
        });
        let mut edges = Vec::new();
        for values in combinations(outcomes.collect::<Result<Vec<_>>>()?)? {
            let changed = self.tracked.iter().zip(&values).filter(|(id, _)| changes(**id));
            let fixed = changed.map(|(&id, value)| Term::next(id).equals(value.clone().into()));
            let update =
                Arc::new(Update { relation: Formula::all(fixed.chain([update.relation.clone()])), ..update.clone() });
            let target = self.id(State { locations: locations.clone(), values })?;
            edges.push(Edge { guard: guard.clone(), urgency, update, target, ..jump[0].1.clone() });
        }
        Ok(edges)
    }

    fn update(&self, state: &State, jump: &[(usize, &Edge)]) -> Update {
        let mut update = Update::default();
        let mut relation = Vec::new();
        for assignment in jump.iter().flat_map(|(_, edge)| &edge.update.assignments) {
            if update.changed().any(|changed| changed == assignment.variable) {
                relation.push(Term::next(assignment.variable).equals(assignment.value.clone()));
            } else {
                update.assignments.push(assignment.clone());
            }
        }
        for (_, edge) in jump {
            let new: Vec<_> =
                edge.update.chosen.iter().filter(|&&id| update.changed().all(|changed| changed != id)).collect();
            update.chosen.extend(new);
            relation.push(edge.update.relation.clone());
        }
        let stays =
            |id: VarId| self.network[id].kind != Kind::Algebraic && update.changed().all(|changed| changed != id);
        let relation = Formula::all(relation).substitute(&|symbol| match symbol {
            Symbol::Next(id) if stays(id) => self.known(state, Symbol::Value(id)),
            _ => self.known(state, symbol),
        });
        update
            .assignments
            .iter_mut()
            .for_each(|assignment| assignment.value = assignment.value.substitute(&|symbol| self.known(state, symbol)));
        Update { relation, ..update }
    }
}

pub fn combinations<T: Clone>(options: impl IntoIterator<Item = Vec<T>>) -> Result<Vec<Vec<T>>> {
    all_choices(&Vec::from_iter(options), limits::PRODUCT).ok_or_else(too_large)
}

fn too_large() -> ModelError {
    ModelError::new(format!("it must be written as one automaton, which has more than {} locations", limits::PRODUCT))
}
