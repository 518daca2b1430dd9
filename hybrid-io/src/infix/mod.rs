//! The expressions of SpaceEx and HyTech: one grammar, in which each format says what a name stands for.

mod arithmetic;
mod tokens;
mod update;
mod value;

pub use tokens::Tokens;
pub use update::to_update;
pub use value::{Number, Value};

use hybrid_core::expr::{Formula, Function, Relation, Symbol, Term};

use crate::source::lexical::Token;
use crate::source::{Cost, Result};

/// What differs between formats, and between the places of one format.
pub trait Dialect {
    /// Reads an operand that starts with a word.
    fn named(&self, tokens: &mut Tokens<'_>) -> Result<Value>;

    /// Whether `2x` is a product.
    fn multiplies_neighbours(&self) -> bool {
        false
    }

    /// The function that this name calls here, beside those that all formats have.
    fn function(&self, _name: &str) -> Option<Function> {
        None
    }
}

/// The meaning of the word just taken, which names no variable.
pub fn undeclared<'k>(tokens: &Tokens<'_>, known: impl IntoIterator<Item = &'k str>) -> Result<Value> {
    match tokens.previous() {
        name if name.eq_ignore_ascii_case("true") => Ok(Value::Truth(Formula::TRUE)),
        name if name.eq_ignore_ascii_case("false") => Ok(Value::Truth(Formula::FALSE)),
        name if tokens.is("(") => Err(tokens.error_before(format!("the function `{name}` is not supported"))),
        name => Err(tokens.error_before(format!("no variable `{name}` is declared here")).suggesting(name, known)),
    }
}

pub struct Parser<'p, 'a> {
    tokens: &'p mut Tokens<'a>,
    dialect: &'p dyn Dialect,
}

impl<'p, 'a> Parser<'p, 'a> {
    pub fn new(tokens: &'p mut Tokens<'a>, dialect: &'p dyn Dialect) -> Self {
        Self { tokens, dialect }
    }

    pub fn condition(&mut self) -> Result<Formula> {
        let start = self.tokens.start();
        let value = self.disjunction()?;
        self.truth(value, start)
    }

    /// A condition that ends before the next `&` or `|`.
    pub fn conjunct(&mut self) -> Result<Formula> {
        let start = self.tokens.start();
        let value = self.negation()?;
        self.truth(value, start)
    }

    pub fn quantity(&mut self) -> Result<Number> {
        self.number(Self::sum)
    }

    fn disjunction(&mut self) -> Result<Value> {
        self.connected(["|", "||"], Self::conjunction, Formula::any)
    }

    fn conjunction(&mut self) -> Result<Value> {
        self.connected(["&", "&&"], Self::negation, Formula::all)
    }

    fn connected(
        &mut self,
        operators: [&str; 2],
        part: fn(&mut Self) -> Result<Value>,
        connect: fn(Vec<Formula>) -> Formula,
    ) -> Result<Value> {
        let mut parts = Vec::new();
        loop {
            let start = self.tokens.start();
            let value = part(self)?;
            let continues = operators.contains(&self.tokens.text());
            if parts.is_empty() && !continues {
                return Ok(value);
            }
            let part = self.truth(value, start)?;
            self.tokens.spend(Cost::NODE)?;
            parts.push(part);
            if !continues {
                return Ok(Value::Truth(connect(parts)));
            }
            self.tokens.take();
        }
    }

    fn negation(&mut self) -> Result<Value> {
        let start = self.tokens.start();
        if !self.tokens.eat("!") && !self.tokens.eat("~") {
            return self.comparisons();
        }
        let value = self.nested(Self::negation)?;
        Ok(Value::Truth(!self.truth(value, start)?))
    }

    /// A chain such as `0 <= x < 1`, a range such as `x in [0, 1]`, or a sum alone.
    fn comparisons(&mut self) -> Result<Value> {
        let start = self.tokens.start();
        let value = self.sum()?;
        if self.relation().is_none() && !self.tokens.is("in") {
            return Ok(value);
        }
        let mut left = self.as_number(value, start)?.term;
        if self.tokens.eat("in") {
            return self.range(left).map(Value::Truth);
        }
        let mut links = Vec::new();
        while let Some(relation) = self.relation() {
            if self.tokens.is(":=") && !matches!(left, Term::Symbol(Symbol::Next(_))) {
                return Err(self.tokens.error_here("`:=` stands only in an assignment, after one variable"));
            }
            let is_negated = self.tokens.take() == "!=";
            let right = self.quantity()?.term;
            self.tokens.spend(Cost::NODE)?;
            let link = left.compare(relation, right.clone());
            links.push(if is_negated { !link } else { link });
            left = right;
        }
        Ok(Value::Truth(Formula::all(links)))
    }

    fn range(&mut self, inner: Term) -> Result<Formula> {
        self.tokens.expect("[")?;
        let low = self.quantity()?.term;
        self.tokens.expect(",")?;
        let high = self.quantity()?.term;
        self.tokens.expect("]")?;
        self.tokens.spend(Cost::NODE.times(3))?;
        Ok(Formula::all([low.compare(Relation::AtMost, inner.clone()), inner.compare(Relation::AtMost, high)]))
    }

    fn relation(&self) -> Option<Relation> {
        Some(match self.tokens.text() {
            "<" => Relation::Less,
            "<=" => Relation::AtMost,
            "=" | "==" | "!=" | ":=" => Relation::Equal,
            ">=" => Relation::AtLeast,
            ">" => Relation::Greater,
            _ => return None,
        })
    }

    fn nested(&mut self, inner: fn(&mut Self) -> Result<Value>) -> Result<Value> {
        self.tokens.descend()?;
        let value = inner(self);
        self.tokens.ascend();
        value
    }

    fn truth(&self, value: Value, start: usize) -> Result<Formula> {
        match value {
            Value::Truth(formula) => Ok(formula),
            Value::Number(_) if self.tokens.peek() == Token::End => {
                Err(self.tokens.error_since(start, "expected a condition, but this is compared with nothing"))
            }
            Value::Number(_) => Err(self.tokens.unexpected("a comparison")),
        }
    }

    fn number(&mut self, read: impl FnOnce(&mut Self) -> Result<Value>) -> Result<Number> {
        let start = self.tokens.start();
        let value = read(self)?;
        self.as_number(value, start)
    }

    fn as_number(&self, value: Value, start: usize) -> Result<Number> {
        match value {
            Value::Number(number) => Ok(number),
            Value::Truth(_) => Err(self.tokens.error_since(start, "expected a number, found a condition")),
        }
    }
}
