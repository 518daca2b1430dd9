//! The passed list: boxes whose runs are all being followed, so that states inside them need no second look.
//!
//! Boxes grow by widening (Cousot and Cousot 1977) until they hold their own successors.

use rustc_hash::FxHashMap;

use super::Entry;
use super::hull::Hull;
use crate::flowpipe::precision::{Precision, Widening};
use crate::flowpipe::system::{Key, System};

pub struct PassedList<'a> {
    system: &'a System,
    /// For each variable, the value from which on all behave alike.
    ceilings: &'a [f64],
    widening: Widening,
    boxes: FxHashMap<Key, Vec<Hull>>,
}

impl<'a> PassedList<'a> {
    pub fn new(system: &'a System, ceilings: &'a [f64], precision: Precision) -> Self {
        Self { system, ceilings, widening: precision.widening(), boxes: FxHashMap::default() }
    }

    /// Nothing if the entry is covered. Otherwise the entry, or a box around it which then covers later ones.
    pub fn admit(&mut self, entry: Entry) -> Option<Entry> {
        let Some(boxes) = self.boxes.get_mut(&entry.mode.key) else {
            self.boxes.insert(entry.mode.key.clone(), Vec::new());
            return Some(entry);
        };
        let new = Hull::of(&entry, self.system, self.ceilings);
        if boxes.iter().any(|passed| passed.covers(&new)) {
            return None;
        }
        if entry.age < self.widening.entries_between_boxes {
            return Some(entry);
        }
        let alike = boxes.iter().enumerate().filter(|(_, passed)| passed.has_origin_of(&new));
        let gaps: Vec<(usize, f64)> = alike.map(|(index, passed)| (index, passed.gap(&new))).collect();
        let nearest = gaps.iter().min_by(|a, b| a.1.total_cmp(&b.1));
        let passed = match nearest.filter(|(_, gap)| *gap == 0.0 || gaps.len() > self.widening.most_boxes) {
            Some(&(index, _)) => boxes.swap_remove(index).joined(&new, self.widening.first_room),
            None => new,
        };
        let entry = passed.entry(entry, self.system);
        boxes.push(passed);
        Some(entry)
    }
}
