//! A running estimate of the memory and the time that reading has taken.
//!
//! A short text can stand for much, through names for names, and even a plain one grows fiftyfold in memory. So a
//! reader pays for each thing before it builds it. The estimate depends on the text alone, so a file is read or
//! refused alike on every machine.

use std::cell::Cell;
use std::ops::Add;

use hybrid_core::Rational;

use super::{Diagnostic, Result, limits};

/// The bytes of a thing include the slack of the lists and tables that hold it.
#[derive(Clone, Copy, Default)]
pub struct Cost {
    bytes: usize,
    /// For work that leaves nothing behind. A step takes a few nanoseconds.
    steps: usize,
}

impl Cost {
    /// A further mention of a formula that exists.
    pub const REFERENCE: Self = Self::bytes(32);
    /// An operand, an operation, a comparison, or a part of a conjunction.
    pub const NODE: Self = Self::bytes(112);
    pub const EDGE: Self = Self::bytes(160);

    pub const fn bytes(bytes: usize) -> Self {
        Self { bytes, steps: 0 }
    }

    pub const fn steps(steps: usize) -> Self {
        Self { bytes: 0, steps }
    }

    /// Anything that has a name, such as a variable, a location or an instance.
    pub fn declaration(name: &str) -> Self {
        Self::bytes(560 + 4 * name.len())
    }

    /// What a large number costs beyond its node. Reducing a fraction takes the square of its length.
    pub fn digits(value: &Rational) -> Self {
        let words = value.bits() / 64;
        Self { bytes: 8 * words, steps: words * words / 4 }
    }

    pub fn times(self, count: usize) -> Self {
        Self { bytes: self.bytes.saturating_mul(count), steps: self.steps.saturating_mul(count) }
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { bytes: self.bytes.saturating_add(other.bytes), steps: self.steps.saturating_add(other.steps) }
    }
}

#[derive(Default)]
pub struct Budget(Cell<Cost>);

impl Budget {
    pub fn after(spent: Cost) -> Self {
        Self(Cell::new(spent))
    }

    /// Once this fails, it always fails.
    pub fn spend(&self, cost: Cost, refuse: impl FnOnce(String) -> Diagnostic) -> Result<()> {
        let total = self.0.get() + cost;
        self.0.set(total);
        if total.bytes <= limits::MEMORY && total.steps <= limits::STEPS { Ok(()) } else { Err(refuse(cause(total))) }
    }
}

#[cold]
fn cause(total: Cost) -> String {
    if total.bytes > limits::MEMORY {
        format!("written out, the model would take more than {} MiB of memory", limits::MEMORY >> 20)
    } else {
        format!("working out the sets and numbers would take more than {} steps", limits::STEPS)
    }
}
