//! A sweep whose settings have been checked.
//!
//! `evaluate` gives the finding at one point, and `manifest` lists the settings that findings depend on.

mod evaluate;
mod manifest;

pub(crate) use manifest::Manifest;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use hybrid_core::model::{Network, Origin};
use hybrid_core::{Model, ModelError, Predicate, Property, Rational};
use hybrid_verify::simulator::{Policy, Signal, Simulation, simulate};
use hybrid_verify::{Method, sweeping};

use crate::error::{Result, SweepError};
use crate::space::{Axis, Point, Space};

/// Gives the model and the claim at a point.
pub type Subject<'a> = dyn Fn(&Point) -> Result<(Model, Claim), ModelError> + Sync + 'a;

/// What is done at each point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    /// A proof or a counterexample is sought.
    Check,
    /// One run is made.
    Simulate,
    /// A violation is sought in at most this many runs.
    Falsify(usize),
}

/// What should be true of a model.
#[derive(Clone, Debug)]
pub enum Claim {
    /// This holds in every state.
    Safe(Predicate),
    /// This holds in every run. It can only be checked.
    Holds(Property),
}

impl From<Predicate> for Claim {
    fn from(good: Predicate) -> Self {
        Self::Safe(good)
    }
}

/// What the builder was told. `None` leaves a setting to its default.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub axes: Vec<Axis>,
    pub sample: Option<u64>,
    pub seed: Option<u64>,
    pub horizon: Option<Result<Rational>>,
    pub timeout: Option<Duration>,
    pub memory_limit: Option<usize>,
    pub step_limit: Option<u64>,
    pub method: Method,
    pub certify: Option<bool>,
    pub policy: Option<Policy>,
    pub tolerance: Option<f64>,
    pub inputs: BTreeMap<String, Signal>,
    pub recorded: Vec<String>,
    pub dependencies: BTreeMap<String, String>,
    pub threads: usize,
    pub results_file: Option<PathBuf>,
    pub hides_progress: bool,
}

pub(crate) struct Study<'a> {
    pub settings: &'a Settings,
    pub space: Arc<Space>,
    pub task: Task,
    pub horizon: Option<Rational>,
    /// With the defaults and the environment filled in.
    pub limits: sweeping::CheckerDefaults,
    policy: Policy,
    subject: &'a Subject<'a>,
}

impl<'a> Study<'a> {
    pub fn new(settings: &'a Settings, task: Task, subject: &'a Subject<'a>) -> Result<Self> {
        let space = Space::new(&settings.axes, settings.sample, settings.seed.unwrap_or(0))?;
        let horizon = settings.horizon.clone().transpose()?;
        let recorded = &settings.recorded;
        if let Some((_, name)) = recorded.iter().enumerate().find(|&(count, name)| recorded[..count].contains(name)) {
            return Err(SweepError::new(format!("`{name}` is recorded twice")));
        }
        match task {
            Task::Check if !settings.inputs.is_empty() => {
                return Err(SweepError::new("a check covers all values of an input, so it cannot be given a signal"));
            }
            Task::Falsify(0) => return Err(SweepError::new("a search for a violation needs at least one run")),
            Task::Simulate | Task::Falsify(_) => {
                let horizon = horizon.as_ref().ok_or_else(|| SweepError::new("simulated runs need a horizon"))?;
                try_run_settings(horizon, settings.tolerance)?;
            }
            Task::Check => {}
        }
        let defaults = sweeping::checker_defaults()?;
        let limits = sweeping::CheckerDefaults {
            timeout: settings.timeout.unwrap_or(defaults.timeout),
            memory_limit: settings.memory_limit.unwrap_or(defaults.memory_limit),
            certify: settings.certify.unwrap_or(defaults.certify),
            threads: if settings.threads == 0 { defaults.threads } else { settings.threads },
        };
        let policy = match task {
            Task::Simulate if !space.is_sample && settings.seed.is_none() => {
                settings.policy.unwrap_or(Policy::Earliest)
            }
            Task::Simulate => settings.policy.unwrap_or(Policy::Random),
            Task::Check | Task::Falsify(_) => Policy::Random,
        };
        Ok(Self { settings, space, task, horizon, limits, policy, subject })
    }

    /// Whether a row depends on its point's seed.
    pub fn has_random_runs(&self) -> bool {
        self.task != Task::Check && self.policy == Policy::Random
    }
}

/// What the simulator refuses even for a model with no parts is a mistake of the sweep, and not of each point.
fn try_run_settings(horizon: &Rational, tolerance: Option<f64>) -> Result<(), ModelError> {
    let simulation = simulate(&Model::new(Network::new("", Origin::new("", 1)))).until(horizon.to_f64());
    tolerance.into_iter().fold(simulation, Simulation::tolerance).run().map(drop)
}
