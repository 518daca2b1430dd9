//! Splitting the run among threads or ranks.

use std::ops::ControlFlow;

use clap::Args;
use hybrid_cluster::Cluster;
use hybrid_verify::simulator::{Simulation, Split, Trajectory};

use crate::failure::Failure;

#[derive(Args)]
pub struct Sharing {
    /// Share the work of the run among this many threads, or among the ranks that mpirun has started
    #[arg(long, value_name = "N|ranks", value_parser = venue, allow_negative_numbers = true)]
    #[arg(conflicts_with_all = ["runs", "falsify", "counterexample"])]
    split: Option<Venue>,
    /// Keep these components or variables on one thread or rank; give it once for each group [default: shares of equal
    /// cost]
    #[arg(long = "group", value_name = "A,B", requires = "split")]
    groups: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Venue {
    Threads(usize),
    Ranks,
}

fn venue(text: &str) -> Result<Venue, &'static str> {
    match text {
        "ranks" => Ok(Venue::Ranks),
        _ => text.parse().map(Venue::Threads).map_err(|_| "expected a number of threads, or `ranks`"),
    }
}

impl Sharing {
    pub fn uses_ranks(&self) -> bool {
        self.split == Some(Venue::Ranks)
    }

    /// Splits the simulation. On ranks it waits until all have theirs, and fails if one could not make it.
    pub fn apply(&self, simulation: Simulation) -> Result<Simulation, Failure> {
        let split = match self.split {
            None => return Ok(simulation),
            Some(Venue::Threads(count)) => Split::threads(count),
            Some(Venue::Ranks) => roll_call("").map(|()| Split::ranks(Cluster::current()))?,
        };
        let groups = self.groups.iter().map(|group| group.split(',').map(str::trim));
        Ok(simulation.split(groups.fold(split, Split::group)))
    }

    /// What the ranks other than 0 do. They print nothing: whatever goes wrong reaches rank 0, which reports it.
    pub fn assist(&self, simulation: Result<Simulation, Failure>) {
        match simulation.map(|simulation| self.apply(simulation)) {
            Ok(Ok(simulation)) => _ = simulation.sample(None, &mut |_| ControlFlow::Continue(())),
            Ok(Err(_)) => {}
            Err(failure) => _ = roll_call(&failure.to_string()),
        }
    }
}

/// Fails on all ranks if one has a complaint.
fn roll_call(complaint: &str) -> Result<(), Failure> {
    let complaints = Cluster::current().all_gather(complaint.trim_start_matches("error: ").as_bytes());
    match complaints.iter().enumerate().find(|(_, complaint)| !complaint.is_empty()) {
        Some((rank, complaint)) => {
            Err(Failure::Other(format!("on rank {rank}: {}", String::from_utf8_lossy(complaint))))
        }
        None => Ok(()),
    }
}
