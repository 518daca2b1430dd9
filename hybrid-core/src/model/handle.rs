//! The shared handle of a network, which is all that users see of it.

use std::sync::Arc;

use super::Network;

/// A network of hybrid automata: what every language and file format lowers to. It is cheap to clone.
#[derive(Clone, Debug)]
pub struct Model {
    network: Arc<Network>,
}

impl Model {
    #[doc(hidden)]
    pub fn new(network: Network) -> Self {
        Self { network: Arc::new(network) }
    }

    #[doc(hidden)]
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The name that the model has in its source text.
    pub fn name(&self) -> &str {
        &self.network.name
    }
}
