//! The checker with its two engines, certificates, refinement and the simulator.
//!
//! This crate is an internal part of `hybrid`. Only what `hybrid` re-exports is stable.

pub mod certificate;
mod checker;
mod engine;
mod exact;
mod flowpipe;
mod limits;
mod polyhedra;
mod query;
pub mod refinement;
pub mod run;
pub mod simulator;
mod verdict;

pub use checker::{Checker, assertions, sweeping};
pub use engine::{Progress, parse_size};
pub use flowpipe::{Flowpipe, Tile};
pub use limits::MOST_THREADS;
pub use run::{Counterexample, ExactState, Step};
pub use verdict::{
    Bounds, Cause, Extremum, Method, ParseMethodError, Projection, Proof, Reason, SafeParameters, Unreached, Verdict,
};
