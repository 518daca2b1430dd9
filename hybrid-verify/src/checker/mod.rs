//! The builder through which users ask their questions.

pub mod assertions;
mod conflict;
pub mod sweeping;

use std::sync::Arc;
use std::time::{Duration, Instant};

use hybrid_core::model::VarId;
use hybrid_core::{Automaton, Model, ModelError, Predicate, Property, Quantity, Rational};

use crate::engine::{Progress, Settings};
use crate::flowpipe::{self, Flowpipe};
use crate::inquiry::Inquiry;
use crate::query::{self, Projection, Start};
use crate::verdict::{Bounds, Method, Reason, SafeParameters, Unreached, Verdict};

/// Answers questions about all runs of a model.
///
/// Where rates lie between constant bounds, it computes with exact polyhedra. Where they depend on values, as in
/// affine and nonlinear flows, it encloses the runs in flowpipes, which round outwards and decide only safety.
///
/// A mistake in the model, the question or a setting is an `Err`. Whatever the checker cannot decide within its
/// limits is Unknown. Verdicts and counterexamples are the same on every run and for any number of threads.
#[derive(Clone)]
#[must_use = "a checker does nothing until it is asked a question"]
pub struct Checker {
    model: Result<Model, ModelError>,
    settings: Settings,
}

impl Checker {
    /// A checker for the model at its present parameter values.
    pub fn new(automaton: &(impl Automaton + ?Sized)) -> Self {
        Self::of(automaton.model())
    }

    fn of(model: Result<Model, ModelError>) -> Self {
        let mut settings = Settings::default();
        Self { model: settings.read_environment().and(model), settings }
    }

    /// Looks only at states up to this time: an integer, an `f64` or a [`Rational`]. The default is all time.
    pub fn horizon(mut self, time: impl TryInto<Rational>) -> Self {
        self.settings.horizon = time.try_into().ok().filter(|time| !time.is_negative());
        if self.settings.horizon.is_none() {
            self.model = self.model.and(Err(ModelError::new("the horizon must be a finite number, and not negative")));
        }
        self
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

    /// Lets each method explore at most this many sets of states. Unlike a timeout, it ends a check at the same
    /// point on every machine. By default there is no limit.
    pub fn step_limit(mut self, steps: u64) -> Self {
        self.settings.step_limit = steps;
        self
    }

    /// Uses this many threads, up to 1024. The default, also chosen by 0, is one for each core, or `HYBRID_THREADS`.
    /// In a task of a rayon pool, the default is one.
    pub fn threads(mut self, count: usize) -> Self {
        self.settings.threads = count;
        self
    }

    /// Searches with one method only.
    pub fn method(mut self, method: Method) -> Self {
        self.settings.method = method;
        self
    }

    /// Has the separate certificate checker confirm each certificate before the verdict is Safe. The default is
    /// `false`, or `HYBRID_CERTIFY`. A proof by flowpipes has no certificate, and is still Safe: see
    /// [`Proof::is_certified`](crate::Proof::is_certified).
    pub fn certify(mut self, certify: bool) -> Self {
        self.settings.certify = certify;
        self
    }

    /// Calls `observer` about ten times a second during a long check, from any of its threads.
    pub fn on_progress(mut self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        self.settings.observer = Some(Arc::new(observer));
        self
    }

    /// Whether `good` holds in every reachable state.
    pub fn check_safe(&self, good: &Predicate) -> Result<Verdict, ModelError> {
        self.judge(|model, inquiry| Ok(query::check_safe(model, &!good.bind(model.network())?, inquiry)))
    }

    /// Whether the property holds in every run in which time grows without bound.
    pub fn check_holds(&self, property: &Property) -> Result<Verdict, ModelError> {
        self.judge(|model, inquiry| query::check_holds(model, &property.bind(model.network())?, inquiry))
    }

    /// Whether time can still grow without bound from every reachable state. A counterexample ends in a state
    /// from which it cannot.
    pub fn check_no_timelock(&self) -> Result<Verdict, ModelError> {
        self.judge(|model, inquiry| Ok(query::check_no_timelock(model, inquiry)))
    }

    /// The locations and edges that no run reaches.
    pub fn unreached(&self) -> Result<Unreached, ModelError> {
        self.ask(|model, inquiry| Ok(query::unreached(model, inquiry)))
    }

    /// The values of the model's open parameters at which `good` holds in every reachable state.
    pub fn synthesize(&self, good: &Predicate) -> Result<SafeParameters, ModelError> {
        self.ask(|model, inquiry| query::synthesize(model, &!good.bind(model.network())?, inquiry))
    }

    /// The infimum and the supremum of a linear quantity over all reachable states.
    pub fn bounds(&self, quantity: &Quantity) -> Result<Bounds, ModelError> {
        self.ask(|model, inquiry| Ok(query::bounds(model, &quantity.bind(model.network())?, inquiry)))
    }

    /// Boxes around all states up to the horizon, which must be given, in `time` and the variables with these names.
    pub fn flowpipe(&self, variables: &[&str]) -> Result<Flowpipe, ModelError> {
        self.ask(|model, inquiry| flowpipe::enclose(model, variables, inquiry))
    }

    /// Lets the questions from now on share one timeout, for a report. A late one still gets a small part of it.
    #[doc(hidden)]
    pub fn sharing_timeout(mut self) -> Self {
        self.settings.shared_since = Some(Instant::now());
        self
    }

    /// The model, for a report.
    #[doc(hidden)]
    pub fn checked_model(&self) -> Result<Model, ModelError> {
        self.model.clone()
    }

    /// The reachable states in two variables, for a report.
    #[doc(hidden)]
    pub fn project(&self, axes: [VarId; 2]) -> Result<Result<Projection, Reason>, ModelError> {
        self.ask(|model, inquiry| Ok(query::project(model, axes, inquiry)))
    }

    fn ask<T>(&self, answer: impl FnOnce(&Model, Inquiry<'_>) -> Result<T, ModelError>) -> Result<T, ModelError> {
        let model = self.model.as_ref().map_err(ModelError::clone)?;
        let inquiry = Inquiry::new(&self.settings);
        Start::look_for(model, inquiry)?;
        answer(model, inquiry)
    }

    /// Like `ask`, but Safe stands only if the model is shown to have a run.
    fn judge(
        &self,
        answer: impl FnOnce(&Model, Inquiry<'_>) -> Result<Verdict, ModelError>,
    ) -> Result<Verdict, ModelError> {
        let model = self.model.as_ref().map_err(ModelError::clone)?;
        let inquiry = Inquiry::new(&self.settings);
        let start = Start::look_for(model, inquiry)?;
        start.qualify(answer(model, inquiry)?, model, inquiry)
    }
}
