//! Finds, in a finite run, a loop that can go on for ever.

use hybrid_core::expr::{Formula, Term};

use super::{Counterexample, Step, replay};
use crate::limits::{Interrupt, Meter};

/// How many steps may be replayed in the search for one loop.
const MOST_REPLAYED: usize = 4096;

/// What a loop must be like.
pub struct Demands<'a> {
    /// It starts after this many steps at the earliest.
    pub from: usize,
    /// Each round makes it greater.
    pub growing: &'a Term,
    /// It holds at every instant.
    pub throughout: &'a Formula,
    /// Each holds at some instant of every round.
    pub recurring: &'a [Formula],
}

/// The run up to the end of its first such loop.
pub fn find(
    run: &Counterexample,
    demands: &Demands<'_>,
    meter: &mut Meter<'_>,
) -> Result<Option<Counterexample>, Interrupt> {
    let state = |position: usize| position.checked_sub(1).map_or(&run.start, |last| &run.steps[last].state);
    let levels: Vec<_> = (0..=run.steps.len()).map(|position| demands.growing.evaluate(state(position)).ok()).collect();
    let mut replayed = 0;
    for length in 1..=run.steps.len() {
        // A run that has found its rhythm keeps it, so the first and the last few loops of a length stand for all.
        let starts = demands.from..(run.steps.len() + 1).saturating_sub(length);
        let is_promising = |&start: &usize| {
            let end = start + length;
            levels[start].is_some() && levels[start] < levels[end] && state(start).locations == state(end).locations
        };
        meter.charge(20 * starts.len())?;
        let candidates: Vec<usize> = starts.filter(is_promising).collect();
        let at_an_end = |index: &usize| *index < 2 * length + 2 || candidates.len() - index <= 2 * length + 2;
        for start in (0..candidates.len()).filter(at_an_end).map(|index| candidates[index]) {
            let round = &run.steps[start..start + length];
            if replay::repeats((state(start), round), demands.throughout, demands.recurring, &mut replayed, meter)? {
                return Ok(Some(endless(run, start, round)));
            }
            if replayed > MOST_REPLAYED {
                return Ok(None);
            }
        }
    }
    Ok(None)
}

fn endless(run: &Counterexample, start: usize, round: &[Step]) -> Counterexample {
    let mut lasso = run.prefix(start);
    lasso.loop_start = Some(lasso.steps.len());
    round.iter().for_each(|step| lasso.push(step.clone()));
    lasso
}
