//! How a run is shown to whatever keeps, streams or measures it.

use std::ops::ControlFlow;

use hybrid_core::model::{EdgeId, LocationId};

use crate::simulator::Ending;
use crate::simulator::flow::Tracks;

/// Why a trace has a row.
#[derive(Clone, Copy)]
pub enum Event<'a> {
    /// The run begins.
    Start,
    /// The time is a multiple of the interval, and no other row has it.
    Tick,
    /// These edges are about to be taken.
    BeforeJump(&'a [EdgeId]),
    /// These edges have been taken.
    AfterJump(&'a [EdgeId]),
    /// The run is over.
    End,
}

#[derive(Clone, Copy)]
pub enum Moment<'a> {
    /// Time is about to pass until then, along the present tracks.
    Delay(f64),
    Event(Event<'a>),
}

pub trait Observer {
    /// A break ends the run.
    fn observe(&mut self, moment: Moment<'_>, tracks: &Tracks, locations: &[LocationId]) -> ControlFlow<Ending>;

    /// New values that a jump gives variables, beyond those of its edges.
    fn intervene(&mut self, _edges: &[EdgeId], _tracks: &Tracks) -> Vec<(usize, f64)> {
        Vec::new()
    }
}
