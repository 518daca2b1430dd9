//! Where a sweep's results go.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use hybrid_core::Rational;
use hybrid_sweep::{Axis, Outcome, Results, Sweep};
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::files::{Destination, commit, has_json_name};
use crate::output::{Output, number_json, tell};
use crate::streams;

#[derive(Args)]
pub struct Products {
    /// Append the rows to this file as they finish, and resume from it
    #[arg(long, value_name = "FILE")]
    results: Option<PathBuf>,
    /// Write the table to this file, as JSON if it ends in .json and else as CSV [default: standard output, unless
    /// there is a map]
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,
    /// Draw the outcomes over the first two axes, as SVG
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
}

/// The files, checked before the work is done.
pub struct Targets<'a> {
    /// And whether its name asks for JSON. The name `-` leaves that to `--json`.
    table: Option<(Destination, Option<bool>)>,
    map: Option<(Destination, [&'a str; 2])>,
}

impl Products {
    pub fn results_file(&self, sweep: Sweep) -> Sweep {
        self.results.iter().fold(sweep, Sweep::results_file)
    }

    pub fn targets<'a>(&'a self, axes: &'a [Axis], mut taken: Vec<&'a Path>) -> Result<Targets<'a>, Failure> {
        if self.results.as_deref().is_some_and(streams::is_standard) {
            return Err(Failure::Other("--results needs a file, since it is read and added to; try --table -".into()));
        }
        let [results, table, map] = [&self.results, &self.table, &self.map].map(|path| {
            let destination = path.as_deref().map(|path| Destination::new(path, taken.iter().copied()));
            taken.extend(path.as_deref());
            destination.transpose()
        });
        let is_json = self.table.as_deref().and_then(has_json_name);
        let map = match (results.and(map)?, axes) {
            (Some(file), [x, y, ..]) => Some((file, [x.name(), y.name()])),
            (Some(_), _) => return Err(Failure::Other("--map needs two axes: give --vary twice".into())),
            (None, _) => None,
        };
        Ok(Targets { table: table?.map(|file| (file, is_json)), map })
    }
}

impl Targets<'_> {
    fn prints_table(&self) -> bool {
        self.table.is_none() && self.map.is_none()
    }

    /// The summary goes to standard error if the table has taken standard output.
    pub fn write(
        &self,
        results: &Results,
        horizon: Option<Rational>,
        confidence: Option<f64>,
        output: &mut Output,
    ) -> Result<(), Failure> {
        let table = |out: &mut dyn Write, is_json| {
            if is_json { results.write_json_with(out, output.warnings()) } else { results.write_csv(out) }
        };
        let mut drafts = Vec::new();
        if let Some((file, is_json)) = &self.table {
            drafts.push(file.draft(|out| table(out, is_json.unwrap_or(output.is_json())))?);
        }
        if let Some((file, [x, y])) = &self.map {
            drafts.push(file.draft_text(&results.map_svg(x, y)?)?);
        }
        commit(drafts)?;

        let (text, fields) = summary(results, horizon, confidence)?;
        if !self.prints_table() {
            return output.result(text, || fields);
        }
        match table(&mut io::stdout().lock(), output.is_json()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(Failure::Other(format!("cannot write to standard output: {error}")))
            }
            _ => {
                tell(text);
                Ok(())
            }
        }
    }
}

fn summary(results: &Results, horizon: Option<Rational>, confidence: Option<f64>) -> Result<(String, Value), Failure> {
    let probability = confidence.map(|level| results.probability(level)).transpose()?;
    let resumed = (results.resumed() > 0).then(|| format!("note: the results file had {} of them", results.resumed()));
    let lines = [Some(results.to_string()), resumed, probability.as_ref().map(ToString::to_string)];
    let fields = json!({
        "points": results.points(),
        "resumed": results.resumed(),
        "counts": Outcome::ALL.iter().map(|&outcome| (outcome.name(), results.count(outcome))).collect::<Value>(),
        "horizon": horizon.as_ref().map(number_json),
        "probability": probability.map(|failure| {
            json!({
                "share": failure.share().into_inner(),
                "interval": failure.interval().into_inner(),
                "confidence": failure.confidence(),
            })
        }),
    });
    Ok((lines.into_iter().flatten().collect::<Vec<_>>().join("\n"), fields))
}
