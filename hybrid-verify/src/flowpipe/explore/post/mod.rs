//! The continuous post operator: follows one entry through its delay.
//!
//! `subdivide` cuts each segment of the flow into slabs as finely as the conditions ask for, and `intersect` tests a
//! slab against the invariant, the bad set and the guards.

mod intersect;
mod subdivide;

use std::sync::Arc;

use super::fit::Piece;
use super::{Entry, Hit, Outcome, Recorder, window};
use crate::flowpipe::flow::{self, Segment, Slab};
use crate::flowpipe::function::Continuity;
use crate::flowpipe::numeric::{Form, Interval, zonotope};
use crate::flowpipe::precision::Precision;
use crate::flowpipe::system::{Condition, Mode, Signs, System};
use crate::limits::{Fallible, Meter};

/// Up to this size, all states are computed even if nothing asks for them, for the slopes of the observables.
const MOST_STATES_FOR_SLOPES: usize = 12;

pub struct ContinuousPost<'a> {
    system: &'a System,
    entry: &'a Entry,
    mode: &'a Mode,
    precision: Precision,
    recorder: Option<Recorder<'a>>,
    /// The signs of the runs that go on, at the end of the last slab.
    carried: Vec<Signs>,
    /// The values of the unknowns that those runs can have.
    domain: Vec<Interval>,
    /// For each jump, the pieces since it became possible.
    windows: Vec<Vec<Piece>>,
    successors: Vec<Entry>,
    hit: Option<Hit>,
    hit_count: u32,
}

/// A part of a segment, without its first instant unless that is all of it.
#[derive(Clone, Copy)]
struct Part<'a> {
    segment: &'a Segment,
    from: f64,
    to: f64,
}

impl<'a> ContinuousPost<'a> {
    pub fn new(system: &'a System, entry: &'a Entry, precision: Precision, recorder: Option<Recorder<'a>>) -> Self {
        let mode = &*entry.mode;
        Self {
            system,
            entry,
            mode,
            precision,
            recorder,
            carried: entry.signs.clone(),
            domain: vec![Interval::UNIT; Slab::offset(mode) + zonotope::generator_count(&entry.set)],
            windows: mode.jumps.iter().map(|_| Vec::new()).collect(),
            successors: Vec::new(),
            hit: None,
            hit_count: 0,
        }
    }

    /// The entries that follow. A delay that `is_endless` is broken off after a while, and goes on from a new entry.
    pub fn run(mut self, is_endless: bool, meter: &mut Meter<'_>) -> Fallible<Result<Vec<Entry>, Outcome>> {
        let mode = self.mode;
        let entry = self.entry;
        let instant = Segment::still(&entry.set, &mode.input_ranges).with_observables(mode);
        let ranges = instant.observable_ranges(mode, 0.0, 0.0);
        let signs: Vec<Signs> = mode.atoms.signs(&ranges).into_iter().zip(&entry.signs).map(|(a, &b)| a & b).collect();
        let mut goes_on = self.visit(Part { segment: &instant, from: 0.0, to: 0.0 }, &ranges, signs, meter)?;

        let mut driving = mode.inputs.iter().enumerate().filter(|&(input, _)| goes_on && mode.is_driven_by(input));
        driving.try_for_each(|(_, input)| input.require_bounds(self.system.network()))?;
        let is_small = mode.states.len() <= MOST_STATES_FOR_SLOPES;
        let needs_states = is_small || is_endless || self.recorder.is_some() || !mode.jumps.is_empty();
        let (mut flow, mut steps) = (flow::of_set(mode, &entry.set, self.precision, needs_states), 0u64);
        let mut time = 0.0;
        while let Some(flow) = flow.as_mut().filter(|_| goes_on) {
            let Some(segment) = flow.advance(&mode.input_ranges, meter)? else {
                return Ok(Err(self
                    .hit
                    .map_or(Outcome::Lost(entry.dwell(time, None).into()), |it| Outcome::Hit(it.into()))));
            };
            let segment = segment.with_observables(mode);
            goes_on = self.cover(Part { segment: &segment, from: 0.0, to: 1.0 }, 0, meter)?;
            (time, steps) = (segment.time(1.0), steps + 1);
            if goes_on && is_endless && self.hit.is_none() && steps >= self.precision.steps_before_pause() {
                self.pause(&segment);
                break;
            }
        }
        if let Some(hit) = self.hit {
            return Ok(Err(Outcome::Hit(hit.into())));
        }
        (0..mode.jumps.len()).try_for_each(|jump| self.close(jump, meter))?;
        Ok(Ok(self.successors))
    }

    fn pause(&mut self, last: &Segment) {
        let domain = &self.domain[Slab::offset(self.mode)..];
        let mut set: Vec<Form> = last.end().iter().map(|form| form.restricted(domain)).collect();
        let ranges = last.slot_ranges(self.mode, 1.0, 1.0).unwrap_or_default();
        let bounds = set.iter().zip(ranges).map(|(form, it)| it.intersection(form.range()).unwrap_or(it)).collect();
        window::tidy(&mut set, self.entry.parameter_count, self.precision);
        let sign = |(atom, &signs): (usize, &Signs)| if self.may_leap(atom) { Signs::ANY } else { signs };
        self.successors.push(Entry {
            set,
            bounds,
            signs: self.carried.iter().enumerate().map(sign).collect(),
            mode: self.entry.mode.clone(),
            constraints: Vec::new(),
            came_from: None,
            age: self.entry.age + 1,
            path: Some(Arc::new(self.entry.dwell(last.time(1.0), None))),
            ..*self.entry
        });
    }

    /// The bad set and the guards.
    fn conditions(&self) -> impl Iterator<Item = &'a Condition> {
        let bad = Some(&self.mode.bad).filter(|_| !self.entry.is_cleared);
        self.mode.jumps.iter().map(|jump| &jump.condition).chain(bad)
    }

    fn may_leap(&self, atom: usize) -> bool {
        self.mode.atoms.continuity(atom) == Continuity::MayLeap
    }
}
