//! The trait through which users hand a model to an engine.

use crate::model::Model;
use crate::{ModelError, Snapshot};

/// Anything that can be checked or simulated. The macros implement it for the structs they generate.
pub trait Automaton {
    /// A state of a simulated run, with typed access to the variables.
    type State: From<Snapshot>;

    /// Lowers the system, at its present parameter values, to a [`Model`].
    fn model(&self) -> Result<Model, ModelError>;
}

impl<A: Automaton + ?Sized> Automaton for &A {
    type State = A::State;

    fn model(&self) -> Result<Model, ModelError> {
        (**self).model()
    }
}

impl Automaton for Model {
    type State = Snapshot;

    fn model(&self) -> Result<Model, ModelError> {
        Ok(self.clone())
    }
}
