//! Shares the points among threads and ranks.
//!
//! Every rank has `workers`, the threads that compute, and its calling thread only passes on each `message`. On rank 0
//! that thread is the `leader`: it hands out points to whichever thread is free, and alone writes the results file.
//! Every way out goes through [`agree`], so no rank is left waiting for one that has failed.

mod leader;
mod message;
mod progress;
mod threads;
mod workers;

use std::sync::{Mutex, PoisonError};

use hybrid_cluster::Cluster;
use serde_json::{Value, json};

use self::leader::Leader;
use self::message::{Batch, SHUTDOWN};
use self::workers::Workers;
use crate::error::{Result, SweepError};
use crate::results::Results;
use crate::space::Point;
use crate::study::{Manifest, Study};
use crate::tally::Tally;

const LEADER: usize = 0;

pub fn run(study: Result<Study<'_>>) -> Result<Results> {
    let cluster = Cluster::current();
    cluster.check_launch().map_err(|error| SweepError::new(error.to_string()))?;
    // The messages of two sweeps would mix.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = (cluster.size() > 1).then(|| TURN.lock().unwrap_or_else(PoisonError::into_inner));

    let (pool, study) = agree(study.and_then(|study| Ok((threads::pool(&study, cluster)?, study))))?;
    let manifest = study.manifest();
    let thread_counts = compare_ranks(&study, manifest.clone(), pool.current_num_threads())?;
    let journal = agree(Workers::with(&pool, &study, |workers| match cluster.rank() {
        LEADER => Leader::new(&study, workers, &thread_counts).lead(&manifest).map(Some),
        _ => {
            follow(workers, cluster);
            Ok(None)
        }
    }))?;
    let tally = gather(&journal.as_ref().map(|journal| journal.tally.to_json()).into()).swap_remove(LEADER);
    let tally = Tally::from_json(tally).unwrap_or_else(|| garbled(LEADER));
    Ok(Results::new(&study, tally, journal))
}

/// Succeeds only if the step has on every rank. All ranks must call it.
pub fn agree<T, E: From<SweepError> + ToString>(own: Result<T, E>) -> Result<T, E> {
    let errors = gather(&own.as_ref().err().map(E::to_string).into());
    match errors.iter().enumerate().find_map(|(rank, error)| Some((rank, error.as_str()?))) {
        Some((rank, error)) if own.is_ok() => {
            Err(SweepError::new(format!("on rank {rank}: {}", error.trim_start_matches("error: "))).into())
        }
        _ => own,
    }
}

/// The number of threads on each rank, if all of them mean the same sweep. A node may have an old copy of a file.
fn compare_ranks(study: &Study<'_>, mut manifest: Manifest, threads: usize) -> Result<Vec<usize>> {
    if Cluster::current().size() > 1 {
        let ends = [0, study.space.len - 1].map(|index| study.fingerprint(&Point::new(&study.space, index)));
        manifest.set("the fingerprint of the model and the claim", format_args!("{} {}", ends[0], ends[1]));
        manifest.set("the release", env!("CARGO_PKG_VERSION"));
    }
    let all = gather(&json!([threads, manifest.to_json()]));
    let first = Manifest::from_json(&all[LEADER][1]).unwrap_or_else(|| garbled(LEADER));
    let thread_counts = all.iter().enumerate().map(|(rank, entry)| {
        let (threads, theirs) = entry[0].as_u64().zip(Manifest::from_json(&entry[1])).unwrap_or_else(|| garbled(rank));
        match first.differences(&theirs) {
            Some(found) => Err(SweepError::new(format!("rank {rank} has another sweep than rank {LEADER}: {found}"))),
            None => Ok(threads as usize),
        }
    });
    thread_counts.collect()
}

/// Passes batches to the workers, and their reports to the leader.
fn follow(workers: &Workers, cluster: Cluster) {
    loop {
        while let Some((rank, message)) = cluster.try_receive() {
            if message == SHUTDOWN {
                return;
            }
            workers.give(Batch::decode(&message).unwrap_or_else(|| garbled(rank)));
        }
        if let Some(report) = workers.report_within(message::POLLING_INTERVAL) {
            cluster.send(LEADER, &report.encode());
        }
    }
}

fn gather(own: &Value) -> Vec<Value> {
    let all = Cluster::current().all_gather(own.to_string().as_bytes());
    all.iter().map(|bytes| serde_json::from_slice(bytes).unwrap_or_default()).collect()
}

/// The ranks are out of step, so they cannot even agree to stop.
fn garbled(rank: usize) -> ! {
    eprintln!("error: rank {rank} sent a message that is no part of this sweep: all ranks must run the same program");
    Cluster::current().abort(2)
}
