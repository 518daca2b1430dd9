//! What the names in one instance of a component stand for.

use hybrid_core::expr::{Formula, Function, Symbol, Term};
use hybrid_core::model::{LabelId, Network};
use rustc_hash::{FxHashMap, FxHashSet};

use super::xml::Element;
use crate::infix::{Dialect, Number, Parser, Tokens, Value, undeclared};
use crate::source::lexical::Token;
use crate::source::{Budget, Cost, Result};

pub struct Scope<'a, 'e> {
    /// The instance's full name and a dot. It is empty for the system.
    pub prefix: String,
    pub numbers: FxHashMap<&'a str, Number>,
    pub labels: FxHashMap<String, LabelId>,
    /// The keys of the instance's maps that name no parameter.
    pub surplus: FxHashSet<&'a str>,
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
            _ => Parser::new(tokens, &Reading { scope: self, place, element }).condition(),
        })
    }

    pub fn quantity(&self, element: Element<'_>) -> Result<Number> {
        element.parse(self.budget, |tokens| {
            Parser::new(tokens, &Reading { scope: self, place: Place::State, element }).quantity()
        })
    }

    /// The label that is the element's text. One that is not declared becomes local to the instance.
    pub fn label(&mut self, element: Element<'_>, network: &mut Network) -> Result<LabelId> {
        let text = element.text()?;
        let name = text.trim();
        if let Some(&label) = self.labels.get(name) {
            return Ok(label);
        }
        let missing = format!("no label `{name}` is declared here");
        if self.surplus.contains(name) {
            let help = format!("a `<bind>` maps `{name}`, so declare it, or remove that `<map>`");
            return Err(element.error(missing).with_help(help));
        }
        if name.is_empty() || self.numbers.contains_key(name) {
            return Err(element.error(missing));
        }
        element.warn(&format!("{missing}, so it is local to each instance of this component"));
        self.budget.spend(Cost::declaration(name) + Cost::bytes(self.prefix.len()), |cause| element.error(cause))?;
        Ok(self.add_label(name, network))
    }

    pub fn add_label(&mut self, name: &str, network: &mut Network) -> LabelId {
        let label = network.add_label(format!("{}{name}", self.prefix));
        self.labels.insert(name.into(), label);
        label
    }
}

/// `log` is the natural logarithm in C, MATLAB and Python, from which models come.
pub fn logarithm(name: &str, warn: impl FnOnce(&str)) -> Option<Function> {
    (name == "log").then(|| {
        warn("`log` is read as the natural logarithm; write `ln` to say so");
        Function::Ln
    })
}

struct Reading<'s, 'a, 'e> {
    scope: &'s Scope<'a, 'e>,
    place: Place,
    element: Element<'s>,
}

impl Dialect for Reading<'_, '_, '_> {
    fn named(&self, tokens: &mut Tokens<'_>) -> Result<Value> {
        let opens_condition = matches!(tokens.previous(), "" | "&" | "&&" | "|" | "||" | "(");
        let start = tokens.start();
        let name = tokens.take();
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

    fn function(&self, name: &str) -> Option<Function> {
        logarithm(name, |cause| self.element.warn(cause))
    }
}
