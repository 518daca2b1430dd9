//! The operators of the one expression grammar, from the loosest to the tightest.
//!
//! An expression ends before any token that cannot continue it, which includes `->`, `*>`, `>>`, `=` and `[]`.

use syn::Result;

use super::Parser;
use crate::syntax::{Comparator, Expr, ExprKind, Factor, Range};

const COMPARATORS: &[(&str, Comparator)] = &[
    ("<=", Comparator::AtMost),
    (">=", Comparator::AtLeast),
    ("==", Comparator::Equal),
    ("!=", Comparator::Unequal),
    ("<", Comparator::Less),
    (">", Comparator::Greater),
];
const FACTORS: &[(&str, Factor)] = &[("*", Factor::Times), ("/", Factor::Over), ("%", Factor::Remainder)];

impl Parser<'_> {
    pub fn expression(&mut self) -> Result<Expr> {
        self.implication(|parser| parser.chain("||", Self::conjunction, ExprKind::Any))
    }

    /// An expression that ends before `||`, for a language in which that is parallel composition.
    pub fn expression_before_bars(&mut self) -> Result<Expr> {
        self.implication(Self::conjunction)
    }

    fn implication(&mut self, operand: fn(&mut Self) -> Result<Expr>) -> Result<Expr> {
        let premise = operand(self)?;
        let span = self.rust_span();
        if !self.eat("=>") {
            return Ok(premise);
        }
        let conclusion = self.nested(|parser| parser.implication(operand))?;
        Ok(Expr { kind: ExprKind::Implies(premise.into(), conclusion.into()), span: self.source.register(span) })
    }

    fn conjunction(&mut self) -> Result<Expr> {
        self.chain("&&", Self::comparison, ExprKind::All)
    }

    fn chain(
        &mut self,
        operator: &str,
        operand: fn(&mut Self) -> Result<Expr>,
        join: fn(Vec<Expr>) -> ExprKind,
    ) -> Result<Expr> {
        let first = operand(self)?;
        let span = self.rust_span();
        let Some(mut parts) = self.after_token(operator, |parser| parser.separated(operator, operand))? else {
            return Ok(first);
        };
        parts.insert(0, first);
        Ok(Expr { kind: join(parts), span: self.source.register(span) })
    }

    fn comparison(&mut self) -> Result<Expr> {
        let first = self.sum()?;
        let span = self.rust_span();
        if self.eat("in") {
            return Ok(Expr {
                kind: ExprKind::In(first.into(), self.range()?.into()),
                span: self.source.register(span),
            });
        }
        let mut rest = Vec::new();
        while let Some(comparator) = if self.peek(">>") { None } else { self.eat_one_of(COMPARATORS) } {
            if let (ExprKind::Rate(path), Comparator::Equal, []) = (&first.kind, comparator, rest.as_slice())
                && self.eat("any")
            {
                return Ok(Expr { kind: ExprKind::FreeRate(path.clone()), span: first.span });
            }
            rest.push((comparator, self.sum()?));
        }
        if rest.is_empty() {
            return Ok(first);
        }
        Ok(Expr { kind: ExprKind::Compare(first.into(), rest), span: self.source.register(span) })
    }

    /// `a..b` or `a..=b`, where either end may be missing.
    pub fn range(&mut self) -> Result<Range> {
        let low = if self.peek("..") { None } else { Some(self.sum()?) };
        let span = self.span();
        let is_closed =
            self.eat_one_of(&[("..=", true), ("..", false)]).ok_or_else(|| self.expected("`..=` or `..`"))?;
        let high = if is_closed || self.starts_expression() { Some(self.sum()?) } else { None };
        Ok(Range { low, high, is_closed, span })
    }

    pub(super) fn sum(&mut self) -> Result<Expr> {
        let mut terms = vec![self.product()?];
        let span = self.rust_span();
        loop {
            match () {
                () if self.eat("+") => terms.push(self.product()?),
                () if self.peek_minus() => terms.push(self.prefixed(Self::product, ExprKind::Negation)?),
                () if terms.len() == 1 => return Ok(terms.remove(0)),
                () => return Ok(Expr { kind: ExprKind::Sum(terms), span: self.source.register(span) }),
            }
        }
    }

    fn product(&mut self) -> Result<Expr> {
        let first = self.unary()?;
        let span = self.rust_span();
        let mut rest = Vec::new();
        let mut height = None;
        while let Some(factor) = if self.peek("*>") { None } else { self.eat_one_of(FACTORS) } {
            let operand = self.unary()?;
            // A product is flat here, but each factor adds a level to the lowered term.
            let below = height.unwrap_or_else(|| lowered_height(&first)).max(lowered_height(&operand));
            self.check_depth(*height.insert(below + 1))?;
            rest.push((factor, operand));
        }
        if self.peek("^") {
            return Err(self.error("there is no `^`; write `pow(base, exponent)`"));
        }
        if rest.is_empty() {
            return Ok(first);
        }
        Ok(Expr { kind: ExprKind::Product(first.into(), rest), span: self.source.register(span) })
    }

    fn unary(&mut self) -> Result<Expr> {
        if self.peek_minus() {
            self.prefixed(Self::unary, ExprKind::Negation)
        } else if self.peek("!") {
            self.prefixed(Self::unary, ExprKind::Not)
        } else {
            self.operand()
        }
    }

    /// The operator that is next, applied to the operand after it.
    fn prefixed(&mut self, operand: fn(&mut Self) -> Result<Expr>, apply: fn(Box<Expr>) -> ExprKind) -> Result<Expr> {
        let span = self.span();
        let _ = self.eat("-") || self.eat("!");
        Ok(Expr { kind: apply(self.nested(operand)?.into()), span })
    }

    pub(super) fn peek_minus(&self) -> bool {
        self.peek("-") && !self.peek("->")
    }
}

fn lowered_height(expr: &Expr) -> usize {
    let own = if let ExprKind::Product(_, rest) = &expr.kind { rest.len() } else { 1 };
    own + expr.children().into_iter().map(lowered_height).max().unwrap_or(0)
}
