//! What reading gives, whatever the format.

use std::fmt;
use std::sync::Arc;

use hybrid_core::expr::Formula;
use hybrid_core::{Automaton, Model, ModelError, Predicate, Quantity, Rational, Snapshot};

use crate::binder::binder;
use crate::horizon::{self, Horizon};
use crate::source::{Diagnostic, Source};

/// A model from another tool's files, with the question that the files ask.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) model: Model,
    /// A fault in the question does not stop a caller who brings a question of their own.
    pub(crate) forbidden: Result<Predicate, Diagnostic>,
    pub(crate) horizon: Option<Horizon>,
    pub(crate) notation: Arc<dyn Notation>,
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) ignored_settings: Vec<String>,
}

/// Reads further expressions about a model, in the syntax of its format.
pub(crate) trait Notation: fmt::Debug + Send + Sync {
    fn predicate(&self, text: &Source) -> Result<Predicate, Diagnostic>;
    fn quantity(&self, text: &Source) -> Result<Quantity, Diagnostic>;
}

impl Problem {
    /// The states that the files ask to be unreachable. It is an error if the files ask no such question, several
    /// different ones, or one that cannot be stated exactly.
    pub fn forbidden(&self) -> Result<Predicate, Diagnostic> {
        self.forbidden.clone()
    }

    /// The total time up to which to check the model: a SpaceEx config's `global-time-horizon`, or else its
    /// `time-horizon`. The second does not count for a linear hybrid automaton, which can be checked for all time.
    pub fn horizon(&self) -> Option<Rational> {
        self.horizon.as_ref().map(|(Horizon::Total(time) | Horizon::EachDelay { length: time, .. })| time.clone())
    }

    /// Present if [`horizon`](Self::horizon) leaves out runs that the files ask about. SpaceEx's `time-horizon`
    /// bounds each delay, so a run with jumps can be longer.
    pub fn horizon_warning(&self) -> Option<&Diagnostic> {
        match &self.horizon {
            Some(Horizon::EachDelay { warning, .. }) => Some(warning),
            _ => None,
        }
    }

    /// With a [`horizon_warning`](Self::horizon_warning), the problem whose counterexamples are the runs to these
    /// states that SpaceEx would follow. Its horizon is the longest time that they can take.
    #[doc(hidden)]
    pub fn as_spaceex_bounds_it(&self, forbidden: &Predicate) -> Result<Option<Self>, ModelError> {
        let Some(Horizon::EachDelay { length, jumps, .. }) = &self.horizon else { return Ok(None) };
        let mut network = self.model.network().clone();
        let states = forbidden.bind(&network)?;
        let kept = horizon::impose(&mut network, length, jumps.as_ref());
        let model = Model::new(network);
        let forbidden = Ok(Predicate::new(&forbidden.to_string(), binder(&model, Formula::all([states, kept]))));
        let horizon = jumps.as_ref().map(|count| Horizon::Total((count + &Rational::ONE) * length));
        Ok(Some(Self { model, forbidden, horizon, ..self.clone() }))
    }

    /// Reads a set of states, written as the format writes it.
    pub fn predicate(&self, text: &Source) -> Result<Predicate, Diagnostic> {
        self.notation.predicate(text)
    }

    /// Reads an expression over the model's variables, written as the format writes it.
    pub fn quantity(&self, text: &Source) -> Result<Quantity, Diagnostic> {
        self.notation.quantity(text)
    }

    /// What the files ask for that is not done, and what is read in one of several ways.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The names of the settings that tune the other tool's search. They have no effect here.
    pub fn ignored_settings(&self) -> &[String] {
        &self.ignored_settings
    }
}

impl Automaton for Problem {
    type State = Snapshot;

    fn model(&self) -> Result<Model, ModelError> {
        Ok(self.model.clone())
    }
}
