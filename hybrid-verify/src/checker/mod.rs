//! The builder through which users ask their questions.

pub mod assertions;
pub mod sweeping;

use std::sync::Arc;
use std::time::{Duration, Instant};

use hybrid_core::model::VarId;
use hybrid_core::{Automaton, Model, ModelError, Predicate, Property, Quantity, Rational};

use crate::engine::{Budget, Claim, Progress, Settings};
use crate::flowpipe::{self, Flowpipe};
use crate::query::{self, Start};
use crate::verdict::{Bounds, Method, Projection, Reason, SafeParameters, Unreached, Verdict};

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
    horizon: Option<Rational>,
    settings: Settings,
}

impl Checker {
    /// A checker for the model at its present parameter values.
    pub fn new(automaton: &(impl Automaton + ?Sized)) -> Self {
        Self::of(automaton.model())
    }

    fn of(model: Result<Model, ModelError>) -> Self {
        let mut settings = Settings::default();
        Self { model: settings.read_environment().and(model), horizon: None, settings }
    }

    /// Looks only at states up to this time: an integer, an `f64` or a [`Rational`]. The default is all time.
    pub fn horizon(mut self, time: impl TryInto<Rational>) -> Self {
        self.horizon = time.try_into().ok().filter(|time| !time.is_negative());
        if self.horizon.is_none() {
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
        self.judge(|model, horizon, budget| {
            Ok(query::check_safe(model, Claim { bad: &!good.bind(model.network())?, horizon }, budget))
        })
    }

    /// Whether the property holds in every run in which time grows without bound.
    pub fn check_holds(&self, property: &Property) -> Result<Verdict, ModelError> {
        self.judge(|model, horizon, budget| {
            query::check_holds(model, &property.bind(model.network())?, horizon, budget)
        })
    }

    /// Whether time can still grow without bound from every reachable state. A counterexample ends in a state
    /// from which it cannot.
    pub fn check_no_timelock(&self) -> Result<Verdict, ModelError> {
        self.judge(|model, horizon, budget| Ok(query::check_no_timelock(model, horizon, budget)))
    }

    /// Whether no transition of `hts!` or `ecml!` ever disables another that is due at the same instant. A
    /// counterexample ends where both are due, and [`Counterexample::conflicts`](crate::Counterexample::conflicts)
    /// names them.
    pub fn check_no_conflict(&self) -> Result<Verdict, ModelError> {
        self.check_safe(&Predicate::new("no conflict", |network| Ok(!query::any_conflict(network))))
    }

    /// The locations and edges that no run reaches.
    pub fn unreached(&self) -> Result<Unreached, ModelError> {
        self.ask(|model, horizon, budget| Ok(query::unreached(model, horizon, budget)))
    }

    /// The values of the model's open parameters at which `good` holds in every reachable state.
    pub fn synthesize(&self, good: &Predicate) -> Result<SafeParameters, ModelError> {
        self.ask(|model, horizon, budget| {
            query::synthesize(model, Claim { bad: &!good.bind(model.network())?, horizon }, budget)
        })
    }

    /// The infimum and the supremum of a linear quantity over all reachable states.
    pub fn bounds(&self, quantity: &Quantity) -> Result<Bounds, ModelError> {
        self.ask(|model, horizon, budget| Ok(query::bounds(model, &quantity.bind(model.network())?, horizon, budget)))
    }

    /// Boxes around all states up to the horizon, which must be given, in `time` and the variables with these names.
    pub fn flowpipe(&self, variables: &[&str]) -> Result<Flowpipe, ModelError> {
        self.ask(|model, horizon, budget| flowpipe::enclose(model, variables, horizon, budget))
    }

    /// Lets the questions from now on share one timeout, for a report. A late one still gets a small part of it.
    #[doc(hidden)]
    pub fn sharing_timeout(mut self) -> Self {
        self.settings.shared_since = Some(Instant::now());
        self
    }

    /// Makes this a follow-up to a check that began earlier. It gets what is left of the timeout as set so far, and
    /// each search gets this much counted work, so that it ends at the same point on every machine.
    #[doc(hidden)]
    pub fn following_up(mut self, began: Instant, work_limit: u64) -> Self {
        self.settings.timeout = self.settings.timeout.saturating_sub(began.elapsed());
        self.settings.work_limit = work_limit;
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
        self.ask(|model, horizon, budget| Ok(query::project(model, axes, horizon, budget)))
    }

    fn ask<T>(
        &self,
        answer: impl FnOnce(&Model, Option<&Rational>, Budget<'_>) -> Result<T, ModelError>,
    ) -> Result<T, ModelError> {
        let model = self.model.as_ref().map_err(ModelError::clone)?;
        let budget = Budget::new(&self.settings);
        Start::look_for(model, budget)?;
        answer(model, self.horizon.as_ref(), budget)
    }

    /// Like `ask`, but Safe stands only if the model is shown to have a run.
    fn judge(
        &self,
        answer: impl FnOnce(&Model, Option<&Rational>, Budget<'_>) -> Result<Verdict, ModelError>,
    ) -> Result<Verdict, ModelError> {
        let model = self.model.as_ref().map_err(ModelError::clone)?;
        let budget = Budget::new(&self.settings);
        let start = Start::look_for(model, budget)?;
        start.qualify(answer(model, self.horizon.as_ref(), budget)?, model, budget)
    }
}
