//! What the names in one instance of a component stand for.

use hybrid_core::expr::{Formula, Symbol, Term};
use hybrid_core::model::LabelId;
use rustc_hash::FxHashMap;

use super::xml::Element;
use crate::infix::{Dialect, Number, Parser, Tokens, Value, undeclared};
use crate::source::lexical::Token;
use crate::source::{Budget, Result};

pub struct Scope<'a, 'e> {
    pub numbers: FxHashMap<&'a str, Number>,
    pub labels: FxHashMap<&'a str, LabelId>,
    pub budget: &'e Budget,
}

/// The kind of element, which decides what a prime means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    State,
    Flow,
    Assignment,
}

impl Scope<'_, '_> {
    /// A missing or empty element says nothing, and so is `true`.
    pub fn condition(&self, element: Option<Element<'_>>, place: Place) -> Result<Formula> {
        let Some(element) = element else { return Ok(Formula::TRUE) };
        element.parse(self.budget, |tokens| match tokens.peek() {
            Token::End => Ok(Formula::TRUE),
            _ => Parser::new(tokens, &Reading { scope: self, place }).condition(),
        })
    }

    pub fn quantity(&self, element: Element<'_>) -> Result<Number> {
        element
            .parse(self.budget, |tokens| Parser::new(tokens, &Reading { scope: self, place: Place::State }).quantity())
    }

    pub fn label(&self, name: &str, element: Element<'_>) -> Result<LabelId> {
        self.labels.get(name).copied().ok_or_else(|| {
            element.error(format!("no label `{name}` is declared here")).suggesting(name, self.labels.keys().copied())
        })
    }
}

struct Reading<'s, 'a, 'e> {
    scope: &'s Scope<'a, 'e>,
    place: Place,
}

impl Dialect for Reading<'_, '_, '_> {
    fn named(&self, tokens: &mut Tokens<'_>) -> Result<Value> {
        let opens_condition = matches!(tokens.previous(), "" | "&" | "&&" | "|" | "||" | "(");
        let (start, name) = (tokens.start(), tokens.take());
        let Some(number) = self.scope.numbers.get(name) else {
            return undeclared(tokens, self.scope.numbers.keys().copied());
        };
        let is_assigned = self.place == Place::Assignment && opens_condition && (tokens.is("=") || tokens.is(":="));
        if !tokens.eat("'") && !is_assigned {
            return Ok(Value::Number(number.clone()));
        }
        let symbol = match (self.place, &number.term) {
            (Place::Flow, Term::Symbol(symbol)) => Symbol::Rate(symbol.variable()),
            (Place::Assignment, Term::Symbol(symbol)) => Symbol::Next(symbol.variable()),
            (Place::State, _) => {
                return Err(tokens.error_since(start, "a primed variable stands only in a flow or an assignment"));
            }
            _ => return Err(tokens.error_since(start, format!("`{name}` is mapped to a value, so it cannot change"))),
        };
        Ok(Value::Number(symbol.into()))
    }
}
