//! The threads of one rank.

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use rayon::ThreadPool;

use super::message::{Duty, Order, Report};
use crate::journal::Record;
use crate::space::Point;
use crate::study::Study;

/// A thread reports after the point at which this has passed, and gives back the rest of its order. So rows are stored
/// soon after they finish, and no thread sits on slow points while others have none.
const SHIFT: Duration = Duration::from_millis(100);

pub struct Crew {
    orders: Sender<Order>,
    reports: Receiver<Report>,
}

impl Crew {
    /// Runs `manage` on this thread, while those of the pool take its orders.
    pub fn with<T>(pool: &ThreadPool, study: &Study<'_>, manage: impl FnOnce(&Self) -> T) -> T {
        let ((orders, inbox), (outbox, reports)) = (mpsc::channel(), mpsc::channel());
        let inbox = Mutex::new(inbox);
        let next_order = || inbox.lock().unwrap_or_else(PoisonError::into_inner).recv();
        pool.in_place_scope(|scope| {
            // One loop for each thread, and not one task for each point: a thread that waits for parallel work inside
            // a point would begin another, whose time would count against the first.
            scope.spawn_broadcast(|_, _| {
                while let Ok(order) = next_order() {
                    _ = outbox.send(carry_out(study, order));
                }
            });
            manage(&Self { orders, reports })
        })
    }

    pub fn give(&self, order: Order) {
        // The receiver outlives the crew.
        _ = self.orders.send(order);
    }

    pub fn report_within(&self, time: Duration) -> Option<Report> {
        self.reports.recv_timeout(time).ok()
    }
}

fn carry_out(study: &Study<'_>, Order { duty, points }: Order) -> Report {
    let (started, mut left, mut lines) = (Instant::now(), points.clone(), String::new());
    for index in left.by_ref() {
        let point = Point::new(&study.space, index);
        lines += &match duty {
            Duty::Confirm => study.fingerprint(&point).to_string(),
            Duty::Evaluate => {
                let (fingerprint, finding) = study.evaluate(&point);
                Record::line(&point, fingerprint, &finding)
            }
        };
        lines.push('\n');
        if started.elapsed() >= SHIFT {
            break;
        }
    }
    Report { done: points.start..left.start, left, lines }
}
