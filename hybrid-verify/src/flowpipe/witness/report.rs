//! Writes a confirmed run down, with each value that is not known exactly rounded.

use hybrid_core::Rational;
use hybrid_core::model::EdgeId;

use super::delay::Moment;
use super::state::{State, Value};
use crate::flowpipe::flow;
use crate::flowpipe::numeric::{Form, Interval, exact};
use crate::flowpipe::precision::Precision;
use crate::flowpipe::system::System;
use crate::limits::{Fallible, Meter};
use crate::run::{Counterexample, ExactState, Step, Transition};

/// How closely a rounded value is shown, relative to its size.
const RESOLUTION: f64 = 1e-9;

/// A curve is drawn through this many points in each step of its flow, until the run has this many values.
const POINTS_PER_STEP: f64 = 16.0;
const MOST_VALUES: usize = 1 << 20;

/// The states of a run, each with the step that leads to it.
pub struct Report {
    start: State,
    steps: Vec<Event>,
}

enum Event {
    Wait(Moment),
    Jump(Vec<EdgeId>, State),
}

impl Report {
    pub fn new(start: State) -> Self {
        Self { start, steps: Vec::new() }
    }

    pub fn wait(&mut self, moment: Moment) {
        self.push(Event::Wait(moment));
    }

    pub fn jump(&mut self, edges: Vec<EdgeId>, state: State) {
        self.push(Event::Jump(edges, state));
    }

    /// Only the last state needs its zonotope.
    fn push(&mut self, event: Event) {
        if let Some(Event::Wait(Moment { state, .. }) | Event::Jump(_, state)) = self.steps.last_mut() {
            state.set = Vec::new();
        }
        self.steps.push(event);
    }

    pub fn last(&self) -> &State {
        self.steps.last().map_or(&self.start, |(Event::Wait(Moment { state, .. }) | Event::Jump(_, state))| state)
    }

    pub fn finish(self, system: &System, meter: &mut Meter<'_>) -> Fallible<Counterexample> {
        let mut steps = Vec::new();
        let mut curves = Vec::new();
        let mut room = MOST_VALUES;
        let mut last = &self.start;
        let mut waited = Rational::ZERO;
        for event in &self.steps {
            let (transition, state, curve) = match event {
                Event::Jump(edges, state) => {
                    waited = Rational::ZERO;
                    (Transition::Jump(edges.clone()), state, Vec::new())
                }
                Event::Wait(Moment { state, elapsed }) => {
                    let mut leaving = last.clone();
                    let count = state.mode.states.len();
                    let elapsed = rounded(elapsed);
                    leaving.slots[count..].clone_from_slice(&state.slots[count..]);
                    let duration = &elapsed - &std::mem::replace(&mut waited, elapsed.clone());
                    let curve = meter
                        .without_allowance(|meter| curve(system, &leaving, duration.to_f64(), &mut room, meter))?;
                    (delay(shown(system, &leaving), &shown(system, state), duration), state, curve)
                }
            };
            steps.push(Step { transition, state: shown(system, state) });
            curves.push(curve);
            last = state;
        }
        Ok(Counterexample { start: shown(system, &self.start), steps, loop_start: None, curves: Some(curves) })
    }
}

/// The chord of a delay.
fn delay(departure: ExactState, end: &ExactState, duration: Rational) -> Transition {
    let half = Rational::new(1, 2).unwrap_or(Rational::ZERO);
    let values = departure.values.iter().zip(&end.values).map(|(from, to)| (from + to) * &half).collect();
    Transition::Delay { duration, departure: departure.into(), midway: ExactState { values, ..end.clone() }.into() }
}

/// The values of all variables along a delay with constant inputs, for plots. Empty if there is no room for them.
fn curve(
    system: &System,
    from: &State,
    duration: f64,
    room: &mut usize,
    meter: &mut Meter<'_>,
) -> Fallible<Vec<Vec<f64>>> {
    if *room == 0 {
        return Ok(Vec::new());
    }
    let mode = &from.mode;
    let slots = from.ranges();
    let mut points = Vec::new();
    let mut time = 0.0;
    let (states, inputs) = slots.split_at(mode.states.len());
    let states: Vec<Form> = states.iter().map(|&range| range.into()).collect();
    let mut flow = flow::of_point(mode, &states, Precision::coarsest(system.span()).until(duration));
    while let Some(segment) = flow.as_mut().map(|flow| flow.advance(inputs, meter)).transpose()?.flatten() {
        while time <= segment.time(1.0) {
            let Some(left) = room.checked_sub(mode.values.len()) else {
                *room = 0;
                return Ok(Vec::new());
            };
            let share = ((time - segment.start) / segment.length).clamp(0.0, 1.0);
            let slots = segment.slot_ranges(mode, share, share).unwrap_or_default();
            points.push(mode.values.iter().flatten().map(|value| value.range(&slots).middle()).collect());
            if time >= duration {
                return Ok(points);
            }
            (*room, time) = (left, duration.min(time + segment.length.min(duration) / POINTS_PER_STEP));
        }
    }
    Ok(Vec::new())
}

fn shown(system: &System, state: &State) -> ExactState {
    let ranges = state.ranges();
    let values = state.mode.values.iter().flatten().map(|function| {
        rounded(&Value::new(function.range(&ranges), function.compose(|slot| state.slots[slot].exact.as_ref())))
    });
    ExactState { model: system.model.clone(), locations: state.mode.key.locations.clone(), values: values.collect() }
}

fn rounded(value: &Value) -> Rational {
    value.constant().cloned().unwrap_or_else(|| plainest(value.range.widened(RESOLUTION * value.range.magnitude())))
}

/// A decimal with few digits, in the interval up to rounding.
pub fn plainest(range: Interval) -> Rational {
    if range.contains(Interval::ZERO) {
        return Rational::ZERO;
    }
    let mut decimals = (0..17).map(|digits| format!("{:.digits$e}", range.middle()));
    let fitting = decimals.find(|text| text.parse().is_ok_and(|value| range.contains(Interval::point(value))));
    fitting.and_then(|text| text.parse().ok()).unwrap_or_else(|| exact(range.middle()))
}
