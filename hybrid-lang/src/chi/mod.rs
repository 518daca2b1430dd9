//! The language of `chi!`: the process algebra hybrid Chi.
//!
//! Lowering has three steps. `expand` resolves names and inlines processes into a graph of nodes. `control` gives
//! the operational semantics of that graph, without values. `lower` explores it, and makes one component of each
//! outermost parallel branch. On the subset of van Beek et al. (2006), the result is the reachable part of
//! that paper's translation.

mod audit;
mod check;
mod control;
mod expand;
#[cfg(feature = "grammar")]
pub mod grammar;
mod graph;
mod lower;
pub mod syntax;
mod tautology;

pub use check::check;
pub use lower::{controller, lower};
