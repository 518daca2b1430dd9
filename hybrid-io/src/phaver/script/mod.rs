//! The statements around the automata. They are run on symbolic sets, to find the question that they ask.

mod commands;
mod composition;
mod question;
mod restart;
mod sets;
mod settings;

pub use settings::SETTING_PREFIXES;

use std::rc::Rc;

use hybrid_core::expr::Formula;
use hybrid_core::model::Component;
use rustc_hash::FxHashMap;

use self::question::Questions;
use self::restart::Restart;
use self::sets::{Operation, Set};
use super::Result;
use super::automaton::{Automaton, Names};
use super::expression::{Constants, Expressions, Scope};
use super::states::States;
use super::tokens::Tokens;
use super::update::Unmentioned;
use crate::source::lexical::{Token, one_line};
use crate::source::{Budget, Cost, Source, Span, Warnings};

/// One automaton, or the parallel composition of several.
#[derive(Clone)]
struct System<'a> {
    name: Span<'a>,
    /// Positions in [`Script::automata`].
    members: Rc<[usize]>,
    /// From `add_label`. No edge has them.
    added_labels: Rc<[Span<'a>]>,
    restart: Option<Restart<'a>>,
}

impl<'a> System<'a> {
    fn single(name: Span<'a>, member: usize) -> Self {
        Self { name, members: [member].into(), added_labels: [].into(), restart: None }
    }
}

#[derive(Clone)]
enum Value<'a> {
    System(System<'a>),
    Set(Set<'a>),
}

pub struct Script<'a> {
    budget: &'a Budget,
    constants: Constants,
    names: Names<'a>,
    automata: Vec<Automaton<'a>>,
    values: FxHashMap<&'a str, Value<'a>>,
    last_composition: Option<System<'a>>,
    questions: Questions<'a>,
    warnings: &'a Warnings,
    /// For the automata that follow.
    unmentioned: Unmentioned,
    ignored_settings: Vec<String>,
}

impl<'a> Script<'a> {
    pub fn new(budget: &'a Budget, warnings: &'a Warnings) -> Self {
        Self {
            budget,
            constants: Constants::default(),
            names: Names::default(),
            automata: Vec::new(),
            values: FxHashMap::default(),
            last_composition: None,
            questions: Questions::default(),
            warnings,
            unmentioned: Unmentioned::Refused,
            ignored_settings: Vec::new(),
        }
    }

    pub fn run(&mut self, source: &'a Source) -> Result<()> {
        let mut tokens = Tokens::new(source, self.budget, self.warnings);
        while tokens.peek() != Token::End {
            if tokens.is("automaton") {
                self.define_automaton(&mut tokens)?;
            } else if !tokens.eat(";") {
                self.statement(&mut tokens)?;
                tokens.expect(";")?;
            }
        }
        Ok(())
    }

    fn define_automaton(&mut self, tokens: &mut Tokens<'a>) -> Result<()> {
        let automaton = Automaton::read(tokens, &mut self.names, &self.constants, self.unmentioned)?;
        let name = automaton.name;
        let system = System::single(name, self.automata.len());
        self.automata.push(automaton);
        match self.values.insert(name.text(), Value::System(system)) {
            Some(_) => Err(name.error(format!("`{}` is already defined", name.text()))),
            None => Ok(()),
        }
    }

    fn statement(&mut self, tokens: &mut Tokens<'a>) -> Result<()> {
        let name = tokens.declaration("`automaton` or a statement")?;
        if tokens.eat(":=") {
            let no_variables = FxHashMap::default();
            let form = Expressions::new(Scope::new(&self.constants, &no_variables)).linear(tokens)?;
            tokens.spend(Cost::digits(form.constant()))?;
            self.constants.insert(name.text().into(), form.constant().clone());
        } else if tokens.eat("=") {
            self.assignment(name, tokens)?;
        } else if tokens.eat(".") {
            self.command(name, tokens)?;
        } else if tokens.is("(") {
            return Err(commands::unsupported(name));
        } else if name.text() == "echo" && tokens.peek() == Token::Quoted {
            skip_message(tokens);
        } else if name.text() != "who" {
            return Err(tokens.unexpected("`=`, `:=` or `.`"));
        }
        Ok(())
    }

