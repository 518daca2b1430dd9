//! The simulator.
//!
//! `compile` turns formulas into programs, `flow` lets time pass, `solve` finds values at one instant, and `engine`
//! alternates delays and jumps. An observer sees the run go by: `record` keeps it, `sample` streams it, and
//! `falsify` measures its distance from the bad states. `split` shares the work of one run among threads or ranks.
//! Only the thin public wrappers are generic.
//!
//! Each module uses only those before it: `numeric`, `ending`, `policy`, `deadline`, `threads`, `overflow`, `solve`,
//! `compile`, `flow`, `engine`, `split`, `settings`, `sample`, `record`, `batch`, `falsify`, `closed_loop`, `simulation`.

mod batch;
mod closed_loop;
mod compile;
mod deadline;
mod ending;
mod engine;
mod falsify;
mod flow;
mod numeric;
mod overflow;
mod policy;
mod record;
mod sample;
mod settings;
mod simulation;
mod solve;
mod split;
mod threads;

pub use ending::Ending;
pub use engine::Event;
pub use falsify::Falsification;
pub use flow::Signal;
pub use policy::Policy;
pub use record::{Jump, Recording, Run, replay};
pub use sample::{Sample, Trajectory};
pub use simulation::{Simulation, simulate};
pub use split::{Ranks, Split};
