//! How far truncated series can be trusted.

use super::series::Series;
use crate::simulator::compile::{Graph, Node, NodeId};
use crate::simulator::numeric::{Coefficients, Instant, MAX_DEGREE, Polynomial, ROUNDING, Sign};

/// An inner node only has to stay well inside its radius of convergence.
const INNER_TOLERANCE: f64 = 1e-4;
/// Below this argument `exp` is negligible, and soon too small for its coefficients to say anything.
const NEGLIGIBLE_EXPONENT: f64 = -60.0;
/// Below this argument `exp` is finite.
const FINITE_EXPONENT: f64 = 700.0;

#[derive(Clone, Copy)]
pub struct Accuracy {
    pub tolerance: f64,
    /// The highest power that is computed for a node. A state gets one more.
    pub order: usize,
    pub horizon: f64,
}

impl Accuracy {
    pub fn new(tolerance: f64, horizon: f64) -> Self {
        // Work per unit of time is least when the order grows with the number of digits.
        Self { tolerance, order: ((-0.6 * tolerance.ln()).ceil() as usize + 1).clamp(6, MAX_DEGREE - 1), horizon }
    }

    /// The relative difference within which integrated values count as equal.
    pub fn precision(self) -> f64 {
        (10.0 * self.tolerance).clamp(ROUNDING, 1e-9)
    }

    /// The error allowed in a value, in a block whose largest value has the size `largest`.
    pub fn allowed_error(self, value: f64, largest: f64) -> f64 {
        (self.tolerance * (value.abs() + 1e-6 * if largest == 0.0 { 1.0 } else { largest })).max(1e-290)
    }

    /// The same for a series. That needs no iteration to converge, so it can follow a variable that has always been
    /// far smaller than the others.
    pub fn allowed_tail(self, value: f64, peak: f64, largest: f64) -> f64 {
        self.allowed_error(value, largest.min(1e3 * peak.max(value.abs()).max(1e-12 * largest)))
    }

    /// A delay that is negligible and yet changes the time.
    pub fn hop(self, now: Instant) -> f64 {
        1e-12 * now.get().max(1e-3 * self.horizon.min(1.0)).max(1e-200)
    }

    /// An instant has twice the digits of a float, so a step may be far shorter than a hop.
    pub fn shortest_step(self, now: Instant) -> f64 {
        (1e-28 * now.get()).max(1e-60)
    }

    /// The longest step from now. It passes the horizon, so that what follows the horizon is known too.
    pub fn reach(self, now: Instant) -> f64 {
        if self.horizon == 0.0 { 1.0 } else { 2.0 * self.horizon - now.get() }
    }
}

/// The largest of the last two coefficients of some series, each relative to the error that its series may have.
pub struct Tail {
    order: usize,
    ratios: [f64; 2],
}

impl Tail {
    pub fn new(order: usize) -> Self {
        Self { order, ratios: [0.0; 2] }
    }

    /// Returns whether this series is the worst so far.
    pub fn include(&mut self, row: &Coefficients, allowed_error: f64) -> bool {
        self.include_pair([row[self.order - 1], row[self.order]], allowed_error)
    }

    pub fn include_pair(&mut self, last_two: [f64; 2], allowed_error: f64) -> bool {
        let ratios = last_two.map(|coefficient| coefficient.abs() / allowed_error);
        let is_worst = ratios[1] > self.ratios[1];
        self.ratios = [self.ratios[0].max(ratios[0]), self.ratios[1].max(ratios[1])];
        is_worst
    }

    pub fn step(&self) -> f64 {
        let step =
            |ratio: f64, power: usize| if ratio == 0.0 { f64::INFINITY } else { ratio.powf(-1.0 / power as f64) };
        step(self.ratios[0], self.order - 1).min(step(self.ratios[1], self.order))
    }
}

impl Series {
    /// Shortens a step so that no node meets a singularity, a break or a pulse that the outputs do not show yet.
    /// The nodes are computed up to `order`. This is a guess, which their enclosures then check.
    pub fn limit_step(
        &self,
        graph: &Graph,
        nodes: impl Iterator<Item = NodeId>,
        order: usize,
        step: f64,
        (accuracy, now): (Accuracy, Instant),
    ) -> f64 {
        let mut tail = Tail::new(order);
        let mut limit = step;
        let until = |curve: Polynomial, level: f64, limit: f64| {
            curve.starting_at(curve.padded()[0] - level).first_root(limit, 0.0).1.unwrap_or(limit)
        };
        for node in nodes {
            let row = &self.rows[node];
            match graph.nodes[node] {
                Node::Linear(_) | Node::Select(..) => continue,
                Node::Exp(a) if row[0].is_infinite() => {
                    limit = until(self.polynomial(a, order), FINITE_EXPONENT, limit);
                    continue;
                }
                _ if !row[order].is_finite() => continue,
                Node::Whole(a) => limit = until_next_whole(self.polynomial(a, order), row[0], limit),
                Node::Exp(a) if self.rows[a][0] < NEGLIGIBLE_EXPONENT => {
                    limit = until(self.polynomial(a, order), NEGLIGIBLE_EXPONENT + 10.0, limit);
                    continue;
                }
                _ => {}
            }
            if self.degrees[node] <= order {
                continue;
            }
            if row[order - 1] == 0.0 && row[order] == 0.0 {
                // Nothing is known of the next terms, as with a high power of something that is zero.
                let cautious = (0.1 * now.get()).max(1e-4 * accuracy.horizon.min(1.0));
                limit = limit.min(cautious.min(1e-3 * accuracy.horizon));
            }
            let size = if let Node::Sine(_) | Node::Ln(_) = graph.nodes[node] { 1.0 } else { row[0].abs() };
            if size > 0.0 {
                tail.include(row, INNER_TOLERANCE * size);
            }
            if let Node::Sqrt(_) | Node::Power(..) = graph.nodes[node] {
                // The series of the root of a square runs on smoothly to the wrong sign.
                limit = until(self.polynomial(node, order), 0.0, limit.min(tail.step()));
                // The limit now covers the tail, whose roots are costly to take again.
                tail = Tail::new(order);
            }
        }
        limit.min(tail.step()).max(accuracy.hop(now)).min(step)
    }
}

/// When the whole part of a curve, which is now `whole`, may change.
pub fn until_next_whole(curve: Polynomial, whole: f64, mut limit: f64) -> f64 {
    let start = curve.padded()[0];
    if whole == 0.0 || (start - whole).abs() > 2.0 * ROUNDING * whole.abs() {
        limit = curve.starting_at(start - whole).first_root(limit, 0.0).1.unwrap_or(limit);
    } else {
        let (sign, root) = curve.starting_at(0.0).first_root(limit, 0.0);
        let turns_inward = sign.opposes(Sign::of(whole));
        limit = if turns_inward {
            curve.time_to_move(4.0 * ROUNDING * whole.abs()).min(limit)
        } else {
            root.unwrap_or(limit)
        };
    }
    let until = |limit: f64, level: f64| curve.starting_at(start - level).first_root(limit, 0.0).1.unwrap_or(limit);
    [whole - 1.0, whole + 1.0].into_iter().fold(limit, until)
}
