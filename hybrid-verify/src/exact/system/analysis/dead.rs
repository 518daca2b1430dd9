//! Finds, for each location, the variables that are overwritten before anything reads them.

use fixedbitset::FixedBitSet;
use hybrid_core::expr::Symbol;
use hybrid_core::model::Network;

use crate::exact::system::catalog::{Action, Catalog, ClauseId};

/// The variables whose present value may yet be read.
pub struct Uses {
    everywhere: FixedBitSet,
    /// By component, then by location: what that component may read before it writes it itself.
    by_site: Vec<Vec<FixedBitSet>>,
}

impl Uses {
    pub fn new(network: &Network, catalog: &Catalog, question: &[ClauseId]) -> Self {
        let read_by = |clauses: &mut dyn Iterator<Item = ClauseId>, action: Option<&Action>| {
            let mut read = FixedBitSet::with_capacity(network.variables.len());
            for symbol in clauses.flat_map(|clause| &catalog[clause].symbols) {
                match symbol {
                    Symbol::Rate(_) => {}
                    Symbol::Next(variable) if action.is_some_and(|action| action.changed.contains(variable)) => {}
                    Symbol::Value(variable) | Symbol::Next(variable) => read.insert(variable.index()),
                }
            }
            read
        };
        let actions: Vec<_> =
            catalog.actions.iter().map(|action| read_by(&mut action.clauses(), Some(action))).collect();
        let by_site = network.components.iter().zip(&catalog.sites).map(|(component, sites)| {
            let mut live: Vec<_> =
                sites.iter().map(|site| read_by(&mut site.invariant.iter().chain(&site.flow).copied(), None)).collect();
            for (live, site) in live.iter_mut().zip(sites) {
                site.actions.iter().for_each(|action| live.union_with(&actions[action.0 as usize]));
            }
            let mut has_grown = true;
            while std::mem::take(&mut has_grown) {
                for (source, (location, site)) in component.locations.iter().zip(sites).enumerate().rev() {
                    for (edge, &action) in location.edges.iter().zip(&site.actions) {
                        if !live[edge.target.index()].is_subset(&live[source]) {
                            let mut passed = live[edge.target.index()].clone();
                            catalog[action].changed.iter().for_each(|variable| passed.remove(variable.index()));
                            has_grown |= !passed.is_subset(&live[source]);
                            live[source].union_with(&passed);
                        }
                    }
                }
            }
            live
        });
        Self {
            by_site: by_site.collect(),
            everywhere: read_by(&mut question.iter().chain(&catalog.invariant).copied(), None),
        }
    }

    /// The variables that may yet be read when the components are in these locations.
    pub fn live(&self, locations: &[u32]) -> FixedBitSet {
        let mut live = self.everywhere.clone();
        self.by_site.iter().zip(locations).for_each(|(sites, &location)| live.union_with(&sites[location as usize]));
        live
    }
}
