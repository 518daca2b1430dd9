//! The passed list: boxes whose runs are all being followed, so that states inside them need no second look.
//!
//! Boxes grow by widening (Cousot and Cousot 1977) until they hold their own successors.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Entry;
use crate::flowpipe::numeric::{Interval, power_of_two, zonotope};
use crate::flowpipe::precision::{Precision, Widening};
use crate::flowpipe::system::{Key, Mode, Signs, System};

pub struct PassedList<'a> {
    system: &'a System,
    /// For each variable, the value from which on all behave alike.
    ceilings: &'a [f64],
    widening: Widening,
    boxes: FxHashMap<Key, Vec<PassedBox>>,
}

struct PassedBox {
    bounds: Vec<Interval>,
    signs: Vec<Signs>,
    came_from: Option<Arc<Mode>>,
    /// How often it has grown.
    joins: i32,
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
        let new = PassedBox::of(&entry, self.system, self.ceilings);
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
        let (bounds, signs) = (passed.bounds.clone(), passed.signs.clone());
        boxes.push(passed);
        let mut set = zonotope::of_box(&bounds);
        if self.system.slice.is_timeless && self.system.horizon.is_some() {
            set[0] = Interval::point(bounds[0].low).into();
        }
        Some(Entry {
            set,
            bounds,
            signs,
            constraints: Vec::new(),
            parameter_count: 0,
            is_cleared: false,
            age: 0,
            ..entry
        })
    }
}

impl PassedBox {
    fn of(entry: &Entry, system: &System, ceilings: &[f64]) -> Self {
        let capped = entry.bounds.iter().zip(&entry.mode.states).map(|(range, state)| {
            let ceiling = ceilings[state.index()];
            Interval::new(range.low.min(ceiling), range.high.min(ceiling))
        });
        let (mut bounds, mut signs): (Vec<_>, _) = (capped.collect(), entry.signs.clone());
        if system.slice.is_timeless && system.horizon.is_some() {
            // `time` is the first state variable, and its earliest value stands for all later ones.
            bounds[0] = Interval::new(entry.bounds[0].low, f64::INFINITY);
            let is_of_time =
                |observable: usize| matches!(entry.mode.atoms.observables[observable].state_terms(), Some([(0, _)]));
            let atoms = signs.iter_mut().zip(&entry.mode.atoms.list);
            atoms.filter(|(_, atom)| is_of_time(atom.observable)).for_each(|(signs, _)| *signs = Signs::ANY);
        }
        Self { bounds, signs, came_from: entry.came_from.clone(), joins: 0 }
    }

    fn has_origin_of(&self, other: &Self) -> bool {
        self.came_from.as_ref().map(Arc::as_ptr) == other.came_from.as_ref().map(Arc::as_ptr)
    }

    fn covers(&self, other: &Self) -> bool {
        (self.came_from.is_none() || self.has_origin_of(other))
            && self.bounds.iter().zip(&other.bounds).all(|(outer, &inner)| outer.contains(inner))
            && self.signs.iter().zip(&other.signs).all(|(&outer, inner)| inner.is_within(outer))
    }

    /// The widest gap between the boxes in any coordinate, as a share of their hull. Rounding makes no gap.
    fn gap(&self, other: &Self) -> f64 {
        let gap = |(a, b): (&Interval, &Interval)| {
            let (gap, hull) = ((a.low - b.high).max(b.low - a.high), a.hull(*b));
            if gap > 1e-9 * hull.magnitude() { gap / hull.width() } else { 0.0 }
        };
        self.bounds.iter().zip(&other.bounds).map(gap).fold(0.0, f64::max)
    }

    /// The hull, with room to spare on each side that moved. The room grows until the sides stay.
    fn joined(mut self, other: &Self, first_room: f64) -> Self {
        let share = (first_room * power_of_two(self.joins / 2)).min(1.0);
        for (own, other) in self.bounds.iter_mut().zip(&other.bounds) {
            let hull = own.hull(*other);
            let room = if hull.is_finite() { share * hull.width() + 1e-12 * hull.magnitude() + 1e-60 } else { 0.0 };
            let low = if hull.low < own.low { hull.low - room } else { hull.low };
            *own = Interval::new(low, if hull.high > own.high { hull.high + room } else { hull.high });
        }
        self.signs.iter_mut().zip(&other.signs).for_each(|(own, &other)| *own = *own | other);
        self.joins += 1;
        self
    }
}
