//! The exact engine, for linear hybrid automata.

pub mod path;
pub mod search;
pub mod system;
