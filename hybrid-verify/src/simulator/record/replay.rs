//! A checker's counterexample as a run.

use hybrid_core::{Automaton, Model, ModelError};

use super::{Recording, Run};
use crate::run::{Counterexample, ExactState, Transition};
use crate::simulator::Ending;
use crate::simulator::numeric::Instant;

/// Follows a counterexample of the model step by step, so that it can be read at any time, plotted and written
/// like a simulated run. An endless counterexample is followed to the end of its first round.
pub fn replay<A: Automaton + ?Sized>(
    automaton: &A,
    counterexample: &Counterexample,
) -> Result<Run<A::State>, ModelError> {
    Recording::following(&automaton.model()?, counterexample).map(Run::new)
}

impl Recording {
    fn following(model: &Model, counterexample: &Counterexample) -> Result<Self, ModelError> {
        if model.network() != counterexample.model().network() {
            let message = format!("the counterexample is not one of `{}` at these parameter values", model.name());
            return Err(ModelError::new(message));
        }
        let mut recording = Self::new(model);
        let mut state = counterexample.start();
        recording.start_in(state.parts().0);
        recording.add_line(state, state);
        for (position, step) in counterexample.steps().iter().enumerate() {
            let curve = counterexample.curves.as_ref().map_or(&[][..], |curves| &curves[position]);
            match &step.transition {
                _ if curve.len() > 1 => recording.add_curve(instant(state), curve),
                Transition::Delay { midway, .. } => {
                    recording.add_line(state, midway);
                    recording.add_line(midway, step.state());
                }
                Transition::Jump(edges) => recording.add_jump(instant(state), edges),
            }
            state = step.state();
            recording.add_line(state, state);
        }
        (recording.end, recording.ending) = (instant(state), Ending::Violation);
        Ok(recording)
    }

    /// Joins the points, whose first value is the time, by lines.
    fn add_curve(&mut self, start: Instant, points: &[Vec<f64>]) {
        for (position, (from, to)) in points.iter().zip(&points[1..]).enumerate() {
            let now = if position == 0 { start } else { Instant::at(from[0]) };
            for (variable, (first, last)) in from.iter().zip(to).enumerate().filter(|_| from[0] < to[0]) {
                self.add_piece(variable, now, now, &[*first, (last - first) / (to[0] - from[0])]);
            }
        }
    }

    fn add_line(&mut self, from: &ExactState, to: &ExactState) {
        let start = instant(from);
        let duration = to.time() - from.time();
        for (variable, (first, last)) in from.parts().1.iter().zip(to.parts().1).enumerate() {
            let slope = (last - first).checked_div(&duration).map_or(0.0, |slope| slope.to_f64());
            self.add_piece(variable, start, start, &[first.to_f64(), slope]);
        }
    }
}

fn instant(state: &ExactState) -> Instant {
    Instant::at(state.time().to_f64())
}
