//! PHAVer's format: automata, and a script that composes them and asks a question.
//!
//! Text is lowered as it is read, with no syntax tree between, since generated models run to many megabytes.

mod automaton;
mod compose;
mod expression;
mod notation;
mod pattern;
mod renumbering;
mod script;
mod states;
mod tokens;
mod update;

pub(crate) use script::SETTING_PREFIXES;

use crate::Problem;
use crate::source::{Budget, Result, Source, Warnings};

/// The two files have one grammar, and are read as if one followed the other.
pub(crate) fn read(model: &Source, config: Option<&Source>, budget: &Budget) -> Result<Problem> {
    let warnings = Warnings::default();
    let mut script = script::Script::new(budget, &warnings);
    script.run(model)?;
    if let Some(config) = config {
        script.run(config)?;
    }
    script.into_problem(model, config.unwrap_or(model))
}
