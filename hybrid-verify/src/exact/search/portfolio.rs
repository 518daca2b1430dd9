//! Shares the effort among the methods.
//!
//! In each round every method is credited with work, and steps until the credit is used. A method's progress depends
//! on nothing else, and the first in a fixed order wins a round, so results do not depend on threads or timing.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use rayon::prelude::*;

use super::backward::Backward;
use super::forward::Forward;
use super::hulls::{Hulls, Join};
use super::predicates::Predicates;
use super::{Cover, Search, Status};
use crate::engine::{Budget, Progress};
use crate::exact::path::Path;
use crate::exact::system::System;
use crate::limits::{Interrupt, Limits, Meter, Stop, Threads};
use crate::verdict::{Cause, Method, Reason};

/// The methods of the automatic strategy, each with its share of the work.
const SHARES: [(Method, u64); 5] = [
    (Method::Forward, 3),
    (Method::Backward, 4),
    (Method::Predicates, 2),
    (Method::ConstraintHull, 1),
    (Method::Widening, 1),
];
const FIRST_CREDIT: u64 = 1 << 13;
/// A round with less credit runs on one thread, since waking the others takes longer.
const SMALLEST_PARALLEL_CREDIT: u64 = 1 << 15;
const LARGEST_CREDIT: u64 = 1 << 23;
const OVERDRAFT: u64 = 3;
const BETWEEN_REPORTS: Duration = Duration::from_millis(100);

pub enum Finding {
    Closed(Method, Cover),
    Reached(Path),
}

pub struct Portfolio<'a> {
    system: &'a System,
    budget: Budget<'a>,
    workers: Vec<Worker>,
    /// What one share is worth in the next round.
    credit: u64,
    work: u64,
    /// Why methods have dropped out.
    failures: Vec<Reason>,
    next_report: Duration,
}

struct Worker {
    method: Method,
    search: Box<dyn Search>,
    share: u64,
    balance: i64,
    /// The allowance that the next step is expected to need.
    need: u64,
    /// What it spent in the last round.
    spent: u64,
}

/// How a method's turn in a round ended.
enum Turn {
    Done(Status),
    Stopped(Stop),
    OutOfSteps,
}

/// What holds for all methods in one round.
struct Round<'a> {
    system: &'a System,
    limits: Limits,
    credit: u64,
    step_limit: u64,
    /// How much more memory each method may take.
    headroom: usize,
    is_alone: bool,
}

impl<'a> Portfolio<'a> {
    /// With the method that the budget asks for, or all those of the automatic strategy that `admits`.
    pub fn new(system: &'a System, budget: Budget<'a>, admits: fn(Method) -> bool) -> Self {
        let worker = |(method, share)| Worker::new(method, share, system);
        let workers = match budget.method {
            method if !matches!(method, Method::Auto | Method::Flowpipes) && admits(method) => {
                vec![worker((method, 4))]
            }
            _ => SHARES.into_iter().filter(|&(method, _)| admits(method)).map(worker).collect(),
        };
        let next_report = budget.limits.elapsed() + BETWEEN_REPORTS;
        Self { system, budget, workers, credit: FIRST_CREDIT, work: 0, failures: Vec::new(), next_report }
    }

    /// The work done so far.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Runs until a method has a result. That method then leaves, so that the others can be asked again.
    pub fn run(&mut self) -> Result<Finding, Reason> {
        while !self.workers.is_empty() {
            if self.budget.limits.is_overdue() {
                return Err(self.reason(self.budget.explain(Interrupt::Timeout)));
            }
            if self.work >= self.budget.work_limit {
                return Err(self.reason(self.budget.explain(Interrupt::Allowance)));
            }
            if let Some(finding) = self.play_round() {
                return Ok(finding);
            }
            self.credit = (self.credit + self.credit / 4).min(LARGEST_CREDIT);
            self.report();
        }
        Err(self.reason(Reason::new(Cause::Inconclusive, "no method could decide")))
    }

    /// Records why the last finding was of no use. The other methods start afresh, since it has cut them off.
    pub fn reject(&mut self, reason: Reason) {
        self.failures.push(reason);
        self.workers.iter_mut().for_each(|worker| *worker = Worker::new(worker.method, worker.share, self.system));
    }

    fn play_round(&mut self) -> Option<Finding> {
        while self.bytes() >= self.budget.limits.memory {
            let largest = (0..self.workers.len()).max_by_key(|&index| self.workers[index].search.bytes())?;
            self.workers.remove(largest);
            self.failures.push(self.budget.explain(Interrupt::Memory));
        }
        let mut limits = self.budget.limits;
        if self.credit < SMALLEST_PARALLEL_CREDIT {
            limits.threads = Threads::ONE;
        }
        let round = Round {
            system: self.system,
            limits,
            credit: self.credit,
            step_limit: self.budget.settings.step_limit,
            headroom: limits.memory.saturating_sub(self.bytes()) / self.workers.len().max(1),
            is_alone: self.budget.work_limit == u64::MAX && self.workers.len() == 1,
        };
        let is_beaten: Vec<AtomicBool> = self.workers.iter().map(|_| AtomicBool::new(false)).collect();
        let play = |(index, worker): (usize, &mut Worker)| {
            let turn = worker.take_turn(&round, &is_beaten[index]);
            if matches!(turn, Turn::Done(Status::Closed | Status::Reached(_))) {
                is_beaten[index + 1..].iter().for_each(|flag| flag.store(true, Ordering::Relaxed));
            }
            turn
        };
        let shared = (self.workers.len() > 1).then(|| {
            limits.in_parallel(|| self.workers.par_iter_mut().enumerate().with_max_len(1).map(play).collect())
        });
        let turns = shared.flatten().unwrap_or_else(|| self.workers.iter_mut().enumerate().map(play).collect());
        self.settle(turns)
    }

