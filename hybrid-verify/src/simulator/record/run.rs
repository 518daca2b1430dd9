//! A simulated run, as users see it.

use std::fmt;
use std::marker::PhantomData;
use std::ops::ControlFlow;
use std::sync::Arc;

use hybrid_core::{Model, ModelError, Snapshot};

use super::recording::Position;
use super::{Jump, Recording};
use crate::simulator::numeric::Instant;
use crate::simulator::sample::Ticks;
use crate::simulator::{Ending, Sample, Trajectory};

/// A simulated run, with its state at every time. `S` is the type of its states. It is cheap to clone.
pub struct Run<S = Snapshot> {
    recording: Arc<Recording>,
    state: PhantomData<fn() -> S>,
}

impl<S> Run<S> {
    pub(in crate::simulator) fn new(recording: Recording) -> Self {
        Self { recording: Arc::new(recording), state: PhantomData }
    }

    /// Why the run ended.
    pub fn ending(&self) -> &Ending {
        &self.recording.ending
    }

    /// When the run ended.
    pub fn end_time(&self) -> f64 {
        self.recording.end.get()
    }

    /// The jumps in order.
    pub fn jumps(&self) -> impl ExactSizeIterator<Item = Jump<'_, S>> + DoubleEndedIterator {
        let indices: Vec<_> =
            (0..self.recording.jump_count()).filter(|index| self.recording.is_written(*index)).collect();
        indices.into_iter().map(|index| Jump::new(&self.recording, index))
    }

    /// How many integration steps the groups of variables took in all. Constant rates need none.
    pub fn steps(&self) -> u64 {
        self.recording.steps
    }

    #[doc(hidden)]
    pub fn recording(&self) -> &Recording {
        &self.recording
    }
}

impl<S: From<Snapshot>> Run<S> {
    /// The state at a time, after any jumps at that time. A time outside the run gives its first or last state,
    /// which [`get`](Self::get) does not.
    pub fn at(&self, time: f64) -> S {
        self.get(time).unwrap_or_else(|| if time < 0.0 { self.start() } else { self.end() })
    }

    /// The state at a time, after any jumps at that time, if the run has that time.
    pub fn get(&self, time: f64) -> Option<S> {
        (0.0..=self.end_time()).contains(&time).then(|| self.recording.snapshot(self.recording.position(time)).into())
    }

    /// The initial state, before any jump.
    pub fn start(&self) -> S {
        self.recording.snapshot(Position { jumps: 0, time: Instant::at(0.0) }).into()
    }

    /// The last state.
    pub fn end(&self) -> S {
        self.recording.snapshot(Position { jumps: self.recording.jump_count(), time: self.recording.end }).into()
    }
}

impl<S> Trajectory for Run<S> {
    fn simulated_model(&self) -> Result<&Model, ModelError> {
        Ok(&self.recording.model)
    }

    fn sample(
        &self,
        interval: Option<f64>,
        visit: &mut dyn FnMut(&Sample<'_>) -> ControlFlow<()>,
    ) -> Result<Ending, ModelError> {
        let is_whole = self.recording.sample(Ticks::new(interval, self.end_time())?, visit).is_continue();
        Ok(if is_whole { self.ending().clone() } else { Ending::Stopped })
    }
}

impl<S> Clone for Run<S> {
    fn clone(&self) -> Self {
        Self { recording: self.recording.clone(), state: PhantomData }
    }
}

impl<S> fmt::Display for Run<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.recording.model.name();
        let count = self.recording.written_jump_count();
        let plural = if count == 1 { "" } else { "s" };
        write!(f, "`{name}` ran until time {} with {count} jump{plural}: {}", self.end_time(), self.ending())
    }
}

impl<S> fmt::Debug for Run<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
