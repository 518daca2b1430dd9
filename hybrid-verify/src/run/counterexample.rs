//! A run that breaks a claim.

use hybrid_core::model::{EdgeId, Origin};
use hybrid_core::{Model, Rational};

use super::ExactState;

/// A timed run that breaks a claim. It has been replayed against the model.
///
/// It prints as a table of the steps and the values that each one changed.
#[derive(Clone, Debug, PartialEq)]
pub struct Counterexample {
    pub(crate) start: ExactState,
    pub(crate) steps: Vec<Step>,
    pub(crate) loop_start: Option<usize>,
    /// For a run along curved flows: for each step, the values at some instants on its way.
    pub(crate) curves: Option<Vec<Vec<Vec<f64>>>>,
}

impl Counterexample {
    /// The initial state.
    pub fn start(&self) -> &ExactState {
        &self.start
    }

    /// The delays and jumps in order. There are none if the initial state is bad.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The last state.
    pub fn end(&self) -> &ExactState {
        self.steps.last().map_or(&self.start, Step::state)
    }

    /// For an endless run, the position in [`steps`](Self::steps) from which the steps repeat for ever. Each round
    /// takes the same edges and lets time pass. Values that nothing resets, such as `time`, go on changing.
    pub fn loop_start(&self) -> Option<usize> {
        self.loop_start
    }

    /// Whether the values are exact, and move at constant rates in each delay.
    ///
    /// If not, the run follows curved flows. Its start and its inputs are exact, a validated enclosure has confirmed
    /// that they lead to the bad set along these steps, and the other values and times are rounded.
    pub fn is_exact(&self) -> bool {
        self.curves.is_none()
    }

    /// The values of all variables at some instants within a step that follows a curve.
    #[doc(hidden)]
    pub fn curve(&self, step: usize) -> &[Vec<f64>] {
        self.curves.as_ref().and_then(|curves| curves.get(step)).map_or(&[], Vec::as_slice)
    }

    /// The first steps of an exact run.
    pub(crate) fn prefix(&self, length: usize) -> Self {
        let mut prefix = Self { start: self.start.clone(), steps: Vec::new(), loop_start: None, curves: None };
        self.steps[..length].iter().for_each(|step| prefix.push(step.clone()));
        prefix
    }

    /// The same run, as one of a model with the same ids.
    pub(crate) fn in_model(&self, model: &Model) -> Self {
        let mut moved = self.clone();
        moved.start.model = model.clone();
        for Step { transition, state } in &mut moved.steps {
            state.model = model.clone();
            if let Transition::Delay { departure, midway, .. } = transition {
                departure.model = model.clone();
                midway.model = model.clone();
            }
        }
        moved
    }

    /// Appends a step. A delay that goes on at the rates of the one before only makes that one longer.
    pub(crate) fn push(&mut self, step: Step) {
        match self.steps[self.loop_start.unwrap_or(0)..].last().and_then(|last| last.joined(&step)) {
            Some(longer) => _ = self.steps.splice(self.steps.len() - 1.., [longer]),
            None => self.steps.push(step),
        }
    }

    #[doc(hidden)]
    pub fn model(&self) -> &Model {
        &self.start.model
    }
}

/// A delay or a jump, with the state that it ends in.
#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub(crate) transition: Transition,
    pub(crate) state: ExactState,
}

/// What happens in a step.
#[derive(Clone, Debug, PartialEq)]
pub enum Transition {
    /// This much time passes, and each variable moves at a constant rate. Inputs and algebraic variables may leap
    /// at both ends: in between, they are on the line through `departure` and `midway`.
    Delay {
        /// Above zero.
        duration: Rational,
        /// The limit of the states just after the delay begins.
        departure: Box<ExactState>,
        /// The state at half time.
        midway: Box<ExactState>,
    },
    /// These edges, one for each component that takes part, are taken together.
    Jump(Vec<EdgeId>),
}

impl Step {
    /// The state after the step.
    pub fn state(&self) -> &ExactState {
        &self.state
    }

    /// How much time passes, if the step is a delay.
    pub fn delay(&self) -> Option<&Rational> {
        match &self.transition {
            Transition::Delay { duration, .. } => Some(duration),
            Transition::Jump(_) => None,
        }
    }

    /// The label of a jump that has one.
    pub fn label(&self) -> Option<&str> {
        let network = self.state.model.network();
        self.edges().first().and_then(|&edge| network[edge].label).map(|label| network.labels[label.index()].as_str())
    }

    /// Where the edges of a jump were written. A delay has none.
    pub fn origins(&self) -> impl Iterator<Item = &Origin> {
        self.edges().iter().map(|&edge| &self.state.model.network()[edge].origin)
    }

    pub(crate) fn midway(&self) -> Option<&ExactState> {
        if let Transition::Delay { midway, .. } = &self.transition { Some(midway) } else { None }
    }

    /// This delay and the next as one, if they lie on one line.
    fn joined(&self, next: &Self) -> Option<Self> {
        let (Transition::Delay { duration, departure, midway }, Transition::Delay { departure: resumed, .. }) =
            (&self.transition, &next.transition)
        else {
            return None;
        };
        let after = |elapsed: &Rational| {
            let stretch = (elapsed + elapsed).checked_div(duration)?;
            let values = departure.values.iter().zip(&midway.values).map(|(from, to)| (to - from) * &stretch + from);
            Some(ExactState { values: values.collect(), ..self.state.clone() })
        };
        let total = duration + next.delay()?;
        let next_half = duration + &next.delay()?.checked_div(&2.into())?;
        let is_straight =
            after(duration)? == self.state && **resumed == self.state && after(&next_half)? == *next.midway()?;
        let midway = Box::new(after(&total.checked_div(&2.into())?)?);
        let transition = Transition::Delay { duration: total, departure: departure.clone(), midway };
        is_straight.then(|| Self { transition, state: next.state.clone() })
    }

    #[doc(hidden)]
    pub fn edges(&self) -> &[EdgeId] {
        match &self.transition {
            Transition::Delay { .. } => &[],
            Transition::Jump(edges) => edges,
        }
    }
}
