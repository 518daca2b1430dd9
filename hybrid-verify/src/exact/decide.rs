//! Decides a claim: runs the portfolio, replays the run that it finds, or certifies its invariant.

use std::sync::{Arc, LazyLock};

use hybrid_core::Model;
use hybrid_core::expr::Formula;

use super::path::Path;
use super::search::{Cover, Finding, Portfolio};
use super::system::{Slicing, System};
use crate::certificate::Certificate;
use crate::engine::{Budget, Claim, up_to};
use crate::limits::{Fallible, Interrupt, Meter};
use crate::run::{Counterexample, replay};
use crate::verdict::{Cause, Method, Proof, Reason, Verdict};

pub fn search(
    model: &Model,
    claim: Claim<'_>,
    slicing: Slicing,
    budget: Budget<'_>,
    work: &mut u64,
) -> Result<Verdict, Reason> {
    let timely_bad = Formula::all([claim.bad.clone(), up_to(claim.horizon)]);
    let system = System::new(model, &timely_bad, slicing, budget.limits).map_err(|stop| budget.explain(stop))?;
    let mut portfolio = Portfolio::new(&system, budget, |_| true);
    let closed = loop {
        let finding = portfolio.run();
        *work = portfolio.work();
        match finding? {
            Finding::Closed(method, cover) => break Some((method, cover)),
            Finding::Reached(path) => match confirm(&system, &path, &mut Meter::new(budget.limits, u64::MAX, None)) {
                Ok(Some(run)) => return Ok(Verdict::Unsafe(run)),
                Ok(None) if slicing == Slicing::Generous && system.is_sliced() => break None,
                Ok(None) => {
                    let message = "the bad set may be reachable, but no run with exact and whole values was found";
                    portfolio.reject(Reason::new(Cause::Inconclusive, message));
                }
                Err(stop) => portfolio.reject(budget.explain(stop)),
            },
        }
    };
    drop(portfolio);
    match closed {
        Some((method, cover)) => prove(system, claim, method, cover, budget).map(Verdict::Safe),
        None => search(model, claim, Slicing::Exact, budget, work),
    }
}

/// The path as a run that has been replayed.
fn confirm(system: &System, path: &Path, meter: &mut Meter<'_>) -> Fallible<Option<Counterexample>> {
    let Some(run) = path.witness(system, meter)? else { return Ok(None) };
    Ok((system.bad_formula.evaluate(run.end()) == Ok(true) && replay::is_run(&run, meter)?).then_some(run))
}

fn prove(system: System, claim: Claim<'_>, method: Method, cover: Cover, budget: Budget<'_>) -> Result<Proof, Reason> {
    let bad = claim.bad.clone();
    let horizon = claim.horizon.cloned();
    let spell_out = move || Certificate::new(system.model.clone(), bad, horizon, cover.to_invariant(&system));
    let certificate = Arc::new(LazyLock::new(Box::new(spell_out) as Box<dyn FnOnce() -> Certificate + Send>));
    if budget.certify {
        certificate.check_on(budget.limits.threads, &|| budget.limits.is_overdue()).map_err(
            |rejection| match budget.limits.is_overdue() {
                true => budget.explain(Interrupt::Timeout),
                false => Reason::new(
                    Cause::Inconclusive,
                    format!("the certificate checker did not confirm the proof: {rejection}"),
                ),
            },
        )?;
    }
    let horizon = claim.horizon.cloned();
    Ok(Proof { horizon, method, certificate: Some(certificate), is_certified: budget.certify, notes: Vec::new() })
}
