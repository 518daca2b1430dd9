//! The jumps that leave a combination of locations, and when each can be taken.

use std::rc::Rc;
use std::sync::Arc;

use hybrid_core::ModelError;
use hybrid_core::expr::{Formula, Symbol, Term};
use hybrid_core::model::{ComponentId, Deviation, EdgeId, Kind, LocationId, Network, Participants, Urgency, VarId};
use rustc_hash::FxHashMap;

use super::algebra::without_next_values;
use super::{Compiler, Watched};

/// The most ways in which one label may combine edges at one time.
const MAX_COMBINATIONS: usize = 1 << 14;

/// One edge, or edges that are taken together.
pub struct Transition {
    pub edges: Arc<[EdgeId]>,
    pub urgency: Urgency,
    pub guard: Watched,
    /// The guards hold, and the jump lands inside the invariants as far as that can be told beforehand.
    pub enabled: Watched,
    pub assignments: Vec<(VarId, Term)>,
    /// The variables whose next values must be found, so that `landing` holds.
    pub unknowns: Vec<VarId>,
    pub landing: Formula,
}

pub(super) struct Cache {
    participants: Participants,
    /// For each variable, the components that have it in an invariant.
    readers: Vec<Vec<ComponentId>>,
    algebraic: Vec<VarId>,
    /// For each set of edges, the other components whose invariants it may break.
    bystanders: FxHashMap<Vec<EdgeId>, Rc<[ComponentId]>>,
    compiled: FxHashMap<(Vec<EdgeId>, Vec<LocationId>), Rc<Transition>>,
    /// The short way to an edge that concerns no other component, by component, location and position.
    alone: Vec<Vec<Vec<Option<Rc<Transition>>>>>,
}

impl Cache {
    pub fn new(network: &Network) -> Self {
        let mut readers = vec![Vec::new(); network.variables.len()];
        let list = |ids: &mut Vec<ComponentId>, id| ids.extend((ids.last() != Some(&id)).then_some(id));
        for id in network.component_ids() {
            for location in &network[id].locations {
                location.invariant.for_each_symbol(&mut |symbol| list(&mut readers[symbol.variable().index()], id));
            }
        }
        Self {
            participants: Participants::new(network),
            readers,
            algebraic: network.variable_ids().filter(|&id| network[id].kind == Kind::Algebraic).collect(),
            bystanders: FxHashMap::default(),
            compiled: FxHashMap::default(),
            alone: network.components.iter().map(|component| vec![Vec::new(); component.locations.len()]).collect(),
        }
    }
}

