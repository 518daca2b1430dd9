//! What an engine may spend on a claim, and how.

use super::Settings;
use crate::limits::{Limits, Meter, Stop};
use crate::verdict::{Cause, Method, Reason};

#[derive(Clone, Copy)]
pub struct Budget<'a> {
    pub settings: &'a Settings,
    pub limits: Limits,
    /// The most work that one search may do.
    pub work_limit: u64,
    pub method: Method,
    /// Whether the certificate checker is to confirm a proof.
    pub certify: bool,
}

impl<'a> Budget<'a> {
    /// Starts the clock.
    pub fn new(settings: &'a Settings) -> Self {
        let Settings { work_limit, method, certify, .. } = *settings;
        Self { settings, limits: settings.limits(), work_limit, method, certify }
    }

    /// For a side question, whose proof is not shown.
    pub fn uncertified(self) -> Self {
        Self { certify: false, ..self }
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

    pub fn meter(&self) -> Meter<'static> {
        Meter::new(self.limits, self.work_limit, None)
    }

    pub fn explain(&self, stop: impl Into<Stop>) -> Reason {
        self.settings.explain(stop.into(), &self.limits)
    }
}
