//! The macros, and what their expansions refer to.
//!
//! Each is a `macro_rules!` that hands `$crate` to a procedural macro, so that it works under any name of the
//! dependency.

#[cfg(feature = "include")]
mod include;
#[cfg(feature = "std")]
mod questions;

#[cfg(feature = "std")]
pub use hybrid_lang::runtime::{Argument, Family};

#[doc(hidden)]
pub mod __private {
    pub use crate::__with_std as with_std;
    #[cfg(feature = "std")]
    pub use hybrid_core::{Automaton, Model, ModelError, Snapshot};
    #[cfg(feature = "include")]
    pub use hybrid_include::include_model;
    #[cfg(feature = "std")]
    pub use hybrid_lang::{self as language, runtime};
    pub use hybrid_macros::*;
    #[cfg(feature = "std")]
    pub use hybrid_verify::refinement::assert_refines;
    #[cfg(feature = "std")]
    pub use hybrid_verify::{Checker, assertions};
    pub use libm;
}

/// Keeps its items only if this crate has `std`. A `cfg` in an expansion would test the user's features.
#[cfg(feature = "std")]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_std {
    ($($items:tt)*) => { $($items)* };
}

#[cfg(not(feature = "std"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_std {
    ($($items:tt)*) => {};
}

#[cfg_attr(not(doctest), doc = include_str!("manual/links.md"))]
#[doc = include_str!("../docs/automaton.md")]
#[macro_export]
macro_rules! automaton {
    ($($definitions:tt)*) => { $crate::__private::automaton! { $crate $($definitions)* } };
}

#[cfg_attr(not(doctest), doc = include_str!("manual/links.md"))]
#[doc = include_str!("../docs/charon.md")]
#[macro_export]
macro_rules! charon_agent {
    ($($definitions:tt)*) => { $crate::__private::charon_agent! { $crate { $($definitions)* } } };
}

#[cfg_attr(not(doctest), doc = include_str!("manual/links.md"))]
#[doc = include_str!("../docs/chi.md")]
#[macro_export]
macro_rules! chi {
    ($($definitions:tt)*) => { $crate::__private::chi! { $crate $($definitions)* } };
}

#[cfg_attr(not(doctest), doc = include_str!("manual/links.md"))]
#[doc = include_str!("../docs/ecml.md")]
#[macro_export]
macro_rules! ecml {
    ($($definitions:tt)*) => { $crate::__private::ecml! { $crate { $($definitions)* } } };
}

#[cfg_attr(not(doctest), doc = include_str!("manual/links.md"))]
#[doc = include_str!("../docs/hts.md")]
#[macro_export]
macro_rules! hts {
    ($($definitions:tt)*) => { $crate::__private::hts! { $crate { $($definitions)* } } };
}
