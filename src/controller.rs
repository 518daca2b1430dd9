#![doc = include_str!("../docs/controllers.md")]

#[cfg(feature = "std")]
pub use hybrid_lang::controller::{Controller, Sampled};
