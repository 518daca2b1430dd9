//! Finds the sets of edges that are taken together.

use hybrid_core::model::{ComponentId, EdgeId, LocationId, Network, Urgency};

/// A network's edges, indexed for putting jumps together.
pub struct Joints<'a> {
    network: &'a Network,
    /// For each label, the components that take part in it.
    participants: Vec<Vec<ComponentId>>,
    /// For each component and each of its locations, the edges that enter it.
    incoming: Vec<Vec<Vec<EdgeId>>>,
    has_urgent_edge: bool,
}

impl<'a> Joints<'a> {
    pub fn new(network: &'a Network) -> Self {
        let mut participants = vec![Vec::new(); network.labels.len()];
        let mut incoming: Vec<_> =
            network.components.iter().map(|owner| vec![Vec::new(); owner.locations.len()]).collect();
        let mut has_urgent_edge = false;
        for component in network.component_ids() {
            let mut alphabet = network[component].alphabet.clone();
            for edge in network[component].location_ids().flat_map(|source| leaving(network, component, source)) {
                incoming[component.index()][network[edge].target.index()].push(edge);
                alphabet.extend(network[edge].label);
                has_urgent_edge |= network[edge].urgency != Urgency::Lazy;
            }
            alphabet.sort();
            alphabet.dedup();
            alphabet.iter().for_each(|label| participants[label.index()].push(component));
        }
        Self { network, participants, incoming, has_urgent_edge }
    }

    pub fn has_urgent_edge(&self) -> bool {
        self.has_urgent_edge
    }

    pub fn entering(&self, component: ComponentId, target: LocationId) -> &[EdgeId] {
        &self.incoming[component.index()][target.index()]
    }

    /// Every jump that can be made of the edges that each component offers.
    pub fn jumps<'b>(&'b self, offered: &'b [Vec<EdgeId>]) -> impl Iterator<Item = Vec<EdgeId>> + 'b {
        offered.iter().flatten().flat_map(move |&first| {
            let label = self.network[first].label;
            let participants = label.map_or(&[][..], |label| &self.participants[label.index()]);
            // The first participant leads, so that each jump comes up once.
            let leads = participants.first().is_none_or(|leader| *leader == first.component);
            let partners = participants.iter().skip(1).filter(|_| leads).map(|partner| {
                offered[partner.index()].iter().copied().filter(|edge| self.network[*edge].label == label).collect()
            });
            combinations([if leads { vec![first] } else { Vec::new() }].into_iter().chain(partners).collect())
        })
    }
}

pub fn leaving(network: &Network, component: ComponentId, source: LocationId) -> impl Iterator<Item = EdgeId> + use<> {
    (0..network[component][source].edges.len() as u32).map(move |position| EdgeId { component, source, position })
}

/// Every way to take one edge from each list.
fn combinations(lists: Vec<Vec<EdgeId>>) -> impl Iterator<Item = Vec<EdgeId>> {
    let mut next = lists.iter().all(|list| !list.is_empty()).then(|| vec![0; lists.len()]);
    std::iter::from_fn(move || {
        let mut positions = next.take()?;
        let edges = positions.iter().zip(&lists).map(|(position, list)| list[*position]).collect();
        if let Some(digit) = (0..lists.len()).find(|&digit| positions[digit] + 1 < lists[digit].len()) {
            positions[digit] += 1;
            positions[..digit].fill(0);
            next = Some(positions);
        }
        Some(edges)
    })
}
