//! Safety of models whose flows depend on their values, by enclosures that are sound in floating point.
//!
//! `docs/flowpipes.md` gives the argument. From the bottom up: `numeric` rounds outwards, `function` evaluates terms,
//! `affine` holds matrices, `system` compiles modes, `flow` solves their equations, `explore` follows sets through
//! delays and jumps, `witness` confirms single runs, `nilpotent` decides polynomial flows exactly, `refine` repeats
//! these with growing precision, and `diagnosis` explains an Unknown.

mod affine;
mod cell;
mod diagnosis;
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

pub use tube::{Flowpipe, Tile, enclose};

use hybrid_core::Model;
use hybrid_core::expr::Formula;

use self::system::{Slice, System};
use crate::engine::{Budget, Claim, Decision, Engine};
use crate::limits::Stop;
use crate::verdict::{Method, Reason, Verdict};

pub struct Flowpipes;

impl Engine for Flowpipes {
    /// Without a method, it is called for if the claim depends on a rate that depends on a moving value.
    fn is_called_for(&self, model: &Model, bad: &Formula, method: Method) -> bool {
        let network = model.network();
        match method {
            Method::Auto => {
                Slice::whole(network).has_feedback(network)
                    && Slice::new(network, bad, &[], false).has_feedback(network)
            }
            method => method == Method::Flowpipes,
        }
    }

    fn decide(&self, model: &Model, Claim { bad, horizon }: Claim<'_>, budget: Budget<'_>) -> Decision {
        let slice = Slice::new(model.network(), bad, &[], horizon.is_some());
        let system = |slice: Slice| System::new(model, bad, horizon, slice, budget.limits);
        let released = slice.releasing(model.network()).filter(|_| horizon.is_none()).map(system);
        let meter = &mut budget.meter();
        let verdict = refine::decide(&system(slice), released.as_ref(), budget, meter)
            .unwrap_or_else(|stop| Verdict::Unknown(explain(stop, budget)));
        Decision { verdict, work: meter.spent() }
    }
}

fn explain(stop: Stop, budget: Budget<'_>) -> Reason {
    let advice = match stop {
        Stop::Unsupported(_) => "give each start value, input and rate constant bounds, and use built-in functions",
        Stop::Interrupted(_) => "raise the limit, or give a shorter horizon",
    };
    budget.explain(stop).advising(advice)
}
