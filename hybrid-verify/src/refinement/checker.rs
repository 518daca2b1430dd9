//! The builder through which users ask.

use std::time::Duration;

use hybrid_core::ModelError;
use hybrid_lang::charon::open::Part;

use super::comparison::compare;
use super::{Refinable, Refinement};
use crate::engine::Settings;

/// Decides whether every trace of one agent or mode is a trace of another.
#[must_use = "a checker does nothing until it is asked"]
pub struct RefinementChecker {
    parts: Result<[Part; 2], ModelError>,
    settings: Settings,
}

impl RefinementChecker {
    /// A checker for two agents or two modes, at their present parameter values.
    pub fn new(implementation: &(impl Refinable + ?Sized), specification: &(impl Refinable + ?Sized)) -> Self {
        let mut settings = Settings::default();
        let parts = || Ok([Part::of(&implementation.subject())?, Part::of(&specification.subject())?]);
        Self { parts: settings.read_environment().and_then(|()| parts()), settings }
    }

    /// Gives up after this long. The default is 60 seconds, or `HYBRID_TIMEOUT` seconds.
    pub fn timeout(mut self, limit: Duration) -> Self {
        self.settings.timeout = limit;
        self
    }

    /// Gives up when the search holds about this many bytes. The default is 1.5 GiB, or `HYBRID_MEMORY_LIMIT`.
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.settings.memory_limit = bytes;
        self
    }

    /// The answer. It is an error if the two differ in their global variables or their control points.
    pub fn check(&self) -> Result<Refinement, ModelError> {
        let [implementation, specification] = self.parts.as_ref().map_err(ModelError::clone)?;
        implementation.check_compatible(specification)?;
        compare(&implementation.name, implementation, specification, true, self.settings.limits())
    }
}

/// `assert_refines!`.
#[doc(hidden)]
#[track_caller]
pub fn assert_refines(checker: &RefinementChecker, implementation: &str, specification: &str) {
    let why = match checker.check() {
        Ok(Refinement::Holds(_)) => return,
        Ok(answer) => answer.to_string(),
        Err(error) => format!("error: {error}"),
    };
    panic!("assertion failed: `{implementation}` refines `{specification}`\n{why}")
}
