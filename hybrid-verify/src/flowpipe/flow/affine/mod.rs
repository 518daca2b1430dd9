//! Solutions of affine flows.

mod inputs;
mod point;
mod set;

pub use point::PointFlow;
pub use set::SetFlow;
