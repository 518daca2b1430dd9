#![cfg_attr(not(doctest), doc = include_str!("manual/links.md"))]
#![doc = include_str!("../docs/sweeps.md")]

pub use hybrid_sweep::{Axis, Outcome, Point, Probability, Results, Row, Sweep, SweepError};
