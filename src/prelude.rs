//! What most programs need: `use hybrid::prelude::*;`.

#[doc(no_inline)]
pub use crate::macros::prelude::*;
#[cfg(feature = "std")]
#[doc(no_inline)]
pub use crate::simulation::prelude::*;
#[cfg(feature = "std")]
#[doc(no_inline)]
pub use crate::{Automaton, Checker, Extremum, Method, Rational, Verdict};
