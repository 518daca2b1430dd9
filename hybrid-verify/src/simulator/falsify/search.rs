//! A random run follows from the numbers that its chooser draws. The search climbs by changing those of the best run
//! so far, and starts afresh when that no longer helps.

use std::time::{Duration, Instant};

use hybrid_core::{Model, ModelError};
use rayon::prelude::*;

use super::Findings;
use super::monitor::DistanceMonitor;
use crate::simulator::deadline::Deadline;
use crate::simulator::engine::{Plan, execute};
use crate::simulator::settings::Settings;
use crate::simulator::solve::Chooser;
use crate::simulator::{Ending, Recording};

/// The runs that are made at once. It is fixed, so that the outcome does not depend on the number of threads.
const GENERATION: usize = 16;
/// Of those, the ones that owe nothing to earlier runs.
const NEWCOMERS: usize = 3;
/// The generations without progress after which a climb is given up.
const PATIENCE: u32 = 12;
/// Only this many of a run's first draws are changed.
const MAX_SCRIPT: usize = 4096;

#[derive(Clone)]
struct Trial {
    chooser: Chooser,
    draws: usize,
    distance: f64,
    is_violation: bool,
    is_timed_out: bool,
    duration: Duration,
}

impl Trial {
    /// The best run is made again at the end, to keep it. `reserve` is the time that the best so far needs.
    fn new(model: &Model, plan: &Plan, chooser: Chooser, reserve: Duration) -> Result<Self, ModelError> {
        let started = Instant::now();
        let plan = &Plan { deadline: plan.deadline.leaving_time_to_repeat(reserve), ..plan.clone() };
        let mut monitor = DistanceMonitor { bad: &plan.bad, distance: f64::INFINITY };
        let outcome = execute(model.network(), plan, chooser.clone(), &mut monitor)?;
        let is_violation = outcome.ending == Ending::Violation;
        Ok(Self {
            chooser,
            draws: outcome.draws,
            distance: if is_violation { 0.0 } else { monitor.distance },
            is_violation,
            is_timed_out: outcome.ending == Ending::Timeout,
            duration: started.elapsed(),
        })
    }

    fn beats(&self, other: &Self) -> bool {
        (!self.is_violation, self.distance) < (!other.is_violation, other.distance)
    }

    fn script(&self) -> Vec<f64> {
        let mut source = self.chooser.clone();
        (0..self.draws.min(MAX_SCRIPT)).map(|_| source.unit()).collect()
    }

    /// Makes the changes of all the mutants that did better, since changes to different draws often add up.
    fn merged(&self, mutants: &[Self]) -> Option<Chooser> {
        let mut winners: Vec<_> = mutants.iter().filter(|mutant| mutant.beats(self)).collect();
        winners.sort_by(|a, b| b.distance.total_cmp(&a.distance));
        let original = self.script();
        let mut script = self.script();
        for winner in &winners {
            let changes = winner.script().into_iter().zip(&original).zip(&mut script);
            changes.filter(|((new, old), _)| new != *old).for_each(|((new, _), draw)| *draw = new);
        }
        (winners.len() > 1).then(|| self.chooser.clone().with_script(script))
    }

    /// Moves some of the draws, by an amount of any order of magnitude, or to the ends of their ranges.
    fn mutated(&self, random: &mut Chooser) -> Chooser {
        let mut script = self.script();
        let count = (script.len() as f64).powf(random.unit()).round() as usize;
        let reach =
            if random.unit() < 0.5 { 2.0 } else { (self.distance.min(1.0) * 1e-3).max(1e-9).powf(random.unit()) };
        for _ in 0..count.min(script.len()) {
            let position = random.index(script.len());
            script[position] = (script[position] + reach * (2.0 * random.unit() - 1.0)).clamp(0.0, 1.0 - f64::EPSILON);
        }
        self.chooser.clone().with_script(script)
    }
}

pub fn search(model: &Model, plan: &Plan, settings: &Settings, budget: usize) -> Result<Findings, ModelError> {
    if budget == 0 {
        return Err(ModelError::new("a search for a violation needs at least one run"));
    }
    let mut random = Chooser::new(true, settings.seed);
    let mut best = Trial::new(model, plan, Chooser::new(true, random.bits()), Duration::ZERO)?;
    let mut is_timed_out = best.is_timed_out;
    let mut leader = Some(best.clone());
    let mut runs = 1;
    let mut idle = 0;
    // A run that draws nothing is the only one there is.
    while runs < budget && !best.is_violation && best.draws > 0 && !is_timed_out {
        let breed = |index| match &leader {
            Some(leader) if index >= NEWCOMERS => leader.mutated(&mut random),
            _ => Chooser::new(true, random.bits()),
        };
        let choosers: Vec<_> = (0..GENERATION.min(budget - runs)).map(breed).collect();
        runs += choosers.len();
        idle += 1;
        let trials: Vec<_> =
            choosers.into_par_iter().map(|chooser| Trial::new(model, plan, chooser, best.duration)).collect();
        let mut trials = trials.into_iter().collect::<Result<Vec<_>, _>>()?;
        if let Some(merged) =
            leader.as_ref().filter(|_| runs < budget).and_then(|best| best.merged(trials.get(NEWCOMERS..)?))
        {
            trials.push(Trial::new(model, plan, merged, best.duration)?);
            runs += 1;
        }
        for trial in trials {
            is_timed_out |= trial.is_timed_out;
            if trial.beats(&best) {
                best = trial.clone();
            }
            if leader.as_ref().is_none_or(|leader| trial.distance < 0.99 * leader.distance) {
                idle = 0;
            }
            // A tie moves the leader too, so that it drifts across a plateau.
            leader = leader.filter(|leader| leader.beats(&trial)).or(Some(trial));
        }
        leader = leader.filter(|_| idle < PATIENCE);
    }
    // A violation is known to end, and is not given up for a moment's delay.
    let plan = Plan { deadline: if best.is_violation { Deadline::default() } else { plan.deadline }, ..plan.clone() };
    let closest = Recording::of(model, &plan, best.chooser, settings.memory_limit)?;
    let limit = if best.is_violation {
        (*closest.ending() == Ending::MemoryLimit).then_some(Ending::MemoryLimit)
    } else {
        is_timed_out.then_some(Ending::Timeout)
    };
    Ok(Findings { closest, distance: best.distance, runs, limit })
}
