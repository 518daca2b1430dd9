//! The builder through which users simulate.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{ControlFlow, Range};
use std::time::Duration;

use hybrid_core::expr::Formula;
use hybrid_core::{Automaton, Model, ModelError, Predicate, Snapshot};
use hybrid_lang::controller::{ClosedLoop, Controller, follow_signal};

use super::closed_loop::Driver;
use super::engine::{Observer, Outcome, Plan, execute};
use super::sample::{Sample, Sampler, Ticks, Trajectory};
use super::settings::Settings;
use super::solve::Chooser;
use super::threads::in_pool;
use super::{Ending, Falsification, Policy, Recording, Run, Signal, Split, batch, falsify};

/// Prepares a simulation of the model at its present parameter values.
pub fn simulate<A: Automaton + ?Sized>(automaton: &A) -> Simulation<A::State> {
    Simulation { model: automaton.model(), settings: Settings::default(), state: PhantomData }
}

/// A model with the settings for its runs. `S` is the type of its states.
///
/// A mistake in the model or in a setting is an `Err`. Whatever happens during a run is its [`Ending`].
#[must_use = "a simulation does nothing until it is run"]
pub struct Simulation<S = Snapshot> {
    model: Result<Model, ModelError>,
    settings: Settings,
    state: PhantomData<fn() -> S>,
}

impl<S> Simulation<S> {
    /// Runs up to this time, and takes the jumps that are due at it. Every simulation needs a horizon.
    pub fn until(mut self, horizon: f64) -> Self {
        self.settings.horizon = Some(horizon);
        self
    }

    /// The relative error that one step may make, from `1e-14` to `1e-2`. The default is `1e-10`.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.settings.tolerance = tolerance;
        self
    }

    /// How to decide what the model leaves open. The default is [`Policy::Earliest`].
    pub fn policy(mut self, policy: Policy) -> Self {
        self.settings.policy = policy;
        self
    }

    /// Chooses [`Policy::Random`] with this seed. The same seed gives the same run.
    pub fn seed(mut self, seed: u64) -> Self {
        self.settings.seed = seed;
        self.policy(Policy::Random)
    }

    /// Gives the input with this full name its values: a [`Signal`], or a closure from time to value. The policy
    /// chooses the values of the other inputs.
    pub fn input(mut self, name: &str, signal: impl Into<Signal>) -> Self {
        let mut name = name.to_owned();
        if let Some((model, source)) = self.model.as_ref().ok().and_then(|model| follow_signal(model, &name)) {
            (self.model, name) = (Ok(model), source);
        }
        self.settings.inputs.retain(|(other, _)| *other != name);
        self.settings.inputs.push((name, signal.into()));
        self
    }

    /// Starts in one of the model's initial states in which the condition holds too.
    pub fn start_where(mut self, condition: &Predicate) -> Self {
        self.settings.starts.push(condition.clone());
        self
    }

    /// Ends the run at the first instant at which this condition, or one given before, holds.
    pub fn stop_when(mut self, condition: &Predicate) -> Self {
        self.settings.stops.push(condition.clone());
        self
    }

    /// Whether groups of variables take steps of their own. The default is `true`.
    pub fn multirate(mut self, multirate: bool) -> Self {
        self.settings.multirate = multirate;
        self
    }

    /// Shares the work of [`run`](Self::run), [`stream`](Self::stream) and a trace among threads or ranks. The run
    /// stays the same. Batches, searches and [`run_with`](Self::run_with) are not split.
    pub fn split(mut self, split: Split) -> Self {
        self.settings.split = split;
        self
    }

    /// Ends a run after this many jumps and advances of time. The default is ten million.
    pub fn step_limit(mut self, steps: u64) -> Self {
        self.settings.step_limit = steps;
        self
    }

    /// Ends a run that is kept when it holds about this many bytes. The default is 1 GiB.
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.settings.memory_limit = bytes;
        self
    }

    /// Ends a run after this long on the clock. A batch or a search has that time for all its runs together. By
    /// default there is no limit.
    pub fn timeout(mut self, limit: Duration) -> Self {
        self.settings.timeout = Some(limit);
        self
    }

    /// For the command, whose status tells a run's ending even if nobody reads the trace that far.
    #[doc(hidden)]
    pub fn outlasting_reader(mut self) -> Self {
        self.settings.outlasts_reader = true;
        self
    }

    /// Makes one run, and keeps all of it.
    pub fn run(&self) -> Result<Run<S>, ModelError> {
        let (model, plan) = self.plan().inspect_err(|error| self.settings.split.decline(error))?;
        Recording::made_by(model, self.settings.memory_limit, |observer| self.execute(model, &plan, observer))
            .map(Run::new)
    }

    /// Makes one run in which a generated controller drives the model. Its `step` is called at each multiple of its
    /// period, and is joined to the model as [`Sampled::with`](hybrid_lang::controller::Sampled::with) says.
    pub fn run_with<C: Controller>(&self, controller: &mut C) -> Result<Run<S>, ModelError> {
        let closed_loop = ClosedLoop::new(C::ir()?, self.simulated_model()?)?;
        let model = &closed_loop.model;
        let plan = self.settings.plan(closed_loop.model.network(), Formula::FALSE)?;
        let recording = Recording::made_by(model, self.settings.memory_limit, |recorder| {
            execute(model.network(), &plan, self.chooser(), &mut Driver::new(&closed_loop, controller, recorder))
        });
        recording.map(Run::new)
    }

    /// Makes one random run for each seed, in parallel, and gives them in the order of the seeds. Those that
    /// have not begun at the [`timeout`](Self::timeout) are left out.
    ///
    /// The runs are made on threads of their own, or in the rayon pool from which this is called.
    pub fn batch(&self, seeds: Range<u64>) -> Result<Vec<Run<S>>, ModelError> {
        self.batch_map(seeds, |run| run)
    }

    /// Like [`batch`](Self::batch), but keeps only what `summarize` makes of each run.
    pub fn batch_map<T: Send>(
        &self,
        seeds: Range<u64>,
        summarize: impl Fn(Run<S>) -> T + Sync,
    ) -> Result<Vec<T>, ModelError> {
        let (model, plan) = self.plan()?;
        let plan = Plan { policy: Policy::Random, ..plan };
        batch::map(seeds, plan.deadline, |chooser| {
            Recording::of(model, &plan, chooser, self.settings.memory_limit)
                .map(|recording| summarize(Run::new(recording)))
        })
    }

    /// For the command: the end time, the number of jumps and the ending of each run of a batch, none of which is kept.
    #[doc(hidden)]
    pub fn batch_endings(&self, seeds: Range<u64>) -> Result<Vec<(f64, usize, Ending)>, ModelError> {
        let (model, plan) = self.plan()?;
        let plan = Plan { policy: Policy::Random, ..plan };
        batch::map(seeds, plan.deadline, |chooser| batch::summarize(model.network(), &plan, chooser))
    }

    /// Searches starts, inputs and choices for a state in which `good` fails, with at most this many runs.
    ///
    /// The search follows from the seed alone, whatever the number of threads. It never proves anything.
    pub fn falsify(&self, good: &Predicate, runs: usize) -> Result<Falsification<S>, ModelError> {
        let model = self.simulated_model()?;
        let plan =
            Plan { policy: Policy::Random, ..self.settings.plan(model.network(), !good.bind(model.network())?)? };
        in_pool(|| falsify::search(model, &plan, &self.settings, runs)).map(Falsification::new)
    }

    fn plan(&self) -> Result<(&Model, Plan), ModelError> {
        let model = self.simulated_model()?;
        Ok((model, self.settings.plan(model.network(), Formula::FALSE)?))
    }

    fn execute(&self, model: &Model, plan: &Plan, observer: &mut dyn Observer) -> Result<Outcome, ModelError> {
        self.settings.split.execute(model.network(), plan, self.chooser(), observer)
    }

    fn chooser(&self) -> Chooser {
        Chooser::new(self.settings.policy == Policy::Random, self.settings.seed)
    }
}

