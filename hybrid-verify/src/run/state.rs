//! One state of an exact run.

use std::fmt;

use hybrid_core::expr::{Symbol, Valuation};
use hybrid_core::model::{ComponentId, LocationId, VarId};
use hybrid_core::{Model, Rational};

/// The locations and the exact values of a model at one instant.
#[derive(Clone)]
pub struct ExactState {
    pub(crate) model: Model,
    pub(crate) locations: Vec<LocationId>,
    pub(crate) values: Vec<Rational>,
}

impl ExactState {
    /// The time since the start of the run.
    pub fn time(&self) -> &Rational {
        &self.values[VarId::TIME.index()]
    }

    /// The value of the variable with this full name, such as `p[2].x`. `true` is 1, and a variant is its position.
    pub fn value(&self, variable: &str) -> Option<&Rational> {
        self.model.network().variable_named(variable).map(|id| &self.values[id.index()])
    }

    /// The name of the location that the component with this full name is in.
    pub fn location(&self, component: &str) -> Option<&str> {
        self.locations().find(|(name, _)| *name == component).map(|(_, location)| location)
    }

    /// Each variable's name and value, apart from the built-in `time`.
    pub fn values(&self) -> impl Iterator<Item = (&str, &Rational)> {
        self.model.network().variables.iter().map(|variable| variable.name.as_str()).zip(&self.values).skip(1)
    }

    /// Each component's name, with the name of its location.
    pub fn locations(&self) -> impl Iterator<Item = (&str, &str)> {
        let components = self.model.network().components.iter();
        components.zip(&self.locations).map(|(component, &at)| (component.name.as_str(), component[at].name.as_str()))
    }

    /// The locations and the values, in the order of their ids.
    #[doc(hidden)]
    pub fn parts(&self) -> (&[LocationId], &[Rational]) {
        (&self.locations, &self.values)
    }
}

#[doc(hidden)]
impl Valuation for ExactState {
    fn number(&self, symbol: Symbol) -> Option<Rational> {
        matches!(symbol, Symbol::Value(_)).then(|| self.values[symbol.variable().index()].clone())
    }

    fn location(&self, component: ComponentId) -> Option<LocationId> {
        self.locations.get(component.index()).copied()
    }
}

impl PartialEq for ExactState {
    fn eq(&self, other: &Self) -> bool {
        self.parts() == other.parts()
    }
}

impl fmt::Debug for ExactState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entry(&"time", self.time()).entries(self.locations()).entries(self.values()).finish()
    }
}
