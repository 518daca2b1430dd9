//! Checks a block's step against its equations, throughout the step and not only at some points of it.

use super::Tracks;
use super::remainder::Span;
use super::series::Series;
use super::step_size::Accuracy;
use crate::simulator::compile::{Block, Graph, Loop, Slot, Step};
use crate::simulator::numeric::{Jacobian, MAX_DEGREE, Polynomial};

/// The equations of a block, or of a partner's portion of it, with the series that are in the rows.
pub struct Equations<'a> {
    pub graph: &'a Graph,
    pub whole: &'a Block,
    pub own: &'a Block,
    pub jacobians: &'a [Jacobian],
}

impl Series {
    /// Shortens a Taylor step until its defect is small enough. `worst` gives the largest of all partners' numbers.
    pub fn checked_step(
        &mut self,
        equations: &Equations<'_>,
        tracks: &Tracks,
        accuracy: Accuracy,
        step: f64,
        mut worst: impl FnMut(f64) -> f64,
    ) -> f64 {
        let now = tracks.now;
        let wanted = step.min(tracks.deadline(&equations.whole.inputs).since(now));
        let largest = self.largest_value(equations.whole);
        let mut length = wanted;
        while length >= accuracy.shortest_step(now) {
            let span = Span::new(length, accuracy.order, accuracy.hop(now));
            self.enclose_block(equations, accuracy.order + 1, &span);
            let allowed = |variable: usize| {
                accuracy.allowed_tail(self.rows[Slot::value(variable).node()][0], tracks.all()[variable].peak, largest)
            };
            let errors = self.errors(equations.own, &span).zip(equations.own.variables());
            let excess = worst(errors.map(|(error, variable)| error / allowed(variable)).fold(0.0, f64::max));
            if excess <= 1.0 {
                break;
            }
            length = span.shortened(excess);
        }
        if length == wanted { step } else { length }
    }

    /// For each variable, a bound on the error from how far the equations depart from their series along the
    /// states' curves. If that is small, no pulse or pole lies between the points that were sampled.
    pub fn hidden_errors(
        &mut self,
        graph: &Graph,
        block: &Block,
        tracks: &Tracks,
        curves: &[Polynomial],
        (step, hop): (f64, f64),
    ) -> Option<Vec<f64>> {
        self.load(&block.inputs, tracks);
        for (&(variable, _), curve) in block.states.iter().zip(curves) {
            self.rows[Slot::value(variable).node()] = *curve.padded();
        }
        let jacobians = self.evaluate(graph, block).ok()?;
        self.bound_degrees(graph, block, Some(MAX_DEGREE));
        for k in 1..=MAX_DEGREE {
            self.extend_block(graph, block, &jacobians, k, Self::extend_while_finite);
        }
        let span = Span::new(step, MAX_DEGREE, hop);
        self.enclose_block(&Equations { graph, whole: block, own: block, jacobians: &jacobians }, MAX_DEGREE, &span);
        Some(self.errors(block, &span).collect())
    }

    /// The states' curves have this degree.
    fn enclose_block(&mut self, equations: &Equations<'_>, degree: usize, span: &Span) {
        let Equations { graph, whole, own, jacobians } = *equations;
        own.inputs.iter().for_each(|slot| self.enclose_given(graph, slot.node(), self.degrees[slot.node()], span));
        whole.states.iter().for_each(|state| self.enclose_given(graph, Slot::value(state.0).node(), degree, span));
        let mut jacobians = jacobians.iter();
        for step in &own.steps {
            match step {
                Step::Compute(node) => self.enclose(graph, *node, span),
                Step::Define(slot, node) => self.enclosures[slot.node()] = self.enclosures[*node],
                Step::Solve(implicit) => {
                    jacobians.next().into_iter().for_each(|factors| self.enclose_loop(graph, implicit, factors, span))
                }
            }
        }
    }

    /// To first order, the errors of the slots are those of the residuals, divided by the Jacobian.
    fn enclose_loop(&mut self, graph: &Graph, implicit: &Loop, jacobian: &Jacobian, span: &Span) {
        implicit.slots.iter().for_each(|slot| self.enclose_given(graph, slot.node(), span.order, span));
        implicit.nodes.iter().for_each(|&node| self.enclose(graph, node, span));
        let residuals: Vec<_> = implicit.residuals.iter().map(|&node| self.enclosures[node].error).collect();
        let mut column = vec![0.0; residuals.len()];
        for (row, &residual) in residuals.iter().enumerate().filter(|(_, residual)| **residual > 0.0) {
            column.fill(0.0);
            column[row] = residual;
            jacobian.solve(&mut column);
            for (slot, share) in implicit.slots.iter().zip(&column) {
                let enclosure = &mut self.enclosures[slot.node()];
                enclosure.error += share.abs().min(f64::INFINITY);
                enclosure.range = enclosure.range.widened(share.abs());
            }
        }
        // Later steps share these nodes.
        implicit.nodes.iter().for_each(|&node| self.enclose(graph, node, span));
    }

    /// For each variable. A remainder grows as the first power that was cut off, so its mean is a share of its bound.
    fn errors(&self, block: &Block, span: &Span) -> impl Iterator<Item = f64> {
        let states = block.states.iter().map(|&(_, rate)| span.length * self.enclosures[rate].error);
        let algebraic = block.algebraic.iter().map(|&variable| self.enclosures[Slot::value(variable).node()].error);
        states.chain(algebraic).map(|error| error / (span.order + 2) as f64)
    }
}
