//! Polyhedra, the exact checker and the simulator.
//!
//! This crate is an internal part of `hybrid`. Only what `hybrid` re-exports is stable.

pub mod assertions;
mod budget;
pub mod certificate;
mod checker;
mod choices;
mod flowpipe;
mod inquiry;
mod method;
mod polyhedra;
mod query;
pub mod refinement;
pub mod run;
mod search;
mod settings;
pub mod simulator;
mod stop;
pub mod sweeping;
mod system;
mod threads;
mod trail;
mod verdict;

pub use checker::Checker;
pub use flowpipe::{Flowpipe, Tile};
pub use method::{Method, ParseMethodError};
pub use query::Projection;
pub use run::{Counterexample, ExactState, Step};
pub use settings::{Progress, parse_size};
pub use threads::MOST_THREADS;
pub use verdict::{Bounds, Cause, Extremum, Proof, Reason, SafeParameters, Unreached, Verdict};
