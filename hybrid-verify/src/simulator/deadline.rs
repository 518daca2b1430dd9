//! The time on the clock at which runs end.

use std::time::{Duration, Instant};

/// By default there is none.
#[derive(Clone, Copy, Debug, Default)]
pub struct Deadline(Option<Instant>);

impl Deadline {
    pub fn after(timeout: Option<Duration>) -> Self {
        Self(timeout.and_then(|timeout| Instant::now().checked_add(timeout)))
    }

    pub fn has_passed(self) -> bool {
        self.0.is_some_and(|end| Instant::now() >= end)
    }

    /// For a run that may have to be made again, and must also leave `reserve` for another.
    pub fn leaving_time_to_repeat(self, reserve: Duration) -> Self {
        let left = self.0.map(|end| end.saturating_duration_since(Instant::now()));
        Self::after(left.map(|left| left.saturating_sub(reserve).min(left / 2)))
    }
}
