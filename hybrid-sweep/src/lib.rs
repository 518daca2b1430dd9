//! Sweeps: one question about a model at many points.
//!
//! `sweep` is the builder. `space` computes the points, `study` answers the question at one of them, and `dispatch`
//! shares them among threads and ranks. Rows go to the `journal` with a `fingerprint` of what was asked, and `results`
//! reads them back in order. Nothing in memory grows with the number of points.
//!
//! This crate is an internal part of `hybrid`. Only what `hybrid` re-exports is stable.

mod dispatch;
mod error;
mod finding;
mod fingerprint;
mod journal;
mod point_set;
mod results;
mod space;
mod study;
mod sweep;
mod tally;

pub use dispatch::agree;
pub use error::SweepError;
pub use finding::Outcome;
pub use results::{Probability, Results, Row};
pub use space::{Axis, Point};
pub use study::{Claim, Subject, Task};
pub use sweep::Sweep;
