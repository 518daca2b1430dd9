//! Refines the cells of starts, and looks for a run, by turns until one of the two succeeds.

use super::cell::{Cell, Failure, Problem};
use super::diagnosis::Diagnosis;
use super::explore::{Hit, Outcome};
use super::falsify::{Falsifier, tolerated};
use super::nilpotent::Nilpotent;
use super::precision::Precision;
use super::system::{Slice, Start, System};
use crate::engine::{Budget, Progress};
use crate::limits::{Fallible, Meter, Stop};
use crate::run::Counterexample;
use crate::verdict::{Cause, Method, Proof, Reason, Verdict};

/// The rounds in which exact arithmetic is tried, and the work that it gets.
const EXACT_TRIES: [(u32, u64); 2] = [(0, 1 << 22), (8, 1 << 29)];
/// This many cells are tried side by side between two searches for a run.
const BATCH: usize = 64;
const HITS_PER_ROUND: usize = 2;
const LEAST_EFFORT: u64 = 1 << 20;
/// The search for a run pauses while it has had this much more than half the work of the proof.
const GREATEST_LEAD: u64 = 1 << 23;
/// For one more search for a run, when refining is of no further use.
const LAST_EFFORT: u64 = 1 << 28;

/// The proof and the search for a run, on one system.
struct Refinement<'a> {
    problem: Problem<'a>,
    /// Those that are not yet proved.
    cells: Vec<Cell>,
    falsifier: Option<Falsifier>,
    rounds: u32,
    attempts: u64,
    proof_work: u64,
    search_work: u64,
    /// Of the cell that the last round proved for the shortest time.
    diagnosis: Option<Diagnosis>,
}

/// `coarser` is the same question on a system with more runs. It shares the work for as long as it makes progress.
pub fn decide(
    system: &System,
    coarser: Option<&System>,
    budget: Budget<'_>,
    meter: &mut Meter<'_>,
) -> Fallible<Verdict> {
    let starts = Start::all(system, meter)?;
    if starts.is_empty() {
        return Ok(Verdict::Unknown(Reason::new(Cause::Inconclusive, "the model has no initial state")));
    }
    let coarser_starts = coarser.map(|system| tolerated(Start::all(system, meter))).transpose()?.flatten();
    let mut main = Refinement::new(system, &starts, budget)?;
    let mut side =
        coarser.zip(coarser_starts.as_ref()).and_then(|(system, starts)| Refinement::new(system, starts, budget).ok());
    loop {
        let round = match side.as_mut().filter(|side| side.proof_work <= 4 * main.proof_work) {
            None => main.round(budget, meter),
            Some(refinement) => match refinement.round(budget, meter) {
                Ok(Some(Verdict::Unknown(_))) | Err(Stop::Unsupported(_)) => {
                    side = None;
                    continue;
                }
                round => round,
            },
        };
        match round {
            Ok(None) => {}
            Ok(Some(Verdict::Unknown(reason))) => return Ok(Verdict::Unknown(main.diagnosed(reason))),
            Ok(Some(verdict)) => return Ok(verdict),
            Err(stop @ Stop::Interrupted(_)) => {
                return Ok(Verdict::Unknown(main.diagnosed(super::explain(stop, budget))));
            }
            Err(stop) => return Err(stop),
        }
    }
}

impl<'a> Refinement<'a> {
    fn new(system: &'a System, starts: &'a [Start], budget: Budget<'_>) -> Fallible<Self> {
        let cleared = vec![false; starts.len()];
        let step_limit = budget.settings.step_limit;
        Ok(Self {
            problem: Problem { system, starts, ceilings: Slice::ceilings(system), cleared, step_limit },
            cells: Cell::of_starts(system, starts, Precision::coarsest(system.span()))?,
            falsifier: None,
            rounds: 0,
            attempts: 0,
            proof_work: 0,
            search_work: 0,
            diagnosis: None,
        })
    }

