//! Exact numbers, expressions, the one model that every language lowers to, and the languages.
//!
//! This crate is an internal part of `hybrid`. Only what `hybrid` re-exports is stable.

mod automaton;
mod error;
pub mod expr;
pub mod graph;
mod ids;
pub mod language;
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
