//! Controllers, from a component of any language.
//!
//! A language fills in an [`IrBuilder`], which becomes a [`ControllerIr`]: a small deterministic program, the
//! intermediate representation. The Rust code and the sampled model are both made from it, so they agree.
//!
//! | Module | Gives |
//! |---|---|
//! | `ir_builder` | the IR, with equations stepped by the period and one start |
//! | `extract` | the IR of one automaton of a network |
//! | `steps` | every way through one step, or the loop that has no bound |
//! | [`rust`] | the code |
//! | `attach` | the sampled model, in a plant |
//! | `drive` | a plant whose input follows something else |

mod attach;
mod drive;
mod extract;
mod handle;
mod ir;
mod ir_builder;
pub mod rust;
mod steps;

pub use attach::{Attachment, Imperfections, attach};
pub use drive::follow_signal;
pub use extract::extract;
pub use handle::{ClosedLoop, Controller, Sampled, rebuild};
pub use ir::{ControllerIr, Event, Options, Role, Rule};
pub use ir_builder::{IrBuilder, SourceMode};
