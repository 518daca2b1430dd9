//! An enclosure of all solutions over one step.

use super::Curve;
use crate::flowpipe::numeric::{Form, Interval, exact};
use crate::flowpipe::system::{Mode, Observable};

pub struct Segment {
    /// The time since the flow began.
    pub start: f64,
    pub length: f64,
    /// One for each state variable, or none if the observables all have their own.
    pub(super) states: Vec<Curve>,
    /// An observable without a curve is computed from the slots.
    pub(super) observables: Vec<Option<Curve>>,
    pub(super) inputs: Vec<Interval>,
}

/// A part of a segment, as a zonotope. Its unknowns are the time, one for each slot, and then those of the flow.
pub struct Slab {
    /// Empty if the segment has only observables.
    pub slots: Vec<Form>,
    pub observables: Vec<Form>,
}

impl Slab {
    /// The position of the flow's first unknown.
    pub fn offset(mode: &Mode) -> usize {
        1 + mode.states.len() + mode.inputs.len()
    }
}

impl Segment {
    /// A set at one instant.
    pub fn still(set: &[Form], inputs: &[Interval]) -> Self {
        Self::of_states(0.0, 0.0, set.iter().map(|form| Curve::new(vec![form.clone()])).collect(), inputs)
    }

    pub(super) fn of_states(start: f64, length: f64, states: Vec<Curve>, inputs: &[Interval]) -> Self {
        Self { start, length, states, observables: Vec::new(), inputs: inputs.to_vec() }
    }

    /// Gives a curve to each linear observable of the states, which makes their ranges tight and quick.
    pub fn with_observables(mut self, mode: &Mode) -> Self {
        if self.observables.is_empty() {
            let curve = |observable: &Observable| Some(Curve::combine(observable.state_terms()?, &self.states));
            self.observables = mode.atoms.observables.iter().map(curve).collect();
        }
        self
    }

    pub fn time(&self, tau: f64) -> f64 {
        self.start + tau * self.length
    }

    pub fn is_finite(&self) -> bool {
        self.states.iter().chain(self.observables.iter().flatten()).all(Curve::is_finite)
    }

    /// The work of finding the ranges of the observables.
    pub fn observable_cost(&self) -> usize {
        let cost = |curve: &Option<Curve>| curve.as_ref().map_or_else(|| self.slab_cost(), Curve::cost);
        200 + 3 * self.observables.iter().map(cost).sum::<usize>()
    }

    pub fn slab_cost(&self) -> usize {
        200 + 6 * self.states.iter().map(Curve::cost).sum::<usize>()
    }

    /// The box of the slots between two shares of the segment, if it has the states.
    pub fn slot_ranges(&self, mode: &Mode, from: f64, to: f64) -> Option<Vec<Interval>> {
        let states = self.states.iter().map(|curve| curve.range(from, to));
        (self.states.len() == mode.states.len()).then(|| states.chain(self.inputs.iter().copied()).collect())
    }

    pub fn observable_range(&self, mode: &Mode, observable: usize, from: f64, to: f64) -> Interval {
        if let Some(Some(curve)) = self.observables.get(observable) {
            return curve.range(from, to);
        }
        let function = &mode.atoms.observables[observable].function;
        let Some(ranges) = self.slot_ranges(mode, from, to) else { return Interval::ENTIRE };
        let plain = function.range(&ranges);
        plain.narrowed(function.image(&self.slots(mode, from, to)).range())
    }

    pub fn observable_ranges(&self, mode: &Mode, from: f64, to: f64) -> Vec<Interval> {
        (0..mode.atoms.observables.len()).map(|observable| self.observable_range(mode, observable, from, to)).collect()
    }

    pub fn slab(&self, mode: &Mode, from: f64, to: f64) -> Slab {
        if self.states.len() < mode.states.len() {
            let form = |curve: &Option<Curve>| match curve {
                Some(curve) => timed(curve, from, to, Slab::offset(mode)),
                None => Interval::ENTIRE.into(),
            };
            return Slab { slots: Vec::new(), observables: self.observables.iter().map(form).collect() };
        }
        let slots = self.slots(mode, from, to);
        Slab {
            observables: mode.atoms.observables.iter().map(|observable| observable.function.image(&slots)).collect(),
            slots,
        }
    }

    /// The states at one share, with the unknowns of the flow alone.
    pub fn at(&self, share: f64) -> Vec<Form> {
        self.states.iter().map(|curve| curve.chord(share, share).0).collect()
    }

    /// The share at exactly this time, if a float is that.
    pub fn share_at(&self, time: f64) -> Option<f64> {
        let share = (time - self.start) / self.length;
        (share > 0.0 && share <= 1.0 && exact(self.start) + exact(share) * exact(self.length) == exact(time))
            .then_some(share)
    }

    pub(super) fn slots(&self, mode: &Mode, from: f64, to: f64) -> Vec<Form> {
        let states = self.states.iter().enumerate().map(|(index, curve)| {
            let mut form = timed(curve, from, to, Slab::offset(mode));
            form.weights[1 + index] = std::mem::take(&mut form.radius);
            form
        });
        let inputs =
            (1 + self.states.len()..).zip(&self.inputs).map(|(position, &range)| Form::spanning(range, position));
        states.chain(inputs).collect()
    }
}

fn timed(curve: &Curve, from: f64, to: f64, offset: usize) -> Form {
    let (form, velocity) = curve.chord(from, to);
    let mut form = form.shifted(offset);
    form.weights[0] = velocity;
    form
}
