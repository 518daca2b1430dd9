//! Refines the cells of starts, and looks for a run, by turns until one of the two succeeds.

use super::cell::{Cell, Failure, Problem};
use super::explore::{Hit, Outcome};
use super::falsify::{Falsifier, tolerated};
use super::nilpotent::Nilpotent;
use super::precision::Precision;
use super::system::{Slice, Start, System};
use crate::engine::{Budget, Progress};
use crate::limits::{Fallible, Meter};
use crate::verdict::{Cause, Method, Proof, Reason, Verdict};

/// The rounds in which exact arithmetic is tried, and the work that it gets.
const EXACT_TRIES: [(u32, u64); 2] = [(0, 1 << 22), (8, 1 << 29)];
/// This many cells are tried side by side between two searches for a run.
const BATCH: usize = 64;
const HITS_PER_ROUND: usize = 2;
const LEAST_EFFORT: u64 = 1 << 20;
/// For one more search for a run, when refining is of no further use.
const LAST_EFFORT: u64 = 1 << 28;

pub fn decide(system: &System, budget: Budget<'_>, meter: &mut Meter<'_>) -> Fallible<Verdict> {
    let starts = Start::all(system, meter)?;
    if starts.is_empty() {
        return Ok(Verdict::Unknown(Reason::new(Cause::Inconclusive, "the model has no initial state")));
    }
    let mut cells = Cell::of_starts(system, &starts, Precision::coarsest(system.span()))?;
    let (ceilings, step_limit) = (Slice::ceilings(system), budget.settings.step_limit);
    let mut problem = Problem { system, starts: &starts, ceilings, cleared: vec![false; starts.len()], step_limit };
    let (mut falsifier, mut attempts, mut rounds) = (None, 0, 0u32);
    while !cells.is_empty() {
        let (batch, before): (Vec<Cell>, _) = (cells.drain(..BATCH.min(cells.len())).collect(), meter.spent());
        let failures = meter.map(&batch, |cell, meter| cell.attempt(&problem, meter))?;
        let open: Vec<(&Cell, Failure)> =
            batch.iter().zip(failures).filter_map(|(cell, it)| Some((cell, it?))).collect();
        attempts += batch.len() as u64;
        if let Some(observer) = &budget.settings.observer {
            observer(&Progress { elapsed: budget.limits.elapsed(), steps: attempts, memory: 0 });
        }
        if open.is_empty() {
            continue;
        }
        let effort = LEAST_EFFORT.max((meter.spent() - before) / 2);
        let falsifier = match &mut falsifier {
            Some(falsifier) => falsifier,
            None => falsifier.insert(Falsifier::new(system, meter)?),
        };
        if let Some(&(_, allowance)) = EXACT_TRIES.iter().find(|(round, _)| *round == rounds) {
            clear_exactly(&mut problem, allowance, meter)?;
            if let Some(run) = falsifier.exactly(allowance, meter)? {
                return Ok(Verdict::Unsafe(run));
            }
        }
        rounds += 1;
        if let Some(run) = falsifier.round(&deepest_hits(&starts, &open), effort, meter)? {
            return Ok(Verdict::Unsafe(run));
        }
        for (cell, failure) in &open {
            if let Some(reason) = cell.dead_end(system, failure, step_limit) {
                return Ok(falsifier.round(&[], LAST_EFFORT, meter)?.map_or(Verdict::Unknown(reason), Verdict::Unsafe));
            }
            cells.extend(cell.refined(&starts[cell.start], failure));
            meter.admit(cells.len() * (64 + 16 * cell.parameters.len()))?;
        }
    }
    Ok(Verdict::Safe(proof(system, budget)))
}

fn clear_exactly(problem: &mut Problem<'_>, allowance: u64, meter: &mut Meter<'_>) -> Fallible<()> {
    let (starts, cleared) = (problem.starts, &mut problem.cleared);
    let done = meter.with_allowance(allowance, |meter| {
        for (start, is_cleared) in starts.iter().zip(cleared).filter(|(_, is_cleared)| !**is_cleared) {
            *is_cleared = Nilpotent::new(start).map_or(Ok(false), |flow| flow.is_clear(meter))?;
        }
        Ok(())
    });
    tolerated(done).map(drop)
}

fn deepest_hits<'a>(starts: &'a [Start], open: &'a [(&'a Cell, Failure)]) -> Vec<(&'a Start, &'a Cell, &'a Hit)> {
    let hits = open.iter().filter_map(|(cell, failure)| match &failure.outcome {
        Outcome::Hit(hit) => Some((&starts[cell.start], *cell, &**hit)),
        _ => None,
    });
    let mut hits: Vec<_> = hits.collect();
    hits.sort_by(|a, b| b.2.depth.total_cmp(&a.2.depth));
    hits.truncate(HITS_PER_ROUND);
    hits
}

fn proof(system: &System, budget: Budget<'_>) -> Proof {
    let note = budget.certify.then(|| "the proof is not certified: flowpipes have no certificate".to_owned());
    let (horizon, notes) = (system.horizon.clone(), note.into_iter().collect());
    Proof { horizon, method: Method::Flowpipes, certificate: None, is_certified: false, notes }
}
