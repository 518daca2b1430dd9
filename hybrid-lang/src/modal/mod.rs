//! The languages of `hts!` and `ecml!`, which share one tree: components with modes, one equation for each variable
//! in each mode, and transitions that must fire.
//!
//! They differ in how components are joined. `hts!`, after Nadjm-Tehrani (1999), joins variables of the same name.
//! `ecml!`, after Jo et al. (2012), joins ports by couplings, and adds events.
//!
//! | Stage | Gives |
//! |---|---|
//! | [`check`] | the mistakes of one definition, and its names |
//! | `instance` | the tree of instances, in which the parameters have values |
//! | `wiring` | a variable for each port, and the input automata |
//! | `machine` | the modes and transitions of each basic instance, over those variables |
//! | `cycles` | a refusal of what could go round without time passing |
//! | `lower` | one component for each machine, with the timers that make its transitions fire, and the coupling automata |
//! | [`controller`] | in its place, the IR of one machine |

mod check;
mod controller;
mod cycles;
#[cfg(feature = "grammar")]
pub mod grammar;
mod instance;
mod lower;
mod machine;
pub mod syntax;
mod wiring;

pub use check::check;
pub use controller::controller;
pub use lower::lower;
