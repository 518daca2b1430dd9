//! What the user asks of a simulation, and its check against the model.

use std::ops::RangeInclusive;
use std::time::Duration;

use hybrid_core::expr::Formula;
use hybrid_core::model::{Kind, Network};
use hybrid_core::{ModelError, Predicate};

use super::deadline::Deadline;
use super::engine::Plan;
use super::{Policy, Signal, Split, overflow};

const TOLERANCES: RangeInclusive<f64> = 1e-14..=1e-2;
/// Beyond these horizons, the powers of a step leave the range of `f64`.
const HORIZONS: RangeInclusive<f64> = 1e-15..=1e15;

#[derive(Clone, Debug)]
pub struct Settings {
    pub horizon: Option<f64>,
    pub tolerance: f64,
    pub policy: Policy,
    pub seed: u64,
    pub multirate: bool,
    pub split: Split,
    pub step_limit: u64,
    pub memory_limit: usize,
    pub timeout: Option<Duration>,
    /// Whether a streamed run goes on when its reader has had enough.
    pub outlasts_reader: bool,
    pub inputs: Vec<(String, Signal)>,
    pub starts: Vec<Predicate>,
    pub stops: Vec<Predicate>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            horizon: None,
            tolerance: 1e-10,
            policy: Policy::default(),
            seed: 0,
            multirate: true,
            split: Split::threads(1),
            step_limit: 10_000_000,
            memory_limit: 1 << 30,
            timeout: None,
            outlasts_reader: false,
            inputs: Vec::new(),
            starts: Vec::new(),
            stops: Vec::new(),
        }
    }
}

impl Settings {
    /// The time limit counts from now.
    pub fn plan(&self, network: &Network, bad: Formula) -> Result<Plan, ModelError> {
        let deadline = Deadline::after(self.timeout);
        let horizon =
            self.horizon.ok_or_else(|| ModelError::new("a simulation needs a horizon, as in `.until(10.0)`"))?;
        if horizon != 0.0 {
            check_range("horizon", horizon, HORIZONS)?;
        }
        check_range("tolerance", self.tolerance, TOLERANCES)?;
        let bind =
            |all: &[Predicate]| all.iter().map(|predicate| predicate.bind(network)).collect::<Result<Vec<_>, _>>();
        let signals = self.inputs.iter().map(|(name, signal)| Ok((driven(network, name, signal)?, signal.clone())));
        let plan = Plan {
            horizon,
            tolerance: self.tolerance,
            policy: self.policy,
            multirate: self.multirate,
            step_limit: self.step_limit,
            deadline,
            signals: signals.collect::<Result<_, ModelError>>()?,
            start: Formula::all(bind(&self.starts)?),
            stop: Formula::any(bind(&self.stops)?),
            bad,
        };
        overflow::check(network, [&plan.start, &plan.stop, &plan.bad])?;
        Ok(plan)
    }
}

fn check_range(setting: &str, value: f64, range: RangeInclusive<f64>) -> Result<(), ModelError> {
    let complaint = || format!("the {setting} is {value:?}, and must be from {:e} to {:e}", range.start(), range.end());
    if range.contains(&value) { Ok(()) } else { Err(ModelError::new(complaint())) }
}

/// The variable that a signal is given for.
fn driven(network: &Network, name: &str, signal: &Signal) -> Result<usize, ModelError> {
    let Some(id) = network.variable_named(name).filter(|&id| network[id].kind == Kind::Input) else {
        let inputs = network.variables.iter().filter(|variable| variable.kind == Kind::Input);
        let inputs: Vec<_> = inputs.map(|variable| format!("`{}`", variable.name)).collect();
        let known = if inputs.is_empty() { "it has none".into() } else { format!("it has {}", inputs.join(", ")) };
        return Err(ModelError::new(format!("`{name}` is not an input of `{}`: {known}", network.name)));
    };
    match signal.mistake() {
        Some(mistake) => Err(ModelError::new(format!("the signal for `{name}` is faulty: {mistake}"))),
        None => Ok(id.index()),
    }
}
