//! Properties of whole runs. Only runs in which time grows without bound count.
//!
//! A property holds if no run can keep to a scenario that breaks it beyond some number of rounds. It fails if a run
//! that does so has a loop which can go on for ever. Both are looked for by turns, with ever more work.

mod monitor;
mod scenario;

use hybrid_core::expr::{Formula, Relation, Term};
use hybrid_core::model::VarId;
use hybrid_core::question::Temporal;
use hybrid_core::{Model, ModelError, Rational};

use self::monitor::{Monitored, Rounds};
use self::scenario::Scenario;
use super::{approximation, engines, timelock};
use crate::engine::{Budget, Claim, Decision, Engine, up_to};
use crate::limits::Interrupt;
use crate::run::{Counterexample, lasso};
use crate::verdict::{Cause, Proof, Reason, Verdict};

const FIRST_WORK_LIMIT: u64 = 1 << 18;
/// Beyond this, the monitor would have more locations than a search can get through.
const LAST_ATTEMPT: u32 = 12;
/// Longer than any wait that a model is likely to have. The cost of a proof does not depend on it.
const LONG_WAIT: u64 = 1 << 32;

pub fn check_holds(
    model: &Model,
    property: &Temporal,
    horizon: Option<&Rational>,
    budget: Budget<'_>,
) -> Result<Verdict, ModelError> {
    let Some(scenarios) = Scenario::breaking(property) else {
        let message = "the property cannot be checked: inside `eventually`, a condition is joined by `&&` to a part that \
                       has `always` or `eventually`, or `always` holds a `within`";
        return Ok(Verdict::Unknown(Reason::new(Cause::Unsupported, message)));
    };
    if horizon.is_some() && !scenarios.iter().all(Scenario::is_finite) {
        return Err(ModelError::new("`eventually` speaks of all time, so it cannot have a horizon; `within` can"));
    }
    if let Some(bad) = scenarios.iter().map(Scenario::as_bad_set).collect::<Option<Vec<_>>>().map(Formula::any)
        && engines::chosen(model, &bad, budget.method).symbolic().is_none()
    {
        return Ok(super::check_safe(model, Claim { bad: &bad, horizon }, budget));
    }
    // The loop of a counterexample is found by comparing exact states.
    let engine = match engines::symbolic() {
        Ok(engine) => engine,
        Err(reason) => return Ok(Verdict::Unknown(reason)),
    };
    let mut proofs = Vec::new();
    let mut doubt = None;
    let mut work = 0;
    for (index, scenario) in scenarios.iter().enumerate() {
        let share = if index + 1 < scenarios.len() { budget.halved() } else { budget };
        match (ScenarioSearch { engine, model, scenario, horizon, budget: share, work: &mut work }).decide() {
            Verdict::Safe(proof) => proofs.push(proof),
            Verdict::Unknown(reason) => doubt = doubt.or(Some(reason)),
            refuted @ Verdict::Unsafe(_) => return Ok(refuted),
        }
    }
    let verdict = doubt.map_or_else(|| Verdict::Safe(Proof::of_parts(proofs, horizon)), Verdict::Unknown);
    Ok(timelock::with_note(engine, Decision { verdict, work }, model, horizon, budget))
}

/// The search for a run that follows one scenario.
struct ScenarioSearch<'a> {
    engine: &'a dyn Engine,
    model: &'a Model,
    scenario: &'a Scenario,
    horizon: Option<&'a Rational>,
    budget: Budget<'a>,
    work: &'a mut u64,
}

