//! Whether a bad state is reachable.

use hybrid_core::Model;

use super::{engines, timelock, undefined};
use crate::engine::{Budget, Claim};
use crate::verdict::Verdict;

pub fn check_safe(model: &Model, claim: Claim<'_>, budget: Budget<'_>) -> Verdict {
    let (engine, decision) = engines::decide(model, claim, budget);
    let verdict = timelock::with_note(engine, decision, model, claim.horizon, budget);
    undefined::qualify(verdict, model, claim.horizon, budget)
}
