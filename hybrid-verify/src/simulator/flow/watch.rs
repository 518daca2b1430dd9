//! Follows the sign of one atom. The atom has a series and a step size of its own, so that its roots are found
//! however long the steps of the variables are.

use super::Tracks;
use super::series::Series;
use super::signal::{LONGEST_FIT, fit};
use super::step_size::{Accuracy, Tail};
use crate::simulator::compile::{Atom, Graph};
use crate::simulator::numeric::{Coefficients, Estimate, Instant, MAX_DEGREE, Polynomial, ROUNDING, Sign, Words, code};

/// Where two steps meet, values this many times the noise apart are one crossing and not a discontinuity.
const SEAM: f64 = 1e3;
/// The relative error of the curve through an atom that calls a Rust function.
const SAMPLING_TOLERANCE: f64 = 1e-12;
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
pub enum Occasion {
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
        let (never, curve) = (Instant::NEVER, Polynomial::default());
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
        let reach = self.noise + ROUNDING * start + slack * slope.abs();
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
        occasion: Occasion,
    ) {
        let now = tracks.now;
        let (curve, noise, step) = series.expand_atom(graph, atom, tracks, accuracy);
        let value = curve.padded()[0];
        let sign = match (Estimate { value, noise }).sign() {
            _ if self.located.0 == now && value.abs() <= self.located.1 => Sign::Zero,
            sign if occasion != Occasion::Arrival => sign,
            // An atom that has only just left zero is not back at it.
            _ if Sign::of(value) == self.signs.after => self.signs.after,
            sign if sign.opposes(self.signs.after) && value.abs() <= SEAM * noise.max(self.noise) => Sign::Zero,
            sign => sign,
        };
        if sign == Sign::Zero {
            self.located = (now, value.abs() + noise);
        }
        let deadlines = atom.program.reads.iter().map(|slot| tracks.all()[slot.variable()].end);
        let deadline = deadlines.fold(Instant::NEVER, Instant::min);
        let (curve, step) = match sign {
            Sign::Undefined => (Polynomial::default(), f64::INFINITY),
            // It has no series here, but may have one a moment later.
            _ if !curve.is_finite() => (Polynomial::default().starting_at(value), accuracy.hop(now)),
            _ => (curve, step),
        };
        let curve = if sign == Sign::Zero { curve.starting_at(0.0) } else { curve };
        let span = step.min(deadline.since(now)).min(accuracy.reach(now));
        let (after, root) = match sign {
            Sign::Undefined => (sign, None),
            Sign::Zero if span > 1e6 * accuracy.hop(now) && curve.value_and_size(span).1 <= noise => (sign, None),
            _ => curve.first_root(span, noise),
        };
        self.signs.after = after;
        if occasion != Occasion::Departure {
            self.signs.now = sign;
        }
        self.root = root.map_or(Instant::NEVER, |delay| now.after(delay.max(1e-12 * accuracy.hop(now))));
        self.due = self.root.min(deadline).min(now.after(step));
        (self.origin, self.curve, self.noise, self.version) = (now, curve, noise, tracks.next_version());
    }
}

impl Series {
    /// A curve through the values of an atom that has no series, and how long it holds.
    fn sample_atom(
        &mut self,
        graph: &Graph,
        atom: &Atom,
        tracks: &Tracks,
        accuracy: Accuracy,
        mut size: f64,
    ) -> (Polynomial, f64) {
        let (now, Atom { sum, program, .. }) = (tracks.now, atom);
        let ends = program.reads.iter().map(|slot| tracks.all()[slot.variable()].end.since(now));
        let spans = accuracy.hop(now)..ends.fold(LONGEST_FIT * accuracy.horizon, f64::min);
        let mut after = |delay: f64| {
            program.reads.iter().for_each(|&slot| self.rows[slot.node()][0] = tracks.value_in(slot, delay));
            program.nodes.iter().for_each(|&node| self.start(graph, node));
            sum.terms.iter().fold(sum.constant, |total, &(node, factor)| total + factor * self.rows[node][0])
        };
        fit(&mut after, spans, SAMPLING_TOLERANCE, &mut size)
    }

    /// The atom's series from now, the noise of its value, and how far the series can be trusted.
    fn expand_atom(
        &mut self,
        graph: &Graph,
        atom: &Atom,
        tracks: &Tracks,
        accuracy: Accuracy,
    ) -> (Polynomial, f64, f64) {
        let nodes = &atom.program.nodes;
        self.load(&atom.program.reads, tracks);
        for &node in nodes {
            self.start(graph, node);
            self.bound_degree(graph, node);
        }
        let degree = nodes.iter().copied().chain(atom.sum.terms.iter().map(|term| term.0)).map(|it| self.degrees[it]);
        let degree = degree.max().unwrap_or(0);
        let order = degree.min(MAX_DEGREE);
        (1..=order).for_each(|k| nodes.iter().for_each(|&node| self.extend(graph, node, k)));

        let (mut sums, mut sizes) = (Coefficients::default(), Coefficients::default());
        let mut noise = ROUNDING * atom.sum.constant.abs();
        (sums[0], sizes[0]) = (atom.sum.constant, atom.sum.constant.abs());
        let precisions = atom.program.reads.iter().map(|slot| tracks.all()[slot.variable()].precision);
        let precision = precisions.fold(ROUNDING, f64::max);
        for &(node, factor) in &atom.sum.terms {
            for ((sum, size), coefficient) in sums.iter_mut().zip(&mut sizes).zip(&self.rows[node][..=order]) {
                (*sum, *size) = (*sum + factor * coefficient, *size + (factor * coefficient).abs());
            }
            let inner = || precision * self.rows[node][0].abs();
            noise += factor.abs() * graph.slot(node).map_or_else(inner, |slot| tracks.read(slot.symbol()).noise);
        }
        // Two things that move alike must not seem to part through rounding.
        (1..=order).for_each(|k| sums[k] = if sums[k].abs() < ROUNDING * sizes[k] { 0.0 } else { sums[k] });

        if degree > 0 && atom.program.is_sampled {
            let (curve, step) = self.sample_atom(graph, atom, tracks, accuracy, sizes[0]);
            return (curve, if noise.is_finite() { noise + SAMPLING_TOLERANCE * sizes[0] } else { 0.0 }, step);
        }
        let mut step = f64::INFINITY;
        if degree > order || degree > 0 && atom.program.has_breaks {
            let mut tail = Tail::new(order);
            if degree > order {
                let size = if sizes[0] > 0.0 { sizes[0] } else { 1e-6 };
                tail.include(&sums, ROUNDING * size);
            }
            step = tail.step().min(accuracy.reach(tracks.now)).max(accuracy.hop(tracks.now));
            step = self.limit_step(graph, nodes.iter().copied(), order, step, (accuracy, tracks.now));
        }
        (Polynomial::new(&sums[..=order]), if noise.is_finite() { noise } else { 0.0 }, step)
    }
}
