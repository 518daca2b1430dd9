//! Whether a bad state is reachable. Every other question comes down to this one.

use std::sync::{Arc, LazyLock};

use hybrid_core::Model;
use hybrid_core::expr::Formula;

use super::approximation;
use crate::certificate::Certificate;
use crate::exact::path::Path;
use crate::exact::search::{Cover, Finding, Portfolio};
use crate::exact::system::{Slicing, System};
use crate::inquiry::Inquiry;
use crate::limits::{Fallible, Interrupt, Meter};
use crate::run::{Counterexample, replay};
use crate::verdict::{Cause, Method, Proof, Reason, Verdict};

/// A verdict, and the work that it took.
pub struct Decision {
    pub verdict: Verdict,
    pub work: u64,
}

/// Decides whether a state in `bad` is reachable, by the horizon if there is one.
pub fn decide(model: &Model, bad: &Formula, inquiry: Inquiry<'_>) -> Decision {
    let mut work = 0;
    let verdict = search(model, bad, Slicing::Generous, inquiry, &mut work).unwrap_or_else(Verdict::Unknown);
    let verdict = approximation::confirm_run(verdict, inquiry, |under, inquiry| decide(under, bad, inquiry).verdict);
    Decision { verdict, work }
}

fn search(
    model: &Model,
    bad: &Formula,
    slicing: Slicing,
    inquiry: Inquiry<'_>,
    work: &mut u64,
) -> Result<Verdict, Reason> {
    let timely_bad = Formula::all([bad.clone(), inquiry.in_time()]);
    let system = System::new(model, &timely_bad, slicing, inquiry.limits).map_err(|stop| inquiry.explain(stop))?;
    let mut portfolio = Portfolio::new(&system, inquiry.settings, inquiry.limits, |_| true);
    let closed = loop {
        let finding = portfolio.run(inquiry.work_limit);
        *work = portfolio.work();
        match finding? {
            Finding::Closed(method, cover) => break Some((method, cover)),
            Finding::Reached(path) => match confirm(&system, &path, &mut Meter::new(inquiry.limits, u64::MAX, None)) {
                Ok(Some(run)) => return Ok(Verdict::Unsafe(run)),
                Ok(None) if slicing == Slicing::Generous && system.is_sliced() => break None,
                Ok(None) => {
                    let message = "the bad set may be reachable, but no run with exact and whole values was found";
                    portfolio.reject(Reason::new(Cause::Inconclusive, message));
                }
                Err(stop) => portfolio.reject(inquiry.explain(stop)),
            },
        }
    };
    drop(portfolio);
    match closed {
        Some((method, cover)) => prove(system, bad, method, cover, inquiry).map(Verdict::Safe),
        None => search(model, bad, Slicing::Exact, inquiry, work),
    }
}

/// The path as a run that has been replayed.
fn confirm(system: &System, path: &Path, meter: &mut Meter<'_>) -> Fallible<Option<Counterexample>> {
    let Some(run) = path.witness(system, meter)? else { return Ok(None) };
    Ok((system.bad_formula.evaluate(run.end()) == Ok(true) && replay::is_run(&run, meter)?).then_some(run))
}

fn prove(system: System, bad: &Formula, method: Method, cover: Cover, inquiry: Inquiry<'_>) -> Result<Proof, Reason> {
    let (bad, horizon) = (bad.clone(), inquiry.horizon.cloned());
    let spell_out = move || Certificate::new(system.model.clone(), bad, horizon, cover.to_invariant(&system));
    let certificate = Arc::new(LazyLock::new(Box::new(spell_out) as Box<dyn FnOnce() -> Certificate + Send>));
    if inquiry.certify {
        certificate.check_on(inquiry.limits.threads, &|| inquiry.limits.is_overdue()).map_err(
            |rejection| match inquiry.limits.is_overdue() {
                true => inquiry.explain(Interrupt::Timeout),
                false => Reason::new(
                    Cause::Inconclusive,
                    format!("the certificate checker did not confirm the proof: {rejection}"),
                ),
            },
        )?;
    }
    let horizon = inquiry.horizon.cloned();
    Ok(Proof { horizon, method, certificate: Some(certificate), is_certified: inquiry.certify, notes: Vec::new() })
}