impl Compiler<'_> {
    /// In the order of the source text.
    pub(super) fn transitions(&mut self, locations: &[LocationId]) -> Result<Vec<Rc<Transition>>, ModelError> {
        let network = self.network;
        let mut found = Vec::with_capacity(locations.len());
        for id in network.edges_leaving(locations) {
            let alone = &self.transitions.alone[id.component.index()][id.source.index()];
            if let Some(Some(known)) = alone.get(id.position as usize) {
                found.push(known.clone());
                continue;
            }
            let Some(combinations) = self.transitions.participants.jumps(network, id, locations, MAX_COMBINATIONS)
            else {
                let name = network[id].label.map_or("", |label| &network.labels[label.index()]);
                let message = format!("the label `{name}` combines edges in more than {MAX_COMBINATIONS} ways");
                return Err(ModelError::new(message).at(&network[id].origin));
            };
            // The signal of a driven input takes the place of any edge that would choose its value.
            let is_overruled =
                |&id: &EdgeId| network[id].update.chosen.iter().any(|variable| self.driven[variable.index()]);
            let combinations: Vec<_> =
                combinations.into_iter().filter(|edges| !edges.iter().any(is_overruled)).collect();
            found.extend(combinations.into_iter().map(|edges| self.transition(edges, locations)));
        }
        Ok(found)
    }

    fn transition(&mut self, edges: Vec<EdgeId>, locations: &[LocationId]) -> Rc<Transition> {
        let bystanders = self.bystanders(&edges);
        let key = (edges, bystanders.iter().map(|component| locations[component.index()]).collect::<Vec<_>>());
        if let Some(known) = self.transitions.compiled.get(&key) {
            return known.clone();
        }
        let transition = Rc::new(self.compile_transition(&key.0, &bystanders, &key.1));
        if let ([edge], []) = (&key.0[..], &key.1[..]) {
            let alone = &mut self.transitions.alone[edge.component.index()][edge.source.index()];
            alone.resize(self.network[edge.component][edge.source].edges.len(), None);
            alone[edge.position as usize] = Some(transition.clone());
            return transition;
        }
        if self.transitions.compiled.len() >= 4 * MAX_COMBINATIONS {
            self.transitions.compiled.clear();
        }
        self.transitions.compiled.entry(key).or_insert(transition).clone()
    }

    fn bystanders(&mut self, edges: &[EdgeId]) -> Rc<[ComponentId]> {
        let cache = &mut self.transitions;
        if let Some(known) = cache.bystanders.get(edges) {
            return known.clone();
        }
        let changed = edges.iter().flat_map(|&id| self.network[id].update.changed()).chain(cache.algebraic.clone());
        let mut readers: Vec<_> = changed.flat_map(|variable| &cache.readers[variable.index()]).copied().collect();
        readers.retain(|&reader| edges.iter().all(|edge| edge.component != reader));
        readers.sort_unstable();
        readers.dedup();
        cache.bystanders.entry(edges.to_vec()).or_insert(readers.into()).clone()
    }

    fn compile_transition(&mut self, ids: &[EdgeId], bystanders: &[ComponentId], at: &[LocationId]) -> Transition {
        let network = self.network;
        let edges = || ids.iter().map(|&id| &network[id]);
        let mut assignments = Vec::new();
        let mut demands = Vec::new();
        let mut next: FxHashMap<VarId, Term> = FxHashMap::default();
        for assignment in edges().flat_map(|edge| &edge.update.assignments) {
            match next.insert(assignment.variable, assignment.value.clone()) {
                Some(other) => demands.push(other.equals(assignment.value.clone())),
                None => assignments.push((assignment.variable, assignment.value.clone())),
            }
        }
        let mut unknowns = Vec::new();
        let loose = self.transitions.algebraic.iter().filter(|&&variable| may_leap(network, variable, ids));
        for &variable in edges().flat_map(|edge| &edge.update.chosen).chain(loose) {
            if !self.driven[variable.index()] && !next.contains_key(&variable) {
                next.insert(variable, Term::next(variable));
                unknowns.push(variable);
            }
        }
        let after = |variable| next.get(&variable).cloned().unwrap_or(Term::value(variable));
        let in_relation =
            |symbol| if let Symbol::Next(variable) = symbol { after(variable) } else { Term::Symbol(symbol) };
        demands.extend(edges().map(|edge| edge.update.relation.substitute(&in_relation)));

        let targets = ids.iter().map(|&id| &network[id.component][network[id].target].invariant);
        let kept = bystanders.iter().zip(at).map(|(&id, &location)| &network[id][location].invariant);
        let is_touched = |part: &&Formula| part.mentions(|symbol| next.contains_key(&symbol.variable()));
        let touched = kept.chain([&network.invariant]).flat_map(Formula::conjuncts).filter(is_touched);
        demands.extend(targets.chain(touched).map(|part| part.substitute(&|symbol| after(symbol.variable()))));

        let guard = Formula::all(edges().map(|edge| edge.guard.clone()));
        let demands = Formula::all(demands);
        let enabled = Formula::all([guard.clone(), without_next_values(&demands)]);
        let has_unknown = |part: &&Formula| part.mentions(|symbol| matches!(symbol, Symbol::Next(_)));
        Transition {
            edges: ids.into(),
            urgency: edges().map(|edge| edge.urgency).max().unwrap_or(Urgency::Lazy),
            guard: self.graph.condition(&guard).into(),
            enabled: self.graph.condition(&enabled).into(),
            assignments,
            unknowns,
            landing: Formula::all(demands.conjuncts().iter().filter(has_unknown).cloned()),
        }
    }
}

/// A variable that is continuous in the source text keeps its value, except at the edges that choose it anew.
fn may_leap(network: &Network, variable: VarId, taken: &[EdgeId]) -> bool {
    network.approximations.iter().all(|approximation| match &approximation.deviation {
        Deviation::ExtraLeap { variable: marked, edges } if *marked == variable => {
            taken.iter().any(|edge| edges.contains(edge))
        }
        _ => true,
    })
}
