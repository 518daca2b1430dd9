//! The operands of the one expression grammar.

use proc_macro2::Delimiter::{self, Brace, Bracket, Parenthesis};
use syn::Result;

use super::Parser;
use crate::syntax::{Domain, Expr, ExprKind, Name, Path, Quantified, Quantifier, Segment};

const MAX_DIGITS: usize = 4_000;

impl Parser<'_> {
    /// Whether an expression can begin with the next token.
    pub fn starts_expression(&self) -> bool {
        self.peek_name().is_some()
            || self.peek_minus()
            || ["!", "true", "false", "if"].into_iter().any(|token| self.peek(token))
            || [Parenthesis, Delimiter::None].into_iter().any(|delimiter| self.peek_group(delimiter).is_some())
            || self.dialect.has_captures && self.peek_group(Brace).is_some()
            || { *self }.literal().is_some()
    }

    pub(super) fn operand(&mut self) -> Result<Expr> {
        // A `$value:expr` of the user's own macro arrives in invisible brackets.
        for delimiter in [Delimiter::None, Parenthesis] {
            if self.peek_group(delimiter).is_some() {
                return self.group(delimiter, Self::expression);
            }
        }
        let start = *self;
        let span = self.span();
        let kind = if let Some(literal) = self.literal() {
            number(&literal).map_err(|why| start.error(why))?
        } else if let Some(value) = self.eat_one_of(&[("true", true), ("false", false)]) {
            ExprKind::Bool(value)
        } else if self.eat("if") {
            self.nested(Self::conditional)?
        } else if self.dialect.has_captures && self.peek_group(Brace).is_some() {
            let tokens = self.group(Brace, |inside| Ok(std::iter::from_fn(|| inside.token()).collect()))?;
            ExprKind::Captured(self.source.capture(tokens))
        } else if self.peek_name().is_some() {
            self.named()?
        } else if self.peek("any") {
            return Err(self.error("`any` is no value; it stands only in `der(x) == any`, `x = any` and `x := any`"));
        } else {
            return Err(self.expected("an expression"));
        };
        Ok(Expr { kind, span })
    }

    fn conditional(&mut self) -> Result<ExprKind> {
        let condition = self.expression()?;
        let then = self.group(Brace, Self::expression)?;
        self.expect("else")?;
        let otherwise = if self.peek("if") { self.operand()? } else { self.group(Brace, Self::expression)? };
        Ok(ExprKind::If(condition.into(), then.into(), otherwise.into()))
    }

    fn named(&mut self) -> Result<ExprKind> {
        let name = self.name()?;
        if self.eat("::") {
            Ok(ExprKind::Variant(name, self.name()?))
        } else if self.peek_group(Parenthesis).is_some() {
            self.group(Parenthesis, |arguments| arguments.call(name))
        } else {
            self.path_from(name).map(ExprKind::Path)
        }
    }

    fn call(&mut self, function: Name) -> Result<ExprKind> {
        let quantifier = match function.text.as_str() {
            "der" => return self.path().map(ExprKind::Rate),
            "d" if self.dialect.has_short_rates => return self.path().map(ExprKind::Rate),
            "at" => return self.path().map(ExprKind::At),
            "old" => return Ok(ExprKind::Old(self.expression()?.into())),
            "forall" => Quantifier::ForAll,
            "exists" => Quantifier::Exists,
            "count" => Quantifier::Count,
            "sum" => Quantifier::Sum,
            _ => return Ok(ExprKind::Call(function, self.list(Self::expression)?)),
        };
        let (index, domain) = self.binder()?;
        self.expect(",")?;
        let body = self.expression()?;
        self.eat(",");
        Ok(ExprKind::Quantified(Box::new(Quantified { quantifier, index, domain, body })))
    }

    /// `i in 0..n`, or `i in family`.
    pub fn binder(&mut self) -> Result<(Name, Domain)> {
        let index = self.name()?;
        self.expect("in")?;
        let mut ahead = *self;
        while !(ahead.peek("..") || ahead.peek(",") || ahead.peek(";") || ahead.is_empty()) {
            if !self.dialect.has_captures && ahead.peek_group(Brace).is_some() {
                break;
            }
            ahead.token();
        }
        Ok((index, if ahead.peek("..") { Domain::Range(self.range()?) } else { Domain::Family(self.path()?) }))
    }

    /// `x`, or `p[i].x`.
    pub fn path(&mut self) -> Result<Path> {
        let first = self.name()?;
        self.path_from(first)
    }

    fn path_from(&mut self, first: Name) -> Result<Path> {
        let mut segments = vec![self.indexed(first)?];
        while !self.peek("..") && self.eat(".") {
            let name = self.name()?;
            if self.peek_group(Parenthesis).is_some() {
                return Err(self.error(format!("there are no methods; write a function as `{name}(x)`")));
            }
            segments.push(self.indexed(name)?);
            self.check_depth(segments.len())?;
        }
        Ok(Path { segments })
    }

    /// The name, with the index that may follow it.
    pub fn indexed(&mut self, name: Name) -> Result<Segment> {
        let has_index = self.peek_group(Bracket).is_some_and(|inside| !inside.is_empty());
        Ok(Segment { name, index: has_index.then(|| self.group(Bracket, Self::expression)).transpose()? })
    }
}

fn number(literal: &str) -> std::result::Result<ExprKind, String> {
    let digits = literal.replace('_', "");
    if digits.len() > MAX_DIGITS {
        return Err(format!("a number can have at most {MAX_DIGITS} digits"));
    }
    let value = digits.parse().map_err(|why| match why {
        hybrid_core::ParseRationalError::Malformed => {
            "expected a decimal number with no suffix, such as 3 or 1e-3".into()
        }
        why => why.to_string(),
    })?;
    Ok(if digits.contains(['.', 'e', 'E']) { ExprKind::Real(value) } else { ExprKind::Int(value) })
}
