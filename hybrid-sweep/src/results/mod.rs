//! A finished sweep. Its rows stay on disk, and are read a few at a time.
//!
//! `row` is one of them, and `table`, `map` and `probability` present them.

mod map;
mod probability;
mod row;
mod table;

pub use probability::Probability;
pub use row::Row;

use std::io::{self, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fmt, iter};

use hybrid_core::Rational;
use hybrid_io::save::Destination;

use crate::error::SweepError;
use crate::finding::Outcome;
use crate::journal::Journal;
use crate::space::{Point, Space};
use crate::study::{Study, Task};
use crate::tally::Tally;

const ROWS_READ_AT_ONCE: u64 = 256;

/// What a sweep found. It prints as a summary.
///
/// Under `mpirun` every rank has the counts, but only rank 0 has the rows and saves files.
#[must_use = "results that nobody looks at prove nothing"]
pub struct Results {
    space: Arc<Space>,
    tally: Tally,
    journal: Option<Mutex<Journal>>,
    claim: Option<String>,
    horizon: Option<Rational>,
    recorded: Vec<String>,
    is_checked: bool,
    has_random_runs: bool,
}

impl Results {
    pub(crate) fn new(study: &Study<'_>, tally: Tally, journal: Option<Journal>) -> Self {
        Self {
            space: study.space.clone(),
            tally,
            journal: journal.map(Mutex::new),
            claim: study.claim_text(&Point::new(&study.space, 0)),
            horizon: study.horizon.clone(),
            recorded: study.settings.recorded.clone(),
            is_checked: study.task == Task::Check,
            has_random_runs: study.has_random_runs(),
        }
    }

    /// How many points the sweep has.
    pub fn points(&self) -> u64 {
        self.space.len
    }

    /// How many of them have this outcome.
    pub fn count(&self, outcome: Outcome) -> u64 {
        self.tally.counts[outcome as usize]
    }

    /// How many of them the results file had already.
    pub fn resumed(&self) -> u64 {
        self.tally.resumed
    }

    /// Whether the claim was proved at every point.
    pub fn is_safe(&self) -> bool {
        self.count(Outcome::Safe) == self.points()
    }

    /// How likely the claim is to fail, at a confidence such as 0.95. Points that are unknown or in error widen the
    /// interval. A grid is not drawn at random, so for one it is an error.
    pub fn probability(&self, confidence: f64) -> Result<Probability, SweepError> {
        if !self.space.is_sample {
            return Err(SweepError::new("a probability needs a sample, and this sweep is a grid"));
        }
        if !(confidence > 0.0 && confidence < 1.0) {
            return Err(SweepError::new(format!("the confidence is {confidence}, and must be between 0 and 1")));
        }
        let failed = self.count(Outcome::Unsafe) + self.count(Outcome::Violated);
        let undecided = self.count(Outcome::Unknown) + self.count(Outcome::Error);
        Ok(Probability::new(failed, undecided, self.points(), confidence))
    }

    /// Whether this process has the rows: it is rank 0, or was not started by `mpirun`.
    pub fn has_rows(&self) -> bool {
        self.journal.is_some()
    }

    /// The rows, in the order of the points. An error ends them, and is all there is on a rank that has no rows.
    pub fn rows(&self) -> impl Iterator<Item = Result<Row, SweepError>> {
        let mut next = 0;
        let mut ready = Vec::new().into_iter();
        iter::from_fn(move || {
            if ready.len() == 0 && next < self.points() {
                let points = next..self.points().min(next + ROWS_READ_AT_ONCE);
                next = points.end;
                match self.journal().and_then(|mut journal| journal.read(points)) {
                    Ok(records) => ready = records.into_iter(),
                    Err(error) => {
                        next = self.points();
                        return Some(Err(error));
                    }
                }
            }
            ready.next().map(|record| Ok(Row { point: Point::new(&self.space, record.point), finding: record.finding }))
        })
    }

    /// Writes the table as JSON if the path ends in `.json`, and else as CSV. Only rank 0 does anything.
    pub fn save_table(&self, path: impl AsRef<Path>) -> Result<(), SweepError> {
        let is_json = path.as_ref().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
        self.save(path.as_ref(), &|file| if is_json { self.write_json(file) } else { self.write_csv(file) })
    }

    /// Draws the outcomes over two axes as SVG. A cell with several points is safe only if all of them are. Only
    /// rank 0 does anything.
    pub fn save_map(&self, x: &str, y: &str, path: impl AsRef<Path>) -> Result<(), SweepError> {
        let svg = if self.has_rows() { self.map_svg(x, y)? } else { String::new() };
        self.save(path.as_ref(), &|file| file.write_all(svg.as_bytes()))
    }

    /// The file is replaced whole or not at all.
    fn save(&self, path: &Path, content: &dyn Fn(&mut dyn Write) -> io::Result<()>) -> Result<(), SweepError> {
        let Ok(results_file) = self.journal().map(|journal| journal.path.clone()) else { return Ok(()) };
        let fault = |error: io::Error| SweepError::new(error.to_string());
        let destination = Destination::new(path).map_err(fault)?;
        if results_file.is_some_and(|file| destination.replaces(&file)) {
            return Err(SweepError::cannot(format!("write {}", path.display()), "it is the sweep's results file"));
        }
        destination.write(content).map_err(fault)
    }

    fn journal(&self) -> Result<MutexGuard<'_, Journal>, SweepError> {
        let journal = self.journal.as_ref().ok_or_else(|| SweepError::new("only rank 0 has the rows of a sweep"))?;
        Ok(journal.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl fmt::Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scope = self.horizon.as_ref().map_or(" for all time".into(), |time| format!(" up to time {time}"));
        let counts = Outcome::ALL.iter().copied().filter(|&outcome| self.count(outcome) > 0).map(|outcome| {
            let scope = if matches!(outcome, Outcome::Safe | Outcome::Passed) { &scope } else { "" };
            format!("{} {outcome}{scope}", self.count(outcome))
        });
        let plural = if self.points() == 1 { "" } else { "s" };
        write!(f, "{} point{plural}: {}", self.points(), counts.collect::<Vec<_>>().join(", "))?;
        for (outcome, first) in Outcome::ALL.iter().zip(&self.tally.first_reasons) {
            if let Some((point, reason)) = first {
                write!(f, "\nnote: {outcome} at {}: {reason}", Point::new(&self.space, *point))?;
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
