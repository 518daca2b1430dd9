//! Finds locations by name, without a pass over the model for each.

use hybrid_core::model::{Component, ComponentId, LocationId};
use rustc_hash::FxHashMap;

#[derive(Debug, Default)]
pub struct Locations(FxHashMap<String, Vec<(ComponentId, LocationId)>>);

impl Locations {
    /// Components are added in the order of their ids.
    pub fn add(&mut self, id: ComponentId, component: &Component) {
        for location in component.location_ids() {
            self.0.entry(component[location].name.clone()).or_default().push((id, location));
        }
    }

    /// Those of one component, or else of all.
    pub fn named(&self, name: &str, owner: Option<ComponentId>) -> &[(ComponentId, LocationId)] {
        let all = self.0.get(name).map_or(&[][..], Vec::as_slice);
        let Some(owner) = owner else { return all };
        all.binary_search_by_key(&owner, |entry| entry.0).map_or(&[], |position| &all[position..=position])
    }
}
