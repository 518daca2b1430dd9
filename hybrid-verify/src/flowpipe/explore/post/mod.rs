//! The continuous post operator: follows one entry through its delay.
//!
//! `subdivide` cuts each segment of the flow into slabs as finely as the conditions ask for, and `intersect` tests a
//! slab against the invariant, the bad set and the guards.

mod intersect;
mod subdivide;

use std::sync::Arc;

use super::fit::Piece;
use super::{Dwell, Entry, Hit, Outcome, Recorder, level_set, window};
use crate::flowpipe::flow::{self, Segment, Slab};
use crate::flowpipe::function::Continuity;
use crate::flowpipe::numeric::{Form, Interval, zonotope};
use crate::flowpipe::precision::Precision;
use crate::flowpipe::system::{Condition, Mode, Signs, System};
use crate::limits::{Fallible, Meter};

/// Up to this size, all states are computed even if nothing asks for them, for the slopes of the observables.
const MOST_STATES_FOR_SLOPES: usize = 12;

/// A delay that a timer ends within this many first steps is not broken off.
const MOST_STEPS_TO_DEADLINE: f64 = 70.0;

/// When a delay is broken off, to go on from a new entry. Without a horizon it might not end otherwise.
#[derive(Clone, Copy, PartialEq)]
pub enum Pause {
    Never,
    AfterSomeSteps,
    /// After exactly this time.
    After(f64),
}

/// Why an entry could not be followed.
pub struct Obstacle {
    pub outcome: Outcome,
    /// No run through the entry is bad before this time.
    pub clear_until: f64,
}

