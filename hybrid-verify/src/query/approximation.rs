//! Keeps an answer from resting on a part of the model that only approximates the source text.

use hybrid_core::Model;
use hybrid_core::expr::{Formula, Symbol};
use hybrid_core::model::{Approximation, Deviation, Network, Sort};

use crate::inquiry::Inquiry;
use crate::run::{Counterexample, ExactState, replay};
use crate::verdict::{Cause, Reason, Verdict};

/// A model with the same ids, all of whose runs the source text has.
pub fn under(model: &Model) -> Model {
    model.network().under_approximation().map_or_else(|| model.clone(), Model::new)
}

/// Why some runs of the model may not be runs of its source text, if so.
pub fn doubt(network: &Network) -> Option<Reason> {
    network.approximations.iter().find(|approximation| approximation.deviation.adds_runs()).map(unconfirmed)
}

/// Lets a counterexample stand only if the source text has it. Otherwise `seek` looks for one in the
/// under-approximation.
pub fn confirm_run(
    verdict: Verdict,
    inquiry: Inquiry<'_>,
    seek: impl FnOnce(&Model, Inquiry<'_>) -> Verdict,
) -> Verdict {
    let Some(run) = verdict.counterexample() else { return verdict };
    let network = run.model().network();
    let Some(under) = network.under_approximation().map(Model::new) else { return verdict };
    let moved = run.in_model(&under);
    let Some(suspect) = network.approximations.iter().find(|approximation| may_rely_on(run, approximation)) else {
        return Verdict::Unsafe(moved);
    };
    if run.is_exact() && replay::is_run(&moved, &mut inquiry.meter()) == Ok(true) {
        return Verdict::Unsafe(moved);
    }
    let is_limit = |reason: &Reason| matches!(reason.cause(), Cause::Timeout | Cause::MemoryLimit | Cause::StepLimit);
    match seek(&under, Inquiry { certify: false, ..inquiry }) {
        found @ Verdict::Unsafe(_) => found,
        Verdict::Unknown(limit) if is_limit(&limit) => {
            let message = format!("{}; {}", unconfirmed(suspect).message(), limit.message());
            Verdict::Unknown(Reason::new(limit.cause(), message))
        }
        _ => Verdict::Unknown(unconfirmed(suspect)),
    }
}

/// Lets a proof stand only if `decide` shows that no state is reachable from which the model lacks runs.
pub fn confirm_proof(verdict: Verdict, model: &Model, decide: impl Fn(&Formula) -> Verdict) -> Verdict {
    if !verdict.is_safe() {
        return verdict;
    }
    let is_met = |approximation: &&Approximation| matches!(&approximation.deviation, Deviation::MissingRuns(states) if !decide(states).is_safe());
    model.network().approximations.iter().find(is_met).map_or(verdict, |Approximation { description, .. }| {
        let message = format!("no run was found that breaks the claim, but runs are not followed on if {description}");
        let advice = "restate the guard without the division or the `%`, for example with a variable that is reset";
        Verdict::Unknown(Reason::new(Cause::Inconclusive, message).advising(advice))
    })
}

fn unconfirmed(Approximation { description, deviation }: &Approximation) -> Reason {
    let advice = match deviation {
        Deviation::ExtraLeap { .. } => "give the variable an equation or a rate, or give each side of the gap a mode",
        _ => "compare with `>=` or `<=`, or move the bound away from where the value only touches it",
    };
    Reason::new(Cause::Inconclusive, format!("the answer rests on a run in which {description}")).advising(advice)
}

fn may_rely_on(run: &Counterexample, approximation: &Approximation) -> bool {
    match &approximation.deviation {
        Deviation::ExtraJump { edge, .. } => {
            let befores = [run.start()].into_iter().chain(run.steps().iter().map(|step| step.state()));
            let mut taken = befores.zip(run.steps()).filter(|(_, step)| step.edges().contains(edge));
            taken.any(|(before, _)| !is_known_to_hold(&run.model().network().confirmation(*edge), before, run))
        }
        Deviation::ExtraLeap { .. } => true,
        Deviation::MissingRuns(_) => false,
    }
}

/// In a run along curves, only the whole numbers are not rounded.
fn is_known_to_hold(formula: &Formula, state: &ExactState, run: &Counterexample) -> bool {
    let known = |symbol: Symbol| {
        let variable = symbol.variable();
        let is_exact = run.is_exact() || run.model().network()[variable].sort != Sort::Real;
        is_exact.then(|| state.values[variable.index()].clone())
    };
    formula.linearize(&known).is_ok_and(|linear| linear.as_constant() == Some(true))
}
