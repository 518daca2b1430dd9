//! A command's output files.

use std::io::{self, Write};
use std::path::Path;

use hybrid_io::save::{self, Draft};

use crate::failure::Failure;
use crate::streams;

/// A file that a command will replace whole or not at all.
pub struct Destination(save::Destination);

impl Destination {
    /// Finds the likely faults before the work is done. `taken` are the command's other files.
    pub fn new<'a>(path: &Path, taken: impl IntoIterator<Item = &'a Path>) -> Result<Self, Failure> {
        if streams::is_standard(path) {
            return streams::take_output().map(|()| Self(save::Destination::standard_output()));
        }
        let destination = save::Destination::new(path).map_err(failure)?;
        if taken.into_iter().any(|other| !streams::is_standard(other) && destination.replaces(other)) {
            let cause = "the command also uses it for something else";
            return Err(Failure::Other(format!("cannot write {}: {cause}", path.display())));
        }
        Ok(Self(destination))
    }

    pub fn is_file(&self) -> bool {
        self.0.is_file()
    }

    pub fn is_standard_output(&self) -> bool {
        self.0.is_standard_output()
    }

    pub fn write(&self, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
        self.0.write(content).map_err(failure)
    }

    /// For one of several files, which [`commit`] then replaces together.
    pub fn draft(&self, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<Draft<'_>, Failure> {
        self.0.draft(content).map_err(failure)
    }

    pub fn draft_text(&self, text: &str) -> Result<Draft<'_>, Failure> {
        self.draft(|file| file.write_all(text.as_bytes()))
    }
}

/// Whether the name ends in `.json`. The name `-` says nothing of the format.
pub fn has_json_name(path: &Path) -> Option<bool> {
    (!streams::is_standard(path)).then(|| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("json")))
}

pub fn commit<'a>(drafts: impl IntoIterator<Item = Draft<'a>>) -> Result<(), Failure> {
    Draft::commit(drafts).map_err(failure)
}

fn failure(error: io::Error) -> Failure {
    Failure::Other(error.to_string())
}
