//! `hybrid export`.

mod config;

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use hybrid_core::Rational;
use hybrid_io::Source;
use hybrid_io::export::{self, Files, Format};
use serde_json::json;

use self::config::Config;
use crate::failure::Failure;
use crate::files::{Destination, commit};
use crate::input::{Input, Question};
use crate::output::{Output, Status, tell};
use crate::search::{horizon, warn_of_horizon};
use crate::streams;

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
    /// Replace that .cfg file even if it was edited, or was not written for this --output
    #[arg(long, requires = "output")]
    replace_config: bool,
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
        let format = self.format()?;
        let problem = self.input.read(output)?;
        let target = self.target()?;
        let mut export = export::Export::new(problem).granularity(self.granularity);
        if let Some(text) = &self.within {
            export = export.within(&problem.predicate(&Source::new("--within", text))?);
        }
        let file = target.as_ref().filter(|(_, destination)| destination.is_file());
        if let Some(stem) = file.and_then(|(path, _)| path.file_stem()).filter(|_| format == Format::Tla) {
            export = export.name(&stem.to_string_lossy());
        }
        let forbidden = self.question.forbidden(problem);
        let has_question = forbidden.is_ok() && !matches!(format, Format::Dot | Format::Svg);
        match forbidden {
            Err(_) if matches!(format, Format::Dot | Format::Svg) => {}
            Ok(forbidden) => export = export.forbidden(&forbidden),
            Err(Failure::Text(cause)) if !self.question.is_given() => {
                tell(format_args!("note: no question is exported: {cause}"))
            }
            Err(failure) => return Err(failure),
        }
        export = self.horizon.clone().or_else(|| problem.horizon()).into_iter().fold(export, export::Export::horizon);
        let files = export.to(format)?;
        if has_question || format == Format::SpaceEx {
            warn_of_horizon(self.horizon.as_ref(), problem, output);
        }
        if matches!(format, Format::Vse | Format::Tla) {
            tell(
                "note: the translation is exact only over all granularities; a pass at one is no proof for dense time",
            );
        }
        match &target {
            Some((path, destination)) => self.write(&files, format, path, destination, output)?,
            None => print(&files, format, output)?,
        }
        Ok(Status::Success)
    }

    fn format(&self) -> Result<Format, Failure> {
        let extension = self.output.as_deref().and_then(Path::extension).unwrap_or_default();
        let by_extension =
            || Format::ALL.iter().copied().find(|format| extension.eq_ignore_ascii_case(format.extension()));
        self.to
            .or_else(by_extension)
            .ok_or_else(|| Failure::Other("the output's extension names no format; give --to".into()))
    }

    /// The path and what it leads to, unless that is standard output.
    fn target(&self) -> Result<Option<(&Path, Destination)>, Failure> {
        let Some(path) = self.output.as_deref().filter(|path| !streams::is_standard(path)) else { return Ok(None) };
        let destination = Destination::new(path, self.input.paths())?;
        Ok((!destination.is_standard_output()).then_some((path, destination)))
    }

    fn write(
        &self,
        files: &Files,
        format: Format,
        path: &Path,
        destination: &Destination,
        output: &mut Output,
    ) -> Result<(), Failure> {
        let mut written = vec![path.display().to_string()];
        match files.config().filter(|_| destination.is_file()).map(|body| Config::beside(path, format, body)) {
            Some(config) => {
                let beside = Destination::new(&config.path, self.input.paths().chain([path]))?;
                if !self.replace_config {
                    config.check_replaceable()?;
                }
                commit([destination.draft_text(files.model())?, beside.draft_text(&config.text())?])?;
                written.push(config.path.display().to_string());
            }
            None => commit([destination.draft_text(&in_one_text(files, format))?])?,
        }
        output.result(format_args!("wrote {}", written.join(" and ")), || json!({ "files": written }))
    }
}

fn print(files: &Files, format: Format, output: &mut Output) -> Result<(), Failure> {
    let text = if output.is_json() { String::new() } else { in_one_text(files, format) };
    output.result(text, || json!({ "model": files.model(), "config": files.config() }))
}

/// For a stream, which has no file beside it. Only PHAVer's config can follow its model.
fn in_one_text(files: &Files, format: Format) -> String {
    match files.config() {
        Some(script) if format == Format::Phaver => return [files.model(), script].concat(),
        Some(_) => tell("note: the config that goes with this model is written only beside a file, or with --json"),
        None => {}
    }
    files.model().into()
}

fn format() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name())).try_map(|name| name.parse::<Format>())
}
