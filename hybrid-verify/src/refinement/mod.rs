//! Whether every trace of one CHARON agent or mode is a trace of another (Alur, Grosu, Lee and Sokolsky, 2001).
//!
//! Yes rests on a simulation relation, which `game` finds as a greatest fixed point. No rests on one concrete
//! trace, which `witness` builds while it follows every way in which the specification could keep up. Whatever
//! is approximated, the first leaves the specification less freedom than it has, and the second more.

mod answer;
mod cases;
mod checker;
mod comparison;
mod flows;
mod game;
mod sequences;
mod side;
mod space;
mod trace;
mod witness;

pub use answer::{Refinement, RefinementProof};
pub use checker::{RefinementChecker, assert_refines};
pub use hybrid_lang::charon::Refinable;
pub use trace::{RefinementStep, RefinementTrace};
