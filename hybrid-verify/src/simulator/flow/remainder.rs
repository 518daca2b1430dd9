//! Bounds how far each node is from its truncated series, anywhere in a step.
//!
//! A series knows only the start of a step, so its last terms say nothing of a pulse further on. But the true value
//! obeys an identity, such as `b * q = a` or `e' = a' * e`, which the series breaks only by the products of terms that
//! were cut off. Their sum bounds the error. Where that is of no use, as after an underflow, intervals do.
//! A series with such a bound is a Taylor model (Makino and Berz, 2003).

use super::series::Series;
use super::step_size::until_next_whole;
use crate::simulator::compile::{Graph, Linear, Node, NodeId};
use crate::simulator::numeric::{Bounds, Coefficients, ROUNDING};

/// A numerator has the divisor as a factor if no more than this share of it is left over.
const CANCELLING: f64 = 1e-6;

/// The time from now for which series up to an order are to hold.
pub struct Span {
    pub length: f64,
    pub order: usize,
    /// By this much the span may pass a break of `%`.
    hop: f64,
    powers: Coefficients,
}

impl Span {
    pub fn new(length: f64, order: usize, hop: f64) -> Self {
        let mut power = 1.0;
        let powers = std::array::from_fn(|_| {
            let next = power * length;
            std::mem::replace(&mut power, next)
        });
        Self { length, order, hop, powers }
    }

    /// The length to try next, if this one has `excess` times the error that is allowed.
    pub fn shortened(&self, excess: f64) -> f64 {
        self.length * (0.9 * excess.powf(-1.0 / (self.order + 1) as f64)).clamp(0.25, 0.8)
    }

    /// The sizes of the terms at the end of the span, from the power `first` on.
    fn sum_from(&self, first: usize, coefficients: &[f64]) -> f64 {
        (first..coefficients.len()).map(|k| coefficients[k].abs() * self.powers[k]).sum()
    }

    /// Holds all values of the polynomial.
    pub fn range_of(&self, coefficients: &[f64]) -> Bounds {
        let terms = coefficients[1..].iter().zip(&self.powers[1..]).map(|(coefficient, power)| coefficient * power);
        let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
        Bounds::new(coefficients[0] - 0.5 * (size - sum), coefficients[0] + 0.5 * (size + sum))
    }

    /// The sizes of the terms of `a * b` above the power `kept`, each weighted by the power that `a` gives it.
    fn cut_from_product(&self, a: &[f64], b: &[f64], kept: usize, weight: impl Fn(f64) -> f64) -> f64 {
        let mut tail = self.sum_from(kept + 1, b);
        let mut sum = 0.0;
        for (j, (coefficient, power)) in a.iter().zip(&self.powers).enumerate() {
            sum += weight(f64::from(j as u8)) * coefficient.abs() * power * tail;
            let next = kept.wrapping_sub(j);
            if next < b.len() {
                tail += b[next].abs() * self.powers[next];
            }
        }
        sum
    }

    /// The same for the integral of `a' * b`.
    fn cut_from_integral(&self, a: &[f64], b: &[f64], kept: usize) -> f64 {
        self.cut_from_product(a, b, kept, |j| j) / (kept + 1) as f64
    }
}

/// What is known of a node throughout a span.
#[derive(Clone, Copy, Default)]
pub struct Enclosure {
    /// Holds its true values. It may be the whole line unless [`Graph::needs_range`] asks for it.
    pub range: Bounds,
    /// Bounds their distance from the series. It is never NaN.
    pub error: f64,
    /// About how much rounding there is in its first value.
    noise: f64,
}

impl Enclosure {
    const UNKNOWN: Self = Self { range: Bounds::ENTIRE, error: f64::INFINITY, noise: 0.0 };
}

/// Multiplies an error by a gain. Zero times infinity is zero here.
fn amplified(error: f64, gain: f64) -> f64 {
    if error == 0.0 || gain == 0.0 { 0.0 } else { error * gain }
}

impl Series {
    fn terms(&self, node: NodeId, span: &Span) -> &[f64] {
        &self.rows[node][..=self.degrees[node].min(span.order)]
    }

    /// Encloses a slot whose row holds its whole curve, of this degree.
    pub fn enclose_given(&mut self, graph: &Graph, node: NodeId, degree: usize, span: &Span) {
        let curve = &self.rows[node][..=degree];
        let error = span.sum_from(span.order + 1, curve).min(f64::INFINITY);
        let range = if graph.needs_range[node] { span.range_of(curve) } else { Bounds::ENTIRE };
        self.enclosures[node] = Enclosure { range, error, noise: f64::EPSILON * curve[0].abs() };
    }

