//! Follows the sign of one atom. The atom has a series and a step size of its own, so that its roots are found
//! however long the steps of the variables are.

use super::Tracks;
use super::atom::Stretch;
use super::series::Series;
use super::step_size::Accuracy;
use crate::simulator::compile::{Atom, Graph};
use crate::simulator::numeric::{Estimate, Instant, Polynomial, ROUNDING, Sign, Words, code};

/// Where two steps meet, values this many times the noise apart are one crossing and not a discontinuity.
const SEAM: f64 = 1e3;
/// The same for an atom with `%`, whose leaps may be small beside its terms.
const SEAM_AT_BREAKS: f64 = 4.0;
const SIGNS: [Sign; 4] = [Sign::Negative, Sign::Zero, Sign::Positive, Sign::Undefined];

/// Something just before the present instant, at it, and just after it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Around<T> {
    pub before: T,
    pub now: T,
    pub after: T,
}

impl<T: Copy + PartialEq> Around<T> {
    pub fn changes(self) -> bool {
        self.before != self.now || self.now != self.after
    }
}

/// Why an atom is expanded again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trigger {
    /// Time has come to its root or to the end of its step.
    Arrival,
    /// The state has changed.
    Change,
    /// A switch has moved to the position that it has just after this instant.
    Departure,
}

#[derive(Clone)]
pub struct Watch {
    pub signs: Around<Sign>,
    /// The earlier of its next root and the end of its step.
    pub due: Instant,
    pub root: Instant,
    pub version: u64,
    /// The last mode that watched it, counted from the start of the run.
    pub entered: u64,
    origin: Instant,
    curve: Polynomial,
    noise: f64,
    /// At this instant, a value up to this size is the root that was located.
    located: (Instant, f64),
}

impl Default for Watch {
    fn default() -> Self {
        let never = Instant::NEVER;
        let curve = Polynomial::default();
        let signs = Around::default();
        Self {
            signs,
            due: never,
            root: never,
            version: 0,
            entered: 0,
            origin: never,
            curve,
            noise: 0.0,
            located: (never, 0.0),
        }
    }
}

impl Watch {
    /// Notes a root that is now, or within rounding or `slack` of now. It must then be expanded again.
    pub fn detect_root(&mut self, now: Instant, slack: f64) {
        if self.curve.degree() == 0 {
            return;
        }
        let elapsed = now.since(self.origin);
        let (value, slope) = self.curve.tangent(elapsed);
        let start = self.curve.padded()[0].abs();
        // The slope tells where the curve is a moment later only if it lasts that long.
        let is_straight =
            self.curve.degree() == 1 || (self.curve.tangent(elapsed + slack).1 / slope - 1.0).abs() < 0.01;
        let reach = self.noise + ROUNDING * start + if is_straight { slack * slope.abs() } else { 0.0 };
        // Rounding may put the value at or past zero while the root is still a moment ahead.
        let is_ahead = value * slope < 0.0 || (self.root.since(now) * slope).abs() <= reach;
        if self.root <= now || is_ahead && value.abs() <= reach {
            self.located = (now, 2.0 * value.abs() + SEAM * (reach + ROUNDING * (slope * elapsed).abs()));
            self.due = now;
        }
    }

    /// How long the atom takes to get clear of zero, or to come from there.
    pub fn clearing_time(&self) -> f64 {
        self.curve.time_to_move(16.0 * self.noise)
    }

    /// Writes the expansion that was made now.
    pub fn export(&self, out: &mut Vec<f64>) {
        out.extend([self.signs.before, self.signs.now, self.signs.after].map(|sign| code(&SIGNS, sign)));
        [self.due, self.root, self.located.0].iter().for_each(|instant| instant.write(out));
        out.extend([self.located.1, self.noise]);
        self.curve.write(out);
    }

    pub fn import(&mut self, words: &mut Words<'_>, tracks: &mut Tracks) {
        self.signs = Around { before: words.one_of(&SIGNS), now: words.one_of(&SIGNS), after: words.one_of(&SIGNS) };
        (self.due, self.root, self.located.0) = (words.instant(), words.instant(), words.instant());
        [self.located.1, self.noise] = words.numbers();
        self.curve.assign(words.list().iter().copied());
        (self.origin, self.version) = (tracks.now, tracks.next_version());
    }

    pub fn expand(
        &mut self,
        graph: &Graph,
        atom: &Atom,
        series: &mut Series,
        tracks: &mut Tracks,
        accuracy: Accuracy,
        trigger: Trigger,
    ) {
        let now = tracks.now;
        let Stretch { curve, noise, step, spread } = series.expand_atom(graph, atom, tracks, accuracy);
        let value = curve.padded()[0];
        let seam = if atom.program.has_breaks { SEAM_AT_BREAKS } else { SEAM };
        let sign = match (Estimate { value, noise }).sign() {
            _ if self.located.0 == now && value.abs() <= self.located.1 => Sign::Zero,
            sign if trigger != Trigger::Arrival => sign,
            // An atom that has only just left zero is not back at it.
            _ if Sign::of(value) == self.signs.after => self.signs.after,
            sign if sign.opposes(self.signs.after) && value.abs() <= seam * noise.max(self.noise) => Sign::Zero,
            sign => sign,
        };
        if sign == Sign::Zero {
            self.located = (now, value.abs() + noise);
        }
        let deadline = tracks.deadline(&atom.program.reads);
        let curve = if sign == Sign::Undefined { Polynomial::default() } else { curve };
        let curve = if sign == Sign::Zero { curve.starting_at(0.0) } else { curve };
        let span = step.min(deadline.since(now)).min(accuracy.reach(now));
        let (after, root) = match sign {
            Sign::Undefined => (sign, None),
            Sign::Zero if span > 1e6 * accuracy.hop(now) && curve.value_and_size(span).1 <= noise => (sign, None),
            _ => curve.first_root(span, noise),
        };
        self.signs.after = after;
        if trigger != Trigger::Departure {
            self.signs.now = sign;
        }
        self.root = root.map_or(Instant::NEVER, |delay| now.after(delay.max(1e-12 * accuracy.hop(now))));
        self.due = self.root.min(deadline).min(now.after(step));
        (self.origin, self.curve, self.noise, self.version) = (now, curve, noise, tracks.next_version());
        // A change of sign within the spread is then taken for a crossing.
        self.noise += spread / seam;
    }
}
