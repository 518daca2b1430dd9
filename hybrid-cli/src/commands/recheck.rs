//! `hybrid recheck`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use hybrid_core::Rational;
use hybrid_verify::certificate::Certificate;
use hybrid_verify::sweeping::checker_defaults;
use serde_json::json;

use crate::failure::Failure;
use crate::input::{Input, Question};
use crate::output::{Output, Status, number_json};
use crate::{search, streams};

#[derive(Args)]
pub struct Recheck {
    #[command(flatten)]
    input: Input,
    /// The file that `hybrid check --certificate` wrote
    #[arg(long, value_name = "FILE")]
    certificate: PathBuf,
    #[command(flatten)]
    question: Question,
    /// Accept a certificate that holds only up to this time or a later one [default: as for `check`]
    #[arg(long, value_name = "T", value_parser = search::horizon, allow_negative_numbers = true)]
    horizon: Option<Rational>,
    /// Leave the certificate undecided after this long [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = search::seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
}

impl Recheck {
    pub fn run(self, output: &mut Output) -> Result<Status, Failure> {
        let problem = self.input.read(output)?;
        let good = !self.question.forbidden(problem)?;
        let stored = streams::read(&self.certificate, "the certificate")?;
        let timeout = self.timeout.map_or_else(|| checker_defaults().map(|defaults| defaults.timeout), Ok)?;
        let start = Instant::now();
        let is_overdue = || start.elapsed() > timeout;
        let certificate = Certificate::from_json_until(stored.text(), problem, &good, &is_overdue)
            .map_err(|error| Failure::Other(format!("{}: {error}", stored.name())))?;
        let asked = self.horizon.or_else(|| problem.horizon());
        if let Some(end) = certificate.horizon().filter(|&end| asked.as_ref().is_none_or(|asked| asked > end)) {
            let cause = format!("the certificate holds only up to time {end}; accept that with `--horizon {end}`");
            return Err(Failure::Other(format!("{}: {cause}", stored.name())));
        }

        let (status, result, text) = match certificate.check_until(&is_overdue) {
            Ok(()) => {
                let scope = certificate.horizon().map_or("for all time".into(), |end| format!("up to time {end}"));
                (Status::Success, "confirmed", format!("the certificate is right: safe {scope}"))
            }
            Err(rejection) if rejection.is_refutation() => (Status::Refuted, "refuted", rejection.to_string()),
            Err(rejection) if is_overdue() => {
                (Status::Unknown, "undecided", format!("{rejection} at the timeout of {timeout:?}"))
            }
            Err(rejection) => (Status::Unknown, "undecided", rejection.to_string()),
        };
        let horizon = certificate.horizon().map(number_json);
        output.result(&text, || json!({ "certificate": result, "horizon": horizon, "message": text }))?;
        Ok(status)
    }
}
