//! `hybrid simulate`.

mod inputs;
mod limits;
mod products;
mod setup;
mod sharing;

pub use inputs::Inputs;
pub use setup::PolicyName;

use clap::Args;
use hybrid_cluster::{Cluster, Job};
use hybrid_core::Predicate;
use hybrid_io::Problem;
use hybrid_verify::simulator::{Ending, Simulation, replay};
use hybrid_verify::{Checker, Verdict};
use serde_json::{Value, json};

use self::limits::Limits;
use self::products::{Products, Targets};
use self::setup::Setup;
use self::sharing::Sharing;
use crate::failure::Failure;
use crate::input::{Input, Question};
use crate::output::{Output, Status, reason_json, tell};

pub const FALSIFYING_RUNS: u32 = 1000;

#[derive(Args)]
#[command(after_help = "Exit status: 0 the run is complete, 1 it reaches a forbidden state, 2 bad input, \
                        3 it ended early or a search found nothing.")]
pub struct Simulate {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    setup: Setup,
    #[command(flatten)]
    limits: Limits,
    /// Make this many random runs, from --seed on, and list how each ends; with --falsify, the most to try
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    #[arg(conflicts_with = "policy")]
    runs: Option<u32>,
    /// Search for a run into the forbidden states, and give it, or else the closest
    #[arg(long, conflicts_with = "policy")]
    falsify: bool,
    /// Give the checker's run into the forbidden states, in place of a simulated one
    #[arg(long, conflicts_with_all = ["falsify", "runs", "policy", "seed", "inputs", "start", "stop", "tolerance"])]
    counterexample: bool,
    #[command(flatten)]
    sharing: Sharing,
    #[command(flatten)]
    question: Question,
    #[command(flatten)]
    products: Products,
}

impl Simulate {
    pub fn run(self, output: &mut Output) -> Result<Status, Failure> {
        if !self.sharing.uses_ranks() {
            return self.lead(output);
        }
        let job = Job::join();
        let cluster = Cluster::current();
        cluster.check_launch().map_err(|fault| Failure::Other(fault.to_string()))?;
        // A failure of rank 0 skips `finish`, and so ends the other ranks wherever they wait.
        let status = if cluster.rank() == 0 {
            self.lead(output)?
        } else {
            let mut unprinted = Output::new(true);
            self.sharing.assist(self.input.read(&mut unprinted).and_then(|problem| self.setup.simulation(problem)));
            Status::Success
        };
        job.finish();
        Ok(status)
    }

    /// Does what was asked, and writes the results.
    fn lead(&self, output: &mut Output) -> Result<Status, Failure> {
        let is_batch = self.runs.is_some() && !self.falsify;
        if is_batch && self.products.are_requested() {
            return Err(Failure::Other("--runs lists endings only; write or plot one of its runs with --seed".into()));
        }
        if self.question.is_given() && !self.falsify && !self.counterexample {
            return Err(Failure::Other(
                "--forbidden needs --falsify or --counterexample; to end a run, use --stop".into(),
            ));
        }
        let targets = self.products.targets(self.input.paths().chain(self.setup.inputs.paths()).collect())?;
        let problem = self.input.read(output)?;
        if self.counterexample {
            return self.replay(problem, &self.question.forbidden(problem)?, &targets, output);
        }
        let simulation = self.sharing.apply(self.setup.simulation(problem)?)?;
        let simulation = self.limits.on_simulation(simulation, is_batch || self.falsify || targets.has_plots());
        if self.falsify {
            let runs = self.runs.unwrap_or(FALSIFYING_RUNS) as usize;
            let search = simulation.falsify(&!self.question.forbidden(problem)?, runs)?;
            let (verdict, status) =
                search.violation().map_or(("unknown", Status::Unknown), |_| ("violated", Status::Refuted));
            targets.write(search.closest(), output)?;
            let fields = json!({ "verdict": verdict, "runs": search.runs(), "distance": search.distance() });
            targets.conclude(&search, fields, output)?;
            return Ok(status);
        }
        if let Some(count) = self.runs {
            return self.list_runs(&simulation, count, output);
        }
        let ending = if targets.has_plots() {
            targets.write(&simulation.run()?, output)?
        } else if targets.prints_trace() {
            targets.trace(&simulation.outlasting_reader(), Vec::new(), output)?
        } else {
            targets.trace(&simulation, Vec::new(), output)?
        };
        targets.conclude(&ending, json!({ "ending": ending_json(&ending) }), output)?;
        Ok(if is_complete(&ending) { Status::Success } else { Status::Unknown })
    }

    fn replay(
        &self,
        problem: &Problem,
        bad: &Predicate,
        targets: &Targets<'_>,
        output: &mut Output,
    ) -> Result<Status, Failure> {
        let checker = self.setup.horizon.clone().into_iter().fold(Checker::new(problem), Checker::horizon);
        let verdict = self.limits.on_checker(checker).check_safe(&!bad.clone())?;
        let (fields, status) = match &verdict {
            Verdict::Safe(_) => (json!({ "verdict": "safe" }), Status::Success),
            Verdict::Unknown(reason) => {
                (json!({ "verdict": "unknown", "reason": reason_json(reason) }), Status::Unknown)
            }
            Verdict::Unsafe(counterexample) => {
                targets.write(&replay(problem, counterexample)?, output)?;
                targets.conclude(&verdict, json!({ "verdict": "unsafe" }), output)?;
                return Ok(Status::Refuted);
            }
        };
        output.result(format_args!("there is no run to give: {verdict}"), || fields)?;
        Ok(status)
    }

    fn list_runs(&self, simulation: &Simulation, count: u32, output: &mut Output) -> Result<Status, Failure> {
        let first = self.setup.seed.unwrap_or(0);
        let end = first.checked_add(count.into()).ok_or_else(|| Failure::Other("the seeds pass 2^64".into()))?;
        let fitting = first..end.min(first.saturating_add(self.limits.most_rows(output.is_json())));
        let runs: Vec<_> = fitting.clone().zip(simulation.batch_endings(fitting.clone())?).collect();
        let is_whole = runs.len() == count as usize;
        if !is_whole {
            let limit = if first + (runs.len() as u64) < fitting.end { "time" } else { "memory" };
            tell(format_args!("the {limit} limit was reached after {} of {count} runs", runs.len()));
        }
        let rows =
            runs.iter().map(|(seed, (time, jumps, ending))| format!("{seed},{time:?},{jumps},{}\n", ending.name()));
        output.result(format_args!("seed,time,jumps,ending\n{}", rows.collect::<String>()), || {
            let runs = runs.iter().map(|(seed, (time, jumps, ending))| {
                json!({ "seed": seed, "time": time, "jumps": jumps, "ending": ending_json(ending) })
            });
            json!({ "runs": runs.collect::<Value>() })
        })?;
        Ok(if is_whole && runs.iter().all(|(_, (.., ending))| is_complete(ending)) {
            Status::Success
        } else {
            Status::Unknown
        })
    }
}

fn is_complete(ending: &Ending) -> bool {
    matches!(ending, Ending::Horizon | Ending::Stopped | Ending::Termination)
}

fn ending_json(ending: &Ending) -> Value {
    json!({ "kind": ending.name(), "message": ending.to_string() })
}
