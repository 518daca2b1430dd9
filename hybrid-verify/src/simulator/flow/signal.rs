//! Inputs that the user gives as functions of time.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::{Accuracy, Fault, Tracks};
use crate::simulator::numeric::{Instant, Polynomial, ROUNDING};

/// A closure is fitted over at most this share of the horizon at a time.
pub(super) const LONGEST_FIT: f64 = 0.01;
const FIT_DEGREE: usize = 8;

/// The values of an input over time: a table, a constant, or any `Fn(f64) -> f64`.
#[derive(Clone)]
pub struct Signal(Source);

#[derive(Clone)]
enum Source {
    Table { rows: Arc<[(f64, f64)]>, is_linear: bool },
    Function(Arc<dyn Fn(f64) -> f64 + Send + Sync>),
}

impl Signal {
    /// The same value at all times.
    pub fn constant(value: f64) -> Self {
        Self::steps([(0.0, value)])
    }

    /// Holds each `(time, value)` until the next. The first value also holds before its time.
    pub fn steps(rows: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self(Source::Table { rows: rows.into_iter().collect(), is_linear: false })
    }

    /// Joins the `(time, value)` points by straight lines, and is constant beyond them. A repeated time is a step.
    pub fn linear(rows: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self(Source::Table { rows: rows.into_iter().collect(), is_linear: true })
    }

    /// What is wrong with the table, if anything.
    pub(crate) fn mistake(&self) -> Option<String> {
        let Source::Table { rows, .. } = &self.0 else { return None };
        if let Some(row) = rows.iter().position(|(time, value)| !time.is_finite() || !value.is_finite()) {
            return Some(format!("row {} of its table is not finite", row + 1));
        }
        let step_back = rows.windows(2).position(|pair| pair[1].0 < pair[0].0);
        let step_back = step_back.map(|row| format!("row {} of its table is earlier than the row before", row + 2));
        step_back.or(rows.is_empty().then(|| "its table is empty".into()))
    }

    pub(crate) fn value(&self, time: f64) -> f64 {
        match &self.0 {
            Source::Table { rows, is_linear } => segment(rows, *is_linear, time).0.padded()[0],
            Source::Function(function) => function(time),
        }
    }
}

impl<F: Fn(f64) -> f64 + Send + Sync + 'static> From<F> for Signal {
    fn from(function: F) -> Self {
        Self(Source::Function(Arc::new(function)))
    }
}

impl fmt::Debug for Signal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Source::Table { rows, is_linear } => {
                write!(f, "Signal::{}({rows:?})", if *is_linear { "linear" } else { "steps" })
            }
            Source::Function(_) => f.write_str("Signal::from(<closure>)"),
        }
    }
}

/// The line that a table follows from a time, and until when.
fn segment(rows: &[(f64, f64)], is_linear: bool, time: f64) -> (Polynomial, Instant) {
    let next = rows.partition_point(|row| row.0 <= time);
    let (start, value) = rows[next.saturating_sub(1)];
    let slope = rows.get(next).filter(|_| is_linear && next > 0).map_or(0.0, |to| (to.1 - value) / (to.0 - start));
    let end = rows.get(next).map_or(Instant::NEVER, |row| Instant::at(row.0));
    (Polynomial::new(&[value + slope * (time - start), slope]), end)
}

/// Keeps a variable's track on its signal.
#[derive(Clone)]
pub struct Driver {
    pub variable: usize,
    signal: Signal,
    version: u64,
    last_span: f64,
    largest: f64,
}

impl Driver {
    pub fn new(variable: usize, signal: Signal) -> Self {
        Self { variable, signal, version: 0, last_span: f64::INFINITY, largest: 0.0 }
    }

    /// Returns false if the signal has just turned out to be undefined.
    pub fn refresh(&mut self, tracks: &mut Tracks, accuracy: Accuracy) -> bool {
        let now = tracks.now;
        let track = &tracks.all()[self.variable];
        if track.end > now && track.version == self.version {
            return true;
        }
        let ((curve, end), precision) = match self.signal.0.clone() {
            Source::Table { rows, is_linear } => (segment(&rows, is_linear, now.get()), ROUNDING),
            Source::Function(function) => (self.fit(&*function, now, accuracy), accuracy.precision()),
        };
        if curve.is_finite() {
            tracks.write(self.variable, curve, end, precision);
        } else {
            tracks.fail(self.variable, Fault::Undefined);
        }
        self.version = tracks.all()[self.variable].version;
        curve.is_finite()
    }

    fn fit(&mut self, function: &dyn Fn(f64) -> f64, now: Instant, accuracy: Accuracy) -> (Polynomial, Instant) {
        let span = (4.0 * self.last_span).min(LONGEST_FIT * accuracy.horizon).min(accuracy.horizon - now.get());
        let mut after = |delay: f64| function(now.get() + delay);
        let (curve, span) = fit(&mut after, accuracy.hop(now)..span, accuracy.tolerance, &mut self.largest);
        self.last_span = span;
        (curve, now.after(span))
    }
}

/// Interpolates at Chebyshev points, and halves the span until the points between them agree. So the spans close
/// in on a discontinuity, which is then crossed in the shortest span. The tolerance is relative to `scale`, which
/// grows to the largest value that is met.
pub(super) fn fit(
    function: &mut dyn FnMut(f64) -> f64,
    spans: Range<f64>,
    tolerance: f64,
    scale: &mut f64,
) -> (Polynomial, f64) {
    let node = |position: f64| 0.5 - 0.5 * (std::f64::consts::PI * position / FIT_DEGREE as f64).cos();
    let nodes: [_; FIT_DEGREE + 1] = std::array::from_fn(|position| node(position as f64));
    let mut span = spans.end;
    while span > spans.start {
        let values = nodes.map(|node| function(node * span));
        let curve = Polynomial::through(&nodes, &values, span);
        let largest = values.iter().fold(*scale, |largest, value| value.abs().max(largest));
        let agrees = |between: usize| {
            let delay = node(between as f64 + 0.5) * span;
            (curve.value(delay) - function(delay)).abs() <= tolerance * largest
        };
        if curve.is_finite() && (0..FIT_DEGREE).all(agrees) {
            *scale = largest;
            return (curve, span);
        }
        span /= 2.0;
    }
    (Polynomial::new(&[function(0.0)]), spans.start)
}