impl ScenarioSearch<'_> {
    fn decide(&mut self) -> Verdict {
        let beginning = match self.scenario.is_finite().then(|| self.beginning()) {
            Some(Verdict::Unsafe(run)) => Some(run),
            Some(verdict) => return verdict,
            None => None,
        };
        for attempt in 0..=LAST_ATTEMPT {
            let budget = self.budget.with_work_limit(FIRST_WORK_LIMIT << (2 * attempt));
            if let Some(run) =
                beginning.as_ref().filter(|_| timelock::check_no_timelock(self.model, None, budget).is_safe())
            {
                return Verdict::Unsafe(run.clone());
            }
            if let Some(verdict) = self.plan(attempt).iter().find_map(|rounds| self.try_rounds(rounds, budget)) {
                return verdict;
            }
        }
        let message = "runs can break the property for as long as was tried, but none was found that can for ever";
        let doubt = approximation::doubt(self.model.network());
        Verdict::Unknown(doubt.unwrap_or_else(|| Reason::new(Cause::Inconclusive, message)))
    }

    /// Whether a run shows all of a finite scenario, whatever becomes of it afterwards.
    fn beginning(&mut self) -> Verdict {
        if let Some(bad) = self.scenario.as_bad_set() {
            return self.ask(self.model, &bad, self.horizon, self.budget);
        }
        let monitored = Monitored::new(self.model, self.scenario, &Rounds::default(), Formula::TRUE);
        match self.ask(&monitored.model, &monitored.is_through, self.horizon, self.budget) {
            Verdict::Unsafe(run) => {
                let (run, length) = monitored.project(&run);
                match self.engine.confirm(&run, self.budget) {
                    Ok(true) => Verdict::Unsafe(run.prefix(length)),
                    Ok(false) => Verdict::Unknown(Reason::new(
                        Cause::Inconclusive,
                        "watching the property delays an urgent edge",
                    )),
                    Err(interrupt) => Verdict::Unknown(self.budget.explain(interrupt)),
                }
            }
            Verdict::Safe(proof) => Verdict::Safe(Proof { certificate: None, ..proof }),
            unknown @ Verdict::Unknown(_) => unknown,
        }
    }

    fn plan(&self, attempt: u32) -> [Rounds; 4] {
        let recurs = self.scenario.events().iter().any(|event| !event.recurring.is_empty());
        let count = if recurs { 2 << attempt } else { 1 };
        let lasting = |count: usize, length: u64| Rounds { count, length: Rational::from(length), ..Rounds::default() };
        [
            lasting(count.min(3) + 1, 1 << (2 * attempt)),
            lasting(count, LONG_WAIT),
            Rounds { has_jump: true, ..lasting(4 << attempt, 0) },
            Rounds { is_scaled: true, ..lasting(count, 16 << (2 * attempt)) },
        ]
    }

    fn try_rounds(&mut self, rounds: &Rounds, budget: Budget<'_>) -> Option<Verdict> {
        let monitored = Monitored::new(self.model, self.scenario, rounds, up_to(self.horizon));
        match self.ask(&monitored.model, &monitored.is_through, None, budget) {
            Verdict::Safe(_) if rounds.has_jump => None,
            Verdict::Safe(_) if self.time_is_bounded(budget) => {
                let message = "time stops in every run, and only runs in which it grows without bound count";
                Some(Verdict::Unknown(Reason::new(Cause::Vacuous, message)))
            }
            Verdict::Safe(mut proof) => {
                if self.scenario.is_finite() {
                    proof.notes.push("the claim holds only because time stops in every run that breaks it".into());
                }
                Some(Verdict::Safe(Proof { certificate: None, ..proof }))
            }
            Verdict::Unsafe(run) => match self.endless(monitored.project(&run)) {
                Ok(run) => run.map(Verdict::Unsafe),
                Err(interrupt) => Some(Verdict::Unknown(self.budget.explain(interrupt))),
            },
            Verdict::Unknown(reason) => (reason.cause() != Cause::Inconclusive).then_some(Verdict::Unknown(reason)),
        }
    }

    /// Whether the model is shown to have no run that counts, so that every property would hold.
    fn time_is_bounded(&mut self, budget: Budget<'_>) -> bool {
        let is_late = Term::value(VarId::TIME).compare(Relation::Greater, Rational::from(LONG_WAIT).into());
        self.ask(self.model, &is_late, None, budget.uncertified()).is_safe()
    }

    /// The run as a counterexample, if it can keep to the scenario for ever.
    fn endless(&self, (run, before_rounds): (Counterexample, usize)) -> Result<Option<Counterexample>, Interrupt> {
        let events = self.scenario.events();
        let demands = lasso::Demands {
            from: before_rounds,
            growing: &Term::value(VarId::TIME),
            throughout: &Formula::all(events.iter().flat_map(|event| event.for_ever.iter().cloned())),
            recurring: &events.iter().flat_map(|event| event.recurring.iter().cloned()).collect::<Vec<_>>(),
        };
        let Some(lasso) = lasso::find(&run, &demands, &mut self.budget.meter())? else { return Ok(None) };
        Ok(self
            .engine
            .confirm(&lasso, self.budget)?
            .then(|| if self.scenario.is_finite() { run.prefix(before_rounds) } else { lasso }))
    }

    fn ask(&mut self, model: &Model, bad: &Formula, horizon: Option<&Rational>, budget: Budget<'_>) -> Verdict {
        let Decision { verdict, work } = approximation::decide(self.engine, model, Claim { bad, horizon }, budget);
        *self.work += work;
        verdict
    }
}
