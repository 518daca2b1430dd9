//! One point of a sweep.

use std::fmt;
use std::ops::{Index, RangeInclusive};
use std::sync::Arc;

use hybrid_core::Rational;
use serde_json::{Value, json};

use super::{Space, exact_json};

/// A seed has this many bits, so that a spreadsheet or a JSON reader does not round it.
const SEED_BITS: u32 = 48;

/// A value, or a cell, on each axis of a sweep. `&point["a"]` suits the setter of a parameter.
#[derive(Clone)]
pub struct Point {
    space: Arc<Space>,
    index: u64,
    ranges: Vec<RangeInclusive<Rational>>,
}

impl Point {
    pub(crate) fn new(space: &Arc<Space>, index: u64) -> Self {
        let scales = space.axes.iter().map(|(_, scale)| scale).enumerate();
        let ranges = scales.map(|(axis, scale)| scale.range(space.position(index, axis))).collect();
        Self { space: space.clone(), index, ranges }
    }

    /// Its place in the table, counted from 0.
    pub fn number(&self) -> u64 {
        self.index
    }

    /// The seed of its random runs, with which a simulation repeats them.
    pub fn seed(&self) -> u64 {
        self.space.randomness(self.index).finish() >> (u64::BITS - SEED_BITS)
    }

    /// Its cell on an axis, or else its one value there. Given to a setter, it leaves the parameter free in the cell.
    ///
    /// # Panics
    ///
    /// If the sweep has no such axis.
    #[track_caller]
    pub fn range(&self, axis: &str) -> RangeInclusive<Rational> {
        self.on(axis).clone()
    }

    /// The name and the value for each axis that is not made of cells.
    pub fn values(&self) -> impl Iterator<Item = (&str, &Rational)> {
        self.ranges().filter(|(_, range)| range.start() == range.end()).map(|(name, range)| (name, range.start()))
    }

    pub(crate) fn ranges(&self) -> impl Iterator<Item = (&str, &RangeInclusive<Rational>)> {
        self.space.axes.iter().map(|(name, _)| name.as_str()).zip(&self.ranges)
    }

    /// The value on each axis, or the two ends of the cell.
    pub(crate) fn to_json(&self) -> Value {
        let entries = self.ranges().map(|(name, range)| match range.start() == range.end() {
            true => (name, exact_json(range.start())),
            false => (name, json!([exact_json(range.start()), exact_json(range.end())])),
        });
        entries.collect()
    }

    pub(super) fn find(&self, axis: &str) -> crate::error::Result<&RangeInclusive<Rational>> {
        Ok(&self.ranges[self.space.axis_named(axis)?])
    }

    #[track_caller]
    fn on(&self, axis: &str) -> &RangeInclusive<Rational> {
        match self.find(axis) {
            Ok(range) => range,
            Err(error) => panic!("{error}"),
        }
    }
}

impl Index<&str> for Point {
    type Output = Rational;

    /// The value on an axis.
    ///
    /// # Panics
    ///
    /// If the sweep has no such axis, or if it is made of cells: one value must not pass for a whole cell.
    #[track_caller]
    fn index(&self, axis: &str) -> &Rational {
        let range = self.on(axis);
        assert!(range.start() == range.end(), "the axis `{axis}` is made of cells: use `point.range({axis:?})`");
        range.start()
    }
}

/// Such as `point 7 (a = 0.5, x in 1..=2)`.
impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = self.ranges().map(|(name, range)| match range.start() == range.end() {
            true => format!("{name} = {}", range.start()),
            false => format!("{name} in {range:?}"),
        });
        let parts = parts.collect::<Vec<_>>().join(", ");
        if parts.is_empty() { write!(f, "point {}", self.index) } else { write!(f, "point {} ({parts})", self.index) }
    }
}

impl fmt::Debug for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
