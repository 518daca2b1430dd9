//! The limits and choices of one check.

use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use hybrid_core::{ModelError, Rational};

use crate::budget::Interrupt;
use crate::method::Method;
use crate::stop::Stop;
use crate::verdict::{Cause, Reason};

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(60);
const DEFAULT_MEMORY_LIMIT: usize = 1536 << 20;

/// How far a check has come.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub(crate) elapsed: Duration,
    pub(crate) steps: u64,
    pub(crate) memory: usize,
}

impl Progress {
    /// The time since the check began.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// How many sets of states have been explored.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// About how many bytes the search holds.
    pub fn memory(&self) -> usize {
        self.memory
    }
}

pub(crate) type Observer = Arc<dyn Fn(&Progress) + Send + Sync>;

#[derive(Clone)]
pub(crate) struct Settings {
    pub horizon: Option<Rational>,
    pub timeout: Duration,
    pub memory_limit: usize,
    pub step_limit: u64,
    /// Zero means one for each core.
    pub threads: usize,
    pub method: Method,
    pub certify: bool,
    pub observer: Option<Observer>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            horizon: None,
            timeout: DEFAULT_TIMEOUT,
            memory_limit: DEFAULT_MEMORY_LIMIT,
            step_limit: u64::MAX,
            threads: 0,
            method: Method::Auto,
            certify: false,
            observer: None,
        }
    }
}

impl Settings {
    /// Puts what stopped a search in the user's terms.
    pub fn explain(&self, stop: Stop) -> Reason {
        match stop {
            Stop::Unsupported(message) => Reason::new(Cause::Unsupported, message),
            Stop::Interrupted(Interrupt::Timeout) => {
                Reason::new(Cause::Timeout, format!("the search did not end within {:?}", self.timeout))
            }
            Stop::Interrupted(Interrupt::Memory) => {
                let mebibytes = self.memory_limit.div_ceil(1 << 20);
                Reason::new(Cause::MemoryLimit, format!("the search needs more than {mebibytes} MiB"))
            }
            Stop::Interrupted(Interrupt::Allowance) => {
                Reason::new(Cause::Inconclusive, "the search used up its share of the work")
            }
        }
    }

    /// Lets the environment change the defaults, so that a slow machine needs no edit to any test.
    pub fn read_environment(&mut self) -> Result<(), ModelError> {
        if let Some(seconds) = variable("HYBRID_TIMEOUT", "a whole number of seconds")? {
            self.timeout = Duration::from_secs(seconds);
        }
        if let Some(mebibytes) = variable::<usize>("HYBRID_MEMORY_LIMIT", "a whole number of MiB")? {
            self.memory_limit = mebibytes.saturating_mul(1 << 20);
        }
        self.threads = variable("HYBRID_THREADS", "a whole number")?.unwrap_or(self.threads);
        self.certify = variable("HYBRID_CERTIFY", "`true` or `false`")?.unwrap_or(self.certify);
        Ok(())
    }
}

fn variable<T: FromStr>(name: &str, expected: &str) -> Result<Option<T>, ModelError> {
    let Some(text) = std::env::var_os(name).filter(|text| !text.is_empty()) else { return Ok(None) };
    let value = text.to_str().and_then(|text| text.trim().parse().ok());
    value.map(Some).ok_or_else(|| ModelError::new(format!("{name} must be {expected}, but is {text:?}")))
}
