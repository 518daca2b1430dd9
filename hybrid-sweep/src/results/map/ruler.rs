//! One side of a map.

use crate::space::{Scale, Space};

const MOST_BINS: u64 = 200;
/// A sample is divided so that a cell has about this many points, and few have none.
const POINTS_PER_CELL: u64 = 6;
/// An axis of a sample with this few values keeps them apart, even if the sample is small.
const FEW_VALUES: u64 = 24;
const MOST_TICKS: u64 = 11;

pub struct Ruler<'a> {
    space: &'a Space,
    axis: usize,
    pub bins: usize,
}

impl<'a> Ruler<'a> {
    pub fn new(space: &'a Space, axis: usize) -> Self {
        let len = space.axes[axis].1.len();
        let most = if space.is_sample && len > FEW_VALUES { (space.len / POINTS_PER_CELL).isqrt() } else { MOST_BINS };
        Self { space, axis, bins: len.min(most.clamp(1, MOST_BINS)) as usize }
    }

    pub fn name(&self) -> &str {
        &self.space.axes[self.axis].0
    }

    /// The bin that holds the middle of the point's place on the axis.
    pub fn bin(&self, point: u64) -> usize {
        ((2 * self.space.position(point, self.axis) + 1) * self.bins as u64 / (2 * self.scale().len())) as usize
    }

    /// Each label, and its place from 0 to 1. A value is marked in the middle of its bin, and a cell at its ends.
    pub fn ticks(&self) -> Vec<(f64, String)> {
        let scale = self.scale();
        let (marks, shift) = if scale.has_cells() { (scale.len() + 1, 0.0) } else { (scale.len(), 0.5) };
        let mut strides = (0..).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u64.pow(power)));
        let stride = strides.find(|&stride| marks.div_ceil(stride) <= MOST_TICKS).unwrap_or(marks);
        let positions: Vec<_> = (0..marks.div_ceil(stride)).map(|count| count * stride).collect();
        let values: Vec<_> = positions.iter().map(|&position| scale.value(position).to_f64()).collect();
        positions.iter().map(|&position| (position as f64 + shift) / scale.len() as f64).zip(labels(&values)).collect()
    }

    fn scale(&self) -> &Scale {
        &self.space.axes[self.axis].1
    }
}

/// With five digits, or as many more as tell the values apart.
fn labels(values: &[f64]) -> Vec<String> {
    let label = |value: &f64, places: usize| {
        let rounded: f64 = format!("{value:.places$e}").parse().unwrap_or(*value);
        if rounded == 0.0 || (1e-4..1e7).contains(&rounded.abs()) {
            rounded.to_string()
        } else {
            format!("{rounded:e}")
        }
    };
    let with_places = |places| values.iter().map(|value| label(value, places)).collect::<Vec<_>>();
    (4..16).map(with_places).find(|all| all.windows(2).all(|it| it[0] != it[1])).unwrap_or_else(|| with_places(16))
}
