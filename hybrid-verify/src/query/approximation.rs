//! Keeps an answer from resting on a part of the model that only approximates the source text.

use hybrid_core::Model;
use hybrid_core::expr::{Formula, Symbol};
use hybrid_core::model::{Approximation, Deviation, Network, Sort};

use crate::engine::{Budget, Claim, Decision, Engine};
use crate::run::{Counterexample, ExactState};
use crate::verdict::{Cause, Reason, Verdict};

/// The engine's decision, as far as it holds of the source text. Every question asks an engine through this.
pub fn decide(engine: &dyn Engine, model: &Model, claim: Claim<'_>, budget: Budget<'_>) -> Decision {
    let Decision { verdict, work } = engine.decide(model, claim, budget);
    let mut verdict = confirm_run(verdict, engine, claim, budget);
    // A model lacks runs only beyond the leaps of a guard that is not linear.
    if !engine.is_linear() {
        verdict = confirm_proof(verdict, model, |bad| engine.decide(model, Claim { bad, ..claim }, budget).verdict);
    }
    Decision { verdict, work }
}

/// A model with the same ids, all of whose runs the source text has.
pub fn under(model: &Model) -> Model {
    model.network().under_approximation().map_or_else(|| model.clone(), Model::new)
}

/// Why some runs of the model may not be runs of its source text, if so.
pub fn doubt(network: &Network) -> Option<Reason> {
    network.approximations.iter().find(|approximation| approximation.deviation.adds_runs()).map(unconfirmed)
}

/// Lets a counterexample stand only if the source text has it. Otherwise seeks one in the under-approximation.
fn confirm_run(verdict: Verdict, engine: &dyn Engine, claim: Claim<'_>, budget: Budget<'_>) -> Verdict {
    let Some(run) = verdict.counterexample() else { return verdict };
    let network = run.model().network();
    let Some(under) = network.under_approximation().map(Model::new) else { return verdict };
    let moved = run.in_model(&under);
    let Some(suspect) = network.approximations.iter().find(|approximation| may_rely_on(run, approximation)) else {
        return Verdict::Unsafe(moved);
    };
    if engine.confirm(&moved, budget) == Ok(true) {
        return Verdict::Unsafe(moved);
    }
    let is_limit = |reason: &Reason| matches!(reason.cause(), Cause::Timeout | Cause::MemoryLimit | Cause::StepLimit);
    match engine.decide(&under, claim, budget.uncertified()).verdict {
        found @ Verdict::Unsafe(_) => found,
        Verdict::Unknown(limit) if is_limit(&limit) => {
            let limit = limit.without_findings();
            let message = format!("{}; {}", unconfirmed(suspect).message(), limit.message());
            Verdict::Unknown(Reason::new(limit.cause(), message))
        }
        _ => Verdict::Unknown(unconfirmed(suspect)),
    }
}

/// Lets a proof stand only if `decide` shows that no state is reachable from which the model lacks runs.
fn confirm_proof(verdict: Verdict, model: &Model, decide: impl Fn(&Formula) -> Verdict) -> Verdict {
    let lacks_runs = |approximation: &Approximation| matches!(approximation.deviation, Deviation::MissingRuns(_));
    let verdict = match verdict {
        Verdict::Unknown(reason) if model.network().approximations.iter().any(lacks_runs) => {
            return Verdict::Unknown(reason.without_findings());
        }
        Verdict::Safe(_) => verdict,
        _ => return verdict,
    };
    let is_met = |approximation: &&Approximation| match &approximation.deviation {
        Deviation::MissingRuns(states) => !decide(states).is_safe(),
        _ => false,
    };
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
