//! Results go to standard output, as text or as JSON. Warnings and errors in text go to standard error, and so
//! does the result if a file has taken standard output.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use hybrid_core::Rational;
use hybrid_io::Diagnostic;
use hybrid_verify::{Cause, Reason};
use serde_json::{Value, json};

use crate::failure::{Failure, diagnostic_json};
use crate::streams;

/// It rises when a key is removed or changes its meaning, and not when one is added.
const JSON_VERSION: u32 = 1;

/// The exit status.
#[derive(Clone, Copy)]
pub enum Status {
    Success = 0,
    Refuted = 1,
    BadInput = 2,
    Unknown = 3,
}

pub struct Output {
    is_json: bool,
    warnings: Vec<Value>,
}

impl Output {
    pub fn new(is_json: bool) -> Self {
        Self { is_json, warnings: Vec::new() }
    }

    pub fn is_json(&self) -> bool {
        self.is_json
    }

    pub fn warn(&mut self, warning: &Diagnostic) {
        self.warnings.push(diagnostic_json(warning));
        if !self.is_json {
            tell(warning.render());
        }
    }

    /// Those so far, for a trace or a table in JSON.
    pub fn warnings(&self) -> &[Value] {
        &self.warnings
    }

    /// Prints a command's result. `fields` gives a JSON object.
    pub fn result(&mut self, text: impl Display, fields: impl FnOnce() -> Value) -> Result<(), Failure> {
        let mut text = if self.is_json { self.document(fields()) } else { text.to_string() };
        text.truncate(text.trim_end().len());
        if streams::is_output_taken() {
            tell(text);
            return Ok(());
        }
        text.push('\n');
        match io::stdout().write_all(text.as_bytes()) {
            // A reader such as `head` has seen enough, and the exit status still tells the result.
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(Failure::Other(format!("cannot write to standard output: {error}")))
            }
            _ => Ok(()),
        }
    }

    /// Prints a result that does not itself tell that it holds only up to the horizon.
    pub fn result_up_to(
        &mut self,
        horizon: Option<Rational>,
        text: impl Display,
        mut fields: Value,
    ) -> Result<(), Failure> {
        let scope =
            horizon.as_ref().map(|end| format!("\nnote: only states up to time {end} count")).unwrap_or_default();
        fields["horizon"] = horizon.as_ref().map(number_json).into();
        self.result(format_args!("{text}{scope}"), || fields)
    }

    pub fn fail(&mut self, failure: &Failure) -> Status {
        if !self.is_json || self.result("", || json!({ "error": failure.to_json() })).is_err() {
            tell(failure);
        }
        Status::BadInput
    }

    fn document(&self, mut fields: Value) -> String {
        fields["version"] = JSON_VERSION.into();
        fields["warnings"] = self.warnings.clone().into();
        format!("{fields:#}")
    }
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub fn tell(message: impl Display) {
    _ = writeln!(io::stderr(), "{message}");
}

pub fn reason_json(reason: &Reason) -> Value {
    let cause = match reason.cause() {
        Cause::Timeout => "timeout",
        Cause::MemoryLimit => "memory-limit",
        Cause::StepLimit => "step-limit",
        Cause::Unsupported => "unsupported",
        _ => "inconclusive",
    };
    json!({ "cause": cause, "message": reason.message(), "help": reason.advice() })
}

/// A string that holds an integer or a fraction, since a JSON number would be rounded.
pub fn number_json(number: &Rational) -> Value {
    format!("{number:#}").into()
}
