//! Write a hybrid system inline, prove it safe in `cargo test`, and simulate it.

#![cfg_attr(not(feature = "std"), no_std)]

#[cfg(feature = "std")]
pub mod certificate;
#[cfg(feature = "std")]
pub mod cluster;
pub mod controller;
#[cfg(feature = "formats")]
pub mod formats;
mod macros;
pub mod prelude;
#[cfg(feature = "std")]
pub mod refinement;
#[cfg(feature = "std")]
pub mod simulation;
#[cfg(feature = "sweeps")]
pub mod sweep;

#[cfg(feature = "std")]
pub use hybrid_core::{
    Automaton, Model, ModelError, ParseRationalError, Predicate, Property, Quantity, Rational, Snapshot, model::Origin,
};
#[cfg(feature = "std")]
pub use hybrid_verify::{
    Bounds, Cause, Checker, Counterexample, ExactState, Extremum, Flowpipe, Method, ParseMethodError, Progress, Proof,
    Reason, SafeParameters, Step, Tile, Unreached, Verdict,
};
#[allow(unused_imports)]
pub use macros::*;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../docs/checker.md")]
struct CheckerManual;
