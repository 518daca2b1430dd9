//! What is found at one point.

use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};

use hybrid_core::model::VarId;
use hybrid_core::{Model, ModelError, Predicate, Rational};
use hybrid_verify::simulator::{Ending, Event, Simulation, Trajectory, simulate};
use hybrid_verify::{Checker, Verdict};

use super::{Claim, Study, Task};
use crate::finding::{Finding, Outcome};
use crate::fingerprint::{Digest, Fingerprint};
use crate::space::Point;

impl Study<'_> {
    pub fn evaluate(&self, point: &Point) -> (Fingerprint, Finding) {
        let (fingerprint, subject) = self.identify(point);
        let finding = subject.and_then(|(model, claim)| contained(|| self.find(point, &model, &claim)));
        (fingerprint, finding.unwrap_or_else(|error| Finding::explained(Outcome::Error, error)))
    }

    pub fn fingerprint(&self, point: &Point) -> Fingerprint {
        self.identify(point).0
    }

    /// The claim in its own words, unless the point has none.
    pub fn claim_text(&self, point: &Point) -> Option<String> {
        contained(|| (self.subject)(point)).ok().map(|(_, claim)| match claim {
            Claim::Safe(good) => good.to_string(),
            Claim::Holds(property) => property.to_string(),
        })
    }

    /// A closure has no digest, but the model that it gives has one.
    fn identify(&self, point: &Point) -> (Fingerprint, Result<(Model, Claim), ModelError>) {
        let mut fingerprint = Fingerprint::default();
        let subject = contained(|| {
            let (model, claim) = (self.subject)(point)?;
            fingerprint.model = Digest::default().network(model.network()).finish();
            fingerprint.claim = match &claim {
                Claim::Safe(good) => Digest::default().formula(&good.bind(model.network())?).finish(),
                Claim::Holds(property) => Digest::default().temporal(&property.bind(model.network())?).finish(),
            };
            Ok((model, claim))
        });
        (fingerprint, subject)
    }

    fn find(&self, point: &Point, model: &Model, claim: &Claim) -> Result<Finding, ModelError> {
        let variable = |name: &String| {
            let missing = || ModelError::new(format!("`{}` has no variable `{name}` to record", model.name()));
            model.network().variable_named(name).ok_or_else(missing)
        };
        let recorded = self.settings.recorded.iter().map(variable).collect::<Result<Vec<_>, _>>()?;
        match (self.task, claim) {
            (_, Claim::Holds(property)) => Ok(checked(&self.checker(model).check_holds(property)?, &recorded)),
            (Task::Check, Claim::Safe(good)) => Ok(checked(&self.checker(model).check_safe(good)?, &recorded)),
            (Task::Simulate, Claim::Safe(good)) => self.simulated(point, model, good, &recorded),
            (Task::Falsify(runs), Claim::Safe(good)) => {
                let search = self.simulation(point, model).falsify(good, runs)?;
                let finding = match search.violation() {
                    Some(_) => Finding::new(Outcome::Violated),
                    None => Finding::explained(Outcome::Unknown, search.to_string().trim_start_matches("unknown: ")),
                };
                let end = search.closest().end();
                Ok(finding.ending_in(&recorded, |id| end.parts().2[id.index()]))
            }
        }
    }

    /// The points are what runs in parallel, so each check has one thread.
    fn checker(&self, model: &Model) -> Checker {
        let checker = Checker::new(model).threads(1).method(self.settings.method).certify(self.limits.certify);
        let checker = checker.timeout(self.limits.timeout).memory_limit(self.limits.memory_limit);
        let checker = self.horizon.clone().into_iter().fold(checker, Checker::horizon);
        self.settings.step_limit.into_iter().fold(checker, Checker::step_limit)
    }

    fn simulation(&self, point: &Point, model: &Model) -> Simulation {
        let mut runs = simulate(model).seed(point.seed()).policy(self.policy).memory_limit(self.limits.memory_limit);
        runs = self.horizon.iter().map(Rational::to_f64).fold(runs, Simulation::until);
        runs = self.settings.tolerance.into_iter().fold(runs, Simulation::tolerance);
        runs = self.settings.timeout.into_iter().fold(runs, Simulation::timeout);
        runs = self.settings.step_limit.into_iter().fold(runs, Simulation::step_limit);
        self.settings.inputs.iter().fold(runs, |runs, (name, signal)| runs.input(name, signal.clone()))
    }

    /// The run is streamed, and only its last state is kept.
    fn simulated(&self, point: &Point, model: &Model, good: &Predicate, ids: &[VarId]) -> Result<Finding, ModelError> {
        let simulation = self.simulation(point, model).stop_when(&!good.clone());
        let mut last = Vec::new();
        let ending = simulation.sample(Some(f64::MAX), &mut |sample| {
            if matches!(sample.event, Event::End) {
                last = sample.values.to_vec();
            }
            ControlFlow::Continue(())
        })?;
        let finding = match ending {
            Ending::Stopped => Finding::new(Outcome::Violated),
            Ending::Horizon => Finding::new(Outcome::Passed),
            Ending::Termination => Finding::explained(Outcome::Passed, ending),
            _ => Finding::explained(Outcome::Unknown, ending),
        };
        Ok(finding.ending_in(ids, |id| last[id.index()]))
    }
}

fn checked(verdict: &Verdict, recorded: &[VarId]) -> Finding {
    match verdict {
        Verdict::Safe(proof) => {
            Finding { horizon: proof.horizon().cloned(), ..Finding::explained(Outcome::Safe, proof.notes().join("; ")) }
        }
        Verdict::Unsafe(run) => {
            Finding::new(Outcome::Unsafe).ending_in(recorded, |id| run.end().parts().1[id.index()].to_f64())
        }
        Verdict::Unknown(reason) => Finding::explained(Outcome::Unknown, reason.message()),
    }
}

/// Turns a panic into an error, so that it costs one row and not the sweep.
fn contained<T>(work: impl FnOnce() -> Result<T, ModelError>) -> Result<T, ModelError> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let message = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        Err(ModelError::new(format!("panicked: {}", message.unwrap_or("no message"))))
    })
}
