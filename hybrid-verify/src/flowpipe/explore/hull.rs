//! A box around entries of one mode, with their signs.

use std::sync::Arc;

use super::Entry;
use crate::flowpipe::function::Function;
use crate::flowpipe::numeric::{Form, Interval, power_of_two, zonotope};
use crate::flowpipe::system::{Mode, Signs, System};

#[derive(Clone)]
pub struct Hull {
    /// Of the states, and then of the mode's linear integrals. A value at a variable's ceiling stands for all that are
    /// higher.
    pub bounds: Vec<Interval>,
    pub signs: Vec<Signs>,
    came_from: Option<Arc<Mode>>,
    /// How often it has grown.
    joins: i32,
}

impl Hull {
    pub fn of(entry: &Entry, system: &System, ceilings: &[f64]) -> Self {
        let capped = entry.bounds.iter().zip(&entry.mode.states).map(|(range, state)| {
            let ceiling = ceilings[state.index()];
            Interval::new(range.low.min(ceiling), range.high.min(ceiling))
        });
        let mut bounds: Vec<_> = capped.chain(entry.levels()).collect();
        let mut signs = entry.signs.clone();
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

    /// All of its states, on the way that the given entry came by.
    pub fn entry(&self, like: Entry, system: &System) -> Entry {
        let (bounds, levels) = self.bounds.split_at(like.bounds.len());
        let mut set = zonotope::of_box(&self.bounds);
        // Each integral decides its last variable. A box alone would gain new levels at its corners, for ever.
        for (integral, level) in like.mode.linear_integrals().zip(set.split_off(bounds.len())) {
            let Function::Linear { terms, constant, .. } = integral else { continue };
            let Some((&(last, factor), others)) = terms.split_last() else { continue };
            let scale = factor.reciprocal();
            let others = others.iter().map(|&(state, factor)| (-factor * scale, &set[state]));
            set[last] = Form::combine(others.chain([(scale, &level)]), -*constant * scale);
        }
        if system.slice.is_timeless && system.horizon.is_some() {
            set[0] = Interval::point(self.bounds[0].low).into();
        }
        Entry {
            set,
            bounds: bounds.to_vec(),
            levels: Some(levels.to_vec()),
            signs: self.signs.clone(),
            constraints: Vec::new(),
            parameter_count: 0,
            is_cleared: false,
            age: 0,
            ..like
        }
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.bounds.iter().zip(&other.bounds).all(|(own, &other)| own.intersection(other).is_some())
    }

    pub fn has_origin_of(&self, other: &Self) -> bool {
        self.came_from.as_ref().map(Arc::as_ptr) == other.came_from.as_ref().map(Arc::as_ptr)
    }

    pub fn covers(&self, other: &Self) -> bool {
        (self.came_from.is_none() || self.has_origin_of(other))
            && self.bounds.iter().zip(&other.bounds).all(|(outer, &inner)| outer.contains(inner))
            && self.signs.iter().zip(&other.signs).all(|(&outer, inner)| inner.is_within(outer))
    }

    /// The widest gap between the boxes in any coordinate, as a share of their hull. Rounding makes no gap.
    pub fn gap(&self, other: &Self) -> f64 {
        let gap = |(a, b): (&Interval, &Interval)| {
            let gap = (a.low - b.high).max(b.low - a.high);
            let hull = a.hull(*b);
            if gap > 1e-9 * hull.magnitude() { gap / hull.width() } else { 0.0 }
        };
        self.bounds.iter().zip(&other.bounds).map(gap).fold(0.0, f64::max)
    }

    /// The hull, with room to spare on each side that moved. The room grows until the sides stay.
    pub fn joined(mut self, other: &Self, first_room: f64) -> Self {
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
