//! Hands out points as threads become free, and stores what comes back.

use std::collections::VecDeque;
use std::time::Duration;

use hybrid_cluster::Cluster;

use super::message::{Batch, Operation, POLLING_INTERVAL, Report, SHUTDOWN};
use super::progress::Progress;
use super::workers::Workers;
use super::{LEADER, garbled};
use crate::error::Result;
use crate::fingerprint::Fingerprint;
use crate::journal::Journal;
use crate::point_set::PointSet;
use crate::space::Point;
use crate::study::{Manifest, Study};

const LARGEST_BATCH: u64 = 512;
/// With no other ranks to listen to, the leader wakes only for its display.
const DISPLAY_INTERVAL: Duration = Duration::from_millis(200);

pub struct Leader<'a> {
    study: &'a Study<'a>,
    workers: &'a Workers,
    cluster: Cluster,
    /// The rank of each thread that has no batch.
    free: VecDeque<usize>,
    /// For each rank, about how many points one of its threads does in a time slice.
    batch_sizes: Vec<u64>,
}

impl<'a> Leader<'a> {
    /// `thread_counts` has the number of threads on each rank.
    pub fn new(study: &'a Study<'a>, workers: &'a Workers, thread_counts: &[usize]) -> Self {
        let free =
            thread_counts.iter().enumerate().flat_map(|(rank, &threads)| std::iter::repeat_n(rank, threads)).collect();
        Self { study, workers, cluster: Cluster::current(), free, batch_sizes: vec![1; thread_counts.len()] }
    }

    /// Completes the results file. The other ranks are shut down whether or not that succeeds.
    pub fn lead(mut self, manifest: &Manifest) -> Result<Journal> {
        let journal = self.complete(manifest);
        (0..self.cluster.size()).filter(|&rank| rank != LEADER).for_each(|rank| self.cluster.send(rank, SHUTDOWN));
        journal
    }

    fn complete(&mut self, manifest: &Manifest) -> Result<Journal> {
        let study = self.study;
        let points = self.study.space.len;
        let mut journal = Journal::open(study.settings.results_file.as_deref(), manifest, points)?;
        let stored = journal.missing.complement(points);
        let progress = Progress::new(study, "comparing the results file with the model", 0..stored.len());
        self.share(Operation::Confirm, stored, progress, &mut |report| confirm(study, &mut journal, report))?;

        journal.begin()?;
        let progress = Progress::new(study, "", journal.tally.resumed..points);
        self.share(Operation::Evaluate, journal.missing.clone(), progress, &mut |report| {
            journal.append(&report.lines)
        })?;
        journal.finish().map(|()| journal)
    }

    /// After an error it hands out no more, but still waits for the batches that are out.
    fn share(
        &mut self,
        operation: Operation,
        mut points: PointSet,
        mut progress: Progress,
        accept: &mut dyn FnMut(&Report) -> Result<()>,
    ) -> Result<()> {
        let threads = self.free.len();
        let mut outcome = Ok(());
        self.batch_sizes.fill(1);
        self.hand_out(operation, &mut points, threads);
        while self.free.len() < threads {
            let Some((rank, report)) = self.next_report() else {
                progress.advance(0);
                continue;
            };
            let done = report.done.end - report.done.start;
            let batch_size = &mut self.batch_sizes[rank];
            *batch_size = if report.left.is_empty() { (2 * done).clamp(*batch_size, LARGEST_BATCH) } else { done };
            points.put(report.left.clone());
            self.free.push_back(rank);
            // The thread gets its next batch first, so that it does not wait while its rows are stored.
            outcome = outcome.and_then(|()| {
                self.hand_out(operation, &mut points, threads);
                accept(&report)
            });
            progress.advance(done);
        }
        outcome
    }

    fn hand_out(&mut self, operation: Operation, points: &mut PointSet, threads: usize) {
        while let Some(&rank) = self.free.front() {
            // Towards the end the batches shrink, so that all threads finish together.
            let fair_share = points.len().div_ceil(threads as u64);
            let Some(points) = points.take(self.batch_sizes[rank].min(fair_share)) else { return };
            self.free.pop_front();
            match (rank, Batch { operation, points }) {
                (LEADER, batch) => self.workers.give(batch),
                (_, batch) => self.cluster.send(rank, &batch.encode()),
            }
        }
    }

    fn next_report(&self) -> Option<(usize, Report)> {
        let own = |patience| self.workers.report_within(patience).map(|report| (LEADER, report));
        if self.cluster.size() == 1 {
            return own(DISPLAY_INTERVAL);
        }
        match self.cluster.try_receive() {
            Some((rank, message)) => Some((rank, Report::decode(&message).unwrap_or_else(|| garbled(rank)))),
            None => own(POLLING_INTERVAL),
        }
    }
}

/// Compares what the stored rows were made from with what the sweep gives now.
fn confirm(study: &Study<'_>, journal: &mut Journal, report: &Report) -> Result<()> {
    for (stored, line) in journal.read(report.done.clone())?.iter().zip(report.lines.lines()) {
        let part = match Fingerprint::parse(line) {
            Some(present) if present == stored.fingerprint => continue,
            Some(present) if present.model == stored.fingerprint.model => "claim",
            _ => "model",
        };
        let point = Point::new(&study.space, stored.point);
        return Err(journal.refusal(format_args!("it was made from another {part}, which differs at {point}")));
    }
    Ok(())
}
