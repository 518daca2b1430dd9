//! The builder through which users sweep.

use std::path::PathBuf;
use std::time::Duration;

use hybrid_core::{Automaton, Predicate, Property, Rational};
use hybrid_verify::Method;
use hybrid_verify::simulator::{Policy, Signal};

use crate::dispatch;
use crate::error::SweepError;
use crate::results::Results;
use crate::space::{Axis, Point};
use crate::study::{Claim, Settings, Study, Subject, Task};

/// Asks one question about a model at many points.
///
/// The methods that run it take a closure, which gives the model at a point. Whatever happens there, even a panic, is
/// that point's row. The table is the same for any number of threads and ranks, unless the time limit ends a point.
#[derive(Clone, Debug)]
#[must_use = "a sweep does nothing until it is asked a question"]
pub struct Sweep {
    settings: Settings,
}

impl Sweep {
    /// Every combination of the axes' values. The last axis changes fastest.
    pub fn grid(axes: impl IntoIterator<Item = Axis>) -> Self {
        Self { settings: Settings { axes: axes.into_iter().collect(), ..Settings::default() } }
    }

    /// This many points, each drawn uniformly and independently from every axis. A point follows from the
    /// [`seed`](Self::seed) and its number alone. With no axes, it is a batch of random runs of one model.
    pub fn sample(axes: impl IntoIterator<Item = Axis>, points: u64) -> Self {
        Self::grid(axes).with(|settings| settings.sample = Some(points))
    }

    /// The seed of a sample, and of all random runs. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        self.with(|settings| settings.seed = Some(seed))
    }

    /// Looks only at states up to this time. A simulation or a falsification needs one.
    pub fn horizon(self, time: impl TryInto<Rational>) -> Self {
        let time = time.try_into().ok().filter(|time| !time.is_negative());
        let time = time.ok_or_else(|| SweepError::new("the horizon must be a finite number, and not negative"));
        self.with(|settings| settings.horizon = Some(time))
    }

    /// Gives up one point after this long. The default is the checker's for a check, and none for simulated runs.
    pub fn timeout(self, limit: Duration) -> Self {
        self.with(|settings| settings.timeout = Some(limit))
    }

    /// Gives up a point that holds about this many bytes, however many run at once. The default is the checker's.
    pub fn memory_limit(self, bytes: usize) -> Self {
        self.with(|settings| settings.memory_limit = Some(bytes))
    }

    /// The step limit of each check or run. Unlike a timeout, it gives the same table on every machine.
    pub fn step_limit(self, steps: u64) -> Self {
        self.with(|settings| settings.step_limit = Some(steps))
    }

    /// Checks with one method only.
    pub fn method(self, method: Method) -> Self {
        self.with(|settings| settings.method = method)
    }

    /// Has the separate certificate checker confirm each certificate before a point is safe. The default is the
    /// checker's. A proof by flowpipes has no certificate, and its point is still safe.
    pub fn certify(self, certify: bool) -> Self {
        self.with(|settings| settings.certify = Some(certify))
    }

    /// How a simulation decides what the model leaves open. The default is [`Policy::Random`] in a sample or with a
    /// [`seed`](Self::seed), and else [`Policy::Earliest`].
    pub fn policy(self, policy: Policy) -> Self {
        self.with(|settings| settings.policy = Some(policy))
    }

    /// The relative error that one step of a simulated run may make. The default is the simulator's.
    pub fn tolerance(self, tolerance: f64) -> Self {
        self.with(|settings| settings.tolerance = Some(tolerance))
    }

    /// Gives an input its values in every simulated run. A check covers all values, so it refuses this.
    pub fn input(self, name: &str, signal: impl Into<Signal>) -> Self {
        self.with(|settings| _ = settings.inputs.insert(name.into(), signal.into()))
    }

    /// Adds a column with the value of this variable at the end of each point's run, if it has a run.
    pub fn record(self, variable: &str) -> Self {
        self.with(|settings| settings.recorded.push(variable.into()))
    }

    /// Works on this many points at once, on each rank. The default, also chosen by 0, is `HYBRID_THREADS`. Without
    /// that it is one under `mpirun`, and else one for each core, but no more than can reach the memory limit at once.
    pub fn threads(self, count: usize) -> Self {
        self.with(|settings| settings.threads = count)
    }

    /// Appends the rows to this file as they finish, and does not repeat those that it has. A file that was made
    /// from another model, claim or setting is refused, and left as it is.
    pub fn results_file(self, path: impl Into<PathBuf>) -> Self {
        self.with(|settings| settings.results_file = Some(path.into()))
    }

    /// Adds a setting that the results file must match, such as the version of the Rust code that the model calls.
    pub fn depends_on(self, name: &str, value: impl ToString) -> Self {
        self.with(|settings| _ = settings.dependencies.insert(name.into(), value.to_string()))
    }

    /// Whether a long sweep shows its progress when standard error is a terminal. The default is `true`.
    pub fn show_progress(self, show: bool) -> Self {
        self.with(|settings| settings.hides_progress = !show)
    }

    /// Checks at each point whether `good` holds in every reachable state.
    pub fn check_safe<A: Automaton>(
        &self,
        model: impl Fn(&Point) -> A + Sync,
        good: &Predicate,
    ) -> Result<Results, SweepError> {
        self.ask(Task::Check, model, good.clone().into())
    }

    /// Checks at each point whether the property holds in every run in which time grows without bound.
    pub fn check_holds<A: Automaton>(
        &self,
        model: impl Fn(&Point) -> A + Sync,
        property: &Property,
    ) -> Result<Results, SweepError> {
        self.ask(Task::Check, model, Claim::Holds(property.clone()))
    }

    /// Makes one run at each point, up to the horizon or to the first state in which `good` fails.
    pub fn simulate<A: Automaton>(
        &self,
        model: impl Fn(&Point) -> A + Sync,
        good: &Predicate,
    ) -> Result<Results, SweepError> {
        self.ask(Task::Simulate, model, good.clone().into())
    }

    /// Searches at each point for a state in which `good` fails, with at most this many runs.
    pub fn falsify<A: Automaton>(
        &self,
        model: impl Fn(&Point) -> A + Sync,
        good: &Predicate,
        runs: usize,
    ) -> Result<Results, SweepError> {
        self.ask(Task::Falsify(runs), model, good.clone().into())
    }

    /// For the command, whose claim can change with the point.
    #[doc(hidden)]
    pub fn run(&self, task: Task, subject: &Subject<'_>) -> Result<Results, SweepError> {
        dispatch::run(Study::new(&self.settings, task, subject))
    }

    fn ask<A: Automaton>(
        &self,
        task: Task,
        model: impl Fn(&Point) -> A + Sync,
        claim: Claim,
    ) -> Result<Results, SweepError> {
        self.run(task, &|point| Ok((model(point).model()?, claim.clone())))
    }

    fn with(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        change(&mut self.settings);
        self
    }
}
