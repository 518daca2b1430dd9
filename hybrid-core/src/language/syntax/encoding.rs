//! How a tree travels from the macro to the running program.
//!
//! One byte string costs the compiler next to nothing, where code that builds the tree would cost it seconds. The
//! bytes are never stored: both ends are the same version of this crate.

use nanoserde::{DeBin, DeBinErr, SerBin};

use crate::model::Kind;
use crate::{ModelError, Rational};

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

fn malformed(offset: usize) -> DeBinErr {
    DeBinErr::new(offset, 0, 0)
}

#[doc(hidden)]
impl SerBin for Rational {
    fn ser_bin(&self, output: &mut Vec<u8>) {
        self.to_string().ser_bin(output);
    }
}

#[doc(hidden)]
impl DeBin for Rational {
    fn de_bin(offset: &mut usize, bytes: &[u8]) -> Result<Self, DeBinErr> {
        String::de_bin(offset, bytes)?.parse().map_err(|_| malformed(*offset))
    }
}

impl SerBin for Kind {
    fn ser_bin(&self, output: &mut Vec<u8>) {
        (*self as u8).ser_bin(output);
    }
}

impl DeBin for Kind {
    fn de_bin(offset: &mut usize, bytes: &[u8]) -> Result<Self, DeBinErr> {
        let code = u8::de_bin(offset, bytes)?;
        let kinds = [Self::Continuous, Self::Clock, Self::Discrete, Self::Parameter, Self::Input, Self::Algebraic];
        kinds.into_iter().find(|kind| *kind as u8 == code).ok_or_else(|| malformed(*offset))
    }
}
