//! A flow that is affine but for parameters in a range, by conservative linearization (Althoff, Stursberg and Buss 2008).
//!
//! The parameters are fixed at their middles, and what that changes in each rate becomes an input. Its bounds are guessed
//! for a few steps. They hold if the enclosure under them keeps strictly inside them, since no solution can then be
//! the first to leave.

use std::collections::VecDeque;

use hybrid_core::Rational;
use hybrid_core::expr::LinearForm;

use super::SetFlow;
use crate::flowpipe::affine::Affine;
use crate::flowpipe::flow::{Flow, Segment};
use crate::flowpipe::function::{Function, slot};
use crate::flowpipe::numeric::{Form, Interval, exact, zonotope};
use crate::flowpipe::precision::Precision;
use crate::flowpipe::system::Mode;
use crate::limits::{Fallible, Meter};

const STEPS_PER_GUESS: usize = 3;
const MOST_GUESSES: usize = 6;
/// The room in a guess, as a share of its width.
const ROOM: f64 = 1.0 / 16.0;

pub struct UncertainFlow<'a> {
    mode: &'a Mode,
    /// Its inputs are the mode's, and then the errors.
    affine: Affine,
    /// Each state whose rate has an error, with the rate without it.
    linearized: Vec<(usize, Function)>,
    precision: Precision,
    /// The states at `time`. The first `pinned` generators are those of the start.
    set: Vec<Form>,
    pinned: usize,
    time: f64,
    errors: Vec<Interval>,
    ready: VecDeque<Segment>,
}

impl<'a> UncertainFlow<'a> {
    /// `None` unless the flow is of this kind.
    pub fn new(mode: &'a Mode, set: &[Form], precision: Precision) -> Option<Self> {
        set.iter().all(Form::is_finite).then_some(())?;
        let mut rates = mode.rates.clone();
        let mut linearized = Vec::new();
        for (state, rate) in rates.iter_mut().enumerate().filter(|(_, rate)| rate.as_linear().is_none()) {
            let fixed = mode.rate_at(state, &|parameter| exact(set[parameter].center))?;
            let error = slot(set.len() + mode.inputs.len() + linearized.len());
            *rate = fixed.plus(&LinearForm::new([(error, Rational::ONE)], Rational::ZERO)).into();
            linearized.push((state, fixed.into()));
        }
        let mut flow = Self {
            mode,
            affine: Affine::new(&rates, mode.inputs.len() + linearized.len())?,
            linearized,
            precision: precision.linearized(),
            set: set.to_vec(),
            pinned: zonotope::generator_count(set),
            time: 0.0,
            errors: Vec::new(),
            ready: VecDeque::new(),
        };
        flow.errors = flow.errors_on(&Segment::still(set, &mode.input_ranges));
        Some(flow)
    }

    fn errors_on(&self, segment: &Segment) -> Vec<Interval> {
        let slots = segment.slots(self.mode, 0.0, 1.0);
        let error = |(state, fixed): &(usize, Function)| {
            let terms =
                [(Interval::ONE, &self.mode.rates[*state].image(&slots)), (-Interval::ONE, &fixed.image(&slots))];
            Form::combine(terms, Interval::ZERO).range()
        };
        self.linearized.iter().map(error).collect()
    }

    /// The next few segments, or none if no guess holds.
    fn enclose(&mut self, inputs: &[Interval], meter: &mut Meter<'_>) -> Fallible<VecDeque<Segment>> {
        for _ in 0..MOST_GUESSES {
            let roomy = |error: &Interval| error.widened(ROOM * error.width() + 1e-9 * error.magnitude() + 1e-100);
            let guess: Vec<Interval> = self.errors.iter().map(roomy).collect();
            let mut flow =
                SetFlow::new(&self.affine, self.mode, &self.set, &[inputs, &guess].concat(), self.precision, true);
            let mut segments = VecDeque::new();
            let mut errors: Vec<Interval> = Vec::new();
            for _ in 0..STEPS_PER_GUESS {
                let Some(mut segment) = flow.advance(inputs, meter)? else { return Ok(VecDeque::new()) };
                meter.charge(4 * segment.slab_cost())?;
                let found = self.errors_on(&segment).into_iter().enumerate();
                errors =
                    found.map(|(index, error)| errors.get(index).map_or(error, |known| known.hull(error))).collect();
                segment.start += self.time;
                segments.push_back(segment);
            }
            let holds =
                guess.iter().zip(&errors).all(|(guess, error)| guess.low < error.low && error.high < guess.high);
            self.errors = errors;
            if holds {
                return Ok(segments);
            }
        }
        Ok(VecDeque::new())
    }
}

impl Flow for UncertainFlow<'_> {
    fn step(&self) -> f64 {
        self.affine.step(self.precision, true)
    }

    fn advance(&mut self, inputs: &[Interval], meter: &mut Meter<'_>) -> Fallible<Option<Segment>> {
        if self.ready.is_empty() {
            self.ready = self.enclose(inputs, meter)?;
            if let Some(last) = self.ready.back() {
                self.time = last.time(1.0);
                self.set = last.at(1.0);
                zonotope::reduce(
                    &mut self.set,
                    self.pinned,
                    self.precision.most_generators(self.mode.states.len()) / 2,
                );
                zonotope::absorb_radii(&mut self.set);
            }
        }
        Ok(self.ready.pop_front())
    }
}
