//! `hybrid flowpipe`.

use std::path::PathBuf;

use clap::Args;
use hybrid_io::plot::FlowpipePlot;
use serde_json::json;

use crate::failure::Failure;
use crate::files::Destination;
use crate::input::Input;
use crate::output::{Output, Status, reason_json};
use crate::search::Search;

#[derive(Args)]
pub struct Flowpipe {
    #[command(flatten)]
    input: Input,
    /// The variable on the horizontal axis
    #[arg(short, value_name = "NAME", default_value = "time")]
    x: String,
    /// The variable on the vertical axis
    #[arg(short, value_name = "NAME")]
    y: String,
    /// Write the plot here, as SVG
    #[arg(long, value_name = "FILE")]
    plot: PathBuf,
    #[command(flatten)]
    search: Search,
}

impl Flowpipe {
    pub fn run(self, output: &mut Output) -> Result<Status, Failure> {
        let problem = self.input.read(output)?;
        let destination = Destination::new(&self.plot, self.input.paths())?;
        let flowpipe = self.search.run(problem, |checker| checker.flowpipe(&[&self.x, &self.y]))?;
        let svg = FlowpipePlot::of(&flowpipe, &self.x, &self.y).to_svg()?;
        destination.write(|file| file.write_all(svg.as_bytes()))?;
        let count = flowpipe.tiles().len();
        let reason = flowpipe.reason();
        let text = match reason {
            None => format!("{count} boxes hold every reachable state"),
            Some(reason) => format!("unknown: the plot is incomplete, since {reason}"),
        };
        let fields = json!({ "boxes": count, "reason": reason.map(reason_json) });
        output.result_up_to(self.search.horizon(problem), text, fields)?;
        Ok(if reason.is_some() { Status::Unknown } else { Status::Success })
    }
}
