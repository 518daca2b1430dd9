//! A whole run: each variable's polynomials, end to end, and the jumps.

use std::ops::{ControlFlow, Range};

use hybrid_core::model::{ComponentId, EdgeId, LocationId, VarId};
use hybrid_core::{Model, Snapshot};

use super::store::{Key, Store};
use crate::simulator::numeric::{Instant, value_and_size};
use crate::simulator::sample::Ticks;
use crate::simulator::{Ending, Event, Sample};

/// A point of a run. Several share a time where the run jumps.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Position {
    /// How many jumps lie behind it.
    pub jumps: usize,
    pub time: Instant,
}

pub(super) struct Piece {
    pub from: Position,
    origin: Instant,
    coefficients: Key,
}

/// What a [`Run`](super::Run) holds, whatever the type of its states.
pub struct Recording {
    pub(super) model: Model,
    pub(super) ending: Ending,
    pub(super) steps: u64,
    pub(super) efforts: Vec<f64>,
    pub(super) end: Instant,
    /// For each variable.
    pub(super) pieces: Vec<Vec<Piece>>,
    coefficients: Store,
    /// For each component, its locations, each with the number of jumps before it.
    stays: Vec<Vec<(usize, LocationId)>>,
    jumps: Vec<(Instant, Range<usize>)>,
    edges: Vec<EdgeId>,
    pub(super) bytes: usize,
}

/// Lets a long list grow by an eighth, since doubling would take twice the address space that is counted.
fn make_room<T>(list: &mut Vec<T>, more: usize) {
    if list.len() + more > list.capacity() && list.len() >= 256 {
        list.reserve_exact(more + list.len() / 8);
    }
}

impl Recording {
    pub(super) fn new(model: &Model) -> Self {
        Self {
            model: model.clone(),
            ending: Ending::Horizon,
            steps: 0,
            efforts: Vec::new(),
            end: Instant::at(0.0),
            pieces: model.network().variables.iter().map(|_| Vec::new()).collect(),
            coefficients: Store::default(),
            stays: Vec::new(),
            jumps: Vec::new(),
            edges: Vec::new(),
            bytes: 0,
        }
    }

    pub(super) fn start_in(&mut self, locations: &[LocationId]) {
        self.stays = locations.iter().map(|&location| vec![(0, location)]).collect();
    }

    /// From now on the variable follows a polynomial in the time since `origin`.
    pub(super) fn add_piece(&mut self, variable: usize, now: Instant, origin: Instant, coefficients: &[f64]) {
        let pieces = &mut self.pieces[variable];
        let from = Position { jumps: self.jumps.len(), time: now };
        // Time goes back a moment at a strict bound.
        while pieces.pop_if(|last| last.from >= from).is_some() {}
        make_room(pieces, 1);
        pieces.push(Piece { from, origin, coefficients: self.coefficients.add(coefficients) });
        self.bytes += size_of::<Piece>() + size_of_val(coefficients);
    }

    pub(super) fn add_jump(&mut self, now: Instant, edges: &[EdgeId]) {
        make_room(&mut self.jumps, 1);
        make_room(&mut self.edges, edges.len());
        self.jumps.push((now, self.edges.len()..self.edges.len() + edges.len()));
        self.edges.extend_from_slice(edges);
        for &edge in edges {
            let stays = &mut self.stays[edge.component.index()];
            make_room(stays, 1);
            stays.push((self.jumps.len(), self.model.network()[edge].target));
        }
        self.bytes += size_of::<(Instant, Range<usize>)>() + edges.len() * size_of::<(EdgeId, usize, LocationId)>();
    }

    /// The model that was run.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Why the run ended.
    pub fn ending(&self) -> &Ending {
        &self.ending
    }

    /// When the run ended.
    pub fn end_time(&self) -> f64 {
        self.end.get()
    }

    /// In a split run, how many curves each thread or rank computed: one for each variable in each step, those that
    /// an event made vain included.
    pub fn efforts(&self) -> &[f64] {
        &self.efforts
    }

