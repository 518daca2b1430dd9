//! Which edges are taken together in one jump.
//!
//! A jump is led by the edge of its first component, so going through the leaving edges finds each jump once.

use super::{ComponentId, EdgeId, LocationId, Network};
use crate::choices::all_choices;

/// For each label, the components that have it in their alphabets, in order.
pub struct Participants(Vec<Vec<ComponentId>>);

impl Participants {
    /// Reads the network's alphabets.
    pub fn new(network: &Network) -> Self {
        let mut participants: Vec<Vec<ComponentId>> = vec![Vec::new(); network.labels.len()];
        for component in network.component_ids() {
            for label in &network[component].alphabet {
                let members = &mut participants[label.index()];
                members.extend((members.last() != Some(&component)).then_some(component));
            }
        }
        Self(participants)
    }

    /// The components that take part in a jump with this edge.
    #[inline]
    pub fn of<'a>(&'a self, network: &Network, edge: &'a EdgeId) -> &'a [ComponentId] {
        network[*edge].label.map_or(std::slice::from_ref(&edge.component), |label| &self.0[label.index()])
    }

    /// Whether `first` leads any jump. If so, `offers` then has a list of edges for each component that takes part,
    /// and each choice of one edge from every list is such a jump. `leaving` gives a component's edges.
    pub fn offers<Edges: FromIterator<EdgeId> + AsRef<[EdgeId]>, Leaving: Iterator<Item = EdgeId>>(
        &self,
        network: &Network,
        first: EdgeId,
        leaving: impl Fn(ComponentId) -> Leaving,
        offers: &mut Vec<Edges>,
    ) -> bool {
        let Some((_, partners)) =
            self.of(network, &first).split_first().filter(|(leader, _)| **leader == first.component)
        else {
            return false;
        };
        let label = network[first].label;
        offers.clear();
        offers.push([first].into_iter().collect());
        partners.iter().all(|&partner| {
            offers.push(leaving(partner).filter(|&edge| network[edge].label == label).collect());
            offers.last().is_some_and(|edges| !edges.as_ref().is_empty())
        })
    }

    /// The jumps that `first` leads from these locations, if there are at most so many.
    pub fn jumps(&self, network: &Network, first: EdgeId, at: &[LocationId], most: usize) -> Option<Vec<Vec<EdgeId>>> {
        let mut offers = Vec::new();
        let leaving = |component: ComponentId| network.edges_from(component, at[component.index()]);
        if self.offers(network, first, leaving, &mut offers) { all_choices(&offers, most) } else { Some(Vec::new()) }
    }
}
