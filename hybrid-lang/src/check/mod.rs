//! The static checks that all languages share. Errors accumulate, so that one build shows them all.

mod declarations;
mod diagnostic;
mod scope;
mod shape;
mod strict_guard;
mod typing;

pub use diagnostic::{Diagnostic, Diagnostics, did_you_mean, unknown};
pub use scope::{Entry, Scope};
pub use shape::{Content, Field, Shape};
pub use strict_guard::check_urgent_guards;
pub use typing::{Position, TypeChecker, built_in};
