//! Concrete runs into the bad set.
//!
//! A plan is only a guess. It counts once a validated enclosure of its run shows that every invariant and guard holds
//! where it must, and that the last state is bad.

mod delay;
mod phases;
mod plan;
mod report;
mod state;

pub use plan::{Plan, Timing};

use std::sync::Arc;

use hybrid_core::Rational;

use self::delay::{Delay, Ending, Moment};
use self::report::Report;
use self::state::{State, Value};
use super::precision::Precision;
use super::system::{Mode, Start, System};
use crate::limits::{Fallible, Meter};
use crate::run::Counterexample;

/// Of one delay and jump in the report. One result may take a sixteenth of the limit, and this may take a half.
const BYTES_PER_VARIABLE: usize = 1024 / 8;

/// Follows the plan from a start of the whole, unsliced system. It lowers `nearest_miss` to the run's distance from the
/// bad set.
pub fn follow(
    system: &System,
    start: &Start,
    plan: &Plan,
    precision: Precision,
    nearest_miss: &mut f64,
    meter: &mut Meter<'_>,
) -> Fallible<Option<Counterexample>> {
    let Some(state) = State::first(system, start, plan, meter)? else { return Ok(None) };
    let mut report = Report::new(state);
    for dwell in 0..plan.most_jumps {
        meter.admit(dwell * BYTES_PER_VARIABLE * system.network().variables.len())?;
        let Some(Ending { moments, jump }) =
            Delay::new(report.last(), plan, dwell, precision).run(nearest_miss, meter)?
        else {
            break;
        };
        moments.into_iter().for_each(|moment| report.wait(moment));
        let Some(jump) = jump else { return report.finish(system, meter).map(Some) };
        let Some(next) = report.last().after_jump(system, jump, (plan, dwell + 1))? else { break };
        report.jump(report.last().mode.jumps[jump].edges.clone(), next);
    }
    Ok(None)
}

/// A run that is known exactly: the state variables before and after one delay in a mode without inputs.
pub fn single_delay(mode: &Arc<Mode>, ends: [Vec<Rational>; 2], duration: Rational) -> Report {
    let [start, state] = ends.map(|values| {
        let slots = values.into_iter().map(Value::from).collect();
        State::new(mode.clone(), slots, Vec::new())
    });
    let mut report = Report::new(start);
    if duration.is_positive() {
        report.wait(Moment { state, elapsed: duration.into() });
    }
    report
}
