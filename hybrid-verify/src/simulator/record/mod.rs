//! Runs that are kept.

mod jump;
mod outline;
mod recorder;
mod recording;
mod replay;
mod run;
mod store;

pub use jump::Jump;
pub use recording::Recording;
pub use replay::replay;
pub use run::Run;