pub struct ContinuousPost<'a> {
    system: &'a System,
    entry: &'a Entry,
    mode: &'a Mode,
    precision: Precision,
    recorder: Option<Recorder<'a>>,
    /// For each slot, its bounds at the entry for as long as they hold, and then the whole line. A variable that stays
    /// keeps them to the last bit, so that a state at rest is seen to be one.
    bounds: Vec<Interval>,
    /// The signs that follow from those bounds.
    bounded_signs: Vec<Signs>,
    /// The signs of the runs that go on, at the end of the last slab.
    carried: Vec<Signs>,
    /// The values of the unknowns that those runs can have.
    domain: Vec<Interval>,
    /// For each jump, the pieces since it became possible.
    windows: Vec<Vec<Piece>>,
    successors: Vec<Entry>,
    hit: Option<Hit>,
    hit_count: u32,
    /// Until this time into the delay, no run has jumped or is bad.
    quiet_until: f64,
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
        let bounds = [&entry.bounds[..], &mode.input_ranges].concat();
        Self {
            bounded_signs: mode.atoms.signs_in_box(&bounds),
            bounds,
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
            quiet_until: f64::INFINITY,
        }
    }

    /// The entries that follow.
    pub fn run(mut self, pause: Pause, meter: &mut Meter<'_>) -> Fallible<Result<Vec<Entry>, Obstacle>> {
        let instant = Segment::still(&self.entry.set, &self.mode.input_ranges).with_observables(self.mode);
        let ranges = instant.observable_ranges(self.mode, 0.0, 0.0);
        let signs = self.signs_within(&ranges).into_iter().zip(&self.entry.signs).map(|(a, &b)| a & b).collect();
        let goes_on = self.visit(Part { segment: &instant, from: 0.0, to: 0.0 }, &ranges, signs, meter)?;
        let lost = if goes_on && !self.is_settled(pause, meter)? { self.wait(pause, meter)? } else { None };
        let clear_until = self
            .entry
            .earliest_after(self.quiet_until.min(lost.as_ref().map_or(f64::INFINITY, |dwell| dwell.duration)));
        if let Some(outcome) =
            self.hit.take().map(|hit| Outcome::Hit(hit.into())).or(lost.map(|dwell| Outcome::Lost(dwell.into())))
        {
            return Ok(Err(Obstacle { outcome, clear_until }));
        }
        (0..self.mode.jumps.len()).try_for_each(|jump| self.close(jump, meter))?;
        Ok(Ok(self.successors))
    }

    /// Whether the rest of the delay is shown to be of no consequence without following it.
    fn is_settled(&self, pause: Pause, meter: &mut Meter<'_>) -> Fallible<bool> {
        if self.recorder.is_some() || !self.mode.jumps.is_empty() {
            return Ok(false);
        }
        let has_just_begun = self.entry.path.as_ref().is_none_or(|dwell| dwell.jump.is_some());
        let is_endless = pause != Pause::Never;
        Ok(self.mode.is_final(&self.entry.bounds)
            || is_endless && has_just_begun && level_set::is_clear(self.entry, self.precision, meter)?)
    }

    /// Lets time pass. Returns where the enclosure was lost, if it was.
    fn wait(&mut self, pause: Pause, meter: &mut Meter<'_>) -> Fallible<Option<Dwell>> {
        let mode = self.mode;
        let mut driving = mode.inputs.iter().enumerate().filter(|&(input, _)| mode.is_driven_by(input));
        driving.try_for_each(|(_, input)| input.require_bounds(self.system.network()))?;
        let is_small = mode.states.len() <= MOST_STATES_FOR_SLOPES;
        let needs_states = is_small || pause != Pause::Never || self.recorder.is_some() || !mode.jumps.is_empty();
        // Steps that are fitted to a deadline do not meet the time of a pause, so a delay has only one of the two.
        let deadline = mode.deadline(&self.entry.bounds);
        let pauses_first = matches!(pause, Pause::After(duration) if duration < 2.0 * deadline);
        let precision = if pauses_first { self.precision } else { self.precision.until(deadline) };
        let Some(mut flow) = flow::of_set(mode, &self.entry.set, precision, needs_states) else { return Ok(None) };
        let first_pause = if deadline <= MOST_STEPS_TO_DEADLINE * flow.step() { 2.0 * deadline } else { 0.0 };
        let most_steps = precision.steps_before_pause(mode.is_driven());
        for (bounds, _) in
            self.bounds.iter_mut().zip(mode.still_from(&self.entry.bounds)).filter(|(_, is_still)| !is_still)
        {
            *bounds = Interval::ENTIRE;
        }
        for state in mode.radicands() {
            self.bounds[state] = self.bounds[state].narrowed(Interval::NOT_NEGATIVE);
        }
        self.bounded_signs = mode.atoms.signs_in_box(&self.bounds);
        let mut last: Option<Segment> = None;
        for steps in 1.. {
            let Some(segment) = flow.advance(&mode.input_ranges, meter)? else {
                return Ok(Some(self.lost_after(last)));
            };
            let segment = segment.with_observables(mode);
            let stop = match pause {
                Pause::After(duration) if duration <= segment.time(1.0) => match segment.share_at(duration) {
                    None => return Ok(Some(self.lost_after(last))),
                    share => share,
                },
                Pause::AfterSomeSteps if steps >= most_steps && segment.start >= first_pause => Some(1.0),
                _ => None,
            };
            if !self.cover(Part { segment: &segment, from: 0.0, to: stop.unwrap_or(1.0) }, meter)? {
                break;
            }
            if let Some(share) = stop {
                self.pause(&segment, share);
                break;
            }
            last = Some(segment);
        }
        Ok(None)
    }

    fn lost_after(&self, last: Option<Segment>) -> Dwell {
        let Some(segment) = last else { return self.entry.dwell(0.0, None, self.entry.bounds.clone()) };
        self.entry.dwell(segment.time(1.0), None, self.slot_ranges(Part { segment: &segment, from: 1.0, to: 1.0 }))
    }

    fn pause(&mut self, last: &Segment, share: f64) {
        let domain = &self.domain[Slab::offset(self.mode)..];
        let mut set: Vec<Form> = last.at(share).iter().map(|form| form.restricted(domain)).collect();
        let ranges = self.slot_ranges(Part { segment: last, from: share, to: share });
        let bounds: Vec<Interval> = set.iter().zip(ranges).map(|(form, range)| range.narrowed(form.range())).collect();
        window::tidy(&mut set, self.entry.parameter_count, self.precision);
        let sign = |(atom, &signs): (usize, &Signs)| if self.may_leap(atom) { Signs::ANY } else { signs };
        self.successors.push(Entry {
            constraints: window::sides(&set, &bounds, 0.001).take(window::MOST_CUTS).collect(),
            set,
            bounds,
            signs: self.carried.iter().enumerate().map(sign).collect(),
            mode: self.entry.mode.clone(),
            levels: Some(self.entry.levels()),
            came_from: None,
            age: self.entry.age + 1,
            path: Some(Arc::new(self.entry.dwell(last.time(share), None, Vec::new()))),
            earliest: self.entry.earliest_after(last.time(share)),
            ..*self.entry
        });
    }

    fn slot_ranges(&self, Part { segment, from, to }: Part<'_>) -> Vec<Interval> {
        let ranges = segment.slot_ranges(self.mode, from, to).unwrap_or_default();
        ranges.into_iter().zip(&self.bounds).map(|(range, &bounds)| range.narrowed(bounds)).collect()
    }

    /// The signs of the atoms, where the observables are within these ranges.
    fn signs_within(&self, ranges: &[Interval]) -> Vec<Signs> {
        self.mode.atoms.signs(ranges).into_iter().zip(&self.bounded_signs).map(|(a, &b)| a & b).collect()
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
