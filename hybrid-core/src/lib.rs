//! Exact numbers, expressions and their algebra, and the one model that every language lowers to.
//!
//! This crate is an internal part of `hybrid`. Only what `hybrid` re-exports is stable.

pub mod algebra;
mod automaton;
pub mod choices;
mod encoding;
mod error;
pub mod expr;
pub mod graph;
mod ids;
pub mod model;
pub mod question;
mod rational;
mod snapshot;

pub use automaton::Automaton;
pub use error::ModelError;
pub use model::Model;
pub use question::{Predicate, Property, Quantity};
pub use rational::{ParseRationalError, Rational};
pub use snapshot::Snapshot;
