//! The one system that a script analyses, and the one question that it asks.

use std::sync::Arc;

use hybrid_core::{Model, Predicate};

use super::sets::{Base, Exact, Refusal, Set};
use super::{Script, System, Value};
use crate::Problem;
use crate::binder::binder;
use crate::phaver::Result;
use crate::phaver::compose::compose;
use crate::phaver::notation::PhaverNotation;
use crate::source::{Diagnostic, Source, Span};

/// Whether a reachable state is in the filter, and the command that asks it.
type Question<'a> = (std::result::Result<Exact<'a>, Refusal<'a>>, Span<'a>);

#[derive(Default)]
pub struct Questions<'a> {
    searched: Option<System<'a>>,
    asked: Vec<Question<'a>>,
    /// A script that tests nothing, but prints the reachable part of a set, leaves the test to its reader.
    printed: Vec<Question<'a>>,
}

impl<'a> Questions<'a> {
    pub fn note_search(&mut self, system: &System<'a>, command: Span<'a>) -> Result<()> {
        let first = self.searched.get_or_insert_with(|| system.clone());
        if first.members != system.members || first.restart != system.restart {
            let error = command.error("the script analyses a second system, or the same one from other initial states");
            return Err(error.with_help("give each analysis a script of its own"));
        }
        Ok(())
    }

    /// Returns `false` if the set does not depend on what is reachable.
    pub fn ask_if_empty(&mut self, set: &Set<'a>, command: Span<'a>) -> bool {
        emptiness(set, command).map(|question| self.asked.push(question)).is_some()
    }

    pub fn note_printed(&mut self, set: &Set<'a>, command: Span<'a>) {
        let is_filtered = |(question, _): &Question<'a>| !question.as_ref().is_ok_and(|asked| asked.text.is_empty());
        self.printed.extend(emptiness(set, command).filter(is_filtered));
    }

    fn only_one(self, last_file: &Source) -> Result<Exact<'a>> {
        let mut only: Option<(Exact<'a>, Span<'a>)> = None;
        for (question, command) in if self.asked.is_empty() { self.printed } else { self.asked } {
            let question = question.map_err(|Refusal { step, cause }| {
                let error = step.error(format!("the script's question cannot be stated exactly: {cause}"));
                error.with_help(format!("the question is asked at {}", command.origin()))
            })?;
            let (first, first_command) = only.get_or_insert_with(|| (question.clone(), command));
            if first.filter.formula != question.filter.formula {
                let help = format!("the first is at {}; ask one at a time", first_command.origin());
                return Err(command.error("the script asks a second, different question").with_help(help));
            }
        }
        only.map(|(question, _)| question).ok_or_else(|| {
            let help = "name the forbidden states, or give a script that tests whether they are reachable";
            Diagnostic::in_file(last_file.name(), "no question is asked").with_help(help)
        })
    }
}

fn emptiness<'a>(set: &Set<'a>, command: Span<'a>) -> Option<Question<'a>> {
    let question = match set {
        Set::Unknown(refusal) => Err(*refusal),
        Set::Exact(exact) | Set::Projected(exact, _) => match &exact.base {
            Base::Everything => return None,
            Base::ReachedUntil(target) if target.formula != exact.filter.formula => {
                Err(Refusal { step: command, cause: "the search stops at another set than the one that is tested" })
            }
            Base::Reachable | Base::ReachedUntil(_) => Ok(exact.clone()),
        },
    };
    Some((question, command))
}

impl<'a> Script<'a> {
    pub fn into_problem(mut self, model_file: &Source, last_file: &Source) -> Result<Problem> {
        let system = self.main_system(model_file)?;
        let mut automata: Vec<_> = self.automata.into_iter().map(Some).collect();
        let members = system.members.iter().filter_map(|&member| automata[member].take()).collect();
        let (mut network, mut renumbering) = compose(system.name, members, &self.names)?;
        if let Some(restart) = &system.restart {
            restart.apply(&mut network, &mut renumbering, self.budget)?;
        }
        let model = Model::new(network);

        let forbidden = self.questions.only_one(last_file).map(|Exact { filter, text, .. }| {
            let text = if text.is_empty() { "true" } else { &text };
            Predicate::new(text, binder(&model, renumbering.formula(&filter.formula)))
        });
        self.ignored_settings.sort_unstable();
        self.ignored_settings.dedup();
        let notation = Arc::new(PhaverNotation { model: model.clone(), constants: self.constants });
        Ok(Problem {
            model,
            forbidden,
            horizon: None,
            notation,
            warnings: self.warnings.take(),
            ignored_settings: self.ignored_settings,
        })
    }

    /// The system after the commands that have changed it since it was defined.
    fn latest(&self, defined: System<'a>) -> System<'a> {
        match self.values.get(defined.name.text()) {
            Some(Value::System(latest)) if latest.members == defined.members => latest.clone(),
            _ => defined,
        }
    }

    fn main_system(&self, file: &Source) -> Result<System<'a>> {
        match (self.questions.searched.as_ref().or(self.last_composition.as_ref()), &self.automata[..]) {
            (Some(system), _) if self.questions.searched.is_some() => Ok(system.clone()),
            (Some(system), _) => Ok(self.latest(system.clone())),
            (None, []) => Err(Diagnostic::in_file(file.name(), "the file defines no automaton")),
            (None, [only]) => Ok(self.latest(System::single(only.name, 0))),
            (None, [first, second, ..]) => {
                let help = format!("compose them, as in `system = {} & {};`", first.name.text(), second.name.text());
                Err(second.name.error("there are several automata, and none is analysed or composed").with_help(help))
            }
        }
    }
}
