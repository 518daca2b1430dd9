//! The model's rules for one start, jump or delay, as formulas.
//!
//! They are read straight off the network, so a replay trusts nothing that was compiled for the search.

use hybrid_core::Rational;
use hybrid_core::choices::for_each_choice;
use hybrid_core::expr::{Formula, Relation, Symbol, Term};
use hybrid_core::model::{
    ComponentId, Edge, EdgeId, Kind, LabelId, Location, LocationId, Network, Participants, Urgency, VarId,
};

use crate::limits::{Interrupt, Meter};

/// About what a listed edge costs once its formulas are built.
const BYTES_PER_EDGE: usize = 64;

/// A joint jump.
pub struct Jump {
    /// Over values, and the next values of the changed variables. It includes the invariants after the jump.
    pub condition: Formula,
    pub changed: Vec<VarId>,
    pub targets: Vec<LocationId>,
}

/// What the values must satisfy to be a state in these locations.
pub fn invariant(network: &Network, locations: &[LocationId]) -> Formula {
    Formula::all(current(network, locations).map(|at| at.invariant.clone()).chain([network.invariant.clone()]))
}

/// What the values must satisfy to be an initial state in these locations.
pub fn start(network: &Network, locations: &[LocationId]) -> Formula {
    let by_component = network.components.iter().zip(locations).map(|(component, &location)| {
        Formula::any(
            component.starts.iter().filter(|start| start.location == location).map(|start| start.condition.clone()),
        )
    });
    let sorts = network.variable_ids().map(|variable| within_sort(network, Symbol::Value(variable)));
    Formula::all(by_component.chain(sorts).chain([network.initial.clone(), invariant(network, locations)]))
}

/// What the rates and the values must satisfy while time passes.
pub fn flow(network: &Network, locations: &[LocationId]) -> Formula {
    let fixed =
        network.variable_ids().filter_map(|id| Some(Term::rate(id).equals(network[id].kind.fixed_rate()?.into())));
    Formula::all(current(network, locations).map(|at| at.flow.clone()).chain(fixed))
}

pub fn jump(network: &Network, locations: &[LocationId], edges: &[EdgeId]) -> Jump {
    let mut targets = locations.to_vec();
    edges.iter().for_each(|&edge| targets[edge.component.index()] = network[edge].target);
    let algebraic = network.variable_ids().filter(|&variable| network[variable].kind == Kind::Algebraic);
    let changed: Vec<VarId> = edges.iter().flat_map(|&edge| network[edge].update.changed()).chain(algebraic).collect();
    let after =
        |variable: VarId| if changed.contains(&variable) { Term::next(variable) } else { Term::value(variable) };
    let updates = edges.iter().map(|&edge| {
        let next = |symbol| if let Symbol::Next(variable) = symbol { after(variable) } else { Term::Symbol(symbol) };
        network[edge].update.to_formula().substitute(&next)
    });
    let sorts = changed.iter().map(|&variable| within_sort(network, Symbol::Next(variable)));
    let landing = invariant(network, &targets).substitute(&|symbol| after(symbol.variable()));
    let condition = Formula::all([guard(network, edges)].into_iter().chain(updates).chain(sorts).chain([landing]));
    Jump { condition, changed, targets }
}

/// Whether the edges, in any order, make up one jump from these locations.
pub fn is_joint(network: &Network, locations: &[LocationId], edges: &[EdgeId]) -> bool {
    let Some(&first) = edges.first() else { return false };
    let mut owners: Vec<ComponentId> = edges.iter().map(|edge| edge.component).collect();
    owners.sort_unstable();
    let label = network[first].label;
    edges.iter().all(|&edge| edge.source == locations[edge.component.index()] && network[edge].label == label)
        && owners == label.map_or(vec![first.component], |label| members(network, label).collect())
}

/// The joint jumps from these locations that have an edge which `is_wanted`. Each has its edges in the order of
/// their components.
pub fn joint_edges(
    network: &Network,
    locations: &[LocationId],
    is_wanted: impl Fn(&Edge) -> bool,
    meter: &mut Meter<'_>,
) -> Result<Vec<Vec<EdgeId>>, Interrupt> {
    let leaving = |component: ComponentId| network.edges_from(component, locations[component.index()]);
    let participants = Participants::new(network);
    let mut options: Vec<Vec<EdgeId>> = Vec::new();
    let mut joint = Vec::new();
    let mut bytes = 0;
    for first in network.edges_leaving(locations) {
        let leads = participants.offers(network, first, leaving, &mut options);
        if !leads || !options.iter().flatten().any(|&edge| is_wanted(&network[edge])) {
            continue;
        }
        for_each_choice(&options, &mut |edges: &[EdgeId]| {
            if edges.iter().any(|&edge| is_wanted(&network[edge])) {
                joint.push(edges.to_vec());
                bytes += BYTES_PER_EDGE * edges.len();
            }
            meter.charge(10 * edges.len()).and_then(|()| meter.admit(bytes))
        })?;
    }
    Ok(joint)
}

/// For each urgent jump, the condition under which it is due. Some next values must satisfy it.
pub fn due(network: &Network, locations: &[LocationId], meter: &mut Meter<'_>) -> Result<Vec<Formula>, Interrupt> {
    let urgent = joint_edges(network, locations, |edge| edge.urgency != Urgency::Lazy, meter)?;
    let condition = |edges: Vec<EdgeId>| {
        meter.charge(100 * edges.len())?;
        // A jump that is enabled has its guards hold, so the guards decide if any edge asks only for them.
        let needs_guard_only = |&edge: &EdgeId| network[edge].urgency == Urgency::WhenGuarded;
        Ok(match edges.iter().any(needs_guard_only) {
            true => guard(network, &edges),
            false => jump(network, locations, &edges).condition,
        })
    };
    urgent.into_iter().map(condition).collect()
}

fn guard(network: &Network, edges: &[EdgeId]) -> Formula {
    Formula::all(edges.iter().map(|&edge| network[edge].guard.clone()))
}

fn members(network: &Network, label: LabelId) -> impl Iterator<Item = ComponentId> {
    network.component_ids().filter(move |&component| network[component].alphabet.contains(&label))
}

fn current<'a>(network: &'a Network, locations: &'a [LocationId]) -> impl Iterator<Item = &'a Location> {
    network.components.iter().zip(locations).map(|(component, &location)| &component[location])
}

fn within_sort(network: &Network, symbol: Symbol) -> Formula {
    network[symbol.variable()].sort.size().map_or(Formula::TRUE, |size| {
        let against = |relation, limit: usize| Term::Symbol(symbol).compare(relation, Rational::from(limit).into());
        Formula::all([against(Relation::AtLeast, 0), against(Relation::Less, size)])
    })
}
