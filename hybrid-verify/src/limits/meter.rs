//! Counted work, and the limits that end a check.
//!
//! Effort is shared by counting work, which is the same on every run. The clock only ever ends a check.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::Threads;

/// Work is counted in about one multiplication each. The clock is read once in this many.
const WORK_BETWEEN_CHECKS: u64 = 1 << 15;
/// Several intermediate results exist at once, so each may take only this part of the memory limit.
const PARTS_OF_MEMORY: usize = 16;
/// A check that is over sooner starts no threads. Its results are the same with them and without.
const TIME_ON_ONE_THREAD: Duration = Duration::from_millis(2);

/// Why an operation stopped early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interrupt {
    /// It used up its allowance of work, or its result is no longer wanted.
    Allowance,
    Timeout,
    /// All that the search holds has reached the memory limit.
    Memory,
    /// One intermediate result would pass its part of the memory limit.
    StepMemory,
}

/// The time and memory that a whole check may take.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    started: Instant,
    /// Counted from the start.
    timeout: Duration,
    /// The time that this part of the check was given, if it is less than all that was left.
    pub share: Option<Duration>,
    pub memory: usize,
    pub threads: Threads,
}

impl Limits {
    pub fn starting_now(timeout: Duration, memory: usize) -> Self {
        Self { started: Instant::now(), timeout, share: None, memory, threads: Threads::ONE }
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// The same limits, with this fraction, below one, of the time that is left.
    pub fn part(self, numerator: u32, denominator: u32) -> Self {
        if self.is_overdue() {
            return self;
        }
        let elapsed = self.elapsed().min(self.timeout);
        let share = (self.timeout - elapsed) / denominator * numerator;
        Self { timeout: elapsed + share, share: Some(share), ..self }
    }

    /// The most bytes that one intermediate result may take.
    pub fn step_memory(&self) -> usize {
        self.memory / PARTS_OF_MEMORY
    }

    /// Runs work that uses rayon's iterators, or gives `None` if the caller is to do it on its own thread.
    pub fn in_parallel<R: Send>(&self, work: impl FnOnce() -> R + Send) -> Option<R> {
        (self.threads != Threads::ONE && self.elapsed() >= TIME_ON_ONE_THREAD).then(|| self.threads.run(work))?
    }

    pub fn is_overdue(&self) -> bool {
        self.elapsed() >= self.timeout
    }

    /// For work that is not counted.
    pub fn check_time(&self) -> Result<(), Interrupt> {
        if self.is_overdue() { Err(Interrupt::Timeout) } else { Ok(()) }
    }
}

/// Counts the work of one task, and interrupts it at a limit.
pub struct Meter<'a> {
    spent: u64,
    next_check: u64,
    allowance: u64,
    limits: Limits,
    cancelled: Option<&'a AtomicBool>,
}

impl<'a> Meter<'a> {
    pub fn new(limits: Limits, allowance: u64, cancelled: Option<&'a AtomicBool>) -> Self {
        Self { spent: 0, next_check: allowance.min(WORK_BETWEEN_CHECKS), allowance, limits, cancelled }
    }

    #[cfg(test)]
    pub fn unlimited() -> Self {
        Self::new(Limits::starting_now(Duration::MAX, usize::MAX), u64::MAX, None)
    }

    /// Runs a task for each item, on several threads if that is allowed. Each task may use all that is left of the
    /// allowance, so the results and the count do not depend on which task runs first.
    pub fn map<T: Sync, R: Send, E: Send>(
        &mut self,
        items: &[T],
        task: impl Fn(&T, &mut Meter<'_>) -> Result<R, E> + Sync,
    ) -> Result<Vec<R>, E> {
        let run = |item: &T| {
            let mut meter = Self::new(self.limits, self.left(), self.cancelled);
            task(item, &mut meter).map(|result| (result, meter.spent))
        };
        let shared =
            (items.len() > 1).then(|| self.limits.in_parallel(|| items.par_iter().map(run).collect::<Vec<_>>()));
        let done: Result<Vec<(R, u64)>, E> = match shared.flatten() {
            Some(results) => results.into_iter().collect(),
            None => items.iter().map(run).collect(),
        };
        let (results, work): (Vec<R>, Vec<u64>) = done?.into_iter().unzip();
        self.spent = self.spent.saturating_add(work.iter().sum());
        Ok(results)
    }

    /// Runs a task that must not be left half done. Only the limits that end the whole check interrupt it.
    pub fn without_allowance<R>(&mut self, task: impl FnOnce(&mut Meter<'_>) -> R) -> R {
        let mut meter = Self::new(self.limits, u64::MAX, None);
        let result = task(&mut meter);
        self.spent = self.spent.saturating_add(meter.spent);
        result
    }

    /// For work that is shared through a cache. It is charged to no task, and only the check's limits interrupt it.
    pub fn uncounted(&self) -> Meter<'static> {
        Meter::new(self.limits, u64::MAX, None)
    }

    /// Runs a task that may use at most this much work.
    pub fn with_allowance<R>(&mut self, allowance: u64, task: impl FnOnce(&mut Meter<'_>) -> R) -> R {
        let mut meter = Self::new(self.limits, allowance.min(self.left()), self.cancelled);
        let result = task(&mut meter);
        self.spent = self.spent.saturating_add(meter.spent);
        result
    }

    pub fn left(&self) -> u64 {
        self.allowance.saturating_sub(self.spent)
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    #[inline]
    pub fn charge(&mut self, work: usize) -> Result<(), Interrupt> {
        self.spent = self.spent.saturating_add(work as u64);
        if self.spent <= self.next_check { Ok(()) } else { self.check() }
    }

    #[cold]
    fn check(&mut self) -> Result<(), Interrupt> {
        if self.spent > self.allowance || self.cancelled.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Interrupt::Allowance);
        }
        self.limits.check_time()?;
        self.next_check = self.allowance.min(self.spent.saturating_add(WORK_BETWEEN_CHECKS));
        Ok(())
    }

    /// Refuses one intermediate result of this size.
    #[inline]
    pub fn admit(&self, bytes: usize) -> Result<(), Interrupt> {
        if bytes <= self.limits.step_memory() { Ok(()) } else { Err(Interrupt::StepMemory) }
    }
}
