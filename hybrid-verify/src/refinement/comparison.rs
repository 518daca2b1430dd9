//! The compositional rules, and the comparison of two parts as they are.

use hybrid_core::ModelError;
use hybrid_lang::charon::open::{Open, Part};

use super::game::Game;
use super::side::Sides;
use super::{Refinement, RefinementProof, witness};
use crate::limits::{Fallible, Interrupt, Limits, Meter, Stop};
use crate::verdict::{Cause, Reason};

/// If the two differ only in some of their instances, it is enough that those refine each other. It is not
/// necessary, since the rest may never provoke the difference.
pub fn compare(
    path: &str,
    ours: &Part,
    theirs: &Part,
    is_whole: bool,
    limits: Limits,
) -> Result<Refinement, ModelError> {
    let mut obstacle = None;
    if let Some(pairs) = ours.paired_instances(theirs) {
        // Half of the time is kept for the whole.
        let mut compared = Vec::new();
        let limits = if is_whole { limits.part(1, 2) } else { limits };
        for (name, ours, theirs) in pairs {
            match compare(&format!("{path}.{name}"), ours, theirs, false, limits) {
                Ok(Refinement::Holds(mut proof)) => compared.append(&mut proof.compared),
                _ => {
                    obstacle = Some(name);
                    break;
                }
            }
        }
        if obstacle.is_none() {
            return Ok(Refinement::Holds(RefinementProof { compared }));
        }
    }
    let ours = Open::of(ours)?;
    let theirs = Open::of(theirs)?;
    let answer = match simulate(path, &ours, &theirs, is_whole, &mut Meter::new(limits, u64::MAX, None)) {
        Ok(answer) => answer?,
        Err(stop) => Refinement::Unknown(reason(stop)),
    };
    Ok(match (answer, obstacle) {
        (Refinement::Unknown(reason), Some(name)) => {
            let message = format!(
                "`{name}` was not shown to refine its counterpart by itself, and as a whole, {}",
                reason.message()
            );
            Refinement::Unknown(Reason::new(reason.cause(), message))
        }
        (answer, _) => answer,
    })
}

fn simulate(
    path: &str,
    ours: &Open,
    theirs: &Open,
    wants_trace: bool,
    meter: &mut Meter<'_>,
) -> Fallible<Result<Refinement, ModelError>> {
    if let Some(variable) =
        [ours, theirs].into_iter().find_map(|side| Some(&side.network()[side.start_from_algebraic()?]))
    {
        return Err(Stop::unsupported(Some(&variable.origin), "a start value depends on an algebraic variable"));
    }
    let sides = Sides::new(ours, theirs);
    if sides.implementation.starts(meter)?.is_empty() {
        return Ok(Err(ModelError::new(format!("`{path}` has no initial state"))));
    }
    let mut game = Game::new(&sides, meter)?;
    game.shrink(Game::is_lost, meter)?;
    if game.is_won() && ours.starts_at_once() {
        return Ok(Ok(Refinement::Holds(RefinementProof { compared: vec![path.into()] })));
    }
    if wants_trace && game.is_lost() {
        let mut trace = witness::find(&game, meter)?;
        if trace.is_none() {
            game.shrink(|_| false, meter)?;
            trace = witness::find(&game, meter)?;
        }
        if let Some(trace) = trace {
            return Ok(Ok(Refinement::Fails(trace)));
        }
    }
    let message = match (game.is_won(), game.is_lost()) {
        (true, _) => "the first steps of several agents use global variables, and another could come between them",
        (_, true) => "no simulation relation was found, but neither was a trace that the specification lacks",
        _ => "the search for a simulation relation does not settle",
    };
    Ok(Ok(Refinement::Unknown(Reason::new(Cause::Inconclusive, message))))
}

fn reason(stop: Stop) -> Reason {
    match stop {
        Stop::Unsupported(message) => Reason::new(Cause::Unsupported, message),
        Stop::Interrupted(Interrupt::Memory) => Reason::new(Cause::MemoryLimit, "the memory limit was reached"),
        Stop::Interrupted(Interrupt::StepMemory) => {
            Reason::new(Cause::MemoryLimit, "one step needs more than its share of the memory limit")
        }
        Stop::Interrupted(_) => Reason::new(Cause::Timeout, "the time limit passed"),
    }
}
