//! Arithmetic on truncated power series: automatic differentiation to any order, one coefficient at a time.

use super::Tracks;
use super::affine::AffineSeries;
use super::remainder::Enclosure;
use crate::simulator::compile::{Graph, Node, NodeId, Slot};
use crate::simulator::numeric::{Coefficients, Polynomial, ROUNDING};

/// The degree of a series that is not known to end.
pub const ENDLESS: usize = 1 << 10;

/// Scratch space with a series for each node.
#[derive(Default)]
pub struct Series {
    pub rows: Vec<Coefficients>,
    /// For each node, a bound on the degree of its series.
    pub degrees: Vec<usize>,
    /// For each node, what is known of it over the step that is being checked.
    pub enclosures: Vec<Enclosure>,
    /// For each switch, whether it is on.
    pub switches: Vec<bool>,
    /// For each variable of the block that is being stepped, the noise of its present value.
    pub noises: Vec<f64>,
    pub affine: AffineSeries,
}

impl Series {
    pub fn fit(&mut self, graph: &Graph) {
        self.rows.resize(graph.nodes.len(), Coefficients::default());
        self.degrees.resize(graph.nodes.len(), 0);
        self.enclosures.resize(graph.nodes.len(), Enclosure::default());
        self.switches.resize(graph.switches.len(), false);
    }

    pub fn load(&mut self, slots: &[Slot], tracks: &Tracks) {
        for &slot in slots {
            let curve = tracks.series(slot);
            (self.rows[slot.node()], self.degrees[slot.node()]) = (*curve.padded(), curve.degree());
        }
    }

    pub fn polynomial(&self, node: NodeId, degree: usize) -> Polynomial {
        Polynomial::new(&self.rows[node][..=degree])
    }

    /// Computes a node's value.
    pub fn start(&mut self, graph: &Graph, node: NodeId) {
        let value = |operand: NodeId| self.rows[operand][0];
        self.rows[node][0] = match graph.nodes[node] {
            Node::Given => return,
            Node::Linear(ref sum) => sum.terms.iter().fold(sum.constant, |sum, &(term, by)| sum + by * value(term)),
            Node::Product(a, b) => value(a) * value(b),
            Node::Quotient(a, b) => value(a) / value(b),
            Node::Sine(a) => {
                let (sine, cosine) = value(a).sin_cos();
                self.rows[node + 1][0] = cosine;
                sine
            }
            Node::Exp(a) => value(a).exp(),
            Node::Ln(a) => value(a).ln(),
            Node::Extern(call, ref operands) => {
                (call.function.body)(&operands.iter().map(|&operand| value(operand)).collect::<Vec<_>>())
            }
            Node::Sqrt(a) => value(a).sqrt(),
            Node::Power(a, b) => value(a).powf(value(b)),
            Node::Whole(a) => (value(a) + (ROUNDING * value(a)).clamp(-1e-6, 1e-6)).trunc(),
            Node::Select(switch, a, b) => value(if self.switches[switch] { a } else { b }),
        };
    }

    /// Bounds a node's degree, given the values and degrees of its operands.
    pub fn bound_degree(&mut self, graph: &Graph, node: NodeId) {
        let degree = |operand: NodeId| self.degrees[operand];
        let is_zero = |operand: NodeId| degree(operand) == 0 && self.rows[operand][0] == 0.0;
        self.degrees[node] = match graph.nodes[node] {
            Node::Given => return,
            Node::Linear(ref sum) => sum.terms.iter().map(|&(term, _)| degree(term)).max().unwrap_or(0),
            Node::Product(a, b) if is_zero(a) || is_zero(b) => 0,
            Node::Product(a, b) => (degree(a) + degree(b)).min(ENDLESS),
            Node::Quotient(a, b) if degree(b) == 0 || is_zero(a) => degree(a),
            Node::Sine(a) | Node::Exp(a) | Node::Ln(a) | Node::Sqrt(a) | Node::Power(a, _) if degree(a) == 0 => 0,
            Node::Whole(_) => 0,
            Node::Extern(_, ref operands) if operands.iter().all(|&operand| degree(operand) == 0) => 0,
            Node::Select(switch, a, b) => degree(if self.switches[switch] { a } else { b }),
            _ => ENDLESS,
        };
        if let Node::Sine(_) = graph.nodes[node] {
            self.degrees[node + 1] = self.degrees[node];
        }
    }

