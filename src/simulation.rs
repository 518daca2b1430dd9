#![cfg_attr(not(doctest), doc = include_str!("manual/links.md"))]
#![cfg_attr(feature = "plots", doc = include_str!("../docs/simulation.md"))]
#![cfg_attr(not(feature = "plots"), doc = "Simulation. The manual is `docs/simulation.md`.")]

#[cfg(feature = "plots")]
pub use hybrid_io::plot::{FlowpipePlot, PhasePlot, TimePlot};
#[cfg(feature = "formats")]
pub use hybrid_io::trace::{Trace, TraceError, read_table};
pub use hybrid_verify::simulator::{
    Ending, Falsification, Jump, Policy, Run, Signal, Simulation, Split, Trajectory, replay, simulate,
};