    pub fn enclose_sum(&self, sum: &Linear, needs_range: bool) -> Enclosure {
        let range = if needs_range { Bounds::point(sum.constant) } else { Bounds::ENTIRE };
        let mut total = Enclosure { range, error: 0.0, noise: 0.0 };
        for &(node, factor) in &sum.terms {
            let term = &self.enclosures[node];
            if needs_range {
                total.range = total.range + term.range.map(|end| factor * end);
            }
            total.error += factor.abs() * term.error;
            total.noise += factor.abs() * term.noise;
        }
        Enclosure { error: total.error.min(f64::INFINITY), ..total }
    }

    /// Encloses a node whose operands are enclosed.
    pub fn enclose(&mut self, graph: &Graph, node: NodeId, span: &Span) {
        let found = match graph.nodes[node] {
            Node::Given => return,
            Node::Linear(ref sum) => self.enclose_sum(sum, graph.needs_range[node]),
            Node::Select(switch, a, b) => self.enclosures[if self.switches[switch] { a } else { b }],
            Node::Sine(a) => return self.enclose_waves(graph, a, node, span),
            _ => self.tightened(node, self.enclose_operation(graph, node, span), span),
        };
        self.enclosures[node] = found;
    }

    /// Narrows the range by the error bound, and the error bound by the range.
    fn tightened(&self, node: NodeId, found: Enclosure, span: &Span) -> Enclosure {
        let of_series = span.range_of(self.terms(node, span));
        let error = found.error.min(found.range.distance(of_series));
        let noise = found.noise + f64::EPSILON * self.rows[node][0].abs();
        Enclosure { range: found.range.meet(of_series.widened(error)), error, noise }
    }

    /// The terms of a sum may cancel, which its series shows and their ranges do not.
    fn operand(&self, graph: &Graph, node: NodeId, span: &Span) -> Enclosure {
        let found = self.enclosures[node];
        let is_sum = matches!(&graph.nodes[node], Node::Linear(sum) if sum.terms.len() > 1);
        if is_sum { self.tightened(node, found, span) } else { found }
    }

    /// Encloses an operand whose distance from zero matters. Near zero it uses the tighter Bernstein bound.
    fn divisor(&self, graph: &Graph, node: NodeId, span: &Span) -> Enclosure {
        let found = self.operand(graph, node, span);
        if found.range.clearance() >= 0.25 * self.rows[node][0].abs() {
            return found;
        }
        let hull = self.polynomial(node, self.degrees[node].min(span.order)).hull(span.length);
        Enclosure { range: found.range.meet(hull.widened(found.error)), ..found }
    }

    /// Encloses a sine and its cosine, which share one bound on the error.
    fn enclose_waves(&mut self, graph: &Graph, angle: NodeId, sine: NodeId, span: &Span) {
        let kept = self.degrees[sine].min(span.order);
        let sizes: Coefficients = std::array::from_fn(|k| self.rows[sine][k].abs() + self.rows[sine + 1][k].abs());
        let operand = self.enclosures[angle];
        let error = span.cut_from_integral(self.terms(angle, span), &sizes[..=kept], kept) + operand.error;
        let either = Enclosure { range: Bounds::new(-1.0, 1.0), error, ..operand };
        for wave in [sine, sine + 1] {
            // This range cannot improve an error below one.
            self.enclosures[wave] = if error < 1.0 && !graph.needs_range[wave] {
                Enclosure { noise: either.noise + f64::EPSILON * self.rows[wave][0].abs(), ..either }
            } else {
                self.tightened(wave, either, span)
            };
        }
    }