    /// Computes a node's coefficient of order `k >= 1`, from its lower ones and its operands' up to `k`.
    #[inline]
    pub fn extend(&mut self, graph: &Graph, node: NodeId, k: usize) {
        let rows = &self.rows;
        self.rows[node][k] = match graph.nodes[node] {
            Node::Linear(ref sum) => sum.terms.iter().fold(0.0, |sum, &(term, by)| sum + by * rows[term][k]),
            Node::Select(switch, a, b) => rows[if self.switches[switch] { a } else { b }][k],
            Node::Sine(a) => {
                let [angle, sines, cosines] = [&rows[a], &rows[node], &rows[node + 1]];
                let [sine, cosine] = (1..k.min(self.degrees[a]) + 1).fold([0.0; 2], |[sine, cosine], j| {
                    let slope = f64::from(j as u8) * angle[j];
                    [sine + slope * cosines[k - j], cosine + slope * sines[k - j]]
                });
                self.rows[node + 1][k] = -cosine / k as f64;
                sine / k as f64
            }
            _ if k > self.degrees[node] => 0.0,
            Node::Given | Node::Whole(_) | Node::Extern(..) => 0.0,
            Node::Product(a, b) => self.convolve(a, b, k.saturating_sub(self.degrees[b]), k, |_| 1.0),
            Node::Quotient(a, b) => (rows[a][k] - self.convolve(b, node, 1, k, |_| 1.0)) / rows[b][0],
            Node::Exp(a) => self.convolve(a, node, 1, k, |j| j) / k as f64,
            Node::Ln(a) => (rows[a][k] - self.convolve(a, node, 1, k, |j| k as f64 - j) / k as f64) / rows[a][0],
            Node::Sqrt(a) => {
                let known: f64 = (1..k).map(|j| rows[node][j] * rows[node][k - j]).sum();
                // A root of something that stays at zero stays at zero.
                if rows[a][k] == known { 0.0 } else { (rows[a][k] - known) / (2.0 * rows[node][0]) }
            }
            Node::Power(a, b) => match self.convolve(a, node, 1, k, |j| (rows[b][0] + 1.0) * j - k as f64) {
                0.0 if rows[a][k] == 0.0 => 0.0,
                sum => sum / (k as f64 * rows[a][0]),
            },
        };
    }

    /// Like [`extend`](Self::extend), but ends a series where it overflows or does not exist. Its users then still
    /// have one, and their enclosures tell how good it is.
    pub fn extend_while_finite(&mut self, graph: &Graph, node: NodeId, k: usize) {
        self.extend(graph, node, k);
        let follows_operands = matches!(graph.nodes[node], Node::Linear(_) | Node::Select(..) | Node::Sine(_));
        if !self.rows[node][k].is_finite() && !follows_operands {
            self.rows[node][k] = 0.0;
            self.degrees[node] = self.degrees[node].min(k - 1);
        }
    }

    /// The sum of `weight(j) * a[j] * b[k - j]` for `j` in `first..=k`.
    #[inline]
    fn convolve(&self, a: NodeId, b: NodeId, first: usize, k: usize, weight: impl Fn(f64) -> f64) -> f64 {
        let left = &self.rows[a];
        let right = &self.rows[b];
        (first..k.min(self.degrees[a]) + 1)
            .fold(0.0, |sum, j| sum + weight(f64::from(j as u8)) * left[j] * right[k - j])
    }
}
