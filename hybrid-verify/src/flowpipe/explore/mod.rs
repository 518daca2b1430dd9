//! One attempt to enclose all runs from a box of starts, at a fixed precision.

mod entry;
mod fit;
mod hit;
mod hull;
mod induction;
mod level_set;
mod passed;
mod post;
mod window;

pub use entry::{Dwell, Entry};
pub use hit::Hit;
pub use induction::Induction;
pub use passed::PassedList;

use std::collections::VecDeque;

use self::post::{ContinuousPost, Obstacle, Pause};
use super::numeric::Interval;
use super::precision::Precision;
use super::system::{Mode, System};
use crate::limits::{Fallible, Meter};

pub enum Outcome {
    /// All runs are enclosed, and the enclosure misses the bad set.
    Clear,
    Hit(Box<Hit>),
    /// The enclosure of a flow grew beyond all use, in these locations.
    Lost(Box<Dwell>),
    /// There were more entries than allowed.
    Unfinished,
}

/// Is told of each box of slots that the flowpipe is made of.
pub type Recorder<'a> = &'a mut dyn FnMut(&Mode, &[Interval]);

pub struct Attempt<'a> {
    pub system: &'a System,
    pub precision: Precision,
    /// With a passed list, runs that come back to a mode are summed up in boxes, so that the attempt can end.
    pub passed: Option<PassedList<'a>>,
    pub recorder: Option<Recorder<'a>>,
    pub most_entries: u64,
}

impl Attempt<'_> {
    /// Without a passed list, it also raises `clear_until`, the time before which no run is bad.
    pub fn run(mut self, first: Entry, clear_until: &mut f64, meter: &mut Meter<'_>) -> Fallible<Outcome> {
        let mut pending = VecDeque::from([first]);
        let mut count = 0;
        while let Some(entry) = pending.pop_front() {
            let entry = match &mut self.passed {
                Some(passed) => passed.admit(entry),
                None => Some(entry),
            };
            let Some(entry) = entry else { continue };
            count += 1;
            if count > self.most_entries {
                return Ok(Outcome::Unfinished);
            }
            meter.admit(pending.len() * entry.bytes())?;
            let pause = if self.system.horizon.is_none() { Pause::AfterSomeSteps } else { Pause::Never };
            let recorder = self.recorder.as_mut().map(|recorder| &mut **recorder as Recorder<'_>);
            match ContinuousPost::new(self.system, &entry, self.precision, recorder).run(pause, meter)? {
                Ok(successors) => pending.extend(successors),
                Err(obstacle) if self.passed.is_some() => return Ok(obstacle.outcome),
                Err(Obstacle { outcome, clear_until: own }) => {
                    *clear_until = clear_until.max(earliest(&pending).min(own));
                    return Ok(outcome);
                }
            }
        }
        Ok(Outcome::Clear)
    }
}

fn earliest<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> f64 {
    entries.into_iter().fold(f64::INFINITY, |least, entry| least.min(entry.earliest))
}
