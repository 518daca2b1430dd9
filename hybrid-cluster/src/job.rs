//! Joining the other ranks, and leaving them.

use std::marker::PhantomData;

use crate::{Cluster, launch, transport};

/// The exit status of a Rust program that panics.
const PANIC_STATUS: i32 = 101;

/// This process's place among the ranks of a job. `main` holds it for as long as it uses the [`Cluster`].
///
/// ```
/// # use hybrid_cluster::{Cluster, Job};
/// let job = Job::join();
/// let cluster = Cluster::current();
/// assert!(cluster.rank() < cluster.size());
/// job.finish();
/// ```
///
/// A rank that ends without [`finish`](Self::finish), by a panic or an early `?`, ends the whole job: the launcher
/// stops the other ranks, which would otherwise wait for it.
#[derive(Debug)]
#[must_use = "call `finish` at the end of `main`"]
pub struct Job {
    /// Whether this value connected the process, and so must disconnect it.
    is_owner: bool,
    /// MPI must be left by the thread that entered it.
    thread: PhantomData<*const ()>,
}

impl Job {
    /// Connects to the other ranks, if the program has the feature `mpi` and was started on several. Otherwise, and
    /// on any later call, it does nothing.
    pub fn join() -> Self {
        Self { is_owner: launch::launched_ranks() > 1 && transport::connect(), thread: PhantomData }
    }

    /// Waits until every rank has finished, and disconnects. A rank that still needs this one ends the job instead.
    pub fn finish(self) {
        if self.is_owner {
            transport::current().leave();
        }
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        // After an early return, `main`'s error has yet to be printed, so it is left to the exit to end the job.
        if self.is_owner && std::thread::panicking() {
            Cluster::current().abort(PANIC_STATUS);
        }
    }
}
