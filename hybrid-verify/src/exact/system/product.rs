//! The joint jumps of a network, found as they are needed.

use std::sync::OnceLock;

use hybrid_core::choices::for_each_choice;
use hybrid_core::model::{ComponentId, EdgeId, LocationId, Network, Participants};
use smallvec::SmallVec;

use super::layout::{ANY, Mode};
use crate::limits::Fallible;

/// One edge for each component that takes part in a jump.
pub type Edges = SmallVec<[EdgeId; 2]>;

pub struct Product {
    participants: Participants,
    /// By component, then by location: the edges that enter it.
    incoming: OnceLock<Vec<Vec<Vec<EdgeId>>>>,
}

impl Product {
    pub fn new(network: &Network) -> Self {
        Self { participants: Participants::new(network), incoming: OnceLock::new() }
    }

    /// Visits the jumps that leave the mode and whose edges all pass `admits`. An open component has none.
    pub fn for_each_jump_from<C>(
        &self,
        network: &Network,
        mode: &Mode,
        context: &mut C,
        admits: impl Fn(EdgeId, &mut C) -> Fallible<bool>,
        mut visit: impl FnMut(&[EdgeId], &mut C) -> Fallible<()>,
    ) -> Fallible<()> {
        let leaving = |component: ComponentId| {
            let location = mode[component.index()];
            (location != ANY)
                .then(|| network.edges_from(component, LocationId::new(location as usize)))
                .into_iter()
                .flatten()
        };
        let mut options: Vec<Edges> = Vec::new();
        for first in network.component_ids().flat_map(leaving) {
            if self.participants.of(network, &first) == [first.component] {
                if admits(first, context)? {
                    visit(&[first], context)?;
                }
            } else if self.participants.offers(network, first, leaving, &mut options) {
                for edges in &mut options {
                    *edges = retained(edges, |edge| admits(edge, context))?;
                }
                for_each_choice(&options, &mut |edges: &[EdgeId]| visit(edges, context))?;
            }
        }
        Ok(())
    }

    /// Visits the jumps that can enter the mode and have an edge that `matters`. An open component may be anywhere.
    pub fn for_each_jump_into(
        &self,
        network: &Network,
        mode: &Mode,
        matters: impl Fn(EdgeId) -> bool,
        mut visit: impl FnMut(&[EdgeId]) -> Fallible<()>,
    ) -> Fallible<()> {
        let incoming = self.incoming.get_or_init(|| incoming_edges(network));
        let entering = |component: ComponentId| {
            let by_location = &incoming[component.index()];
            let location = mode[component.index()];
            if location == ANY { &by_location[..] } else { &by_location[location as usize..][..1] }
                .iter()
                .flatten()
                .copied()
        };
        for first in network.component_ids().flat_map(entering).filter(|&edge| matters(edge)) {
            let label = network[first].label;
            let members = self.participants.of(network, &first);
            if members.len() == 1 {
                visit(&[first])?;
                continue;
            }
            // A jump is visited from the first of its edges that matters.
            let options = members.iter().map(|&member| match member == first.component {
                true => Edges::from_slice(&[first]),
                false => {
                    let partners = entering(member).filter(|&edge| network[edge].label == label);
                    partners.filter(|&edge| member > first.component || !matters(edge)).collect()
                }
            });
            for_each_choice(&options.collect::<Vec<_>>(), &mut visit)?;
        }
        Ok(())
    }
}

fn incoming_edges(network: &Network) -> Vec<Vec<Vec<EdgeId>>> {
    let of_component = |component: ComponentId| {
        let mut incoming = vec![Vec::new(); network[component].locations.len()];
        for edge in network[component].location_ids().flat_map(|source| network.edges_from(component, source)) {
            incoming[network[edge].target.index()].push(edge);
        }
        incoming
    };
    network.component_ids().map(of_component).collect()
}

fn retained(edges: &[EdgeId], mut keep: impl FnMut(EdgeId) -> Fallible<bool>) -> Fallible<Edges> {
    edges.iter().filter_map(|&edge| keep(edge).map(|is_kept| is_kept.then_some(edge)).transpose()).collect()
}
