//! Tests from text to model, without the macros.

mod chi;
mod sizes;
