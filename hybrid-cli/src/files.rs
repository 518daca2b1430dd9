//! A command's output files.

use std::io::{self, Write};
use std::path::Path;

use hybrid_io::save::{self, Draft};

use crate::failure::Failure;

/// A file that a command will replace whole or not at all.
pub struct Destination(save::Destination);

impl Destination {
    /// Finds the likely faults before the work is done. `taken` are the command's other files.
    pub fn new<'a>(path: &Path, taken: impl IntoIterator<Item = &'a Path>) -> Result<Self, Failure> {
        let destination = save::Destination::new(path).map_err(failure)?;
        if taken.into_iter().any(|other| destination.replaces(other)) {
            let cause = "the command also uses it for something else";
            return Err(Failure::Other(format!("cannot write {}: {cause}", path.display())));
        }
        Ok(Self(destination))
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

pub fn commit<'a>(drafts: impl IntoIterator<Item = Draft<'a>>) -> Result<(), Failure> {
    Draft::commit(drafts).map_err(failure)
}

fn failure(error: io::Error) -> Failure {
    Failure::Other(error.to_string())
}
