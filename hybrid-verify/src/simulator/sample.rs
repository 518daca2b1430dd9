//! A run as a stream of rows.

use std::ops::ControlFlow;

use hybrid_core::model::{LocationId, Network};
use hybrid_core::{Model, ModelError, Rational};

use super::Ending;
use super::deadline::Deadline;
use super::engine::{Event, Moment, Observer};
use super::flow::Tracks;
use super::numeric::Instant;

/// Without an interval, the run is cut into this many.
const DEFAULT_INTERVALS: f64 = 1000.0;
/// More rows than this are taken for a mistake in the interval.
const MAX_INTERVALS: f64 = 1e12;

/// What a trace can be written from: a [`Run`](super::Run), or a [`Simulation`](super::Simulation), which is then
/// run in constant memory. It cannot be implemented outside this crate.
pub trait Trajectory {
    #[doc(hidden)]
    fn simulated_model(&self) -> Result<&Model, ModelError>;

    /// After a break, `visit` is not called again.
    #[doc(hidden)]
    fn sample(
        &self,
        interval: Option<f64>,
        visit: &mut dyn FnMut(&Sample<'_>) -> ControlFlow<()>,
    ) -> Result<Ending, ModelError>;
}

/// One row of a trace.
pub struct Sample<'a> {
    /// Why the row is there.
    pub event: Event<'a>,
    /// For each component.
    pub locations: &'a [LocationId],
    /// For each variable, with the time first.
    pub values: &'a [f64],
}

/// The multiples of an interval.
pub(super) struct Ticks {
    /// The interval as a fraction, so that the third multiple of 0.1 is 0.3.
    fraction: (f64, f64),
    passed: u64,
}

impl Ticks {
    pub fn new(interval: Option<f64>, horizon: f64) -> Result<Self, ModelError> {
        let (length, parts) = match interval {
            Some(it) if it.is_finite() && it > 0.0 && horizon / it <= MAX_INTERVALS => (it, 1.0),
            Some(it) => {
                let rule = format!("must be finite, above zero, and give at most {MAX_INTERVALS:e} rows");
                return Err(ModelError::new(format!("the interval between samples is {it:?}, and {rule}")));
            }
            None => (if horizon > 0.0 { horizon } else { 1.0 }, DEFAULT_INTERVALS),
        };
        let decimal = Rational::from_f64(length)
            .map(|number| number.denominator().to_f64().value())
            .filter(|&number| number < 1e15);
        let fraction = decimal.map_or((length, parts), |scale| ((length * scale).round(), scale * parts));
        Ok(Self { fraction, passed: 0 })
    }

    fn upcoming(&self) -> f64 {
        self.passed as f64 * self.fraction.0 / self.fraction.1
    }

    /// Takes the next tick if it is clearly before the time.
    pub fn next_before(&mut self, time: f64) -> Option<f64> {
        let tick = self.upcoming();
        (tick < time * (1.0 - 1e-11)).then(|| self.passed += 1).map(|()| tick)
    }

    /// Drops the tick that a row at this time stands for.
    pub fn pass(&mut self, time: f64) {
        self.passed += u64::from(self.upcoming() <= time * (1.0 + 1e-11));
    }
}

/// Streams the run that it observes.
pub(super) struct Sampler<'a> {
    ticks: Ticks,
    deadline: Deadline,
    outlasts_reader: bool,
    values: Vec<f64>,
    /// Whether the values are those of the next tick.
    is_prepared: bool,
    /// The tick at which the deadline passed, in the middle of a step.
    cut: Option<Instant>,
    visit: &'a mut dyn FnMut(&Sample<'_>) -> ControlFlow<()>,
    flow: ControlFlow<()>,
}

impl<'a> Sampler<'a> {
    pub fn new(
        network: &Network,
        ticks: Ticks,
        deadline: Deadline,
        outlasts_reader: bool,
        visit: &'a mut dyn FnMut(&Sample<'_>) -> ControlFlow<()>,
    ) -> Self {
        let values = vec![0.0; network.variables.len()];
        let flow = ControlFlow::Continue(());
        Self { ticks, deadline, outlasts_reader, values, is_prepared: false, cut: None, visit, flow }
    }

    fn read(&mut self, time: Instant, tracks: &Tracks) {
        for (variable, value) in self.values.iter_mut().enumerate() {
            *value = tracks.all()[variable].value_at(time);
        }
        self.values[0] = time.get();
    }

    fn emit(&mut self, event: Event<'_>, locations: &[LocationId]) {
        self.flow = (self.visit)(&Sample { event, locations, values: &self.values });
        self.is_prepared = false;
    }

    fn pass_time(&mut self, end: f64, tracks: &Tracks, locations: &[LocationId]) -> ControlFlow<Ending> {
        while self.flow.is_continue() && self.ticks.upcoming() < end {
            let tick = Instant::at(self.ticks.upcoming());
            if !self.is_prepared {
                self.read(tick, tracks);
            }
            // A tick near the end waits, since an event may stand for it. Later steps would not reach back to it.
            self.is_prepared = true;
            if self.ticks.next_before(end).is_none() {
                break;
            }
            if self.deadline.has_passed() {
                self.cut = Some(tick);
                return ControlFlow::Break(Ending::Timeout);
            }
            self.emit(Event::Tick, locations);
        }
        ControlFlow::Continue(())
    }
}

impl Observer for Sampler<'_> {
    fn observe(&mut self, moment: Moment<'_>, tracks: &Tracks, locations: &[LocationId]) -> ControlFlow<Ending> {
        match moment {
            Moment::Delay(end) => self.pass_time(end, tracks, locations)?,
            Moment::Event(event) if self.flow.is_continue() => {
                self.ticks.pass(tracks.now.get());
                self.read(self.cut.unwrap_or(tracks.now), tracks);
                self.emit(event, locations);
            }
            Moment::Event(_) => {}
        }
        if self.outlasts_reader { ControlFlow::Continue(()) } else { self.flow.map_break(|()| Ending::Stopped) }
    }
}