    /// Whether the variable keeps one value throughout.
    pub fn is_constant(&self, variable: VarId) -> bool {
        let mut curves = self.pieces[variable.index()].iter().map(|piece| self.curve(piece));
        let first = curves.clone().next().map(|curve| curve[0]);
        curves.all(|curve| Some(curve[0]) == first && curve[1..].iter().all(|&coefficient| coefficient == 0.0))
    }

    /// How many jumps the run has.
    pub(super) fn jump_count(&self) -> usize {
        self.jumps.len()
    }

    /// How many of them are more than bookkeeping.
    pub fn written_jump_count(&self) -> usize {
        (0..self.jump_count()).filter(|index| self.is_written(*index)).count()
    }

    /// Whether the jump at this position is more than bookkeeping.
    pub(super) fn is_written(&self, index: usize) -> bool {
        !self.model.network().is_bookkeeping(self.jump(index).1[0])
    }

    /// The position just before a jump, and its edges.
    pub(super) fn jump(&self, index: usize) -> (Position, &[EdgeId]) {
        let (time, edges) = &self.jumps[index];
        (Position { jumps: index, time: *time }, &self.edges[edges.clone()])
    }

    /// The last position with this time.
    pub(super) fn position(&self, time: f64) -> Position {
        let jumps = self.jumps.partition_point(|jump| jump.0.get() <= time);
        let latest_jump = self.jumps[..jumps].last().map(|jump| jump.0);
        let exact = [Some(self.end), latest_jump].into_iter().flatten().find(|instant| instant.get() == time);
        Position { jumps, time: exact.unwrap_or(Instant::at(time)) }
    }

    fn value(&self, variable: usize, at: Position) -> f64 {
        let pieces = &self.pieces[variable];
        let piece = &pieces[pieces.partition_point(|piece| piece.from <= at).saturating_sub(1)];
        self.value_on(variable, piece, at.time)
    }

    pub(super) fn curve(&self, piece: &Piece) -> &[f64] {
        self.coefficients.get(piece.coefficients)
    }

    pub(super) fn value_on(&self, variable: usize, piece: &Piece, time: Instant) -> f64 {
        if variable == 0 { time.get() } else { value_and_size(self.curve(piece), time.since(piece.origin)).0 }
    }

    pub(super) fn snapshot(&self, at: Position) -> Snapshot {
        let locations = self.stays.iter().map(|stays| stays[stays.partition_point(|stay| stay.0 <= at.jumps) - 1].1);
        let values = (0..self.pieces.len()).map(|variable| self.value(variable, at));
        Snapshot::new(self.model.clone(), locations.collect(), values.collect())
    }

    pub(super) fn sample(
        &self,
        mut ticks: Ticks,
        visit: &mut dyn FnMut(&Sample<'_>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut emit = |event, at: Position| {
            let snapshot = self.snapshot(at);
            visit(&Sample { event, locations: snapshot.parts().1, values: snapshot.parts().2 })
        };
        let jumps = (0..self.jump_count()).map(|index| self.jump(index)).flat_map(|(at, edges)| {
            [(Event::BeforeJump(edges), at), (Event::AfterJump(edges), Position { jumps: at.jumps + 1, ..at })]
        });
        let start = (Event::Start, Position { jumps: 0, time: Instant::at(0.0) });
        for (event, at) in [start].into_iter().chain(jumps).chain([(Event::End, self.position(self.end.get()))]) {
            while let Some(tick) = ticks.next_before(at.time.get()) {
                emit(Event::Tick, self.position(tick))?;
            }
            ticks.pass(at.time.get());
            emit(event, at)?;
        }
        ControlFlow::Continue(())
    }

    /// The locations of a component in order, each with the time at which it was entered.
    pub fn stays(&self, component: ComponentId) -> impl Iterator<Item = (f64, LocationId)> {
        let time = |jumps: usize| jumps.checked_sub(1).map_or(0.0, |last| self.jumps[last].0.get());
        self.stays[component.index()].iter().map(move |&(jumps, location)| (time(jumps), location))
    }
}
