//! Where a run goes: its trace and its plots.

use std::cell::Cell;
use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use clap::Args;
use hybrid_core::{Model, ModelError};
use hybrid_io::plot::{PhasePlot, TimePlot};
use hybrid_io::save::Draft;
use hybrid_io::trace::{Trace, TraceError};
use hybrid_verify::simulator::{Ending, Run, Sample, Trajectory};
use serde_json::Value;

use crate::failure::Failure;
use crate::files::{Destination, commit, has_json_name};
use crate::output::{Output, tell};

#[derive(Args)]
pub struct Products {
    /// The time between the rows of a trace [default: a thousandth of the whole]
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    every: Option<f64>,
    /// Write and plot only these variables
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    variables: Vec<String>,
    /// Write the trace to this file, as JSON if it ends in .json and else as CSV [default: standard output, unless
    /// there is a plot]
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Plot the variables and locations over time, as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Plot the variable Y against X, as SVG
    #[arg(long, value_names = ["X", "Y", "FILE"], num_args = 3, action = clap::ArgAction::Set)]
    phase: Vec<String>,
}

/// The files, checked before the work is done.
pub struct Targets<'a> {
    products: &'a Products,
    trace: Option<Destination>,
    plot: Option<Destination>,
    phase: Option<Destination>,
}

/// Notes the ending, which a trace that cannot be written does not give.
struct Watched<'a> {
    trajectory: &'a dyn Trajectory,
    ending: Cell<Option<Ending>>,
}

impl Trajectory for Watched<'_> {
    fn simulated_model(&self) -> Result<&Model, ModelError> {
        self.trajectory.simulated_model()
    }

    fn sample(
        &self,
        interval: Option<f64>,
        visit: &mut dyn FnMut(&Sample<'_>) -> ControlFlow<()>,
    ) -> Result<Ending, ModelError> {
        self.trajectory.sample(interval, visit).inspect(|ending| self.ending.set(Some(ending.clone())))
    }
}

impl Products {
    fn files(&self) -> [Option<&Path>; 3] {
        [self.trace.as_deref(), self.plot.as_deref(), self.phase.get(2).map(Path::new)]
    }

    pub fn are_requested(&self) -> bool {
        self.files() != [None; 3] || self.every.is_some() || !self.variables.is_empty()
    }

    pub fn targets<'a>(&'a self, mut taken: Vec<&'a Path>) -> Result<Targets<'a>, Failure> {
        let [trace, plot, phase] = self.files().map(|path| {
            let destination = path.map(|path| Destination::new(path, taken.iter().copied()));
            taken.extend(path);
            destination.transpose()
        });
        Ok(Targets { products: self, trace: trace?, plot: plot?, phase: phase? })
    }
}

impl Targets<'_> {
    pub fn has_plots(&self) -> bool {
        self.plot.is_some() || self.phase.is_some()
    }

    pub fn prints_trace(&self) -> bool {
        self.trace.is_none() && !self.has_plots()
    }

    /// Writes all that was asked for, and gives the run's ending.
    pub fn write(&self, run: &Run, output: &Output) -> Result<Ending, Failure> {
        let Products { variables, phase, .. } = self.products;
        let time_plot = || variables.iter().fold(TimePlot::of(run), |plot, name| plot.panel([name])).to_svg();
        let phase_plot = || PhasePlot::of(run, &phase[0], &phase[1]).to_svg();
        let mut drafts = Vec::new();
        drafts.extend(self.plot.as_ref().map(|file| file.draft_text(&time_plot()?)).transpose()?);
        drafts.extend(self.phase.as_ref().map(|file| file.draft_text(&phase_plot()?)).transpose()?);
        if self.trace.is_some() || self.prints_trace() {
            self.trace(run, drafts, output)?;
        } else {
            commit(drafts)?;
        }
        Ok(run.ending().clone())
    }

    /// Writes the trace and commits it with the other drafts. Gives the ending, even if a reader such as `head` has
    /// left before it.
    pub fn trace<'t>(
        &'t self,
        trajectory: &dyn Trajectory,
        mut drafts: Vec<Draft<'t>>,
        output: &Output,
    ) -> Result<Ending, Failure> {
        let Products { every, variables, trace: path, .. } = self.products;
        let watched = Watched { trajectory, ending: Cell::new(None) };
        let trace = every.iter().copied().fold(Trace::of(&watched).warnings(output.warnings()), Trace::every);
        let trace = if variables.is_empty() { trace } else { trace.variables(variables) };
        let is_json = path.as_deref().and_then(has_json_name).unwrap_or(output.is_json());
        let mut result = Ok(());
        let mut write = |out: &mut dyn Write| match if is_json { trace.write_json(out) } else { trace.write_csv(out) } {
            Err(TraceError::Io(error)) => Err(error),
            Err(TraceError::Model(error)) => {
                result = Err(error);
                Err(ErrorKind::InvalidInput.into())
            }
            written => written.map(drop).map_err(io::Error::other),
        };
        let written = match &self.trace {
            Some(file) => file.draft(write).map(|draft| drafts.push(draft)),
            None => write(&mut io::stdout().lock()).or_else(|error| match error.kind() {
                ErrorKind::BrokenPipe => Ok(()),
                _ => Err(Failure::Other(format!("cannot write to standard output: {error}"))),
            }),
        };
        result?;
        written.and_then(|()| commit(drafts))?;
        watched.ending.take().ok_or_else(|| Failure::Other("standard output was closed before the run began".into()))
    }

    /// Tells the outcome, on standard error if the trace has taken standard output.
    pub fn conclude(&self, text: impl Display, fields: Value, output: &mut Output) -> Result<(), Failure> {
        if self.prints_trace() {
            tell(text);
            return Ok(());
        }
        output.result(text, || fields)
    }
}
