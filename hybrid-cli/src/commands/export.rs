//! `hybrid export`.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use hybrid_core::Rational;
use hybrid_io::Source;
use hybrid_io::export::{self, Files, Format};
use serde_json::json;

use crate::failure::Failure;
use crate::files::{Destination, commit};
use crate::input::{Input, Question};
use crate::output::{Output, Status, tell};
use crate::search::horizon;

#[derive(Args)]
pub struct Export {
    #[command(flatten)]
    input: Input,
    /// The format to write [default: by the extension of --output]
    #[arg(long, visible_alias = "format", value_name = "FORMAT", value_parser = format(), required_unless_present = "output")]
    to: Option<Format>,
    /// Write the model here, and its config beside it as .cfg [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    question: Question,
    /// Ask only about states up to this time
    #[arg(long, value_name = "T", value_parser = horizon, allow_negative_numbers = true)]
    horizon: Option<Rational>,
    /// Ask only about these states; TLC ends each run that leaves them
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    within: Option<String>,
    /// The steps to a unit in TLC's config. A violation at one granularity is real, but a pass is no proof
    #[arg(long, value_name = "C", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    granularity: u32,
}

impl Export {
    pub fn run(self, output: &mut Output) -> Result<Status, Failure> {
        let (format, problem) = (self.format()?, self.input.read(output)?);
        let mut export = export::Export::new(problem).granularity(self.granularity);
        if let Some(text) = &self.within {
            export = export.within(&problem.predicate(&Source::new("--within", text))?);
        }
        if let Some(stem) = self.output.as_deref().and_then(Path::file_stem).filter(|_| format == Format::Tla) {
            export = export.name(&stem.to_string_lossy());
        }
        match self.question.forbidden(problem) {
            Err(_) if matches!(format, Format::Dot | Format::Svg) => {}
            Ok(forbidden) => export = export.forbidden(&forbidden),
            Err(Failure::Text(cause)) if !self.question.is_given() => {
                tell(format_args!("note: no question is exported: {cause}"))
            }
            Err(failure) => return Err(failure),
        }
        export = self.horizon.clone().or_else(|| problem.horizon()).into_iter().fold(export, export::Export::horizon);
        let files = export.to(format)?;
        if matches!(format, Format::Vse | Format::Tla) {
            tell(
                "note: the translation is exact only over all granularities; a pass at one is no proof for dense time",
            );
        }
        match &self.output {
            Some(path) => self.write(&files, path, output)?,
            None => print(&files, format, output)?,
        }
        Ok(Status::Success)
    }

    fn format(&self) -> Result<Format, Failure> {
        let extension = self.output.as_deref().and_then(Path::extension).unwrap_or_default();
        let by_extension = || Format::ALL.iter().copied().find(|it| extension.eq_ignore_ascii_case(it.extension()));
        self.to
            .or_else(by_extension)
            .ok_or_else(|| Failure::Other("the output's extension names no format; give --to".into()))
    }

    fn write(&self, files: &Files, path: &Path, output: &mut Output) -> Result<(), Failure> {
        let beside = path.with_extension("cfg");
        let mut planned = vec![(path, Destination::new(path, self.input.paths())?, files.model())];
        if let Some(config) = files.config() {
            planned.push((&beside, Destination::new(&beside, self.input.paths().chain([path]))?, config));
        }
        commit(planned.iter().map(|(_, file, text)| file.draft_text(text)).collect::<Result<Vec<_>, _>>()?)?;
        let written: Vec<_> = planned.iter().map(|(path, ..)| path.display().to_string()).collect();
        output.result(format_args!("wrote {}", written.join(" and ")), || json!({ "files": written }))
    }
}

fn print(files: &Files, format: Format, output: &mut Output) -> Result<(), Failure> {
    let config = match files.config() {
        Some(script) if format == Format::Phaver => script,
        Some(_) if !output.is_json() => {
            tell("note: the config that goes with this model is written only with --output or --json");
            ""
        }
        _ => "",
    };
    output.result([files.model(), config].concat(), || json!({ "model": files.model(), "config": files.config() }))
}

fn format() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name())).try_map(|name| name.parse::<Format>())
}
