//! Sums and products, folded into linear forms as they are read.

use hybrid_core::Rational;
use hybrid_core::expr::{Formula, LinearForm, Symbol};

use super::{Expressions, Value, number};
use crate::phaver::Result;
use crate::phaver::tokens::Tokens;
use crate::source::lexical::Token;
use crate::source::{self, Cost, Span};

impl<'a> Expressions<'a, '_> {
    pub(super) fn sum(&mut self, tokens: &mut Tokens<'a>) -> Result<Value> {
        let first = tokens.span();
        let value = self.product(tokens)?;
        if !tokens.is("+") && !tokens.is("-") {
            return Ok(value);
        }
        let form = number(value, tokens.since(first))?;
        let mut terms = form.terms().to_vec();
        let mut constant = form.constant().clone();
        // Each sign is left for `signed` to read as part of its summand.
        while tokens.is("+") || tokens.is("-") {
            let start = tokens.span();
            let summand = number(self.product(tokens)?, tokens.since(start))?;
            tokens.spend(Cost::NODE + Cost::steps(16).times(summand.terms().len()))?;
            terms.extend_from_slice(summand.terms());
            constant += summand.constant();
            check_size(&constant, tokens.since(first))?;
        }
        checked(LinearForm::new(terms, constant), tokens.since(first))
    }

    fn product(&mut self, tokens: &mut Tokens<'a>) -> Result<Value> {
        let first = tokens.span();
        let value = self.signed(tokens)?;
        if !tokens.is("*") && !tokens.is("/") {
            return Ok(value);
        }
        let mut form = number(value, tokens.since(first))?;
        let mut scale = Rational::ONE;
        while tokens.is("*") || tokens.is("/") {
            let divides = tokens.take().text() == "/";
            let start = tokens.span();
            let factor = number(self.signed(tokens)?, tokens.since(start))?;
            scale = match (factor.as_constant(), form.as_constant()) {
                (Some(divisor), _) if divides => {
                    scale.checked_div(divisor).ok_or_else(|| tokens.since(start).error("division by zero"))?
                }
                (Some(factor), _) => scale * factor,
                (None, Some(constant)) if !divides => {
                    let scale = scale * constant;
                    form = factor;
                    scale
                }
                (None, _) => {
                    let help = "a variable or parameter can only be multiplied or divided by a constant";
                    return Err(tokens.since(first).error("this expression is not linear").with_help(help));
                }
            };
            check_size(&scale, tokens.since(first))?;
        }
        tokens.spend((Cost::digits(&scale) + Cost::steps(16)).times(form.terms().len()))?;
        checked(form.scaled(&scale), tokens.since(first))
    }

    fn signed(&mut self, tokens: &mut Tokens<'a>) -> Result<Value> {
        if !tokens.is("+") && !tokens.is("-") {
            return self.atom(tokens);
        }
        let sign = tokens.take();
        let form = number(self.nested(tokens, Self::signed)?, tokens.since(sign))?;
        tokens.spend(Cost::steps(16).times(form.terms().len()))?;
        Ok(Value::Number(if sign.text() == "-" { form.negated() } else { form }))
    }

    fn atom(&mut self, tokens: &mut Tokens<'a>) -> Result<Value> {
        match tokens.peek() {
            Token::Number => {
                let span = tokens.take();
                let value = source::number::literal(span.text()).map_err(|cause| span.error(cause))?;
                paid(Value::Number(value.into()), tokens)
            }
            Token::Word => paid(self.named(tokens)?, tokens),
            _ if tokens.eat("(") => {
                let inner = self.nested(tokens, Self::connected)?;
                tokens.expect(")")?;
                Ok(inner)
            }
            _ => Err(tokens.unexpected("an expression")),
        }
    }

    fn named(&mut self, tokens: &mut Tokens<'a>) -> Result<Value> {
        let word = tokens.take();
        let name = word.text();
        if let ("at", Some(read_location)) = (name, self.scope.locations)
            && tokens.eat("(")
        {
            return read_location(tokens).map(Value::Truth);
        }
        match (self.scope.variables.get(name), self.scope.constants.get(name)) {
            (Some(_), Some(_)) => Err(word.error(format!("`{name}` is both a variable and a constant"))),
            (Some(&variable), None) if tokens.eat("'") => match self.scope.primed {
                Some(primed) => Ok(Value::Number(primed(variable).into())),
                None => Err(tokens.since(word).error("a primed variable can stand only in `wait {..}` or `do {..}`")),
            },
            (Some(&variable), None) => Ok(Value::Number(Symbol::Value(variable).into())),
            (None, Some(_)) if tokens.is("'") => Err(word.error(format!("the constant `{name}` cannot be primed"))),
            (None, Some(constant)) => Ok(Value::Number(constant.clone().into())),
            _ if name.eq_ignore_ascii_case("true") => Ok(Value::Truth(Formula::TRUE)),
            _ if name.eq_ignore_ascii_case("false") => Ok(Value::Truth(Formula::FALSE)),
            _ if tokens.is("(") => Err(word.error(format!("the format has no functions such as `{name}`"))),
            _ => {
                let known = self.scope.variables.keys().copied().chain(self.scope.constants.keys().map(String::as_str));
                Err(word.error(format!("no variable or constant `{name}` is declared here")).suggesting(name, known))
            }
        }
    }
}

fn paid(operand: Value, tokens: &Tokens<'_>) -> Result<Value> {
    if let Value::Number(form) = &operand {
        tokens.spend(Cost::NODE + Cost::digits(form.constant()))?;
    }
    Ok(operand)
}

fn checked(form: LinearForm, span: Span<'_>) -> Result<Value> {
    form.terms()
        .iter()
        .map(|(_, factor)| factor)
        .chain([form.constant()])
        .try_for_each(|number| check_size(number, span))?;
    Ok(Value::Number(form))
}

fn check_size(value: &Rational, span: Span<'_>) -> Result<()> {
    source::number::check_size(value).map_err(|cause| span.error(cause))
}
