//! The options that say which points there are, and what is done at each.

use std::path::Path;
use std::time::Duration;

use clap::{ArgGroup, Args};
use hybrid_core::model::Kind;
use hybrid_core::{Automaton, Rational};
use hybrid_io::Problem;
use hybrid_sweep::{Axis, Sweep, Task};
use hybrid_verify::Method;
use hybrid_verify::simulator::Policy;

use super::family::Meaning;
use crate::commands::simulate::{FALSIFYING_RUNS, Inputs, PolicyName};
use crate::failure::Failure;
use crate::search::{bytes, horizon, method, seconds};

const CONFIDENCE: f64 = 0.95;

#[derive(Args)]
#[command(group = ArgGroup::new("simulated").args(["simulate", "falsify"]).requires("horizon"))]
pub struct Options {
    /// Draw this many random points in place of the whole grid, and estimate how likely the claim is to fail
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    samples: Option<u64>,
    /// The seed of the sample and of all random runs [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The confidence of that estimate's interval [default: 0.95]
    #[arg(long, value_name = "LEVEL", value_parser = level, requires = "samples")]
    confidence: Option<f64>,
    /// Make one run at each point, in place of a check
    #[arg(long)]
    simulate: bool,
    /// Search each point for a run into the forbidden states, in place of a check
    #[arg(long)]
    falsify: bool,
    /// The most runs that such a search tries [default: 1000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..), requires = "falsify")]
    #[arg(conflicts_with = "simulate")]
    runs: Option<u32>,
    /// Look only at states up to this time [default: as for `hybrid check`]
    #[arg(long, value_name = "T", value_parser = horizon, allow_negative_numbers = true)]
    pub horizon: Option<Rational>,
    /// Give up a point after this long [default: 60 for a check, and none for runs]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Give up a point that holds this much, in MiB or with a unit such as 4G [default: 1536]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    memory_limit: Option<usize>,
    /// Give up a check after this many sets of states, or a run after this many steps
    #[arg(long, value_name = "N")]
    step_limit: Option<u64>,
    /// Check with this method only
    #[arg(long, value_name = "NAME", value_parser = method(), conflicts_with = "simulated")]
    method: Option<Method>,
    /// Have the separate certificate checker confirm each proof; one by flowpipes stays uncertified
    #[arg(long, conflicts_with = "simulated")]
    certify: bool,
    /// When a simulated run takes an edge that may wait [default: random with --samples or --seed, else earliest]
    #[arg(long, value_name = "NAME", requires = "simulate", conflicts_with = "falsify")]
    policy: Option<PolicyName>,
    /// The relative error that one step of a run may make [default: 1e-10]
    #[arg(long, value_name = "ERROR", requires = "simulated")]
    tolerance: Option<f64>,
    #[command(flatten)]
    inputs: Inputs,
    /// Add the values of these variables at the end of each point's run to the table
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    record: Vec<String>,
    /// Work on this many points at once, on each rank [default: one for each core, or one under mpirun]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: Option<u16>,
}

impl Options {
    pub fn task(&self) -> Task {
        match (self.simulate, self.falsify) {
            (true, _) => Task::Simulate,
            (_, true) => Task::Falsify(self.runs.unwrap_or(FALSIFYING_RUNS) as usize),
            _ => Task::Check,
        }
    }

    /// That of the estimate, if there is one.
    pub fn confidence(&self) -> Option<f64> {
        self.samples.map(|_| self.confidence.unwrap_or(CONFIDENCE))
    }

    /// The files that it may read.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.inputs.paths()
    }

    pub fn horizon(&self, problem: &Problem) -> Option<Rational> {
        self.horizon.clone().or_else(|| problem.horizon())
    }

    pub fn sweep(&self, axes: &[Axis], problem: &Problem) -> Result<Sweep, Failure> {
        let mut sweep = match self.samples {
            Some(points) => Sweep::sample(axes.to_vec(), points),
            None => Sweep::grid(axes.to_vec()),
        };
        sweep = self.seed.into_iter().fold(sweep, Sweep::seed);
        sweep = self.horizon(problem).into_iter().fold(sweep, Sweep::horizon);
        sweep = self.timeout.into_iter().fold(sweep, Sweep::timeout);
        sweep = self.memory_limit.into_iter().fold(sweep, Sweep::memory_limit);
        sweep = self.step_limit.into_iter().fold(sweep, Sweep::step_limit);
        sweep = self.method.into_iter().fold(sweep, Sweep::method);
        sweep = self.certify.then_some(true).into_iter().fold(sweep, Sweep::certify);
        sweep = self.policy.map(Policy::from).into_iter().fold(sweep, Sweep::policy);
        sweep = self.tolerance.into_iter().fold(sweep, Sweep::tolerance);
        sweep = self.threads.map(usize::from).into_iter().fold(sweep, Sweep::threads);
        for (name, signal) in self.inputs.signals()? {
            let model = problem.model()?;
            if model.network().variable_named(name).is_none_or(|id| model.network()[id].kind != Kind::Input) {
                return Err(Failure::Other(format!("`{name}` is not an input of `{}`", model.name())));
            }
            sweep = sweep.input(name, signal);
        }
        // A signal is compared at many times, but a short pulse in a table could fall between them.
        for (number, table) in (1..).zip(self.inputs.tables()?) {
            sweep = sweep.depends_on(&format!("on input file {number}"), table.text());
        }
        for name in &self.record {
            let Meaning::Variable(id) = Meaning::of(name, problem, "--record")? else {
                return Err(Failure::Other(format!("cannot record `{name}`: it is a constant")));
            };
            sweep = sweep.record(&problem.model()?.network()[id].name);
        }
        Ok(sweep)
    }
}

fn level(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&level| level > 0.0 && level < 1.0)
        .ok_or("expected a number between 0 and 1, such as 0.99")
}
