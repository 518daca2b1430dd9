//! Whether time can always go on.
//!
//! It can if and only if every reachable state can let one unit of time pass, whatever the size of the unit (Henzinger,
//! Nicollin, Sifakis and Yovine, 1994).

use hybrid_core::expr::{Formula, Relation, Term};
use hybrid_core::model::{Kind, Sort, Start, VarId};
use hybrid_core::{Model, Rational};

use super::{approximation, engines, ghost};
use crate::engine::{Budget, Claim, Decision, Engine, Symbolic};
use crate::run::{Counterexample, ExactState};
use crate::verdict::{Proof, Reason, Verdict};

/// The unit of time is short, so that a run needs few jumps to let it pass.
const UNITS_PER_SECOND: i64 = 1024;
const FIRST_WORK_LIMIT: u64 = 1 << 20;
/// The timelock search after a proof gets this much work, plus a small part of what the proof took.
const LEAST_WORK_FOR_NOTE: u64 = 1 << 18;
/// The work of compiling a model, for each edge.
const WORK_PER_EDGE: u64 = 1 << 10;

pub fn check_no_timelock(model: &Model, horizon: Option<&Rational>, budget: Budget<'_>) -> Verdict {
    let decide = |model: &Model| decide(engines::symbolic()?, model, horizon, budget);
    let verdict = decide(model).unwrap_or_else(Verdict::Unknown);
    let Some(doubt) = approximation::doubt(model.network()).filter(|_| verdict.is_safe()) else { return verdict };
    // The runs that let time pass must be runs of the source text.
    match decide(&approximation::under(model)) {
        Ok(Verdict::Safe(_)) => verdict,
        Ok(_) => Verdict::Unknown(doubt),
        Err(reason) => Verdict::Unknown(reason),
    }
}

/// Adds a note to a proof if its engine quickly finds that time stops in the model.
pub fn with_note(
    engine: &dyn Engine,
    decision: Decision,
    model: &Model,
    horizon: Option<&Rational>,
    budget: Budget<'_>,
) -> Verdict {
    let Decision { mut verdict, work } = decision;
    let allowance = LEAST_WORK_FOR_NOTE + work / 32;
    let edges = model.network().components.iter().flat_map(|owner| &owner.locations).map(|at| at.edges.len() as u64);
    if let Verdict::Safe(proof) = &mut verdict
        && let Some(engine) = engine.symbolic()
        && proof.notes.is_empty()
        && edges.sum::<u64>() * WORK_PER_EDGE <= allowance
        && let Ok(Verdict::Unsafe(run)) =
            decide(engine, model, horizon, budget.uncertified().with_work_limit(allowance))
    {
        let network = model.network();
        let end = run.end();
        let names: Vec<_> =
            network.component_ids().map(|id| network.location_name(id, end.locations[id.index()])).collect();
        let time = end.time();
        let locations = names.join(", ");
        proof
            .notes
            .push(format!("time stops at {time} in {locations}, so the claim may hold only because runs end there"));
    }
    verdict
}

fn decide(
    engine: &dyn Symbolic,
    model: &Model,
    horizon: Option<&Rational>,
    budget: Budget<'_>,
) -> Result<Verdict, Reason> {
    let mut network = model.network().clone();
    let clock = ghost::add_variable(&mut network, Kind::Clock, Sort::Real);
    let unit = Rational::new(1, UNITS_PER_SECOND).unwrap_or(Rational::ONE);
    let mut waiting = engine.waiting(&Model::new(network), clock, unit, horizon, budget)?;
    let reach = |bad: &Formula, budget| approximation::decide(engine, model, Claim { bad, horizon }, budget).verdict;
    let mut work_limit = FIRST_WORK_LIMIT;
    loop {
        let is_complete = waiting.extend(work_limit)?;
        let share = if is_complete { budget } else { budget.with_work_limit(work_limit) };
        let verdict = match waiting.stalled(true)? {
            Formula::Constant(false) => Verdict::Safe(Proof::of_parts(Vec::new(), horizon)),
            stalled => reach(&stalled, share),
        };
        match verdict {
            Verdict::Safe(proof) => {
                return Ok(Verdict::Safe(Proof { certificate: None, is_certified: false, ..proof }));
            }
            Verdict::Unsafe(run) if is_complete => {
                // A run that goes on to the very instant at which time stops is easier to read.
                let closer = reach(&waiting.stalled(false)?, budget.with_work_limit(work_limit << 4));
                return Ok(if closer.is_unsafe() { closer } else { Verdict::Unsafe(run) });
            }
            Verdict::Unsafe(run) if time_is_bounded_after(engine, &run, model, horizon, share) => {
                return Ok(Verdict::Unsafe(run));
            }
            Verdict::Unknown(reason) if is_complete => return Err(reason),
            _ => work_limit = work_limit.saturating_mul(4),
        }
    }
}

/// Whether the time after the run is proved to be bounded. This finds Zeno runs, whose jumps come ever faster.
fn time_is_bounded_after(
    engine: &dyn Engine,
    run: &Counterexample,
    model: &Model,
    horizon: Option<&Rational>,
    budget: Budget<'_>,
) -> bool {
    let limit = run.end().time() + &Rational::ONE;
    let is_late = Term::value(VarId::TIME).compare(Relation::Greater, limit.clone().into());
    let never_late = Claim { bad: &is_late, horizon: None };
    horizon.is_none_or(|horizon| limit < *horizon)
        && approximation::decide(engine, &resumed(model, run.end()), never_late, budget).verdict.is_safe()
}

/// The model that starts in this state.
fn resumed(model: &Model, state: &ExactState) -> Model {
    let mut network = model.network().clone();
    let values =
        network.variable_ids().zip(&state.values).map(|(id, value)| Term::value(id).equals(value.clone().into()));
    network.initial = Formula::all(values);
    for (component, &location) in network.components.iter_mut().zip(&state.locations) {
        component.starts = vec![Start { location, condition: Formula::TRUE }];
    }
    Model::new(network)
}
