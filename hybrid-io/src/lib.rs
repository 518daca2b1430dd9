//! Other tools' formats, and plots.
//!
//! This crate is an internal part of `hybrid`. Only what `hybrid` re-exports is stable.

mod binder;
mod diagram;
mod dynamics;
pub mod export;
mod horizon;
mod hytech;
mod infix;
mod locations;
mod phaver;
#[cfg(feature = "plots")]
pub mod plot;
mod print;
mod problem;
mod reading;
mod report;
#[cfg(feature = "save")]
pub mod save;
pub mod selection;
mod source;
mod spaceex;
mod starts;
mod stepped_time;
pub mod svg;
mod term;
pub mod trace;
mod translate;

pub use dynamics::Dynamics;
pub use problem::Problem;
pub use report::Report;
pub use source::{Diagnostic, Source};
