//! The exact algebra that the languages, the engines and the exporters share. The certificate checker has its own, so
//! that an error here cannot confirm itself.
//!
//! `isolate` solves a comparison for a symbol, and `range` holds the bounds of one unknown. `eliminate` projects a
//! conjunction, `cases` splits a formula into conjunctions, and `satisfy` uses both to find a solution.

mod cases;
mod eliminate;
mod isolate;
mod range;
mod satisfy;

pub use cases::{Branch, convex_cases};
pub use eliminate::{bound_pairs, extremes, is_empty, project};
pub use range::{End, Range};
pub use satisfy::{is_refuted, witness};
