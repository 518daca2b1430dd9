//! One state of a simulated run, in floating point.

use crate::model::{ComponentId, LocationId, Model, VarId};

/// The locations and values of a model at one instant of a simulated run, looked up by name.
///
/// A macro model turns it into a struct with one typed field for each variable.
#[derive(Clone, Debug)]
pub struct Snapshot {
    model: Model,
    locations: Vec<LocationId>,
    values: Vec<f64>,
}

impl Snapshot {
    /// There is one location for each component and one value for each variable, in the order of their ids.
    #[doc(hidden)]
    pub fn new(model: Model, locations: Vec<LocationId>, values: Vec<f64>) -> Self {
        debug_assert_eq!(locations.len(), model.network().components.len());
        debug_assert_eq!(values.len(), model.network().variables.len());
        Self { model, locations, values }
    }

    /// The time since the start of the run.
    pub fn time(&self) -> f64 {
        self.values[VarId::TIME.index()]
    }

    /// The value of the variable with this full name, such as `p[2].x`. `true` is 1, and a variant is its position.
    pub fn value(&self, variable: &str) -> Option<f64> {
        self.model.network().variable_named(variable).map(|id| self.values[id.index()])
    }

    /// The name of the location that the component with this full name is in.
    pub fn location(&self, component: &str) -> Option<&str> {
        let network = self.model.network();
        let id: ComponentId = network.component_named(component)?;
        Some(&network[id][self.locations[id.index()]].name)
    }

    #[doc(hidden)]
    pub fn parts(&self) -> (&Model, &[LocationId], &[f64]) {
        (&self.model, &self.locations, &self.values)
    }
}
