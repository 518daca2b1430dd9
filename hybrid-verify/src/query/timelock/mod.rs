//! Whether time can always go on.
//!
//! It can just if every reachable state can let one unit of time pass, for any one size of the unit.

mod waiting;

use hybrid_core::expr::{Formula, Relation, Term};
use hybrid_core::model::{Kind, Sort, Start, VarId};
use hybrid_core::{Model, Rational};

use self::waiting::Waiting;
use super::safety::{self, Decision};
use super::{approximation, ghost};
use crate::exact::search::{Advance, Exploration};
use crate::inquiry::Inquiry;
use crate::limits::{Interrupt, Stop};
use crate::run::{Counterexample, ExactState};
use crate::verdict::{Cause, Method, Proof, Reason, Verdict};

/// A short unit takes few jumps to fill.
const UNITS_PER_SECOND: i64 = 1024;
const FIRST_WORK_LIMIT: u64 = 1 << 20;
/// A proof is followed by a look for a timelock, with this much work and a small part of the proof's own.
const LEAST_WORK_FOR_NOTE: u64 = 1 << 18;
/// The work of compiling a model, for each edge.
const WORK_PER_EDGE: u64 = 1 << 10;

pub fn check_no_timelock(model: &Model, inquiry: Inquiry<'_>) -> Verdict {
    let verdict = decide(model, inquiry).unwrap_or_else(Verdict::Unknown);
    let Some(doubt) = approximation::doubt(model.network()).filter(|_| verdict.is_safe()) else { return verdict };
    // The runs that let time pass must be runs of the source text.
    match decide(&approximation::under(model), inquiry) {
        Ok(Verdict::Safe(_)) => verdict,
        Ok(_) => Verdict::Unknown(doubt),
        Err(reason) => Verdict::Unknown(reason),
    }
}

/// Tells the user if a claim was proved of a model in which time stops.
pub fn with_note(decision: Decision, model: &Model, inquiry: Inquiry<'_>) -> Verdict {
    let Decision { mut verdict, work } = decision;
    let allowance = LEAST_WORK_FOR_NOTE + work / 32;
    let edges = model.network().components.iter().flat_map(|it| &it.locations).map(|it| it.edges.len() as u64);
    if let Verdict::Safe(proof) = &mut verdict
        && proof.notes.is_empty()
        && edges.sum::<u64>() * WORK_PER_EDGE <= allowance
        && let Ok(Verdict::Unsafe(run)) =
            decide(model, Inquiry { certify: false, ..inquiry.with_work_limit(allowance) })
    {
        let (network, end) = (model.network(), run.end());
        let names: Vec<_> =
            network.component_ids().map(|it| network.location_name(it, end.locations[it.index()])).collect();
        let (time, locations) = (end.time(), names.join(", "));
        proof
            .notes
            .push(format!("time stops at {time} in {locations}, so the claim may hold only because runs end there"));
    }
    verdict
}

fn decide(model: &Model, inquiry: Inquiry<'_>) -> Result<Verdict, Reason> {
    let mut network = model.network().clone();
    let clock = ghost::add_variable(&mut network, Kind::Clock, Sort::Real);
    let system = inquiry.observe(&Model::new(network), &[clock])?;
    let Some(clock) = system.layout.column(clock).filter(|_| !system.is_relaxed()) else {
        return Err(Reason::new(
            Cause::Unsupported,
            "timelocks cannot be found where a choice is among too many whole numbers",
        ));
    };
    let cover = inquiry.cover(&system, |method| matches!(method, Method::Forward | Method::Widening))?;
    let (meter, explain) = (&mut inquiry.meter(), |stop: Stop| inquiry.explain(stop));
    let unit = Rational::new(1, UNITS_PER_SECOND).unwrap_or(Rational::ONE);
    let waiting = Waiting::new(&system, cover, (clock, unit.clone()), inquiry.horizon, meter).map_err(explain)?;
    let (mut able, mut is_complete, mut work_limit) = (Exploration::default(), false, FIRST_WORK_LIMIT);
    loop {
        let pause = meter.spent().saturating_add(work_limit);
        while !is_complete && meter.spent() < pause {
            is_complete = matches!(able.advance(&waiting, meter).map_err(explain)?, Advance::Closed);
            if able.bytes() > inquiry.limits.memory {
                return Err(inquiry.explain(Interrupt::Memory));
            }
        }
        let share = if is_complete { inquiry } else { inquiry.with_work_limit(work_limit) };
        let stalled = waiting.stalled(&able, true, meter).map_err(explain)?;
        let verdict = match stalled {
            Formula::Constant(false) => Verdict::Safe(Proof::of_parts(Vec::new(), inquiry.horizon)),
            _ => safety::decide(model, &stalled, share).verdict,
        };
        match verdict {
            Verdict::Safe(proof) => {
                return Ok(Verdict::Safe(Proof { certificate: None, is_certified: false, ..proof }));
            }
            Verdict::Unsafe(run) if is_complete => {
                // A run that goes on to the very instant at which time stops is easier to read.
                let frozen = waiting.stalled(&able, false, meter).map_err(explain)?;
                let closer = safety::decide(model, &frozen, inquiry.with_work_limit(work_limit << 4)).verdict;
                return Ok(if closer.is_unsafe() { closer } else { Verdict::Unsafe(run) });
            }
            Verdict::Unsafe(run) if time_is_bounded_after(model, &run, share) => return Ok(Verdict::Unsafe(run)),
            Verdict::Unknown(reason) if is_complete => return Err(reason),
            _ => work_limit = work_limit.saturating_mul(4),
        }
    }
}

/// Whether the time after the run is proved to be bounded. This finds Zeno runs, whose jumps come ever faster.
fn time_is_bounded_after(model: &Model, run: &Counterexample, inquiry: Inquiry<'_>) -> bool {
    let limit = run.end().time() + &Rational::ONE;
    let is_late = Term::value(VarId::TIME).compare(Relation::Greater, limit.clone().into());
    inquiry.horizon.is_none_or(|horizon| limit < *horizon)
        && safety::decide(&resumed(model, run.end()), &is_late, inquiry.for_all_time()).verdict.is_safe()
}

/// The model that starts in this state.
fn resumed(model: &Model, state: &ExactState) -> Model {
    let mut network = model.network().clone();
    let values =
        network.variable_ids().zip(&state.values).map(|(it, value)| Term::value(it).equals(value.clone().into()));
    network.initial = Formula::all(values);
    for (component, &location) in network.components.iter_mut().zip(&state.locations) {
        component.starts = vec![Start { location, condition: Formula::TRUE }];
    }
    Model::new(network)
}
