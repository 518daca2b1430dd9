//! How closely to enclose, and the steps that follow from it.

use super::numeric::{exponent_of, power_of_two};

#[derive(Clone, Copy)]
pub struct Precision {
    /// Each level about halves the error.
    pub level: u32,
    /// The length of time that steps are measured against.
    pub span: f64,
}

/// A step of about this length. Sums of steps are exact, and the prime keeps their ends off the round times at which
/// models tend to switch.
pub fn step_near(length: f64) -> f64 {
    power_of_two(exponent_of(length)) * (239.0 / 256.0)
}
