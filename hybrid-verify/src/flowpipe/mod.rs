//! Safety of models whose flows depend on their values, by enclosures that are sound in floating point.
//!
//! `docs/flowpipes.md` gives the argument. From the bottom up: `numeric` rounds outwards, `function` evaluates terms,
//! `affine` holds matrices, `system` compiles modes, `flow` solves their equations, `explore` follows sets through
//! delays and jumps, `witness` confirms single runs, `nilpotent` decides polynomial flows exactly, and `refine` repeats
//! these with growing precision.

mod affine;
mod cell;
mod explore;
mod falsify;
mod flow;
mod function;
mod nilpotent;
mod numeric;
mod precision;
mod refine;
mod system;
mod tube;
mod witness;

pub use function::Nothing;
pub use tube::{Flowpipe, Tile, enclose};

use hybrid_core::Model;
use hybrid_core::expr::Formula;

use self::system::{Slice, System};
use crate::inquiry::Inquiry;
use crate::limits::Stop;
use crate::verdict::{Reason, Verdict};

/// Whether some rate depends on a moving value.
fn has_curved_flows(model: &Model) -> bool {
    Slice::whole(model.network()).has_feedback(model.network())
}

/// Whether the question depends on such a rate.
pub fn is_called_for(model: &Model, bad: &Formula) -> bool {
    has_curved_flows(model) && Slice::new(model.network(), bad, &[], false).has_feedback(model.network())
}

/// Decides whether a state in `bad` is reachable, by the horizon if there is one.
pub fn decide(model: &Model, bad: &Formula, inquiry: Inquiry<'_>) -> Verdict {
    let slice = Slice::new(model.network(), bad, &[], inquiry.horizon.is_some());
    let system = System::new(model, bad, inquiry.horizon, slice, inquiry.limits);
    refine::decide(&system, inquiry, &mut inquiry.meter())
        .unwrap_or_else(|stop| Verdict::Unknown(explain(stop, inquiry)))
}

fn explain(stop: Stop, inquiry: Inquiry<'_>) -> Reason {
    let advice = match stop {
        Stop::Unsupported(_) => "give each start value, input and rate constant bounds, and use built-in functions",
        Stop::Interrupted(_) => "raise the limit, leave more margin in the claim, or give a shorter horizon",
    };
    inquiry.explain(stop).advising(advice)
}
