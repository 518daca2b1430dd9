//! A set of points, as ranges. Points finish nearly in order, so it has about one range for each worker.

use std::collections::BTreeMap;
use std::ops::Range;

#[derive(Clone, Debug, Default)]
pub struct PointSet {
    /// The end of each range by its start. No range is empty, and no two overlap.
    ends: BTreeMap<u64, u64>,
    len: u64,
}

impl PointSet {
    pub fn of(points: Range<u64>) -> Self {
        let mut set = Self::default();
        set.put(points);
        set
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    /// Adds points that it does not have.
    pub fn put(&mut self, points: Range<u64>) {
        if !points.is_empty() {
            self.ends.insert(points.start, points.end);
            self.len += points.end - points.start;
        }
    }

    /// Removes its first point, and the ones right after it up to this many in all.
    pub fn take(&mut self, most: u64) -> Option<Range<u64>> {
        let (start, end) = self.ends.pop_first()?;
        let cut = end.min(start + most);
        self.len -= end - start;
        self.put(cut..end);
        Some(start..cut)
    }

    /// Returns whether it had the point.
    pub fn remove(&mut self, point: u64) -> bool {
        let Some((&start, &end)) = self.ends.range(..=point).next_back().filter(|&(_, &end)| point < end) else {
            return false;
        };
        self.ends.remove(&start);
        self.len -= end - start;
        self.put(start..point);
        self.put(point + 1..end);
        true
    }

    /// The points below `len` that it does not have.
    pub fn complement(&self, len: u64) -> Self {
        let mut others = Self::default();
        let mut next = 0;
        for (&start, &end) in &self.ends {
            others.put(next..start);
            next = end;
        }
        others.put(next..len);
        others
    }
}