    /// Takes out the methods whose turn ended them, up to the first that has a finding.
    fn settle(&mut self, turns: Vec<Turn>) -> Option<Finding> {
        let mut index = 0;
        for turn in turns {
            self.work += self.workers[index].spent;
            if matches!(turn, Turn::Done(Status::Going)) {
                index += 1;
                continue;
            }
            let Worker { method, search, .. } = self.workers.remove(index);
            self.failures.push(match turn {
                Turn::Done(Status::Closed) => return Some(Finding::Closed(method, search.into_cover())),
                Turn::Done(Status::Reached(path)) => return Some(Finding::Reached(path)),
                Turn::Done(_) => {
                    let message = format!("the {method} method meets the bad set, but along no run of the model");
                    Reason::new(Cause::Inconclusive, message)
                }
                Turn::Stopped(stop) => self.budget.explain(stop),
                Turn::OutOfSteps => {
                    let message = format!("the search did not end within {} steps", self.budget.settings.step_limit);
                    Reason::new(Cause::StepLimit, message)
                }
            });
        }
        None
    }

    /// The most useful reason among the earlier failures and the last one.
    fn reason(&self, last: Reason) -> Reason {
        let rank = |reason: &&Reason| match reason.cause() {
            Cause::Unsupported => 0,
            Cause::Timeout => 1,
            Cause::MemoryLimit | Cause::StepLimit => 2,
            _ => 3,
        };
        self.failures.iter().chain([&last]).min_by_key(rank).unwrap_or(&last).clone()
    }

    fn bytes(&self) -> usize {
        self.system.bytes() + self.workers.iter().map(|worker| worker.search.bytes()).sum::<usize>()
    }

    fn report(&mut self) {
        let elapsed = self.budget.limits.elapsed();
        if let Some(observer) = self.budget.settings.observer.as_ref().filter(|_| elapsed >= self.next_report) {
            let steps = self.workers.iter().map(|worker| worker.search.steps()).sum();
            observer(&Progress { elapsed, steps, memory: self.bytes() });
            self.next_report = elapsed + BETWEEN_REPORTS;
        }
    }
}

impl Worker {
    fn new(method: Method, share: u64, system: &System) -> Self {
        let search: Box<dyn Search> = match method {
            Method::Auto | Method::Flowpipes | Method::Forward => Box::new(Forward::default()),
            Method::Backward => Box::new(Backward::default()),
            Method::ConstraintHull => Box::new(Hulls::new(Join::ConstraintHull)),
            Method::ConvexHull => Box::new(Hulls::new(Join::ConvexHull)),
            Method::Widening => Box::new(Hulls::new(Join::Widening { patience: 1 })),
            Method::Predicates => Box::new(Predicates::new(system)),
        };
        Self { method, search, share, balance: 0, need: 0, spent: 0 }
    }

    /// A step may overdraw the balance by a few rounds' credit. One that needs more is given up, and is tried again
    /// when the method has saved up for it, so that no costly step holds up the other methods.
    fn take_turn(&mut self, round: &Round<'_>, is_beaten: &AtomicBool) -> Turn {
        let credit = round.credit * self.share;
        let most_bytes = self.search.bytes().saturating_add(round.headroom);
        (self.balance, self.spent) = (self.balance.saturating_add_unsigned(credit), 0);
        while self.balance > 0 && self.search.bytes() <= most_bytes && !is_beaten.load(Ordering::Relaxed) {
            let allowance = if round.is_alone { u64::MAX } else { self.balance.unsigned_abs() + OVERDRAFT * credit };
            if allowance < self.need {
                break;
            }
            let mut meter = Meter::new(round.limits, allowance, Some(is_beaten));
            let spent = match self.search.step(round.system, &mut meter) {
                _ if self.search.steps() > round.step_limit => return Turn::OutOfSteps,
                Ok(Status::Going) => {
                    self.need /= 2;
                    meter.spent().max(100)
                }
                Ok(status) => return Turn::Done(status),
                Err(Stop::Interrupted(Interrupt::Allowance)) => {
                    self.need = allowance.saturating_mul(3);
                    allowance
                }
                Err(stop) => return Turn::Stopped(stop),
            };
            self.spent = self.spent.saturating_add(spent);
            self.balance =
                if round.is_alone && spent > credit { 0 } else { self.balance.saturating_sub_unsigned(spent) };
        }
        Turn::Done(Status::Going)
    }
}
