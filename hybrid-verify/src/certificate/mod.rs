//! The evidence behind a Safe verdict, and its independent check.
//!
//! `check` turns the obligations into goals for `solver`, and `smtlib` writes them again for another solver.
//! Nothing here may use the search's polyhedra, product or delays: a fault in shared code would go unseen.

mod check;
mod document;
mod invariant;
mod json;
mod rejection;
mod smtlib;
mod solver;

pub(crate) use check::has_start;
pub use invariant::{Invariant, Region};
pub use rejection::{Obligation, Rejection};

use std::fmt;
use std::sync::Arc;

use hybrid_core::expr::{Formula, Relation, Term};
use hybrid_core::model::VarId;
use hybrid_core::{Automaton, Model, ModelError, Predicate, Rational};
use json::Codec;

use crate::limits::Threads;

/// An inductive invariant of a model, which proves that no bad state is reachable.
///
/// It can be checked without trusting the search that found it. It is cheap to clone.
#[derive(Clone)]
pub struct Certificate {
    model: Model,
    bad: Formula,
    horizon: Option<Rational>,
    invariant: Arc<Invariant>,
}

impl Certificate {
    /// With a horizon, a state is bad only if its `time` is at most the horizon.
    #[doc(hidden)]
    pub fn new(model: Model, bad: Formula, horizon: Option<Rational>, invariant: Invariant) -> Self {
        let in_time = horizon.clone().map(|last| Term::value(VarId::TIME).compare(Relation::AtMost, last.into()));
        let bad = Formula::all([bad].into_iter().chain(in_time));
        Self { model, bad, horizon, invariant: Arc::new(invariant) }
    }

    #[doc(hidden)]
    pub fn invariant(&self) -> &Invariant {
        &self.invariant
    }

    /// The time up to which the certificate claims safety. `None` means all time.
    pub fn horizon(&self) -> Option<&Rational> {
        self.horizon.as_ref()
    }

    /// Checks every [`Obligation`] in exact arithmetic.
    pub fn check(&self) -> Result<(), Rejection> {
        self.check_until(&|| false)
    }

    /// Like [`check`](Self::check), but gives up soon after `should_stop` returns `true`.
    #[doc(hidden)]
    pub fn check_until(&self, should_stop: &(dyn Fn() -> bool + Sync)) -> Result<(), Rejection> {
        self.check_on(Threads::new(0), should_stop)
    }

    pub(crate) fn check_on(&self, threads: Threads, should_stop: &(dyn Fn() -> bool + Sync)) -> Result<(), Rejection> {
        check::check(self.model.network(), &self.bad, &self.invariant, threads, should_stop)
    }

    /// An SMT-LIB script with a query for each [`Obligation`]. The certificate is right if all are `unsat`.
    ///
    /// It is an error if an invariant, a flow or an urgent guard is not linear in what changes during a delay.
    pub fn to_smtlib(&self) -> Result<String, ModelError> {
        smtlib::script(self.model.network(), &self.bad, &self.invariant)
    }

    /// The certificate as JSON, which [`from_json`](Self::from_json) reads back.
    pub fn to_json(&self) -> String {
        Codec::new(self.model.network()).write(self.horizon(), &self.invariant)
    }

    /// Reads a stored certificate as a claim that `good` holds in `automaton`, up to the stored
    /// [`horizon`](Self::horizon). Nothing is proved until [`check`](Self::check) accepts it.
    ///
    /// A model with no initial state is an error, since every claim would hold of it.
    pub fn from_json(text: &str, automaton: &impl Automaton, good: &Predicate) -> Result<Self, ModelError> {
        Self::from_json_until(text, automaton, good, &|| false)
    }

    /// Like [`from_json`](Self::from_json), but the look for an initial state ends once `should_stop` returns `true`.
    /// The check must then be given the same `should_stop`.
    #[doc(hidden)]
    pub fn from_json_until(
        text: &str,
        automaton: &impl Automaton,
        good: &Predicate,
        should_stop: &dyn Fn() -> bool,
    ) -> Result<Self, ModelError> {
        let model = automaton.model()?;
        let (horizon, invariant) = Codec::new(model.network()).read(text)?;
        let bad = !good.bind(model.network())?;
        if has_start(model.network(), should_stop) == Some(false) {
            return Err(ModelError::new(format!("`{}` has no initial state", model.name())));
        }
        Ok(Self::new(model, bad, horizon, invariant))
    }
}

impl fmt::Debug for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut summary = f.debug_struct("Certificate");
        summary.field("model", &self.model.name()).field("horizon", &self.horizon).finish_non_exhaustive()
    }
}
