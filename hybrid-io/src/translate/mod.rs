//! Rewrites of a model that keep its runs, and remove what some other tool cannot express.

pub mod cases;
pub mod context;
pub mod discrete;
mod edges;
mod invariants;
pub mod linear;
pub mod product;
mod signals;
pub mod urgency;
pub mod usage;
mod waiting;
pub mod whole;

use hybrid_core::ModelError;
use hybrid_core::expr::Formula;
use hybrid_core::model::{Location, Network};

pub type Result<T> = std::result::Result<T, ModelError>;

/// A model with its question. Each rewrite keeps the answer.
#[derive(Clone)]
pub struct Task {
    pub network: Network,
    pub forbidden: Option<Formula>,
    /// The parts of a further question. Only composition keeps them up to date.
    pub claims: Vec<Formula>,
}

impl Task {
    /// Moves the network's own invariant into the first component, since no other format has one.
    pub fn new(network: &Network, forbidden: Option<Formula>) -> Result<Self> {
        let mut network = network.clone();
        let invariant = std::mem::replace(&mut network.invariant, Formula::TRUE);
        let first = network.components.first_mut().ok_or_else(|| ModelError::new("the model has no automaton"))?;
        for location in &mut first.locations {
            location.invariant = Formula::all([location.invariant.clone(), invariant.clone()]);
        }
        Ok(Self { network, forbidden, claims: Vec::new() })
    }

    /// Changes each location in turn, and gives an error its place.
    fn rewrite_locations(&mut self, mut rewrite: impl FnMut(&Network, &mut Location) -> Result<()>) -> Result<()> {
        let before = self.network.clone();
        let mut locations = self.network.components.iter_mut().flat_map(|component| &mut component.locations);
        locations.try_for_each(|location| rewrite(&before, location).map_err(|error| error.at(&location.origin)))
    }
}
