//! The settings and the running limits of one question, which its parts share.

use hybrid_core::expr::{Formula, Relation, Term};
use hybrid_core::model::VarId;
use hybrid_core::{Model, Rational};

use crate::engine::Settings;
use crate::exact::search::{Cover, Finding, Portfolio};
use crate::exact::system::{Mode, System};
use crate::limits::{Limits, Meter, Stop};
use crate::polyhedra::Constraints;
use crate::verdict::{Cause, Method, Reason};

#[derive(Clone, Copy)]
pub struct Inquiry<'a> {
    pub settings: &'a Settings,
    pub limits: Limits,
    pub horizon: Option<&'a Rational>,
    pub certify: bool,
    /// The most work that one search may do.
    pub work_limit: u64,
}

impl<'a> Inquiry<'a> {
    /// Starts the clock.
    pub fn new(settings: &'a Settings) -> Self {
        let horizon = settings.horizon.as_ref();
        Self { settings, limits: settings.limits(), horizon, certify: settings.certify, work_limit: u64::MAX }
    }

    pub fn with_work_limit(self, work_limit: u64) -> Self {
        Self { work_limit: work_limit.min(self.work_limit), ..self }
    }

    /// For a part that may never end, and must leave time for another.
    pub fn halved(self) -> Self {
        self.part(1, 2)
    }

    /// With this fraction of the time that is left.
    pub fn part(self, numerator: u32, denominator: u32) -> Self {
        Self { limits: self.limits.part(numerator, denominator), ..self }
    }

    /// Answers two questions, either of which may never end. One times out only when all the time is used.
    pub fn both<Q, T>(
        self,
        [first, second]: [Q; 2],
        answer: impl Fn(&Q, Self) -> Result<T, Reason>,
    ) -> [Result<T, Reason>; 2] {
        let is_late = |result: &Result<T, Reason>| result.as_ref().is_err_and(|why| why.cause() == Cause::Timeout);
        // A search cannot be resumed, so a short try finds out whether the first may have all the time at once.
        let quick = answer(&second, self.part(1, 32));
        if !is_late(&quick) {
            return [answer(&first, self), quick];
        }
        let of_first = answer(&first, self.halved());
        let of_second = answer(&second, self);
        [if is_late(&of_first) && !is_late(&of_second) { answer(&first, self) } else { of_first }, of_second]
    }

    pub fn for_all_time(self) -> Self {
        Self { horizon: None, ..self }
    }

    /// The states up to the horizon.
    pub fn in_time(&self) -> Formula {
        self.horizon.map_or(Formula::TRUE, |it| Term::value(VarId::TIME).compare(Relation::AtMost, it.clone().into()))
    }

    pub fn meter(&self) -> Meter<'static> {
        Meter::new(self.limits, self.work_limit, None)
    }

    pub fn explain(&self, stop: impl Into<Stop>) -> Reason {
        self.settings.explain(stop.into(), &self.limits)
    }

    /// The model with no bad set, compiled so that its sets speak of these variables.
    pub fn observe(&self, model: &Model, watched: &[VarId]) -> Result<System, Reason> {
        System::observing(model, watched, self.horizon, self.limits, self.work_limit).map_err(|stop| self.explain(stop))
    }

    /// Sets that hold all reachable states of an observed system, and are closed under jumps and delays.
    pub fn cover(&self, system: &System, admits: fn(Method) -> bool) -> Result<Vec<(Mode, Constraints)>, Reason> {
        match Portfolio::new(system, self.settings, self.limits, admits).run(self.work_limit)? {
            Finding::Closed(_, Cover::Reachable(sets)) => Ok(sets),
            _ => Err(Reason::new(Cause::Inconclusive, "the reachable states could not be bounded")),
        }
    }
}
