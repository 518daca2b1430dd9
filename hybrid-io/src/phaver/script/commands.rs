//! `name.command(arguments)`.

use super::restart::Restart;
use super::sets::{Base, Operation, Set};
use super::{Script, System, Value};
use crate::phaver::Result;
use crate::phaver::tokens::Tokens;
use crate::source::lexical::Token;
use crate::source::{Cost, Diagnostic, Span};

impl<'a> Script<'a> {
    /// Reads a command that stands as a statement, after the dot.
    pub(super) fn command(&mut self, receiver: Span<'a>, tokens: &mut Tokens<'a>) -> Result<()> {
        match self.value(receiver)?.clone() {
            Value::System(system) => self.system_command(receiver, system, tokens),
            Value::Set(set) => self.set_command(receiver, set, tokens),
        }
    }

    /// Reads a command that yields a set, after the dot.
    pub(super) fn analysis(&mut self, mut system: System<'a>, tokens: &mut Tokens<'a>) -> Result<Set<'a>> {
        let command = tokens.word("a command or `{`")?;
        match command.text() {
            "reachable" => {
                if tokens.is("(") && tokens.second() != ")" {
                    system.restart = Some(Restart::new(&system, &self.set_argument(tokens)?, command)?);
                } else {
                    skip_arguments(tokens)?;
                }
                self.questions.note_search(&system, command)?;
                Ok(Set::whole(system, Base::Reachable))
            }
            "is_reachable" | "is_reachable_fb" => self.search(system, command, tokens),
            "initial_states" | "get_invariants" if !skip_arguments(tokens)? => {
                Ok(Set::unknown(command, "it uses a set that is taken from an automaton"))
            }
            "get_parameters" => {
                skip_arguments(tokens)?;
                Ok(Set::unknown(command, "it uses a set that is taken from an automaton"))
            }
            _ => Err(unsupported(command)),
        }
    }

    /// `is_reachable(target)` asks a question by itself.
    fn search(&mut self, system: System<'a>, command: Span<'a>, tokens: &mut Tokens<'a>) -> Result<Set<'a>> {
        self.questions.note_search(&system, command)?;
        let target = self.set_argument(tokens)?;
        let reached = Set::whole(system.clone(), Base::Reachable).combine(
            &target,
            Operation::Intersection,
            command,
            self.budget,
        )?;
        self.questions.ask_if_empty(&reached, command);
        Ok(match reached.exact() {
            Ok(reached) => Set::whole(system, Base::ReachedUntil(reached.filter.clone())),
            Err(refusal) => Set::Unknown(refusal),
        })
    }

    fn system_command(&mut self, receiver: Span<'a>, mut system: System<'a>, tokens: &mut Tokens<'a>) -> Result<()> {
        let command = tokens.span();
        match command.text() {
            "print" | "print_graph" | "save_fp_invars" | "save_fp_surface" | "save_gen" | "save_con" => {
                tokens.take();
                self.output(command, tokens)?;
            }
            "add_label" => {
                tokens.take();
                tokens.expect("(")?;
                let label = tokens.name("a label")?;
                tokens.expect(")")?;
                if !self.knows_label(&system, label)? {
                    tokens.spend(Cost::REFERENCE.times(system.added_labels.len()))?;
                    system.added_labels = system.added_labels.iter().copied().chain([label]).collect();
                    self.values.insert(receiver.text(), Value::System(system));
                }
            }
            "initial_states" => {
                tokens.take();
                system.restart = Some(Restart::new(&system, &self.set_argument(tokens)?, command)?);
                self.values.insert(receiver.text(), Value::System(system));
            }
            "set_partition_constraints"
            | "set_refine_constraints"
            | "refine_locs"
            | "refine_loc_deriv"
            | "unlock_locs"
            | "unlock_surface_locs" => {
                tokens.take();
                skip_arguments(tokens)?;
                self.ignore(command);
            }
            "reachable" | "is_reachable" | "is_reachable_fb" => _ = self.analysis(system, tokens)?,
            _ => return Err(unsupported(tokens.word("a command")?)),
        }
        Ok(())
    }

    fn set_command(&mut self, receiver: Span<'a>, set: Set<'a>, tokens: &mut Tokens<'a>) -> Result<()> {
        let command = tokens.word("a command")?;
        let mut combined = |operation| set.combine(&self.set_argument(tokens)?, operation, command, self.budget);
        let changed = match command.text() {
            "intersection_assign" => combined(Operation::Intersection)?,
            "union_assign" => combined(Operation::Union)?,
            "difference_assign" => combined(Operation::Difference)?,
            "project_to" | "remove" | "rename" => {
                skip_arguments(tokens)?;
                set.projected(command)
            }
            "loc_union" | "loc_intersection" | "merge_splitted" => derived(set, command, tokens)?,
            _ => return self.inspection(&set, command, tokens),
        };
        self.values.insert(receiver.text(), Value::Set(changed));
        Ok(())
    }

    fn inspection(&mut self, set: &Set<'a>, command: Span<'a>, tokens: &mut Tokens<'a>) -> Result<()> {
        tokens.spend(set.cost())?;
        let asked = match command.text() {
            "is_empty" if !skip_arguments(tokens)? => set.clone(),
            "is_intersecting" => {
                set.combine(&self.set_argument(tokens)?, Operation::Intersection, command, self.budget)?
            }
            "contains" => self.set_argument(tokens)?.combine(set, Operation::Difference, command, self.budget)?,
            "print" | "save_gen" | "save_con" => {
                self.questions.note_printed(set, command);
                return self.output(command, tokens);
            }
            _ => return Err(unsupported(command)),
        };
        if !self.questions.ask_if_empty(&asked, command) {
            self.warnings.add(command, "this test is not about reachable states, and is not answered");
        }
        Ok(())
    }

    fn output(&mut self, command: Span<'a>, tokens: &mut Tokens<'a>) -> Result<()> {
        if skip_arguments(tokens)? {
            self.warnings.add(command, "no file is written for this command");
        }
        Ok(())
    }

    fn set_argument(&self, tokens: &mut Tokens<'a>) -> Result<Set<'a>> {
        tokens.expect("(")?;
        let name = tokens.name("a set")?;
        let set = match tokens.eat(".") {
            true => self.listed_set(self.system(name)?.clone(), tokens)?,
            false => self.set(name)?.clone(),
        };
        tokens.spend(set.cost())?;
        tokens.expect(")")?;
        Ok(set)
    }
}

/// The set that a command makes of another. The command may stand alone, or after `=`.
pub fn derived<'a>(set: Set<'a>, command: Span<'a>, tokens: &mut Tokens<'a>) -> Result<Set<'a>> {
    skip_arguments(tokens)?;
    match command.text() {
        "loc_union" => Ok(set.projected(command)),
        "loc_intersection" => Ok(Set::unknown(command, "it merges the states of different locations")),
        // It undoes PHAVer's partitioning of locations, and here there is none.
        "merge_splitted" => Ok(set),
        _ => Err(unsupported(command)),
    }
}

/// Passes over a parenthesised list, if there is one, and tells whether it held anything.
fn skip_arguments(tokens: &mut Tokens<'_>) -> Result<bool> {
    if !tokens.eat("(") || tokens.eat(")") {
        return Ok(false);
    }
    let mut depth = 1usize;
    while depth > 0 {
        if tokens.is(";") || matches!(tokens.peek(), Token::End | Token::Faulty) {
            return Err(tokens.unexpected("`)`"));
        }
        match tokens.take().text() {
            "(" => depth += 1,
            ")" => depth -= 1,
            _ => {}
        }
    }
    Ok(true)
}

pub fn unsupported(command: Span<'_>) -> Diagnostic {
    const COMMON: [&str; 6] = ["reachable", "is_reachable", "intersection_assign", "is_empty", "print", "contains"];
    let name = command.text();
    let error = command.error(format!("the command `{name}` is not supported here"));
    match name {
        "reverse" => error.with_help("ask the question forwards; the checker chooses its own direction"),
        "get_sim" | "is_sim" | "is_bisim" | "agc_sim" => error.with_help("simulation relations cannot be checked"),
        _ => error.suggesting(name, COMMON.into_iter().filter(|known| *known != name)),
    }
}
