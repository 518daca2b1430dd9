//! Control loops with curved flows, proved for all time or refuted. `benches/loops.rs` times the same claims.

/// The time limit is long, so that a busy machine fails no test.
macro_rules! claims {
    ($($name:ident: $assertion:ident!($($arguments:tt)*);)*) => {
        $(#[test] fn $name() { $assertion!($($arguments)*, timeout = std::time::Duration::from_secs(600)); })*
    };
}

mod common;
mod diagnosis;
mod edges;
mod further;
mod random;
mod runs;
