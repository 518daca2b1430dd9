//! Each variable's curve over its present step.

use hybrid_core::expr::Symbol;

use crate::simulator::compile::Slot;
use crate::simulator::numeric::{Estimate, Instant, Polynomial, ROUNDING, Words, code};

/// Why a variable has no curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Undefined,
    Unsolved,
    Stalled,
}

const FAULTS: [Option<Fault>; 4] = [None, Some(Fault::Undefined), Some(Fault::Unsolved), Some(Fault::Stalled)];

#[derive(Clone)]
pub struct Track {
    pub origin: Instant,
    /// The curve is good until then.
    pub end: Instant,
    pub curve: Polynomial,
    /// The relative error of its values.
    pub precision: f64,
    /// What was computed from the track is stale if it has a lower version.
    pub version: u64,
    pub fault: Option<Fault>,
    /// The largest size with which an earlier step began.
    pub peak: f64,
    /// The noise of the first value, which comes from the step before.
    noise: f64,
    is_reported: bool,
}

impl Track {
    pub fn value_at(&self, time: Instant) -> f64 {
        if time == self.origin { self.curve.padded()[0] } else { self.curve.value_and_size(time.since(self.origin)).0 }
    }
}

pub struct Tracks {
    pub now: Instant,
    tracks: Vec<Track>,
    version: u64,
    unreported: Vec<usize>,
}

impl Tracks {
    pub fn new(values: &[f64]) -> Self {
        let now = Instant::at(0.0);
        let track = |&value| Track {
            origin: now,
            end: Instant::NEVER,
            curve: Polynomial::new(&[value]),
            precision: ROUNDING,
            version: 0,
            fault: None,
            peak: 0.0,
            noise: 0.0,
            is_reported: false,
        };
        Self { now, tracks: values.iter().map(track).collect(), version: 0, unreported: (0..values.len()).collect() }
    }

    pub fn all(&self) -> &[Track] {
        &self.tracks
    }

    /// When the first of the slots needs a new step.
    pub fn deadline(&self, slots: &[Slot]) -> Instant {
        slots.iter().map(|slot| self.tracks[slot.variable()].end).fold(Instant::NEVER, Instant::min)
    }

    pub fn next_version(&mut self) -> u64 {
        self.version += 1;
        self.version
    }

    pub fn estimate(&self, variable: usize) -> Estimate {
        let track = &self.tracks[variable];
        let (value, size) = match self.now.since(track.origin) {
            elapsed if elapsed != 0.0 && track.curve.degree() > 0 => track.curve.value_and_size(elapsed),
            _ => (track.curve.padded()[0], track.noise / track.precision),
        };
        Estimate { value, noise: track.precision * size.max(value.abs()) }
    }

    pub fn read(&self, symbol: Symbol) -> Estimate {
        let slot = Slot::of(symbol);
        if slot.is_rate() { Estimate::rounded(self.value_in(slot, 0.0)) } else { self.estimate(slot.variable()) }
    }

    pub fn value_in(&self, slot: Slot, delay: f64) -> f64 {
        let track = &self.tracks[slot.variable()];
        let (value, slope) = track.curve.tangent(self.now.since(track.origin) + delay);
        if slot.is_rate() { slope } else { value }
    }

    /// The slot's curve, seen from now.
    pub fn series(&self, slot: Slot) -> Polynomial {
        let track = &self.tracks[slot.variable()];
        let curve = match self.now.since(track.origin) {
            0.0 => track.curve,
            elapsed => track.curve.shifted(elapsed).starting_at(track.curve.value_and_size(elapsed).0),
        };
        if slot.is_rate() { curve.derivative() } else { curve }
    }

    /// Starts a new step of a variable.
    pub fn write(&mut self, variable: usize, curve: Polynomial, end: Instant, precision: f64) {
        *self.begin(variable, self.estimate(variable).noise, end, precision) = curve;
    }

    /// Starts a new step of a variable whose value has this noise, and gives the curve to be filled in.
    pub fn begin(&mut self, variable: usize, noise: f64, end: Instant, precision: f64) -> &mut Polynomial {
        let version = self.next_version();
        self.mark(variable);
        let track = &mut self.tracks[variable];
        (track.origin, track.end, track.precision) = (self.now, end, precision);
        (track.version, track.fault, track.noise) = (version, None, noise);
        track.peak = track.peak.max(track.curve.padded()[0].abs());
        &mut track.curve
    }

    /// Lets a variable go on from its present value at a constant rate.
    pub fn set_rate(&mut self, variable: usize, rate: f64) {
        let curve = Polynomial::new(&[self.estimate(variable).value, rate]);
        self.write(variable, curve, Instant::NEVER, ROUNDING);
    }

    /// Gives a variable a new value. It keeps its slope until its equation, if it has one, is solved again.
    pub fn set_value(&mut self, variable: usize, value: f64) {
        let curve = Polynomial::new(&[value, self.value_in(Slot::rate(variable), 0.0)]);
        self.write(variable, curve, Instant::NEVER, ROUNDING);
        self.tracks[variable].noise = 0.0;
    }

    /// Removes rounding error from a value, which makes nothing stale.
    pub fn correct(&mut self, variable: usize, value: f64) {
        let curve = self.series(Slot::value(variable)).starting_at(value);
        self.mark(variable);
        let track = &mut self.tracks[variable];
        (track.origin, track.curve, track.noise) = (self.now, curve, 0.0);
    }

    /// Makes stale what was computed from the variable.
    pub fn touch(&mut self, variable: usize) {
        self.tracks[variable].version = self.next_version();
    }

    /// Copies the other without allocating.
    pub fn copy(&mut self, other: &Self) {
        (self.now, self.version) = (other.now, other.version);
        self.tracks.clone_from(&other.tracks);
        self.unreported.clone_from(&other.unreported);
    }

    /// Writes the step of a variable that begins now.
    pub fn export(&self, variable: usize, out: &mut Vec<f64>) {
        let track = &self.tracks[variable];
        track.end.write(out);
        out.extend([track.precision, track.peak, track.noise, code(&FAULTS, track.fault)]);
        track.curve.write(out);
    }

    pub fn import(&mut self, variable: usize, words: &mut Words<'_>) {
        let end = words.instant();
        let [precision, peak, noise] = words.numbers();
        let fault = words.one_of(&FAULTS);
        self.begin(variable, noise, end, precision).assign(words.list().iter().copied());
        (self.tracks[variable].peak, self.tracks[variable].fault) = (peak, fault);
    }

    pub fn expire(&mut self, variable: usize) {
        self.tracks[variable].end = self.now;
    }

    pub fn fail(&mut self, variable: usize, fault: Fault) {
        self.set_rate(variable, 0.0);
        self.tracks[variable].fault = Some(fault);
    }

    fn mark(&mut self, variable: usize) {
        if std::mem::replace(&mut self.tracks[variable].is_reported, false) {
            self.unreported.push(variable);
        }
    }

    /// The variables whose curves changed since the last call of `mark_reported`.
    pub fn unreported(&self) -> &[usize] {
        &self.unreported
    }

    pub fn mark_reported(&mut self) {
        self.unreported.drain(..).for_each(|variable| self.tracks[variable].is_reported = true);
    }
}
