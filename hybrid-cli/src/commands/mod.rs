//! One module for each subcommand.

pub mod bounds;
pub mod check;
pub mod export;
pub mod flowpipe;
pub mod info;
pub mod recheck;
pub mod report;
pub mod simulate;
pub mod sweep;
pub mod synthesize;
