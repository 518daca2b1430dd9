//! What the code that the macros generate calls.

mod family;
mod names;
mod state;

pub use super::lower::{Argument, Number};
pub use family::Family;
pub use names::{AnyName, CheckedNames, Named, Probe, UncheckedNames};
pub use state::StateReader;

use super::lower::Lowered;
use super::syntax::{Tree, decode};
use hybrid_core::model::Network;
use hybrid_core::{Model, ModelError};

/// One definition of a macro call, with the values that its parameters were given.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// The file of the macro call.
    pub file: &'a str,
    /// The definition's position among those of the call.
    pub definition: usize,
    /// For each parameter, what its setter was given.
    pub arguments: &'a [Option<&'a Argument>],
}

impl Request<'_> {
    /// Decodes the tree of the macro call, and lowers it in the way of its language.
    pub fn lower<T: Tree>(self, tree: &[u8], lower: fn(&T, Self) -> Lowered<Network>) -> Result<Model, ModelError> {
        lower(&decode(tree)?, self).map(Model::new).map_err(|error| error.in_file(self.file))
    }
}
