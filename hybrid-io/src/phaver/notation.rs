//! Sets and expressions that do not come from the files, such as those on a command line.

use hybrid_core::expr::Formula;
use hybrid_core::model::{Network, VarId};
use hybrid_core::{Model, Predicate, Quantity};
use rustc_hash::FxHashMap;

use super::Result;
use super::expression::{Constants, Expressions, Precedence, Scope};
use super::states::States;
use super::tokens::Tokens;
use crate::binder::binder;
use crate::problem::Notation;
use crate::source::lexical::Token;
use crate::source::{Budget, Source, Warnings};
use crate::term::to_term;

#[derive(Debug)]
pub struct PhaverNotation {
    pub model: Model,
    pub constants: Constants,
}

impl Notation for PhaverNotation {
    fn predicate(&self, text: &Source) -> Result<Predicate> {
        let network = self.model.network();
        let components: Vec<_> = network.components.iter().collect();
        let states = self.read_whole(text, |tokens, scope| {
            let locations = |tokens: &mut Tokens<'_>| read_location(tokens, network);
            States::read(tokens, Scope { locations: Some(&locations), ..scope }, &components)
        })?;
        Ok(Predicate::new(text.text().trim(), binder(&self.model, states.formula)))
    }

    fn quantity(&self, text: &Source) -> Result<Quantity> {
        let form = self.read_whole(text, |tokens, scope| Expressions::new(scope).linear(tokens))?;
        Ok(Quantity::new(text.text().trim(), binder(&self.model, to_term(&form))))
    }
}

impl PhaverNotation {
    fn read_whole<T>(&self, text: &Source, read: impl Fn(&mut Tokens<'_>, Scope<'_>) -> Result<T>) -> Result<T> {
        let network = self.model.network();
        // The built-in `time` comes first, so a variable of that name replaces it.
        let ids = network.variable_ids().filter(|&id| id != VarId::TIME || !self.constants.contains_key("time"));
        let variables: FxHashMap<_, _> = ids.map(|id| (network[id].name.as_str(), id)).collect();
        let budget = Budget::default();
        let warnings = Warnings::default();
        let mut tokens = Tokens::new(text, &budget, &warnings);
        let scope = Scope { precedence: Precedence::AndFirst, ..Scope::new(&self.constants, &variables) };
        let value = read(&mut tokens, scope)?;
        if tokens.peek() == Token::End { Ok(value) } else { Err(tokens.unexpected("an operator")) }
    }
}

/// Reads `location)` or `automaton.location)`.
fn read_location(tokens: &mut Tokens<'_>, network: &Network) -> Result<Formula> {
    let first = tokens.span();
    let owner = (tokens.second() == ".").then(|| tokens.take().text());
    if owner.is_some() {
        tokens.take();
    }
    let name = tokens.word("a location's name")?.text();
    let span = tokens.since(first);
    tokens.expect(")")?;

    let owners = network.component_ids().filter(|&id| owner.is_none_or(|owner| network[id].name == owner));
    let found: Vec<_> = owners.filter_map(|id| Some((id, network[id].location_named(name)?))).collect();
    match found[..] {
        [(component, location)] => Ok(Formula::At(component, location)),
        [] => Err(span.error(format!("the system has no location `{}`", span.text()))),
        [(component, _), ..] => {
            let error = span.error(format!("several automata have a location `{name}`"));
            Err(error.with_help(format!("name one, as in `at({}.{name})`", network[component].name)))
        }
    }
}
