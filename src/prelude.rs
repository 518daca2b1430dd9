//! What most programs need: `use hybrid::prelude::*;`.

// A new name here could clash with another glob in a user's program, so later additions stay in their modules.

#[cfg(feature = "include")]
#[doc(no_inline)]
pub use crate::include_model;
#[cfg(feature = "formats")]
#[doc(no_inline)]
pub use crate::simulation::Trace;
#[cfg(feature = "plots")]
#[doc(no_inline)]
pub use crate::simulation::{FlowpipePlot, PhasePlot, TimePlot};
#[cfg(feature = "std")]
#[doc(no_inline)]
pub use crate::{
    Automaton, Checker, Extremum, Method, Rational, Verdict, assert_all_reached, assert_holds, assert_no_conflict,
    assert_no_timelock, assert_reachable, assert_refines, assert_safe, predicate, property, quantity,
    simulation::{Ending, Policy, Signal, replay, simulate},
};
#[doc(no_inline)]
pub use crate::{automaton, charon_agent, chi, ecml, hts};
