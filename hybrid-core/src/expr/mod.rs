//! The expressions of a lowered model: numeric [`Term`]s and boolean [`Formula`]s.
//!
//! Names are resolved and types are gone. Subtrees are shared, so cloning is cheap, and an engine may cache its
//! work on a subtree by address.

mod evaluate;
mod formula;
mod linear;
mod linearize;
mod measure;
mod rust_call;
mod spelling;
mod term;
mod walk;

pub use evaluate::{NoValues, NotExact, Valuation};
pub use formula::{Comparison, Formula, Relation};
pub use linear::{Bound, Constraint, LinearForm, LinearFormula};
pub use linearize::Known;
pub use rust_call::{RustCall, RustFunction};
pub use spelling::Spelling;
pub use term::{Function, Symbol, Term};
