//! `charon_agent!` and `assert_refines!`, as a user's crate sees them.

#![deny(warnings, clippy::pedantic)]

mod agents;
mod constraints;
mod continuity;
mod externs;
mod imports;
mod interpreter;
mod modes;
mod refinement;

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-8, "found {found}, expected {expected}");
}
