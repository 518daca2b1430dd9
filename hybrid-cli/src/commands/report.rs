//! `hybrid report`.

use std::path::PathBuf;

use clap::Args;
use hybrid_core::Automaton;
use hybrid_io::selection;

use super::check::{status_of, verdict_json};
use crate::failure::Failure;
use crate::files::Destination;
use crate::input::{Input, Question};
use crate::output::{Output, Status};
use crate::search::{Search, warn_of_horizon};
use crate::streams;

#[derive(Args)]
pub struct Report {
    #[command(flatten)]
    input: Input,
    /// The HTML file to write
    #[arg(long, short, value_name = "FILE", default_value = "report.html")]
    output: PathBuf,
    /// The two variables to plot [default: two that the forbidden states read]
    #[arg(long, value_name = "X,Y", value_parser = pair)]
    axes: Option<(String, String)>,
    #[command(flatten)]
    question: Question,
    #[command(flatten)]
    search: Search,
}

impl Report {
    pub fn run(self, output: &mut Output) -> Result<Status, Failure> {
        let problem = self.input.read(output)?;
        let good = !self.question.forbidden(problem)?;
        for name in self.axes.iter().flat_map(|(x, y)| [x, y]) {
            selection::variable(problem.model()?.network(), name)?;
        }
        let destination = Destination::new(&self.output, self.input.paths())?;
        let (page, verdict) = self.search.run(problem, |checker| {
            let checker = checker.sharing_timeout();
            let report = hybrid_io::Report::new(&checker, &good)?;
            let report = self.axes.iter().try_fold(report, |report, (x, y)| report.axes(x, y))?;
            report.to_html().map(|page| (page, report.verdict().clone()))
        })?;
        destination.write(|file| file.write_all(page.as_bytes()))?;
        if !verdict.is_unsafe() {
            warn_of_horizon(self.search.horizon.as_ref(), problem, output);
        }
        let mut text = verdict.to_string().trim_end().to_owned();
        if !streams::is_standard(&self.output) {
            text += &format!("\nwrote {}", self.output.display());
        }
        output.result(text, || verdict_json(&verdict))?;
        Ok(status_of(&verdict))
    }
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    match text.split(',').map(str::trim).collect::<Vec<_>>()[..] {
        [x, y] if x != y => Ok((x.into(), y.into())),
        _ => Err("expected two different variables, such as time,level"),
    }
}
