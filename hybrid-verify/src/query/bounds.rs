//! The infimum and the supremum of a quantity.
//!
//! A run that beats the best value so far gives a path, and the path's own supremum is the next value to beat.

use hybrid_core::expr::{Formula, Relation, Term};
use hybrid_core::{Model, Rational};

use super::{approximation, engines};
use crate::engine::{Budget, Claim, Supremum, up_to};
use crate::limits::{Interrupt, Meter};
use crate::run::{Counterexample, lasso};
use crate::verdict::{Bounds, Cause, Extremum, Reason, Verdict};

/// After this many rounds, every second one asks for a value that is well above the best so far.
const ROUNDS_BEFORE_LEAPS: usize = 4;

pub fn bounds(model: &Model, term: &Term, horizon: Option<&Rational>, budget: Budget<'_>) -> Bounds {
    let [lower, upper] = budget.both([-Rational::ONE, Rational::ONE], |sign, budget| {
        Ok(match supremum(model, &(Term::from(sign.clone()) * term.clone()), horizon, budget)? {
            Some((value, true)) => Extremum::Attained(value * sign),
            Some((value, false)) => Extremum::Approached(value * sign),
            None => Extremum::Unbounded,
        })
    });
    Bounds { lower: lower.unwrap_or_else(Extremum::Unknown), upper: upper.unwrap_or_else(Extremum::Unknown) }
}

/// Gives `None` if there is no upper bound.
fn supremum(
    model: &Model,
    term: &Term,
    horizon: Option<&Rational>,
    budget: Budget<'_>,
) -> Result<Option<Supremum>, Reason> {
    let under = approximation::under(model);
    let (engine, along_path) =
        engines::first_able(|engine| Ok((engine, engine.bound(&under, term, horizon, budget)?)))?;
    let mut best: Option<Supremum> = None;
    let mut leap = Rational::ONE;
    for round in 0.. {
        let is_leap = round > ROUNDS_BEFORE_LEAPS && round % 2 == 0;
        let beats = best.as_ref().map_or(Formula::TRUE, |(value, is_attained)| match (is_leap, is_attained) {
            (true, _) => term.clone().compare(Relation::AtLeast, (value + &leap).into()),
            (false, true) => term.clone().compare(Relation::Greater, value.clone().into()),
            (false, false) => term.clone().compare(Relation::AtLeast, value.clone().into()),
        });
        match approximation::decide(engine, model, Claim { bad: &beats, horizon }, budget).verdict {
            Verdict::Unknown(reason) => return Err(reason),
            Verdict::Safe(_) if is_leap => leap = leap.checked_div(&4.into()).unwrap_or_default(),
            Verdict::Safe(_) if best.is_none() => return Err(Reason::new(Cause::Vacuous, "no state is reachable")),
            Verdict::Safe(_) => break,
            Verdict::Unsafe(run) => {
                let meter = &mut budget.meter();
                let Some(reached) = along_path(&run, meter).map_err(|stop| budget.explain(stop))? else {
                    return Ok(None);
                };
                if grows_for_ever(&run, term, horizon, meter).map_err(|stop| budget.explain(stop))? {
                    return Ok(None);
                }
                best = best.max(Some(reached));
                leap = if is_leap { &leap + &leap } else { leap };
            }
        }
    }
    Ok(best)
}

/// Whether the run has a loop that can be repeated for ever, and adds the same amount to the term each time.
fn grows_for_ever(
    run: &Counterexample,
    term: &Term,
    horizon: Option<&Rational>,
    meter: &mut Meter<'_>,
) -> Result<bool, Interrupt> {
    if term.as_linear().is_none() {
        return Ok(false);
    }
    let demands = lasso::Demands { from: 0, growing: term, throughout: &up_to(horizon), recurring: &[] };
    Ok(lasso::find(run, &demands, meter)?.is_some())
}
