//! Runs as CSV and JSON, written row by row, and tables of inputs.

mod csv;
mod error;
mod json;
mod table;
mod writer;

use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;

use hybrid_core::model::{Network, Sort, VarId};
use hybrid_verify::simulator::{Ending, Event, Sample, Trajectory};
use serde_json::Value;

pub use self::error::TraceError;
pub use self::table::read_table;
pub use self::writer::CsvWriter;
use crate::selection;

const FORMAT: &str = "hybrid-trace";
/// It rises when a column or a key is removed or changes its meaning, and not when one is added.
const VERSION: u32 = 1;

/// Writes a run as CSV or JSON, with rows for its start, its end, each multiple of an interval, and both sides of
/// each jump. A simulation that has not been run is run as it is written, in constant memory.
#[must_use = "a trace does nothing until it is written"]
pub struct Trace<'a> {
    trajectory: &'a dyn Trajectory,
    interval: Option<f64>,
    variables: Option<Vec<String>>,
    warnings: &'a [Value],
}

impl<'a> Trace<'a> {
    /// The trace of a `Run` or a `Simulation`.
    pub fn of(trajectory: &'a dyn Trajectory) -> Self {
        Self { trajectory, interval: None, variables: None, warnings: &[] }
    }

    /// The time between rows. The default is a thousandth of the run's length, or of the simulation's horizon.
    pub fn every(mut self, interval: f64) -> Self {
        self.interval = Some(interval);
        self
    }

    /// Writes only the variables with these full names, in this order. The time is always written.
    pub fn variables(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.variables = Some(selection::owned(names));
        self
    }

    /// The command's warnings, for the JSON.
    #[doc(hidden)]
    pub fn warnings(mut self, warnings: &'a [Value]) -> Self {
        self.warnings = warnings;
        self
    }

    /// Writes CSV, and tells why the run ended.
    pub fn write_csv(&self, out: impl Write) -> Result<Ending, TraceError> {
        self.write(&mut CsvWriter::new(out))
    }

    /// Writes one JSON object, and tells why the run ended.
    pub fn write_json(&self, mut out: impl Write) -> Result<Ending, TraceError> {
        self.write(&mut json::Json { out: BufWriter::new(&mut out), warnings: self.warnings })
    }

    fn write(&self, format: &mut dyn Format) -> Result<Ending, TraceError> {
        let network = self.trajectory.simulated_model()?.network();
        let mut variables = match &self.variables {
            Some(names) => selection::variables(network, names)?,
            None => selection::written(network).collect(),
        };
        variables.retain(|&id| id != VarId::TIME);
        let columns = Columns { network, variables };
        let mut written = Ok(());
        let mut end_time = 0.0;
        let ending = self.trajectory.sample(self.interval, &mut |sample| {
            let header = if let Event::Start = sample.event { format.header(&columns) } else { Ok(()) };
            (written, end_time) = (header.and_then(|()| format.row(&columns, sample)), sample.values[0]);
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        written?;
        format.footer(&ending, end_time)?;
        Ok(ending)
    }
}

trait Format {
    fn header(&mut self, columns: &Columns<'_>) -> io::Result<()>;
    fn row(&mut self, columns: &Columns<'_>, sample: &Sample<'_>) -> io::Result<()>;
    /// It also flushes.
    fn footer(&mut self, ending: &Ending, time: f64) -> io::Result<()>;
}

struct Columns<'a> {
    network: &'a Network,
    variables: Vec<VarId>,
}

/// A value in its variable's sort.
enum Cell<'a> {
    Real(f64),
    Int(f64),
    Bool(bool),
    Variant(&'a str),
}

impl<'a> Columns<'a> {
    fn cells(&self, sample: &Sample<'_>) -> impl Iterator<Item = (&'a str, Cell<'a>)> {
        self.variables.iter().map(|&id| {
            // Adding zero turns -0 into 0.
            let variable = &self.network[id];
            let value = sample.values[id.index()] + 0.0;
            let cell = match &variable.sort {
                Sort::Real => Cell::Real(value),
                Sort::Int => Cell::Int(value),
                Sort::Bool => Cell::Bool(value == 1.0),
                Sort::Enum(enumeration) => {
                    enumeration.variants.get(value as usize).map_or(Cell::Int(value), |name| Cell::Variant(name))
                }
            };
            (variable.name.as_str(), cell)
        })
    }

    /// Each component's name, and that of its location.
    fn locations(&self, sample: &Sample<'_>) -> impl Iterator<Item = (&'a str, &'a str)> {
        let components = self.network.components.iter().zip(sample.locations);
        components.map(|(component, &at)| (component.name.as_str(), component[at].name.as_str()))
    }

    /// The event's name, and its label if it is a jump that has one.
    fn describe(&self, event: Event<'_>) -> (&'static str, Option<&'a str>) {
        let (name, edges) = match event {
            Event::Start => ("start", &[][..]),
            Event::Tick => ("tick", &[][..]),
            Event::BeforeJump(edges) => ("before", edges),
            Event::AfterJump(edges) => ("after", edges),
            Event::End => ("end", &[][..]),
        };
        let label = edges.first().and_then(|&edge| self.network[edge].label);
        (name, label.map(|label| self.network.labels[label.index()].as_str()))
    }
}
