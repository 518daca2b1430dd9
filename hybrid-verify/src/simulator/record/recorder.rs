//! Keeps a run as it goes by.

use std::ops::ControlFlow;

use hybrid_core::model::LocationId;
use hybrid_core::{Model, ModelError};

use super::Recording;
use crate::simulator::engine::{Moment, Observer, Outcome, Plan, execute};
use crate::simulator::flow::Tracks;
use crate::simulator::solve::Chooser;
use crate::simulator::{Ending, Event};

/// What must stay free beside a long run, to draw or write it.
const HEADROOM: usize = 32 << 20;
/// A shorter run does not ask how much memory is left.
const FIRST_PROBE: usize = 4 << 20;

struct Recorder {
    recording: Recording,
    memory_limit: usize,
    /// The size up to which the recording is known to have room.
    probed: usize,
}

impl Recorder {
    /// The system may allow less than the limit, and a failed allocation would abort the process.
    fn has_room(&mut self) -> bool {
        let bytes = self.recording.bytes;
        if bytes <= self.probed {
            return bytes <= self.memory_limit;
        }
        self.probed = bytes + bytes / 16;
        let mut probe = Vec::<u8>::new();
        let is_granted = probe.try_reserve_exact(bytes / 4 + HEADROOM).is_ok();
        std::hint::black_box(probe);
        is_granted && bytes <= self.memory_limit
    }
}

impl Recording {
    pub(in crate::simulator) fn of(
        model: &Model,
        plan: &Plan,
        chooser: Chooser,
        memory_limit: usize,
    ) -> Result<Self, ModelError> {
        Self::made_by(model, memory_limit, |recorder| execute(model.network(), plan, chooser, recorder))
    }

    /// The run that `run` shows to the observer.
    pub(in crate::simulator) fn made_by(
        model: &Model,
        memory_limit: usize,
        run: impl FnOnce(&mut dyn Observer) -> Result<Outcome, ModelError>,
    ) -> Result<Self, ModelError> {
        let mut recorder = Recorder { recording: Self::new(model), memory_limit, probed: FIRST_PROBE };
        let outcome = run(&mut recorder)?;
        (recorder.recording.ending, recorder.recording.steps) = (outcome.ending, outcome.steps);
        recorder.recording.efforts = outcome.efforts;
        Ok(recorder.recording)
    }
}

impl Observer for Recorder {
    fn observe(&mut self, moment: Moment<'_>, tracks: &Tracks, locations: &[LocationId]) -> ControlFlow<Ending> {
        let recording = &mut self.recording;
        match moment {
            Moment::Event(Event::Start) => recording.start_in(locations),
            Moment::Event(Event::AfterJump(edges)) => recording.add_jump(tracks.now, edges),
            _ => {}
        }
        for &variable in tracks.unreported() {
            let track = &tracks.all()[variable];
            recording.add_piece(variable, tracks.now, track.origin, track.curve.coefficients());
        }
        recording.end = tracks.now;
        if self.has_room() { ControlFlow::Continue(()) } else { ControlFlow::Break(Ending::MemoryLimit) }
    }
}
