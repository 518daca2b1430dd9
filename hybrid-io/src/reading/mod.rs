//! Tells a file's format, and hands it to that format's reader.

use std::path::Path;

use crate::source::{Budget, Cost, Diagnostic, Source};
use crate::{Problem, hytech, phaver, spaceex};

impl Problem {
    /// Reads a file that holds a model, and perhaps its question.
    pub fn open(model: impl AsRef<Path>) -> Result<Self, Diagnostic> {
        Self::read(&Source::open(model)?, None)
    }

    /// Reads a model, and the file that states its question.
    pub fn open_with_config(model: impl AsRef<Path>, config: impl AsRef<Path>) -> Result<Self, Diagnostic> {
        Self::read(&Source::open(model)?, Some(&Source::open(config)?))
    }

    /// Reads a model and its config from text. The format is told from the text, not from the name.
    pub fn read(model: &Source, config: Option<&Source>) -> Result<Self, Diagnostic> {
        if config.is_some() && model.text().trim().is_empty() {
            return Err(Diagnostic::in_file(model.name(), "the file is empty"));
        }
        let texts = model.text().len() + config.map_or(0, |config| config.text().len());
        read_within(model, config, &Budget::after(Cost::bytes(texts)))
    }
}

fn read_within(model: &Source, config: Option<&Source>, budget: &Budget) -> Result<Problem, Diagnostic> {
    if model.text().trim_start().starts_with('<') {
        spaceex::read(model, config, budget)
    } else if hytech::recognises(model) {
        hytech::read(model, config, budget)
    } else {
        phaver::read(model, config, budget)
    }
}

#[cfg(test)]
mod tests;
