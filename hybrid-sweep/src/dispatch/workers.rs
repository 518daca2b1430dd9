//! The threads of one rank.

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use rayon::ThreadPool;

use super::message::{Batch, Operation, Report};
use crate::journal::Record;
use crate::space::Point;
use crate::study::Study;

/// A thread reports after the point at which this has passed, and gives back the rest of its batch. So rows are stored
/// soon after they finish, and no thread sits on slow points while others have none.
const TIME_SLICE: Duration = Duration::from_millis(100);

pub struct Workers {
    batches: Sender<Batch>,
    reports: Receiver<Report>,
}

impl Workers {
    /// Runs `manage` on this thread, while those of the pool take its batches.
    pub fn with<T>(pool: &ThreadPool, study: &Study<'_>, manage: impl FnOnce(&Self) -> T) -> T {
        let (batches, inbox) = mpsc::channel();
        let (outbox, reports) = mpsc::channel();
        let inbox = Mutex::new(inbox);
        let next_batch = || inbox.lock().unwrap_or_else(PoisonError::into_inner).recv();
        pool.in_place_scope(|scope| {
            // One loop for each thread, and not one task for each point: a thread that waits for parallel work inside
            // a point would begin another, whose time would count against the first.
            scope.spawn_broadcast(|_, _| {
                while let Ok(batch) = next_batch() {
                    _ = outbox.send(process(study, batch));
                }
            });
            manage(&Self { batches, reports })
        })
    }

    pub fn give(&self, batch: Batch) {
        // The receiver outlives the workers.
        _ = self.batches.send(batch);
    }

    pub fn report_within(&self, time: Duration) -> Option<Report> {
        self.reports.recv_timeout(time).ok()
    }
}

fn process(study: &Study<'_>, Batch { operation, points }: Batch) -> Report {
    let started = Instant::now();
    let mut left = points.clone();
    let mut lines = String::new();
    for index in left.by_ref() {
        let point = Point::new(&study.space, index);
        lines += &match operation {
            Operation::Confirm => study.fingerprint(&point).to_string(),
            Operation::Evaluate => {
                let (fingerprint, finding) = study.evaluate(&point);
                Record::line(&point, fingerprint, &finding)
            }
        };
        lines.push('\n');
        if started.elapsed() >= TIME_SLICE {
            break;
        }
    }
    Report { done: points.start..left.start, left, lines }
}
