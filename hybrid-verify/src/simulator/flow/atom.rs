//! The curve of an atom, and how long it can be trusted.

use super::Tracks;
use super::remainder::Span;
use super::series::Series;
use super::signal::{LONGEST_FIT, fit};
use super::step_size::{Accuracy, Tail};
use crate::simulator::compile::{Atom, Graph, Node};
use crate::simulator::numeric::{Coefficients, MAX_DEGREE, Polynomial, ROUNDING};

/// The relative error of the curve through an atom that calls a Rust function.
const SAMPLING_TOLERANCE: f64 = 1e-12;
/// The bound on the relative error of a series. It is looser than the estimate, as a bound overstates.
const REMAINDER_TOLERANCE: f64 = 64.0 * ROUNDING;

/// An atom's curve over its next step.
pub struct Stretch {
    pub curve: Polynomial,
    /// The noise of its first value.
    pub noise: f64,
    pub step: f64,
    /// If it is too fast for any curve and yet continuous, how far it may move in the step. Else zero.
    pub spread: f64,
}

impl Series {
    pub fn expand_atom(&mut self, graph: &Graph, atom: &Atom, tracks: &Tracks, accuracy: Accuracy) -> Stretch {
        let nodes = &atom.program.nodes;
        self.load(&atom.program.reads, tracks);
        for &node in nodes {
            self.start(graph, node);
            self.bound_degree(graph, node);
        }
        let all = nodes.iter().copied().chain(atom.sum.terms.iter().map(|term| term.0));
        // A whole part has degree zero, and yet changes when its operand moves.
        let operands = atom.program.reads.iter().filter(|_| atom.program.has_breaks).map(|slot| slot.node());
        let degree = all.chain(operands).map(|node| self.degrees[node]).max().unwrap_or(0);
        let order = degree.min(MAX_DEGREE);
        (1..=order).for_each(|k| nodes.iter().for_each(|&node| self.extend_while_finite(graph, node, k)));

        let (curve, noise, size) = self.add_terms(graph, atom, tracks, order);
        let mut stretch = Stretch { curve, noise, step: f64::INFINITY, spread: 0.0 };
        let is_exact = degree == order && !atom.program.has_breaks && curve.is_finite();
        if degree == 0 || is_exact {
            return stretch;
        }
        let now = tracks.now;
        let value = curve.padded()[0];
        // An atom stays undefined until a helper changes its sign, or an overflow ends.
        let has_overflowed =
            |&node: &usize| matches!(graph.nodes[node], Node::Exp(_)) && self.rows[node][0].is_infinite();
        if value.is_nan() && !nodes.iter().any(has_overflowed) {
            return stretch;
        }
        let scale = if size > 0.0 { size } else { 1e-6 };
        let mut tail = Tail::new(order);
        if !curve.is_finite() {
            stretch.curve = Polynomial::new(&[value]);
        } else if degree > order {
            tail.include(curve.padded(), ROUNDING * scale);
        }
        let step = tail.step().min(accuracy.reach(now)).max(accuracy.hop(now));
        stretch.step = if atom.program.is_sampled {
            accuracy.reach(now)
        } else {
            self.limit_step(graph, nodes.iter().copied(), order, step, (accuracy, now))
        };
        if !value.is_nan() {
            let allowed = if curve.is_finite() { REMAINDER_TOLERANCE * scale } else { 0.0 };
            self.check_stretch(graph, atom, tracks, accuracy, (order, allowed), &mut stretch);
        }
        if atom.program.is_sampled {
            self.sample_atom(graph, atom, tracks, accuracy, size, &mut stretch);
        }
        stretch
    }

    /// The atom's series, the noise of its value, and the size of its sides.
    fn add_terms(&self, graph: &Graph, atom: &Atom, tracks: &Tracks, order: usize) -> (Polynomial, f64, f64) {
        let mut sums = Coefficients::default();
        let mut sizes = Coefficients::default();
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
        // Terms that cancel up to rounding count as zero, so that equal sides stay equal.
        (1..=order).for_each(|k| sums[k] = if sums[k].abs() < ROUNDING * sizes[k] { 0.0 } else { sums[k] });
        (Polynomial::new(&sums[..=order]), if noise.is_finite() { noise } else { 0.0 }, sizes[0])
    }

    /// Shortens the step until the curve is near the atom throughout, or both stay on one side of zero. If that fails,
    /// as at a pole, the atom keeps its value for a moment: a series would have roots that it has not.
    fn check_stretch(
        &mut self,
        graph: &Graph,
        Atom { sum, program, .. }: &Atom,
        tracks: &Tracks,
        accuracy: Accuracy,
        (order, allowed): (usize, f64),
        stretch: &mut Stretch,
    ) {
        let hop = accuracy.hop(tracks.now);
        let read = program.reads.iter().map(|slot| &tracks.all()[slot.variable()]);
        let shortest = read.map(|track| 1e-3 * track.end.since(track.origin)).fold(hop, f64::min).max(1e-16 * hop);
        let mut length = stretch.step.min(tracks.deadline(&program.reads).since(tracks.now));
        loop {
            let span = Span::new(length, order, hop);
            program
                .reads
                .iter()
                .for_each(|slot| self.enclose_given(graph, slot.node(), self.degrees[slot.node()], &span));
            program.nodes.iter().for_each(|&node| self.enclose(graph, node, &span));
            let found = self.enclose_sum(sum, true);
            let of_curve = span.range_of(stretch.curve.coefficients());
            let range = if allowed > 0.0 { found.range.meet(of_curve.widened(found.error)) } else { found.range };
            if found.error < allowed || !program.is_sampled && range.hull(of_curve).clearance() > stretch.noise {
                return;
            }
            if length <= shortest {
                let is_continuous = range.magnitude().is_finite() && !program.has_breaks;
                stretch.spread = if is_continuous { range.magnitude() } else { 0.0 };
                stretch.curve = Polynomial::new(&stretch.curve.coefficients()[..1]);
                stretch.step = shortest;
                return;
            }
            length = span.shortened((found.error / allowed).min(f64::INFINITY)).max(shortest);
            stretch.step = length;
        }
    }

    /// Fits a curve through the values of an atom that has no series.
    fn sample_atom(
        &mut self,
        graph: &Graph,
        Atom { sum, program, .. }: &Atom,
        tracks: &Tracks,
        accuracy: Accuracy,
        mut size: f64,
        stretch: &mut Stretch,
    ) {
        let left = tracks.deadline(&program.reads).since(tracks.now);
        let spans = accuracy.hop(tracks.now)..stretch.step.min(left).min(LONGEST_FIT * accuracy.horizon);
        let mut after = |delay: f64| {
            program.reads.iter().for_each(|&slot| self.rows[slot.node()][0] = tracks.value_in(slot, delay));
            program.nodes.iter().for_each(|&node| self.start(graph, node));
            sum.terms.iter().fold(sum.constant, |total, &(node, factor)| total + factor * self.rows[node][0])
        };
        stretch.noise += if size.is_finite() { SAMPLING_TOLERANCE * size } else { 0.0 };
        (stretch.curve, stretch.step) = fit(&mut after, spans, SAMPLING_TOLERANCE, &mut size);
    }
}
