//! The settings and the running limits of one question, which its parts share.

use hybrid_core::expr::{Formula, Relation, Term};
use hybrid_core::model::VarId;
use hybrid_core::{Model, Rational};

use crate::budget::{Limits, Meter};
use crate::method::Method;
use crate::polyhedra::Constraints;
use crate::search::{Cover, Finding, Portfolio};
use crate::settings::Settings;
use crate::stop::Stop;
use crate::system::{Place, System};
use crate::verdict::{Cause, Reason};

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
    /// Answers a question on the threads that the settings ask for.
    pub fn conduct<T: Send>(settings: &'a Settings, answer: impl FnOnce(Self) -> T + Send) -> T {
        let pool =
            (settings.threads > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(settings.threads).build());
        let mut limits = Limits::starting_now(settings.timeout, settings.memory_limit);
        // Where threads cannot be started, one gives the same answer.
        limits.is_parallel = settings.threads == 0 || matches!(pool, Some(Ok(_)));
        let (horizon, certify) = (settings.horizon.as_ref(), settings.certify);
        let inquiry = Self { settings, limits, horizon, certify, work_limit: u64::MAX };
        match pool {
            Some(Ok(pool)) => pool.install(|| answer(inquiry)),
            _ => answer(inquiry),
        }
    }

    pub fn with_work_limit(self, work_limit: u64) -> Self {
        Self { work_limit: work_limit.min(self.work_limit), ..self }
    }

    /// For a part that may never end, and must leave time for another.
    pub fn halved(self) -> Self {
        Self { limits: self.limits.halved(), ..self }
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
        self.settings.explain(stop.into())
    }

    /// The model with no bad set, compiled so that its sets speak of these variables.
    pub fn observe(&self, model: &Model, watched: &[VarId]) -> Result<System, Reason> {
        System::observing(model, watched, self.horizon, self.limits).map_err(|stop| self.explain(stop))
    }

    /// Sets that hold all reachable states of an observed system, and are closed under jumps and delays.
    pub fn cover(&self, system: &System, admits: fn(Method) -> bool) -> Result<Vec<(Place, Constraints)>, Reason> {
        match Portfolio::new(system, self.settings, self.limits, admits).run(self.work_limit)? {
            Finding::Closed(_, Cover::Reachable(sets)) => Ok(sets),
            _ => Err(Reason::new(Cause::Inconclusive, "the reachable states could not be bounded")),
        }
    }
}
