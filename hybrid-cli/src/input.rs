//! The arguments that name a model and its question.

use std::path::{Path, PathBuf};

use clap::Args;
use hybrid_core::Predicate;
use hybrid_io::{Problem, Source};

use crate::failure::Failure;
use crate::output::Output;
use crate::streams;

#[derive(Args)]
pub struct Input {
    /// The model, in the format of PHAVer, SpaceEx or HyTech; - is standard input
    model: PathBuf,
    /// The script or config that states the question, if the model's file does not
    config: Option<PathBuf>,
}

impl Input {
    /// The problem is never freed: the process ends sooner than a large model would be taken apart.
    pub fn read(&self, output: &mut Output) -> Result<&'static Problem, Failure> {
        let sources = self.sources()?;
        let problem = Problem::read(&sources[0], sources.get(1))?;
        problem.warnings().iter().for_each(|warning| output.warn(warning));
        Ok(Box::leak(Box::new(problem)))
    }

    /// The model's text, and then the config's if there is one.
    pub fn sources(&self) -> Result<Vec<Source>, Failure> {
        self.paths().zip(["the model", "the config"]).map(|(path, role)| streams::read(path, role)).collect()
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        [Some(self.model.as_path()), self.config.as_deref()].into_iter().flatten()
    }
}

#[derive(Args)]
pub struct Question {
    /// The forbidden states, in place of the script's, such as 'at(gate.open) & x <= 10'
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    forbidden: Option<String>,
}

impl Question {
    pub fn is_given(&self) -> bool {
        self.forbidden.is_some()
    }

    pub fn forbidden(&self, problem: &Problem) -> Result<Predicate, Failure> {
        Ok(match &self.forbidden {
            Some(text) => problem.predicate(&Source::new("--forbidden", text))?,
            None => problem.forbidden()?,
        })
    }
}
