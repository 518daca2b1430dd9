//! One module for each question, written on the engine interface alone. `engines`, `approximation` and `ghost` serve
//! them all.

mod approximation;
mod bounds;
mod conflict;
mod engines;
mod ghost;
mod holds;
mod projection;
mod safety;
mod start;
mod synthesis;
mod timelock;
mod undefined;
mod unreached;

pub use bounds::bounds;
pub use conflict::any_conflict;
pub use holds::check_holds;
pub use projection::project;
pub use safety::check_safe;
pub use start::Start;
pub use synthesis::synthesize;
pub use timelock::check_no_timelock;
pub use unreached::unreached;
