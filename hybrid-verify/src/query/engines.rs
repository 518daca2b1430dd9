//! Chooses between exact polyhedra and flowpipes.

use hybrid_core::Model;
use hybrid_core::expr::Formula;

use super::approximation;
use super::safety::{self, Decision};
use crate::flowpipe;
use crate::inquiry::Inquiry;
use crate::verdict::{Cause, Method, Verdict};

/// Polyhedra can decide some questions about curved flows without following them, and then give a certificate. In a
/// small model they get this much work to try.
const WORK_FOR_POLYHEDRA: u64 = 1 << 16;
const MOST_VARIABLES_FOR_POLYHEDRA: usize = 8;

pub enum Answer {
    Exact(Decision),
    Enclosed(Verdict),
}

/// Whether the question is plainly one for flowpipes.
pub fn needs_flowpipes(model: &Model, bad: &Formula, inquiry: Inquiry<'_>) -> bool {
    match inquiry.settings.method {
        Method::Auto => flowpipe::is_called_for(model, bad),
        method => method == Method::Flowpipes,
    }
}

pub fn decide(model: &Model, bad: &Formula, inquiry: Inquiry<'_>) -> Answer {
    let (is_free, is_curved) = (inquiry.settings.method == Method::Auto, needs_flowpipes(model, bad, inquiry));
    let is_unsupported = |verdict: &Verdict| verdict.reason().is_some_and(|it| it.cause() == Cause::Unsupported);
    if !is_curved {
        let exact = safety::decide(model, bad, inquiry);
        if !is_free || !is_unsupported(&exact.verdict) || inquiry.limits.is_overdue() {
            return Answer::Exact(exact);
        }
        let enclosed = enclose(model, bad, inquiry);
        return if is_unsupported(&enclosed) { Answer::Exact(exact) } else { Answer::Enclosed(enclosed) };
    }
    if is_free && model.network().variables.len() <= MOST_VARIABLES_FOR_POLYHEDRA {
        let exact = safety::decide(model, bad, inquiry.with_work_limit(WORK_FOR_POLYHEDRA));
        if exact.verdict.reason().is_none() {
            return Answer::Exact(exact);
        }
    }
    Answer::Enclosed(enclose(model, bad, inquiry))
}

/// Only flowpipes follow a guard that is not linear, so only their proofs can miss the runs beyond its leaps.
fn enclose(model: &Model, bad: &Formula, inquiry: Inquiry<'_>) -> Verdict {
    let verdict = flowpipe::decide(model, bad, inquiry);
    let verdict = approximation::confirm_run(verdict, inquiry, |under, inquiry| flowpipe::decide(under, bad, inquiry));
    approximation::confirm_proof(verdict, model, |states| flowpipe::decide(model, states, inquiry))
}