    /// Tries a batch of cells, searches for a run where they fail, and refines them.
    fn round(&mut self, budget: Budget<'_>, meter: &mut Meter<'_>) -> Fallible<Option<Verdict>> {
        let batch: Vec<Cell> = self.cells.drain(..BATCH.min(self.cells.len())).collect();
        let before = meter.spent();
        let failures = meter.map(&batch, |cell, meter| cell.attempt(&self.problem, meter))?;
        let open: Vec<(&Cell, Failure)> =
            batch.iter().zip(failures).filter_map(|(cell, failure)| Some((cell, failure?))).collect();
        let work = meter.spent() - before;
        self.proof_work += work + 1;
        self.attempts += batch.len() as u64;
        if let Some(observer) = &budget.settings.observer {
            observer(&Progress { elapsed: budget.limits.elapsed(), steps: self.attempts, memory: 0 });
        }
        if let Some((_, failure)) = open.iter().min_by(|a, b| a.1.clear_until.total_cmp(&b.1.clear_until)) {
            let clear_until = self.cells.iter().fold(failure.clear_until, |least, cell| least.min(cell.clear_until));
            self.diagnosis.insert(Diagnosis::of(self.problem.system, failure)).clear_until = clear_until;
        }
        if !open.is_empty() && self.search_work <= self.proof_work / 2 + GREATEST_LEAD {
            let before = meter.spent();
            if let Some(run) = self.search(&open, LEAST_EFFORT.max(work / 2), meter)? {
                return Ok(Some(Verdict::Unsafe(run)));
            }
            self.search_work += meter.spent() - before;
        }
        let Problem { starts, step_limit, .. } = self.problem;
        for (cell, failure) in &open {
            if let Some(reason) = cell.dead_end(failure, step_limit) {
                let run = self.falsifier(meter)?.round(&[], failure.is_long(), LAST_EFFORT, meter)?;
                return Ok(Some(run.map_or(Verdict::Unknown(reason), Verdict::Unsafe)));
            }
            self.cells.extend(cell.refined(&starts[cell.start], failure));
            meter.admit(self.cells.len() * (64 + 16 * cell.parameters.len()))?;
        }
        Ok(self.cells.is_empty().then(|| Verdict::Safe(proof(self.problem.system, budget))))
    }

    fn diagnosed(self, reason: Reason) -> Reason {
        let Some(mut diagnosis) = self.diagnosis else { return reason };
        diagnosis.nearest_miss = self.falsifier.map_or(f64::INFINITY, |falsifier| falsifier.nearest_miss);
        diagnosis.added_to(reason)
    }

    fn search(
        &mut self,
        open: &[(&Cell, Failure)],
        effort: u64,
        meter: &mut Meter<'_>,
    ) -> Fallible<Option<Counterexample>> {
        if let Some(&(_, allowance)) = EXACT_TRIES.iter().find(|(round, _)| *round == self.rounds) {
            clear_exactly(&mut self.problem, allowance, meter)?;
            if let Some(run) = self.falsifier(meter)?.exactly(allowance, meter)? {
                return Ok(Some(run));
            }
        }
        self.rounds += 1;
        let hits = deepest_hits(self.problem.starts, open);
        self.falsifier(meter)?.round(&hits, open.iter().any(|(_, failure)| failure.is_long()), effort, meter)
    }

    fn falsifier(&mut self, meter: &mut Meter<'_>) -> Fallible<&mut Falsifier> {
        Ok(match &mut self.falsifier {
            Some(falsifier) => falsifier,
            empty => empty.insert(Falsifier::new(self.problem.system, meter)?),
        })
    }
}

fn clear_exactly(problem: &mut Problem<'_>, allowance: u64, meter: &mut Meter<'_>) -> Fallible<()> {
    let starts = problem.starts;
    let cleared = &mut problem.cleared;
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
    let horizon = system.horizon.clone();
    let notes = note.into_iter().collect();
    Proof { horizon, method: Method::Flowpipes, certificate: None, is_certified: false, notes }
}
