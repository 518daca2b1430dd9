//! Solutions of affine flows.

mod inputs;
mod point;
mod set;
mod uncertain;

pub use point::PointFlow;
pub use set::SetFlow;
pub use uncertain::UncertainFlow;
