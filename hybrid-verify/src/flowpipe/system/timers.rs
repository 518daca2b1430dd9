//! Comparisons of quantities that move at a constant rate, such as a clock with its period.

use hybrid_core::model::VarId;

use super::{Mode, Signs};
use crate::flowpipe::numeric::Interval;

/// It only guides the choice of steps, so nothing here is rounded outwards.
pub struct Timer {
    pub atom: usize,
    rate: f64,
    /// Whether no delay goes beyond its level.
    ends_delay: bool,
}

impl Mode {
    pub fn timers(&self) -> &[Timer] {
        self.timers.get_or_init(|| (0..self.atoms.list.len()).filter_map(|atom| self.timer(atom)).collect())
    }

    fn timer(&self, index: usize) -> Option<Timer> {
        let atom = &self.atoms.list[index];
        let observable = &self.atoms.observables[atom.observable];
        let rate = self.constant_slope(atom.observable).filter(|rate| !rate.is_zero())?.to_f64();
        let mut beyond = vec![Signs::ANY; self.atoms.list.len()];
        for &other in &observable.atoms {
            beyond[other] = Signs::of(&atom.level, &self.atoms.list[other].level);
        }
        beyond[index] = if rate > 0.0 { Signs::POSITIVE } else { Signs::NEGATIVE };
        let is_time = matches!(observable.state_terms(), Some(&[(slot, _)]) if self.states[slot] == VarId::TIME);
        let is_wall = self.staying.narrow(self.invariant.narrow(vec![beyond])).is_empty();
        Some(Timer { atom: index, rate, ends_delay: is_wall && !is_time && !self.jumps.is_empty() })
    }

    /// About the longest delay from this box of the states that the timers allow.
    pub fn deadline(&self, states: &[Interval]) -> f64 {
        let left = |timer: &Timer| {
            let atom = &self.atoms.list[timer.atom];
            let value = self.atoms.observables[atom.observable].function.range(states);
            (atom.enclosure.middle() - if timer.rate > 0.0 { value.low } else { value.high }) / timer.rate
        };
        let ending = self.timers().iter().filter(|timer| timer.ends_delay);
        ending.map(left).filter(|&left| left > 0.0).fold(f64::INFINITY, f64::min)
    }
}