impl<S: From<Snapshot>> Simulation<S> {
    /// Makes one run in constant memory. `visit` sees the first and the last state, the state at each multiple of
    /// `interval`, and the states before and after each jump.
    pub fn stream(&self, interval: f64, mut visit: impl FnMut(S)) -> Result<Ending, ModelError> {
        let model = self.simulated_model().inspect_err(|error| self.settings.split.decline(error))?;
        self.sample(Some(interval), &mut |sample| {
            visit(Snapshot::new(model.clone(), sample.locations.to_vec(), sample.values.to_vec()).into());
            ControlFlow::Continue(())
        })
    }
}

impl<S> Trajectory for Simulation<S> {
    fn simulated_model(&self) -> Result<&Model, ModelError> {
        self.model.as_ref().map_err(ModelError::clone)
    }

    fn sample(
        &self,
        interval: Option<f64>,
        visit: &mut dyn FnMut(&Sample<'_>) -> ControlFlow<()>,
    ) -> Result<Ending, ModelError> {
        let prepared = self.plan().and_then(|(model, plan)| Ok((model, Ticks::new(interval, plan.horizon)?, plan)));
        let (model, ticks, plan) = prepared.inspect_err(|error| self.settings.split.decline(error))?;
        let mut sampler = Sampler::new(model.network(), ticks, plan.deadline, self.settings.outlasts_reader, visit);
        Ok(self.execute(model, &plan, &mut sampler)?.ending)
    }
}

impl<S> Clone for Simulation<S> {
    fn clone(&self) -> Self {
        Self { model: self.model.clone(), settings: self.settings.clone(), state: PhantomData }
    }
}

impl<S> fmt::Debug for Simulation<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let model = self.model.as_ref().map(Model::name);
        f.debug_struct("Simulation").field("model", &model).field("settings", &self.settings).finish()
    }
}
