//! The infimum and the supremum of a quantity.
//!
//! A run that beats the best value so far gives a path, and the path's own supremum is the next value to beat.

use hybrid_core::expr::{Formula, Relation, Term};
use hybrid_core::{Model, Rational};

use super::{approximation, safety};
use crate::exact::path::Path;
use crate::exact::system::System;
use crate::inquiry::Inquiry;
use crate::limits::{Fallible, Meter, Stop};
use crate::run::{Counterexample, lasso};
use crate::verdict::{Bounds, Cause, Extremum, Reason, Verdict};

/// After this many small gains, every other question asks for a large one.
const ROUNDS_BEFORE_LEAPS: usize = 4;

/// A value, and whether it is attained. Of two equal values, the attained one is the greater.
type Record = (Rational, bool);

pub fn bounds(model: &Model, term: &Term, inquiry: Inquiry<'_>) -> Bounds {
    let [lower, upper] = inquiry.both([-Rational::ONE, Rational::ONE], |sign, inquiry| {
        Ok(match supremum(model, &(Term::from(sign.clone()) * term.clone()), inquiry)? {
            Some((value, true)) => Extremum::Attained(value * sign),
            Some((value, false)) => Extremum::Approached(value * sign),
            None => Extremum::Unbounded,
        })
    });
    Bounds { lower: lower.unwrap_or_else(Extremum::Unknown), upper: upper.unwrap_or_else(Extremum::Unknown) }
}

/// Gives `None` if there is no upper bound.
fn supremum(model: &Model, term: &Term, inquiry: Inquiry<'_>) -> Result<Option<Record>, Reason> {
    let mut watched = Vec::new();
    term.for_each_symbol(&mut |symbol| watched.push(symbol.variable()));
    let system = inquiry.observe(&approximation::under(model), &watched)?;
    let (mut best, mut leap) = (None::<Record>, Rational::ONE);
    for round in 0.. {
        let is_leap = round > ROUNDS_BEFORE_LEAPS && round % 2 == 0;
        let beats = best.as_ref().map_or(Formula::TRUE, |(value, is_attained)| match (is_leap, is_attained) {
            (true, _) => term.clone().compare(Relation::AtLeast, (value + &leap).into()),
            (false, true) => term.clone().compare(Relation::Greater, value.clone().into()),
            (false, false) => term.clone().compare(Relation::AtLeast, value.clone().into()),
        });
        match safety::decide(model, &beats, inquiry).verdict {
            Verdict::Unknown(reason) => return Err(reason),
            Verdict::Safe(_) if is_leap => leap = leap.checked_div(&4.into()).unwrap_or_default(),
            Verdict::Safe(_) if best.is_none() => return Err(Reason::new(Cause::Vacuous, "no state is reachable")),
            Verdict::Safe(_) => break,
            Verdict::Unsafe(run) => {
                let record = record_of(&run, &system, term, inquiry).map_err(|stop| inquiry.explain(stop))?;
                let Some(record) = record else { return Ok(None) };
                best = best.max(Some(record));
                leap = if is_leap { &leap + &leap } else { leap };
            }
        }
    }
    Ok(best)
}

/// The best that runs like this one achieve, unless they have no bound.
fn record_of(run: &Counterexample, system: &System, term: &Term, inquiry: Inquiry<'_>) -> Fallible<Option<Record>> {
    let meter = &mut inquiry.meter();
    let mut best = (term.evaluate(run.end()).map_err(|cause| Stop::unsupported(None, cause))?, true);
    if !system.is_relaxed() {
        for (mode, set) in Path::of(run, system).ends(system, meter)? {
            let Some(records) = system.suprema(term, &mode, &set, meter)? else { return Ok(None) };
            best = records.into_iter().fold(best, Record::max);
        }
    }
    Ok((!grows_for_ever(run, term, inquiry, meter)?).then_some(best))
}

/// Whether the run has a loop that can be repeated for ever, and adds the same amount to the term each time.
fn grows_for_ever(run: &Counterexample, term: &Term, inquiry: Inquiry<'_>, meter: &mut Meter<'_>) -> Fallible<bool> {
    if !term.linear_cases(&|_| None).is_ok_and(|cases| cases.len() == 1) {
        return Ok(false);
    }
    let demands = lasso::Demands { from: 0, growing: term, throughout: &inquiry.in_time(), recurring: &[] };
    Ok(lasso::find(run, &demands, meter)?.is_some())
}
