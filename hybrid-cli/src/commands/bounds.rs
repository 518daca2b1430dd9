//! `hybrid bounds`.

use clap::Args;
use hybrid_io::Source;
use hybrid_verify::Extremum;
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::input::Input;
use crate::output::{Output, Status, number_json, reason_json};
use crate::search::{Search, warn_of_horizon};

#[derive(Args)]
pub struct Bounds {
    #[command(flatten)]
    input: Input,
    /// The linear expression to bound, such as 'x - 2*y'
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    of: String,
    #[command(flatten)]
    search: Search,
}

impl Bounds {
    pub fn run(self, output: &mut Output) -> Result<Status, Failure> {
        let problem = self.input.read(output)?;
        let quantity = problem.quantity(&Source::new("--of", self.of))?;
        let bounds = self.search.run(problem, |checker| checker.bounds(&quantity))?;
        warn_of_horizon(self.search.horizon.as_ref(), problem, output);
        let ends = [bounds.lower(), bounds.upper()];
        let fields = json!({ "infimum": extremum_json(ends[0]), "supremum": extremum_json(ends[1]) });
        output.result_up_to(self.search.horizon(problem), &bounds, fields)?;
        Ok(if ends.iter().any(|end| matches!(end, Extremum::Unknown(_))) { Status::Unknown } else { Status::Success })
    }
}

fn extremum_json(extremum: &Extremum) -> Value {
    match extremum {
        Extremum::Attained(value) => json!({ "kind": "attained", "value": number_json(value) }),
        Extremum::Approached(value) => json!({ "kind": "approached", "value": number_json(value) }),
        Extremum::Unbounded => json!({ "kind": "unbounded" }),
        Extremum::Unknown(reason) => json!({ "kind": "unknown", "reason": reason_json(reason) }),
        _ => json!({ "kind": "unknown" }),
    }
}
