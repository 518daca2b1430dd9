//! The points of a sweep. Each is computed from its index, so none is ever stored.
//!
//! `axis` has the values of one name, `point` one choice among them, and `fix` puts that choice into a model.

mod axis;
mod fix;
mod point;

pub use axis::Axis;
pub(crate) use axis::Scale;
pub use point::Point;

use std::sync::Arc;

use hybrid_core::Rational;
use serde_json::Value;

use crate::error::{Result, SweepError};
use crate::fingerprint::Digest;

pub(crate) const MAX_POINTS: u64 = 1_000_000_000_000;

#[derive(Debug)]
pub(crate) struct Space {
    pub axes: Vec<(String, Scale)>,
    pub len: u64,
    pub is_sample: bool,
    pub seed: u64,
}

impl Space {
    /// A sample of this size, or else the whole grid.
    pub fn new(axes: &[Axis], sample: Option<u64>, seed: u64) -> Result<Arc<Self>> {
        let axes: Vec<_> = axes.iter().cloned().map(Axis::checked).collect::<Result<_>>()?;
        for (position, (name, scale)) in axes.iter().enumerate() {
            if axes[..position].iter().any(|(other, _)| other == name) {
                return Err(SweepError::new(format!("two axes have the name `{name}`")));
            }
            if scale.is_uniform() && sample.is_none() {
                let advice = "give it a step or a number of cells, or draw a sample";
                return Err(SweepError::new(format!(
                    "the axis `{name}` is a whole range, which no grid lists: {advice}"
                )));
            }
        }
        let len = sample.or_else(|| axes.iter().try_fold(1, |len, (_, scale)| scale.len().checked_mul(len)));
        let len = len.filter(|len| (1..=MAX_POINTS).contains(len));
        let len = len.ok_or_else(|| SweepError::new(format!("a sweep must have from 1 to {MAX_POINTS} points")))?;
        Ok(Arc::new(Self { axes, len, is_sample: sample.is_some(), seed }))
    }

    /// The position among the axes of the one with this name.
    pub fn axis_named(&self, name: &str) -> Result<usize> {
        self.axes.iter().position(|(other, _)| other == name).ok_or_else(|| {
            let names: Vec<_> = self.axes.iter().map(|(name, _)| format!("`{name}`")).collect();
            let known = if names.is_empty() { "none".into() } else { names.join(", ") };
            SweepError::new(format!("the sweep has no axis `{name}`: it has {known}"))
        })
    }

    /// Where a point lies on an axis. In a grid, the last axis changes fastest.
    pub fn position(&self, index: u64, axis: usize) -> u64 {
        let (name, scale) = &self.axes[axis];
        if self.is_sample {
            let bits = self.randomness(index).text(name).finish();
            return ((u128::from(bits) * u128::from(scale.len())) >> 64) as u64;
        }
        let stride: u64 = self.axes[axis + 1..].iter().map(|(_, scale)| scale.len()).product();
        index / stride % scale.len()
    }

    fn randomness(&self, index: u64) -> Digest {
        let mut digest = Digest::default();
        digest.whole(self.seed).whole(index);
        digest
    }
}

/// A string that holds an integer or a fraction, since a JSON number would be rounded.
pub(crate) fn exact_json(number: &Rational) -> Value {
    format!("{number:#}").into()
}
