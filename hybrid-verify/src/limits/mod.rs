//! The time, memory, work and threads that a check may use, and the reasons for which it stops.

mod meter;
mod stop;
mod threads;

pub use meter::{Interrupt, Limits, Meter};
pub use stop::{Fallible, Stop};
pub use threads::{MOST_THREADS, Threads};
