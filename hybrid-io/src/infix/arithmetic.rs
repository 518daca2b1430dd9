//! Sums, products, powers and calls.

use hybrid_core::Rational;
use hybrid_core::expr::Function;

use super::{Number, Parser, Value};
use crate::source::lexical::Token;
use crate::source::{Cost, Result, number};

impl Parser<'_, '_> {
    pub(super) fn sum(&mut self) -> Result<Value> {
        let start = self.tokens.start();
        let value = self.product()?;
        if !self.is_at_sign() {
            return Ok(value);
        }
        let mut summands = vec![self.as_number(value, start)?];
        while self.is_at_sign() {
            let subtracts = self.tokens.take() == "-";
            let summand = self.number(Self::product)?;
            self.tokens.spend(Cost::REFERENCE.times(2))?;
            summands.push(if subtracts { summand.negated() } else { summand });
        }
        self.checked(Number::sum(summands), start).map(Value::Number)
    }

    fn product(&mut self) -> Result<Value> {
        let start = self.tokens.start();
        let mut value = self.signed()?;
        loop {
            let is_implied = self.dialect.multiplies_neighbours() && self.tokens.touches_number();
            if !is_implied && !self.tokens.is("*") && !self.tokens.is("/") {
                return Ok(value);
            }
            let left = self.as_number(value, start)?;
            let divides = !is_implied && self.tokens.take() == "/";
            let right = self.number(Self::signed)?;
            value = Value::Number(self.checked(if divides { left.over(right) } else { left.times(right) }, start)?);
        }
    }

    fn signed(&mut self) -> Result<Value> {
        if !self.is_at_sign() {
            return self.power();
        }
        let negates = self.tokens.take() == "-";
        let inner = self.number(|parser| parser.nested(Self::signed))?;
        Ok(Value::Number(if negates { inner.negated() } else { inner }))
    }

    fn power(&mut self) -> Result<Value> {
        let start = self.tokens.start();
        let value = self.atom()?;
        if !self.tokens.is("^") {
            return Ok(value);
        }
        let base = self.as_number(value, start)?;
        self.tokens.take();
        let negates = self.is_at_sign() && self.tokens.take() == "-";
        let exponent = self.number(Self::atom)?;
        if self.tokens.is("^") {
            return Err(self.tokens.error_here("tools disagree on how `a^b^c` groups").with_help("add parentheses"));
        }
        let exponent = if negates { exponent.negated() } else { exponent };
        self.checked(Number::call(Function::Pow, vec![base, exponent]), start).map(Value::Number)
    }

    fn atom(&mut self) -> Result<Value> {
        match self.tokens.peek() {
            Token::Number => self.literal().and_then(|value| self.paid(Value::Number(value.into()))),
            Token::Word => match self.called_function() {
                Some(function) => self.call(function),
                None => self.dialect.named(self.tokens).and_then(|value| self.paid(value)),
            },
            _ if self.tokens.eat("(") => {
                let inner = self.nested(Self::disjunction)?;
                self.tokens.expect(")")?;
                Ok(inner)
            }
            _ => Err(self.tokens.unexpected("an expression")),
        }
    }

    fn called_function(&self) -> Option<Function> {
        let name = self.tokens.text();
        if self.tokens.second() == "(" { function(name).or_else(|| self.dialect.function(name)) } else { None }
    }

    /// A name may stand for a large term, which later steps write out.
    fn paid(&self, operand: Value) -> Result<Value> {
        if let Value::Number(number) = &operand {
            self.tokens.spend(Cost::NODE.times(number.size) + number.digits())?;
        }
        Ok(operand)
    }

    fn call(&mut self, function: Function) -> Result<Value> {
        let start = self.tokens.start();
        self.tokens.take();
        let mut arguments = Vec::new();
        for opening in ["(", ","].into_iter().take(function.arity()) {
            self.tokens.expect(opening)?;
            arguments.push(self.number(|parser| parser.nested(Self::sum))?);
        }
        self.tokens.expect(")")?;
        self.checked(Number::call(function, arguments), start).map(Value::Number)
    }

    fn literal(&mut self) -> Result<Rational> {
        let start = self.tokens.start();
        let text = self.tokens.take();
        number::literal(text).map_err(|cause| self.tokens.error_since(start, cause))
    }

    fn is_at_sign(&self) -> bool {
        self.tokens.is("+") || self.tokens.is("-")
    }

    fn checked(&self, number: std::result::Result<Number, String>, start: usize) -> Result<Number> {
        let number = number.map_err(|cause| self.tokens.error_since(start, cause))?;
        self.tokens.spend(Cost::NODE + number.digits()).map(|()| number)
    }
}

fn function(name: &str) -> Option<Function> {
    use Function::*;
    [Sin, Cos, Tan, Exp, Ln, Sqrt, Abs, Min, Max, Pow].into_iter().find(|function| function.name() == name)
}
