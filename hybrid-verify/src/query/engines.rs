//! The list of engines, and the choice among them. No other question names an engine.

use hybrid_core::Model;
use hybrid_core::expr::Formula;

use super::approximation;
use crate::engine::{Budget, Claim, Decision, Engine, Symbolic};
use crate::exact::Exact;
use crate::flowpipe::Flowpipes;
use crate::verdict::{Cause, Method, Reason};

/// An earlier engine gives stronger evidence, and a later one takes more models.
const ENGINES: [&dyn Engine; 2] = [&Exact, &Flowpipes];

/// An earlier engine may decide a claim without following the flows that it cannot take, and then gives a
/// certificate. In a small model it gets this much work to try.
const WORK_FOR_SHORT_TRY: u64 = 1 << 16;
const MOST_VARIABLES_FOR_SHORT_TRY: usize = 8;

/// The position of the last engine that is called for.
fn choice(model: &Model, bad: &Formula, method: Method) -> usize {
    ENGINES.iter().rposition(|engine| engine.is_called_for(model, bad, method)).unwrap_or(0)
}

pub fn chosen(model: &Model, bad: &Formula, method: Method) -> &'static dyn Engine {
    ENGINES[choice(model, bad, method)]
}

/// Decides a claim with whichever engine can, and gives that engine too.
pub fn decide(model: &Model, claim: Claim<'_>, budget: Budget<'_>) -> (&'static dyn Engine, Decision) {
    let ask = |engine: &'static dyn Engine, budget| (engine, approximation::decide(engine, model, claim, budget));
    let cause = |answer: &(_, Decision)| answer.1.verdict.reason().map(Reason::cause);
    let chosen = choice(model, claim.bad, budget.method);
    let is_free = budget.method == Method::Auto;
    if is_free && model.network().variables.len() <= MOST_VARIABLES_FOR_SHORT_TRY {
        let mut tries = ENGINES[..chosen].iter().map(|&engine| ask(engine, budget.with_work_limit(WORK_FOR_SHORT_TRY)));
        if let Some(answer) = tries.find(|answer| cause(answer).is_none()) {
            return answer;
        }
    }
    let answer = ask(ENGINES[chosen], budget);
    if !is_free || cause(&answer) != Some(Cause::Unsupported) || budget.limits.is_overdue() {
        return answer;
    }
    let mut later = ENGINES[chosen + 1..].iter().map(|&engine| ask(engine, budget));
    later.find(|answer| cause(answer) != Some(Cause::Unsupported)).unwrap_or(answer)
}

/// The result of the first engine that supports the job. If none does, the reason is that of the first.
pub fn first_able<T>(job: impl Fn(&'static dyn Engine) -> Result<T, Reason>) -> Result<T, Reason> {
    let is_supported =
        |result: &Result<T, Reason>| !result.as_ref().is_err_and(|why| why.cause() == Cause::Unsupported);
    let first = job(ENGINES[0]);
    if is_supported(&first) {
        first
    } else {
        ENGINES[1..].iter().map(|&engine| job(engine)).find(is_supported).unwrap_or(first)
    }
}

/// The first engine that computes with exact sets of states.
pub fn symbolic() -> Result<&'static dyn Symbolic, Reason> {
    let unsupported = || Reason::new(Cause::Unsupported, "no method computes exact sets of states");
    ENGINES.iter().find_map(|engine| engine.symbolic()).ok_or_else(unsupported)
}
