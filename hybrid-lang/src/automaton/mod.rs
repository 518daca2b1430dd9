//! The language of `automaton!`: hybrid automata (Henzinger, 1996), and systems of them.

mod check;
#[cfg(feature = "grammar")]
pub mod grammar;
mod lower;
pub mod syntax;

pub use check::check;
pub use lower::{controller, lower};
