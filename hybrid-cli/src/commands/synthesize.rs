//! `hybrid synthesize`.

use clap::Args;
use serde_json::json;

use crate::failure::Failure;
use crate::input::{Input, Question};
use crate::output::{Output, Status, reason_json};
use crate::search::{Search, warn_of_horizon};

#[derive(Args)]
pub struct Synthesize {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    question: Question,
    #[command(flatten)]
    search: Search,
}

impl Synthesize {
    pub fn run(self, output: &mut Output) -> Result<Status, Failure> {
        let problem = self.input.read(output)?;
        let good = !self.question.forbidden(problem)?;
        let safe = self.search.run(problem, |checker| checker.synthesize(&good))?;
        warn_of_horizon(self.search.horizon.as_ref(), problem, output);
        let reason = safe.reason().map(reason_json);
        let fields = json!({ "constraints": safe.constraints(), "exact": safe.is_exact(), "reason": reason });
        output.result_up_to(self.search.horizon(problem), &safe, fields)?;
        Ok(if safe.is_exact() { Status::Success } else { Status::Unknown })
    }
}
