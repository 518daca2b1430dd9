//! `hybrid sweep`.
//!
//! `axes` reads `--vary`, `options` has the settings, `family` gives the model at a point, with the help of
//! `constants`, and `products` writes the results.

mod axes;
mod constants;
mod family;
mod options;
mod products;

use clap::Args;
use hybrid_cluster::{Cluster, Job};
use hybrid_sweep::{Axis, Outcome, Results, SweepError, agree};

use self::family::Family;
use self::options::Options;
use self::products::{Products, Targets};
use crate::failure::Failure;
use crate::input::{Input, Question};
use crate::output::{Output, Status};
use crate::search::warn_of_horizon;

#[derive(Args)]
#[command(
    after_help = "Exit status: 0 every point is safe or passed, 1 some point is unsafe or violated, 2 bad input, \
                        3 some point is undecided."
)]
pub struct Sweep {
    #[command(flatten)]
    input: Input,
    /// Vary a parameter, a constant or a variable's start: a=1,2,5 or a=0..4:step=0.5, a=0..4:cells=8 for whole
    /// intervals, or a=0..4 for any value in a sample
    #[arg(long, value_name = "NAME=VALUES", value_parser = axes::parse, required_unless_present = "samples")]
    vary: Vec<Axis>,
    #[command(flatten)]
    question: Question,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    products: Products,
}

impl Sweep {
    /// All ranks learn of any failure, so rank 0 speaks for them.
    pub fn run(self, output: &mut Output) -> Result<Status, Failure> {
        let job = Job::join();
        let cluster = Cluster::current();
        cluster.check_launch().map_err(|error| Failure::Other(error.to_string()))?;
        let status = match cluster.rank() {
            0 => self.run_on_rank(output),
            // Output in JSON keeps the warnings to itself.
            _ => self.run_on_rank(&mut Output::new(true)).or(Ok(Status::Success)),
        };
        job.finish();
        status
    }

    fn run_on_rank(&self, output: &mut Output) -> Result<Status, Failure> {
        let (family, sweep, targets) = agree(self.prepare(output))?;
        let results = sweep.run(self.options.task(), &|point| family.at(point))?;
        let Some(targets) = targets else { return Ok(Status::Success) };
        targets.write(&results, self.options.horizon(family.problem), self.options.confidence(), output)?;
        Ok(status_of(&results))
    }

    fn prepare(&self, output: &mut Output) -> Result<(Family<'_>, hybrid_sweep::Sweep, Option<Targets<'_>>), Failure> {
        let targets = || self.products.targets(&self.vary, self.input.paths().chain(self.options.paths()).collect());
        let targets = (Cluster::current().rank() == 0).then(targets).transpose()?;
        let problem = self.input.read(output)?;
        warn_of_horizon(self.options.horizon.as_ref(), problem, output);
        let sweep = self.products.results_file(self.options.sweep(&self.vary, problem)?);
        Ok((Family::new(problem, &self.input, &self.question, &self.vary)?, sweep, targets))
    }
}

fn status_of(results: &Results) -> Status {
    if results.count(Outcome::Unsafe) + results.count(Outcome::Violated) > 0 {
        Status::Refuted
    } else if results.count(Outcome::Safe) + results.count(Outcome::Passed) == results.points() {
        Status::Success
    } else {
        Status::Unknown
    }
}

impl From<SweepError> for Failure {
    fn from(error: SweepError) -> Self {
        Self::Other(error.to_string())
    }
}