    fn assignment(&mut self, name: Span<'a>, tokens: &mut Tokens<'a>) -> Result<()> {
        if self.is_setting(name, tokens) {
            return self.setting(name, tokens);
        }
        let mut value = self.operand(tokens)?;
        while tokens.is("&") || tokens.is("|") {
            value = match value {
                Value::System(first) => Value::System(self.composition(name, first, tokens)?),
                Value::Set(left) => Value::Set(self.combination(&left, tokens)?),
            };
        }
        self.values.insert(name.text(), value);
        Ok(())
    }

    /// Reads an operator and a second set.
    fn combination(&mut self, left: &Set<'a>, tokens: &mut Tokens<'a>) -> Result<Set<'a>> {
        let operator = tokens.take();
        let operation = if operator.text() == "&" { Operation::Intersection } else { Operation::Union };
        match self.operand(tokens)? {
            Value::Set(right) if !tokens.is("&") || operator.text() == "&" => {
                left.combine(&right, operation, operator, self.budget)
            }
            _ => Err(composition::mixed(operator)),
        }
    }

    fn operand(&mut self, tokens: &mut Tokens<'a>) -> Result<Value<'a>> {
        let name = tokens.name("an automaton or a set")?;
        if !tokens.eat(".") {
            let value = self.value(name)?;
            if let Value::Set(set) = value {
                tokens.spend(set.cost())?;
            }
            return Ok(value.clone());
        }
        if let Value::Set(set) = self.value(name)? {
            tokens.spend(set.cost())?;
            return commands::derived(set.clone(), tokens.word("a command")?, tokens).map(Value::Set);
        }
        let system = self.system(name)?.clone();
        Ok(Value::Set(if tokens.is("{") { self.listed_set(system, tokens)? } else { self.analysis(system, tokens)? }))
    }

    fn components(&self, system: &System<'a>) -> Vec<&Component> {
        system.members.iter().map(|&member| &self.automata[member].component).collect()
    }

    /// Reads `{ pattern & condition, .. }`.
    fn listed_set(&self, system: System<'a>, tokens: &mut Tokens<'a>) -> Result<Set<'a>> {
        tokens.expect("{")?;
        let first = tokens.span();
        let declarations = system.members.iter().flat_map(|&member| &self.automata[member].declarations);
        tokens.spend(Cost::NODE.times(3) + Cost::steps(8).times(declarations.clone().count()))?;
        let variables = declarations.map(|declaration| (declaration.name.text(), declaration.variable)).collect();
        let states = match tokens.is("}") {
            true => States::new(Formula::FALSE),
            false => States::read(tokens, Scope::new(&self.constants, &variables), &self.components(&system))?,
        };
        let text = one_line(tokens.since(first).text());
        tokens.expect("}")?;
        Ok(Set::listed(system, states, &text))
    }

    fn value(&self, name: Span<'a>) -> Result<&Value<'a>> {
        self.values.get(name.text()).ok_or_else(|| {
            let error = name.error(format!("no automaton or set `{}` is defined", name.text()));
            let error = if self.automata.is_empty() { error.with_help("give the model's file first") } else { error };
            error.suggesting(name.text(), self.values.keys().copied())
        })
    }

    fn system(&self, name: Span<'a>) -> Result<&System<'a>> {
        match self.value(name)? {
            Value::System(system) => Ok(system),
            Value::Set(_) => Err(name.error(format!("expected an automaton, but `{}` is a set", name.text()))),
        }
    }

    fn set(&self, name: Span<'a>) -> Result<&Set<'a>> {
        match self.value(name)? {
            Value::Set(set) => Ok(set),
            Value::System(_) => Err(name.error(format!("expected a set, but `{}` is an automaton", name.text()))),
        }
    }
}

/// The text of an `echo` may hold quotation marks, and then runs to the last one on its line.
fn skip_message(tokens: &mut Tokens<'_>) {
    let rest = tokens.rest();
    let last_mark = || rest.lines().next()?.rfind('"').filter(|&offset| offset >= tokens.text().len());
    let length = if tokens.second() == ";" { None } else { last_mark().map(|offset| offset + 1) };
    tokens.skip(length.unwrap_or(tokens.text().len()));
}
