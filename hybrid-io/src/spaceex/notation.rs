//! Conditions on the whole system, from the config or a command line.

use hybrid_core::expr::{Formula, Function, Symbol};
use hybrid_core::model::{ComponentId, Network, VarId};
use hybrid_core::{Model, Predicate, Quantity};

use super::directory::{Directory, Found};
use super::parameters::Fixed;
use super::scope::logarithm;
use crate::binder::binder;
use crate::infix::{Dialect, Number, Parser, Tokens, Value, undeclared};
use crate::locations::Locations;
use crate::problem::Notation;
use crate::source::lexical::{Token, one_line};
use crate::source::{Budget, Result, Source, Span, Warnings};

#[derive(Debug)]
pub struct Names {
    variables: Directory<Number>,
    aliases: Directory<Number>,
    components: Directory<ComponentId>,
    locations: Locations,
    pub fixed: Fixed,
}

impl Names {
    pub fn new(network: &Network, aliases: Vec<(String, Number)>) -> Self {
        let variables = network.variable_ids().skip(1).map(|id| (network[id].name.clone(), Symbol::Value(id).into()));
        let mut locations = Locations::default();
        network.component_ids().for_each(|id| locations.add(id, &network[id]));
        Self {
            locations,
            variables: Directory::new(variables),
            aliases: Directory::new(aliases),
            components: Directory::new(network.component_ids().map(|id| (network[id].name.clone(), id))),
            fixed: Fixed::default(),
        }
    }

    pub fn condition(
        &self,
        network: &Network,
        text: Span<'_>,
        warnings: &Warnings,
        budget: &Budget,
    ) -> Result<Formula> {
        Ok(self
            .parse(network, text, warnings, budget, |parser| parser.condition())?
            .substitute(&|symbol| self.fixed.term(symbol)))
    }

    fn parse<T>(
        &self,
        network: &Network,
        text: Span<'_>,
        warnings: &Warnings,
        budget: &Budget,
        read: fn(&mut Parser<'_, '_>) -> Result<T>,
    ) -> Result<T> {
        let locate = |range| text.part(range);
        let mut tokens = Tokens::new(text.text(), "//", &locate, budget);
        let value = read(&mut Parser::new(&mut tokens, &Reading { names: self, network, text, warnings }))?;
        tokens.finish(value)
    }
}

struct Reading<'n> {
    names: &'n Names,
    network: &'n Network,
    text: Span<'n>,
    warnings: &'n Warnings,
}

impl Dialect for Reading<'_> {
    fn named(&self, tokens: &mut Tokens<'_>) -> Result<Value> {
        let name = tokens.take();
        if name == "loc" && tokens.eat("(") {
            return self.location(tokens).map(Value::Truth);
        }
        let Names { variables, aliases, .. } = self.names;
        let inner = self.within_system(name);
        let searches =
            [variables.exactly(name), variables.shortened(name), variables.exactly(inner), aliases.exactly(inner)];
        match only(searches, tokens)? {
            Some(number) => Ok(Value::Number(number.clone())),
            None if name == "time" => Ok(Value::Number(Symbol::Value(VarId::TIME).into())),
            None => undeclared(tokens, variables.names()),
        }
    }

    fn function(&self, name: &str) -> Option<Function> {
        logarithm(name, |cause| self.warnings.add(self.text, cause))
    }
}

impl Reading<'_> {
    /// The name without the system's in front.
    fn within_system<'t>(&self, name: &'t str) -> &'t str {
        name.strip_prefix(&self.network.name).and_then(|rest| rest.strip_prefix('.')).unwrap_or(name)
    }

    /// Reads `automaton) == location`, where the automaton may be left out.
    fn location(&self, tokens: &mut Tokens<'_>) -> Result<Formula> {
        let owner = if tokens.is(")") { None } else { self.component(tokens)? };
        tokens.expect(")")?;
        let is_negated = tokens.eat("!=");
        if !is_negated && !tokens.eat("=") {
            tokens.expect("==")?;
        }
        let name = if tokens.peek() == Token::Number { tokens.take() } else { tokens.word("a location's name")? };
        let owners = || self.network.component_ids().filter(|&id| owner.is_none_or(|owner| owner == id));
        match *self.names.locations.named(name, owner) {
            [(component, location)] if is_negated => Ok(!Formula::At(component, location)),
            [(component, location)] => Ok(Formula::At(component, location)),
            [] => {
                let known = owners().flat_map(|id| &self.network[id].locations).map(|location| location.name.as_str());
                Err(tokens.error_before(format!("there is no location `{name}` here")).suggesting(name, known))
            }
            [(first, _), ..] => Err(tokens
                .error_before(format!("several automata have a location `{name}`"))
                .with_help(format!("name one, as in `loc({}) == {name}`", self.network[first].name))),
        }
    }

    /// The system's own name stands for whichever automaton has the location.
    fn component(&self, tokens: &mut Tokens<'_>) -> Result<Option<ComponentId>> {
        let name = tokens.word("an automaton's name")?;
        let all = &self.names.components;
        match only([all.exactly(name), all.shortened(name), all.exactly(self.within_system(name))], tokens)? {
            None if name != self.network.name => {
                Err(tokens.error_before(format!("the system has no automaton `{name}`")).suggesting(name, all.names()))
            }
            found => Ok(found.copied()),
        }
    }
}

/// The result of the first search that found anything for the word just taken.
fn only<'d, T, const N: usize>(searches: [Found<'d, T>; N], tokens: &Tokens<'_>) -> Result<Option<&'d T>> {
    match searches.into_iter().find(|found| !found.is_empty()) {
        Some([(first, _), (second, _), ..]) => {
            Err(tokens.error_before(format!("`{}` could be `{first}` or `{second}`", tokens.previous())))
        }
        Some([(_, item)]) => Ok(Some(item)),
        _ => Ok(None),
    }
}

#[derive(Debug)]
pub struct SpaceExNotation {
    pub model: Model,
    pub names: Names,
}

impl SpaceExNotation {
    pub fn predicate_in(&self, text: Span<'_>, warnings: &Warnings, budget: &Budget) -> Result<Predicate> {
        let formula = self.names.condition(self.model.network(), text, warnings, budget)?;
        Ok(Predicate::new(&one_line(text.text()), binder(&self.model, formula)))
    }
}

impl Notation for SpaceExNotation {
    fn predicate(&self, text: &Source) -> Result<Predicate> {
        self.predicate_in(text.whole(), &Warnings::default(), &Budget::default())
    }

    fn quantity(&self, text: &Source) -> Result<Quantity> {
        let term = self
            .names
            .parse(self.model.network(), text.whole(), &Warnings::default(), &Budget::default(), |parser| {
                parser.quantity()
            })?
            .term;
        let term = term.substitute(&|symbol| self.names.fixed.term(symbol));
        Ok(Quantity::new(text.text().trim(), binder(&self.model, term)))
    }
}
