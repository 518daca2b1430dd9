//! What reading gives, whatever the format.

use std::fmt;
use std::sync::Arc;

use hybrid_core::{Automaton, Model, ModelError, Predicate, Quantity, Rational, Snapshot};

use crate::Dynamics;
use crate::source::{Diagnostic, Source};

/// A model from another tool's files, with the question that the files ask.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) model: Model,
    /// A fault in the question does not stop a caller who brings a question of their own.
    pub(crate) forbidden: Result<Predicate, Diagnostic>,
    pub(crate) horizon: Option<Rational>,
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

    /// The time up to which the files ask to check the model: a SpaceEx config's `time-horizon`. A linear hybrid
    /// automaton has none, since it can be checked for all time.
    pub fn horizon(&self) -> Option<Rational> {
        self.horizon.clone().filter(|_| Dynamics::of(self.model.network()) != Dynamics::PiecewiseConstant)
    }

    /// Reads a set of states, written as the format writes it.
    pub fn predicate(&self, text: &Source) -> Result<Predicate, Diagnostic> {
        self.notation.predicate(text)
    }

    /// Reads an expression over the model's variables, written as the format writes it.
    pub fn quantity(&self, text: &Source) -> Result<Quantity, Diagnostic> {
        self.notation.quantity(text)
    }

    /// What the files ask for that is not done, though the verdict does not depend on it.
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
