//! The language of `charon_agent!`: agents that share variables, each driven by a hierarchy of modes.
//! It is CHARON, from Alur et al. (2001).
//!
//! | Stage | Gives |
//! |---|---|
//! | [`check`] | the [`Interface`] of each definition, which is all that another macro call sees of it |
//! | `elaborate` | a tree of `Part`s, in which the parameters have values |
//! | `flatten` | one `Machine` for each top-level mode, whose steps are whole macro-steps |
//! | `lower` | the network |
//! | [`open`] | in its place, a part in surroundings that may do anything, for refinement |

mod check;
mod controller;
mod elaborate;
mod flatten;
#[cfg(feature = "grammar")]
pub mod grammar;
mod interface;
mod lower;
pub mod open;
mod part;
pub mod syntax;
mod unit;

pub use check::{adopt_enums, check};
pub use controller::controller;
pub use hybrid_core::expr::RustFunction;
pub use interface::{Import, Interface};
pub use unit::{Export, Exported, Refinable, Subject, Unit, lower_alone};
