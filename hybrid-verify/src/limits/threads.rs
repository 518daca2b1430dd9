//! The threads of a check.
//!
//! Rayon's global pool is never used: another test may fill it, and the check would wait there until it times out.
//! Each thread that asks has a pool of its own, which starts when it is first needed and ends with that thread.

use std::cell::{Cell, RefCell};
use std::thread;

use rayon::{ThreadPool, ThreadPoolBuilder};

/// The most threads that a setting may ask for.
pub const MOST_THREADS: usize = 1024;

thread_local! {
    /// This thread's pool, with the count that was asked for. It is `None` if the threads could not be started.
    static POOL: RefCell<Option<(usize, Option<ThreadPool>)>> = const { RefCell::new(None) };
    static IS_WORKER: Cell<bool> = const { Cell::new(false) };
}

/// How many threads may share the work. Zero means one for each core.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Threads(usize);

impl Threads {
    pub const ONE: Self = Self(1);

    /// In a task of the caller's own pool the cores are shared out already, so there zero means one.
    pub fn new(count: usize) -> Self {
        if count == 0 && is_in_other_pool() { Self::ONE } else { Self(count.min(MOST_THREADS)) }
    }

    /// Runs work that uses rayon's iterators. Gives `None` if there is only one thread or no more can be started,
    /// and the caller then does the work itself.
    pub fn run<R: Send>(self, work: impl FnOnce() -> R + Send) -> Option<R> {
        if self == Self::ONE {
            return None;
        }
        if IS_WORKER.get() {
            return Some(work());
        }
        // The pool is taken out while it works, so nothing is borrowed if the work panics.
        let kept = POOL.try_with(RefCell::take).ok()?.filter(|(count, _)| *count == self.0);
        let pool = kept.map_or_else(|| self.start(), |(_, pool)| pool);
        let result = pool.as_ref().and_then(|pool| wait_for(pool, work));
        POOL.set(Some((self.0, pool)));
        result
    }

    fn start(self) -> Option<ThreadPool> {
        ThreadPoolBuilder::new().num_threads(self.0).start_handler(|_| IS_WORKER.set(true)).build().ok()
    }
}

fn is_in_other_pool() -> bool {
    rayon::current_thread_index().is_some() && !IS_WORKER.get()
}

fn wait_for<R: Send>(pool: &ThreadPool, work: impl FnOnce() -> R + Send) -> Option<R> {
    if !is_in_other_pool() {
        return Some(pool.install(work));
    }
    // A worker that waited in `install` would take on other tasks of its pool, however long they are.
    thread::scope(|scope| {
        let waiter = thread::Builder::new().spawn_scoped(scope, || pool.install(work)).ok()?;
        Some(waiter.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_runs_in_a_pool_of_the_asked_size_that_is_kept() {
        let workers = || rayon::broadcast(|_| thread::current().id());
        let first = Threads::new(3).run(workers).unwrap();
        assert_eq!((first.len(), Threads::new(3).run(workers)), (3, Some(first)));
        assert_eq!(Threads::new(2).run(|| Threads::new(2).run(rayon::current_num_threads)), Some(Some(2)));
        assert_eq!(Threads::ONE.run(workers), None);
    }

    #[test]
    fn a_task_of_another_pool_gets_more_threads_only_if_it_asks() {
        let other = ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        let sizes = other.install(|| [0, 2].map(|count| Threads::new(count).run(rayon::current_num_threads)));
        assert_eq!(sizes, [None, Some(2)]);
    }
}
