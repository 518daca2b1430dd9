//! The time and memory that the command may take.

use std::time::{Duration, Instant};

use clap::Args;
use hybrid_verify::Checker;
use hybrid_verify::simulator::Simulation;

use crate::search::{bytes, seconds};

/// About what one run takes in the list of `--runs`, as text and as JSON.
const ROW_BYTES: [usize; 2] = [320, 2400];
/// The share of the time that is left for drawing a run, or for writing a list of runs.
const WRITING_SHARE: f64 = 0.2;

#[derive(Args)]
pub struct Limits {
    /// End the run, the runs or the search after this long [default: none, or 60 with --counterexample]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
    /// End a run that is kept for a plot when it holds this much, in MiB or with a unit such as 4G [default: 1024, or
    /// 1536 with --counterexample]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    memory_limit: Option<usize>,
    #[arg(skip = Instant::now())]
    started: Instant,
}

impl Limits {
    /// Reading the model counts too.
    fn time_left(&self) -> Option<Duration> {
        self.timeout.map(|timeout| timeout.saturating_sub(self.started.elapsed()))
    }

    pub fn on_simulation(&self, simulation: Simulation, writes_afterwards: bool) -> Simulation {
        let share = if writes_afterwards { 1.0 - WRITING_SHARE } else { 1.0 };
        let timeout = self.time_left().map(|left| left.mul_f64(share));
        let simulation = timeout.into_iter().fold(simulation, Simulation::timeout);
        self.memory_limit.into_iter().fold(simulation, Simulation::memory_limit)
    }

    pub fn on_checker(&self, checker: Checker) -> Checker {
        let checker = self.timeout.into_iter().fold(checker, Checker::timeout);
        self.memory_limit.into_iter().fold(checker, Checker::memory_limit)
    }

    /// How many runs can be listed.
    pub fn most_rows(&self, is_json: bool) -> u64 {
        self.memory_limit.map_or(u64::MAX, |bytes| (bytes / ROW_BYTES[usize::from(is_json)]).max(1) as u64)
    }
}
