#![cfg_attr(not(doctest), doc = include_str!("manual/links.md"))]
#![doc = include_str!("../docs/controllers.md")]

#[cfg(feature = "std")]
pub use hybrid_lang::controller::{Controller, Sampled};
