//! Work at a single instant: evaluating formulas, and finding values that satisfy them.

mod chooser;
mod point;
mod polytope;
mod search;

pub use chooser::Chooser;
pub use point::{Point, apply, evaluate, holds_nearly, margin};
pub use search::{Unknown, satisfy};
