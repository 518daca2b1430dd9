//! The limits and choices of one check.

use std::sync::Arc;
use std::time::{Duration, Instant};

use hybrid_core::ModelError;

use crate::limits::{Interrupt, Limits, MOST_THREADS, Stop, Threads};
use crate::verdict::{Cause, Method, Reason};

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(60);
const DEFAULT_MEMORY_LIMIT: usize = 1536 << 20;
/// Of a timeout that several questions share, each gets at least one in this many parts.
const PARTS_OF_SHARED_TIMEOUT: u32 = 12;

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
pub struct Settings {
    pub timeout: Duration,
    /// When the timeout began, if several questions share it.
    pub shared_since: Option<Instant>,
    pub memory_limit: usize,
    pub step_limit: u64,
    /// The most work that one search may do.
    pub work_limit: u64,
    /// Zero means one for each core.
    pub threads: usize,
    pub method: Method,
    pub certify: bool,
    pub observer: Option<Observer>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            timeout: DEFAULT_TIMEOUT,
            shared_since: None,
            memory_limit: DEFAULT_MEMORY_LIMIT,
            step_limit: u64::MAX,
            work_limit: u64::MAX,
            threads: 0,
            method: Method::Auto,
            certify: false,
            observer: None,
        }
    }
}

impl Settings {
    /// The limits of a question that begins now.
    pub fn limits(&self) -> Limits {
        let spent = self.shared_since.map_or(Duration::ZERO, |start| start.elapsed());
        let time = self.timeout.saturating_sub(spent).max(self.timeout / PARTS_OF_SHARED_TIMEOUT);
        let mut limits = Limits::starting_now(time, self.memory_limit);
        limits.threads = Threads::new(self.threads);
        limits
    }

    /// Puts what stopped a search under these limits in the user's terms.
    pub fn explain(&self, stop: Stop, limits: &Limits) -> Reason {
        let timeout = self.timeout;
        match stop {
            Stop::Unsupported(message) => Reason::new(Cause::Unsupported, message),
            Stop::Interrupted(Interrupt::Timeout) => {
                let time = match limits.share {
                    Some(share) => format!("{share:.1?}, which was its share of the timeout of {timeout:?}"),
                    None => format!("{timeout:?}"),
                };
                Reason::new(Cause::Timeout, format!("the search did not end within {time}"))
            }
            Stop::Interrupted(Interrupt::Memory) => {
                Reason::new(Cause::MemoryLimit, format!("the search needs more than {}", size(limits.memory)))
            }
            Stop::Interrupted(Interrupt::StepMemory) => {
                let message = format!(
                    "one step of the search needs more than {}, which is its share of the memory limit of {}",
                    size(limits.step_memory()),
                    size(limits.memory)
                );
                Reason::new(Cause::MemoryLimit, message)
            }
            Stop::Interrupted(Interrupt::Allowance) => {
                Reason::new(Cause::Inconclusive, "the search used up its share of the work")
            }
        }
    }

    /// Lets the environment change the defaults, so that a slow machine needs no edit to any test.
    pub fn read_environment(&mut self) -> Result<(), ModelError> {
        let seconds = |text: &str| text.parse().ok().map(Duration::from_secs);
        let count = |text: &str| text.parse().ok().filter(|&count| count <= MOST_THREADS);
        let counts = format!("a whole number up to {MOST_THREADS}");
        read(&mut self.timeout, "HYBRID_TIMEOUT", "a whole number of seconds", seconds)?;
        read(&mut self.memory_limit, "HYBRID_MEMORY_LIMIT", "a number of MiB, or a size such as 4G", parse_size)?;
        read(&mut self.threads, "HYBRID_THREADS", &counts, count)?;
        read(&mut self.certify, "HYBRID_CERTIFY", "`true` or `false`", |text| text.parse().ok())
    }
}

/// Changes the setting if the environment has a variable of this name.
fn read<T>(setting: &mut T, name: &str, expected: &str, parse: impl Fn(&str) -> Option<T>) -> Result<(), ModelError> {
    let Some(text) = std::env::var_os(name).filter(|text| !text.is_empty()) else { return Ok(()) };
    let value = text.to_str().and_then(|text| parse(text.trim()));
    *setting = value.ok_or_else(|| ModelError::new(format!("{name} must be {expected}, but is {text:?}")))?;
    Ok(())
}

/// The bytes in a size such as `512M` or `1.5 GiB`. A bare number counts MiB.
pub fn parse_size(text: &str) -> Option<usize> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let shift = match text[number.len()..].to_ascii_lowercase().as_str() {
        "k" | "kb" | "kib" => 10,
        "" | "m" | "mb" | "mib" => 20,
        "g" | "gb" | "gib" => 30,
        _ => return None,
    };
    let count = number.trim().parse::<f64>().ok().filter(|&count| count >= 0.0)?;
    Some((count * f64::from(1 << shift)) as usize)
}

/// Rounds down, so that "more than" stays true.
fn size(bytes: usize) -> String {
    let (shift, unit) = if bytes >= 1 << 20 { (20, "MiB") } else { (10, "KiB") };
    format!("{} {unit}", (bytes as f64 / f64::from(1 << shift) * 10.0).floor() / 10.0)
}
