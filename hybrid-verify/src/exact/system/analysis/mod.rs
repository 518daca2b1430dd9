//! Static analyses that shrink the state before the search starts.

mod dead;
mod explicit;
mod range;
mod signs;
mod slicing;

pub use dead::Uses;
pub use explicit::{Tracking, classify, still_variables};
pub use range::{Ranges, narrow, range_of, values_in};
pub use signs::never_negative;
pub use slicing::{Slicing, relevant_variables};
