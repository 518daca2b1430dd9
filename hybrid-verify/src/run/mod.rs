//! Exact timed runs: the evidence behind an Unsafe verdict.

mod counterexample;
mod interval;
pub(crate) mod lasso;
pub(crate) mod replay;
pub(crate) mod semantics;
pub(crate) mod solve;
mod state;
mod table;
#[cfg(test)]
mod tests;

pub use counterexample::{Counterexample, Step, Transition};
pub use state::ExactState;
