//! How a tree travels from the macro to the running program.
//!
//! One byte string costs the compiler next to nothing, where code that builds the tree would cost it seconds. The
//! bytes are never stored: both ends are the same version of this crate.

use hybrid_core::ModelError;
use nanoserde::{DeBin, SerBin};

/// A syntax tree. Deriving `SerBin` and `DeBin` is all that it takes.
pub trait Tree: SerBin + DeBin {}

impl<T: SerBin + DeBin> Tree for T {}

/// The bytes that a macro emits.
pub fn encode(tree: &impl Tree) -> Vec<u8> {
    tree.serialize_bin()
}

/// The tree that [`encode`] was given.
pub fn decode<T: Tree>(bytes: &[u8]) -> Result<T, ModelError> {
    T::deserialize_bin(bytes).map_err(|_| ModelError::new("the macros come from another version of `hybrid`"))
}