    /// The error may be NaN.
    fn enclose_operation(&self, graph: &Graph, node: NodeId, span: &Span) -> Enclosure {
        let terms = |of: NodeId| self.terms(of, span);
        let size = |of: NodeId| self.rows[of][0].abs();
        let own = terms(node);
        let kept = own.len() - 1;
        let (range, error, noise) = match graph.nodes[node] {
            Node::Product(a, b) => {
                let x = self.operand(graph, a, span);
                let y = self.operand(graph, b, span);
                let cut = span.cut_from_product(terms(a), terms(b), kept, |_| 1.0);
                let passed =
                    amplified(x.error, y.range.magnitude()) + amplified(y.error, x.range.magnitude() + x.error);
                let range = if a == b { x.range.abs() * x.range.abs() } else { x.range * y.range };
                (range, cut + passed, x.noise * size(b) + y.noise * size(a))
            }
            Node::Quotient(a, b) => return self.enclose_quotient(graph, [a, b], node, span),
            Node::Exp(a) => {
                let x = self.operand(graph, a, span);
                let range = x.range.map(f64::exp);
                // An error grows as the value does, and so does what an underflow has lost.
                let growth = (span.range_of(terms(a)).high - self.rows[a][0]).exp();
                let cut = span.cut_from_integral(terms(a), own, kept) + f64::MIN_POSITIVE;
                (range, cut * growth + amplified(x.error, range.high * x.error.exp()), x.noise * size(node))
            }
            Node::Ln(a) => {
                let x = self.divisor(graph, a, span);
                let cut = span.cut_from_integral(own, terms(a), kept) + span.sum_from(kept + 1, terms(a));
                (x.range.not_negative().map(f64::ln), (cut + x.error) / x.range.clearance(), x.noise / size(a))
            }
            Node::Sqrt(a) => {
                let x = self.divisor(graph, a, span);
                let range = x.range.not_negative().map(f64::sqrt);
                let left = span.cut_from_product(own, own, kept, |_| 1.0) + span.sum_from(kept + 1, terms(a)) + x.error;
                // A series that runs on below zero has the right square and the wrong sign.
                let mut lowest = span.range_of(own).low;
                if lowest < 0.0 {
                    lowest = self.polynomial(node, kept).hull(span.length).low;
                }
                let error = (left / (range.low + lowest.max(0.0))).min(left.sqrt()) - 2.0 * lowest.min(0.0);
                (range, error, (x.noise / size(node)).min(x.noise.sqrt()))
            }
            Node::Power(a, b) => {
                let x = self.divisor(graph, a, span);
                let exponent = self.rows[b][0];
                let range = x.range.power(exponent);
                let cut = span.cut_from_integral(own, terms(a), kept)
                    + exponent.abs() * span.cut_from_integral(terms(a), own, kept);
                let relative = (cut / range.clearance() + exponent.abs() * x.error) / x.range.clearance();
                (range, relative * range.magnitude(), x.noise * exponent.abs() * size(node) / size(a))
            }
            Node::Whole(a) => {
                let x = self.operand(graph, a, span);
                let lasts = until_next_whole(self.polynomial(a, terms(a).len() - 1), own[0], span.length);
                let stays = lasts + span.hop >= span.length && x.error <= 1e-9 * size(a).max(1.0);
                (if stays { Bounds::point(own[0]) } else { x.range.map(f64::trunc) }, f64::INFINITY, 0.0)
            }
            // A Rust function is only sampled, so this bounds just the errors of its arguments.
            Node::Extern(_, ref operands) => {
                (Bounds::ENTIRE, operands.iter().map(|&operand| self.enclosures[operand].error).sum(), 0.0)
            }
            Node::Given | Node::Linear(_) | Node::Select(..) | Node::Sine(_) => return Enclosure::UNKNOWN,
        };
        Enclosure { range, error, noise }
    }

    fn enclose_quotient(&self, graph: &Graph, [a, b]: [NodeId; 2], node: NodeId, span: &Span) -> Enclosure {
        let dividend = self.operand(graph, a, span);
        let divisor = self.divisor(graph, b, span);
        let own = self.terms(node, span);
        let below = self.terms(b, span);
        // Steps that are too short to change a rounded divisor would creep across its zero.
        if below.len() > 1 && divisor.noise.is_finite() && below[0].abs() < 4.0 * divisor.noise {
            return Enclosure::UNKNOWN;
        }
        let mut left = span.cut_from_product(below, own, own.len() - 1, |_| 1.0)
            + span.sum_from(own.len(), self.terms(a, span))
            + dividend.error
            + amplified(divisor.error, span.sum_from(0, own));
        let mut least = divisor.range.clearance();
        let most = divisor.range.magnitude();
        if least < 1e-3 * most {
            left += f64::EPSILON * dividend.range.magnitude();
        }
        // As in `sin(x) / x`, the series runs smoothly through a zero that the dividend has too.
        if least == 0.0 && left < CANCELLING * dividend.range.magnitude() && divisor.error < CANCELLING * most {
            let crosses = below[0] * self.polynomial(b, below.len() - 1).value(span.length) < 0.0;
            least = if crosses { most } else { ROUNDING * most };
        }
        let noise = (dividend.noise + divisor.noise * own[0].abs()) / below[0].abs();
        Enclosure { range: dividend.range * divisor.range.reciprocal(), error: left / least, noise }
    }
}
