//! Controllers, from a component of any language.
//!
//! A language fills in a [`Draft`], which becomes a [`Blueprint`]: a small deterministic program. The Rust code and
//! the sampled model are both read off that one program, which is why they agree.
//!
//! | Module | Gives |
//! |---|---|
//! | `draft` | the blueprint, with equations stepped by the period and one start |
//! | `extract` | the draft of one automaton of a network |
//! | `steps` | every way through one step, or the loop that has no bound |
//! | [`rust`] | the code |
//! | `attach` | the sampled model, in a plant |
//! | `drive` | a plant whose input follows something else |

mod attach;
mod blueprint;
mod draft;
mod drive;
mod extract;
mod handle;
pub mod rust;
mod steps;

pub use attach::{Attachment, Imperfections, attach};
pub use blueprint::{Blueprint, Event, Options, Role, Rule};
pub use draft::{Draft, DraftMode};
pub use drive::follow_signal;
pub use extract::extract;
pub use handle::{ClosedLoop, Controller, Sampled, rebuild};
