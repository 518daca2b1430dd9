#![cfg_attr(not(doctest), doc = include_str!("manual/links.md"))]
#![cfg_attr(feature = "std", doc = include_str!("../docs/api.md"))]
#![cfg_attr(not(feature = "std"), doc = "Without `std`, only the macros and their controllers remain.")]
#![cfg_attr(not(feature = "std"), no_std)]
// The manual links to the items of every feature.
#![cfg_attr(not(all(feature = "include", feature = "sweeps")), allow(rustdoc::broken_intra_doc_links))]

#[cfg(feature = "std")]
pub mod certificate;
#[cfg(feature = "std")]
pub mod cluster;
pub mod controller;
#[cfg(feature = "formats")]
pub mod formats;
mod macros;
#[cfg(any(doc, doctest))]
pub mod manual;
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
