//! A flow at the edge of the domain of a square root, as in a tank that runs empty.
//!
//! No Taylor series exists there. Each side of a box moves by the rates near that side alone, which needs no derivative
//! (Walter 1970). No time passes where a rate has no value, so a variable under a root is never negative in a delay.

use super::TaylorFlow;
use crate::flowpipe::flow::{Curve, Flow, Segment};
use crate::flowpipe::function::Tape;
use crate::flowpipe::numeric::{Form, Interval};
use crate::flowpipe::system::{Mode, Signs};
use crate::limits::{Fallible, Meter};

const MOST_GUESSES: usize = 8;
/// The method is of first order, so its steps are this much shorter than the longest Taylor step.
const STEPS_PER_TAYLOR_STEP: f64 = 32.0;

/// A Taylor model swells once a radicand may be this small a share of its largest value.
const NEAR_THE_EDGE: f64 = 1.0 / 16.0;

/// It takes Taylor steps until they fail or come near the edge, and boxes from then on.
pub struct EdgeFlow<'a> {
    mode: &'a Mode,
    tape: &'a Tape,
    taylor: Option<TaylorFlow<'a>>,
    /// The states under a root.
    radicands: Vec<usize>,
    states: Vec<Interval>,
    time: f64,
    step: f64,
}

impl<'a> EdgeFlow<'a> {
    pub fn new(mode: &'a Mode, tape: &'a Tape, set: &[Form], taylor: TaylorFlow<'a>) -> Self {
        Self {
            mode,
            tape,
            radicands: mode.radicands(),
            states: set.iter().map(Form::range).collect(),
            time: 0.0,
            step: taylor.step() / STEPS_PER_TAYLOR_STEP,
            taylor: Some(taylor),
        }
    }

    fn in_domain(&self, mut states: Vec<Interval>) -> Vec<Interval> {
        self.radicands.iter().for_each(|&state| states[state] = states[state].narrowed(Interval::NOT_NEGATIVE));
        states
    }

    /// A box that no solution leaves in one step.
    fn enclosure(&self, inputs: &[Interval]) -> Option<Vec<Interval>> {
        let mut trial = self.states.clone();
        for _ in 0..MOST_GUESSES {
            let rates = self.tape.evaluate_in_domain(&[&trial, inputs].concat());
            let moved =
                self.states.iter().zip(rates).map(|(&start, rate)| start + Interval::new(0.0, self.step) * rate);
            let moved: Vec<Interval> = moved.collect();
            if trial.iter().zip(&moved).all(|(outer, inner)| outer.low < inner.low && inner.high < outer.high) {
                return Some(moved);
            }
            let roomy = |(moved, start): (&Interval, &Interval)| {
                moved.widened((moved.width() - start.width()).abs() + 1e-14 * moved.magnitude() + 1e-140)
            };
            trial = moved.iter().zip(&self.states).map(roomy).collect();
        }
        None
    }

    /// The rate of a state while it is in this range, and the other slots in the box.
    fn rate(&self, slots: &[Interval], state: usize, range: Interval) -> Interval {
        let mut slots = slots.to_vec();
        slots[state] = range;
        self.tape.evaluate_in_domain(&slots)[state]
    }

    /// An upper bound on the state, or else on its negation, after one step. For any `level`, a solution that ends beyond it has been beyond
    /// it since the start, or since it was last there.
    fn bound(&self, slots: &[Interval], state: usize, is_upper: bool) -> f64 {
        let turned = |range: Interval| if is_upper { range } else { -range };
        let step = Interval::point(self.step);
        let outwards =
            |from: f64, to: f64| Interval::point(turned(self.rate(slots, state, turned(Interval::new(from, to)))).high);
        let start = turned(self.states[state]).high;
        let level = start + self.step * outwards(start, start).high.min(0.0);
        let rate = outwards(level, turned(slots[state]).high.max(level));
        let since_start = Interval::point(start) + step * rate;
        let since_level = Interval::point(level) + step * rate.hull(Interval::ZERO);
        since_start.hull(since_level).high
    }

    /// Whether a run can reach the edge without being pushed over it. If not, its time would stop there unnoticed.
    fn keeps_to_domain(&self, slots: &[Interval]) -> bool {
        let cases =
            self.mode.arriving.narrow(self.mode.invariant.narrow(vec![vec![Signs::ANY; self.mode.atoms.list.len()]]));
        self.radicands.iter().all(|&state| {
            cases.iter().all(|signs| self.mode.atoms.confined(slots, signs)[state].low >= 0.0)
                || self.rate(slots, state, Interval::ZERO).low >= -1e-100
        })
    }
}

impl Flow for EdgeFlow<'_> {
    fn step(&self) -> f64 {
        self.taylor.as_ref().map_or(self.step, Flow::step)
    }

    fn advance(&mut self, inputs: &[Interval], meter: &mut Meter<'_>) -> Fallible<Option<Segment>> {
        if let Some(segment) = self.taylor.as_mut().map(|taylor| taylor.advance(inputs, meter)).transpose()?.flatten() {
            let end: Vec<Interval> = segment.at(1.0).iter().map(Form::range).collect();
            if self.radicands.iter().all(|&state| end[state].low > NEAR_THE_EDGE * end[state].high) {
                self.states = end;
                self.time = segment.time(1.0);
                return Ok(Some(segment));
            }
        }
        self.taylor = None;
        meter.charge(20 * (MOST_GUESSES + 4 * self.states.len()) * self.tape.cost(1))?;
        self.states = self.in_domain(self.states.clone());
        let end = Interval::point(self.time) + Interval::point(self.step);
        let Some(enclosure) = self.enclosure(inputs).filter(|_| end.width() == 0.0) else { return Ok(None) };
        let slots = [&enclosure, inputs].concat();
        if !self.keeps_to_domain(&slots) {
            return Ok(None);
        }
        let after = |state: usize| Interval::new(-self.bound(&slots, state, false), self.bound(&slots, state, true));
        let after: Vec<Interval> = (0..self.states.len()).map(after).collect();
        // The same argument bounds each earlier instant of the step by the start or by the end.
        let during = self.in_domain(self.states.iter().zip(&after).map(|(start, &end)| start.hull(end)).collect());
        let curves = during.into_iter().map(|range| Curve::new(vec![range.into()])).collect();
        let segment = Segment::of_states(self.time, self.step, curves, inputs);
        self.states = after;
        self.time = end.high;
        Ok(segment.is_finite().then_some(segment))
    }
}
