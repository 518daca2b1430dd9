//! The options that shape a run.

use clap::{Args, ValueEnum};
use hybrid_core::Rational;
use hybrid_io::{Problem, Source};
use hybrid_verify::simulator::{Policy, Simulation, simulate};

use super::Inputs;
use crate::failure::Failure;
use crate::search::horizon;

#[derive(Args)]
pub struct Setup {
    /// Simulate up to this time
    #[arg(long, value_name = "T", value_parser = horizon, allow_negative_numbers = true)]
    #[arg(required_unless_present = "counterexample")]
    pub horizon: Option<Rational>,
    /// When to take an edge that may wait [default: earliest]
    #[arg(long, value_name = "NAME")]
    policy: Option<PolicyName>,
    /// Make every choice at random, from this seed
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// The relative error that one step may make [default: 1e-10]
    #[arg(long, value_name = "ERROR", allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// End a run after this many jumps and advances of time [default: 10000000]
    #[arg(long, value_name = "N")]
    step_limit: Option<u64>,
    #[command(flatten)]
    pub inputs: Inputs,
    /// Start in an initial state in which this holds too
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    start: Option<String>,
    /// End the run as soon as this holds
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    stop: Option<String>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum PolicyName {
    Earliest,
    Latest,
    Random,
}

impl From<PolicyName> for Policy {
    fn from(name: PolicyName) -> Self {
        match name {
            PolicyName::Earliest => Self::Earliest,
            PolicyName::Latest => Self::Latest,
            PolicyName::Random => Self::Random,
        }
    }
}

impl Setup {
    pub fn simulation(&self, problem: &Problem) -> Result<Simulation, Failure> {
        if self.seed.is_some() && self.policy.is_some_and(|policy| policy != PolicyName::Random) {
            return Err(Failure::Other("--seed makes the policy random, so --policy cannot name another".into()));
        }
        let mut simulation = simulate(problem);
        simulation = self.horizon.iter().map(Rational::to_f64).fold(simulation, Simulation::until);
        simulation = self.policy.map(Policy::from).into_iter().fold(simulation, Simulation::policy);
        simulation = self.seed.into_iter().fold(simulation, Simulation::seed);
        simulation = self.tolerance.into_iter().fold(simulation, Simulation::tolerance);
        simulation = self.step_limit.into_iter().fold(simulation, Simulation::step_limit);
        for (name, signal) in self.inputs.signals()? {
            simulation = simulation.input(name, signal);
        }
        if let Some(text) = &self.start {
            simulation = simulation.start_where(&problem.predicate(&Source::new("--start", text))?);
        }
        if let Some(text) = &self.stop {
            simulation = simulation.stop_when(&problem.predicate(&Source::new("--stop", text))?);
        }
        Ok(simulation)
    }
}
