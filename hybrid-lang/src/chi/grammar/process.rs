//! The process terms of `chi!`, from the loosest operator to the tightest.

use proc_macro2::Delimiter::{Brace, Bracket, Parenthesis};
use syn::Result;

use super::definition::Grammar;
use crate::chi::syntax::{Message, Offer, Process, ProcessKind};
use crate::parse::Parser;
use crate::syntax::{Expr, ExprKind, Name};

#[derive(Clone, Copy, PartialEq)]
enum Operator {
    Choice,
    Parallel,
}

fn eat_operator(parser: &mut Parser<'_>) -> Option<Operator> {
    if parser.peek_group(Bracket).is_some_and(|inside| inside.is_empty()) {
        return parser.token().map(|_| Operator::Choice);
    }
    parser.eat("||").then_some(Operator::Parallel)
}

impl Grammar {
    /// All the tokens up to the closing bracket. `[]` and `||` bind equally and group to the right.
    pub fn process(&self, parser: &mut Parser<'_>) -> Result<Process> {
        let mut process = self.sequence(parser)?;
        if let Some(operator) = eat_operator(parser) {
            process = self.chain(parser, process, operator)?;
        }
        if parser.peek("=") {
            return Err(parser.error("an equation is written with `==`"));
        }
        if parser.is_empty() { Ok(process) } else { Err(parser.expected("`;`, `[]` or `||`")) }
    }

    fn chain(&self, parser: &mut Parser<'_>, first: Process, operator: Operator) -> Result<Process> {
        let span = first.span;
        let mut parts = vec![first];
        let last = loop {
            let part = self.sequence(parser)?;
            match eat_operator(parser) {
                Some(next) if next == operator => parts.push(part),
                Some(other) => break parser.nested(|parser| self.chain(parser, part, other))?,
                None => break part,
            }
        };
        parts.push(last);
        let join = if operator == Operator::Choice { ProcessKind::Choice } else { ProcessKind::Parallel };
        Ok(Process { kind: join(parts), span })
    }

    fn sequence(&self, parser: &mut Parser<'_>) -> Result<Process> {
        let mut parts = vec![self.term(parser)?];
        while parser.eat(";") && !parser.is_empty() {
            parts.push(self.term(parser)?);
        }
        Ok(if parts.len() == 1 {
            parts.remove(0)
        } else {
            Process { span: parts[0].span, kind: ProcessKind::Sequence(parts) }
        })
    }

    /// A process in parentheses, or a block.
    pub fn bracketed(&self, parser: &mut Parser<'_>) -> Result<Process> {
        if parser.peek_group(Brace).is_some() {
            return Ok(Process { span: parser.span(), kind: ProcessKind::Block(self.block(parser)?.into()) });
        }
        parser.group(Parenthesis, |inside| self.process(inside))
    }

    fn operand(&self, parser: &mut Parser<'_>) -> Result<Box<Process>> {
        parser.nested(|parser| self.term(parser)).map(Box::new)
    }

    fn term(&self, parser: &mut Parser<'_>) -> Result<Process> {
        parser.skip_docs()?;
        let mut second = *parser;
        second.token();
        let is_block = parser.peek_group(Brace).is_some() && !second.peek(":");
        if is_block || parser.peek_group(Parenthesis).is_some() && self.is_whole_term(*parser, second) {
            return self.bracketed(parser);
        }
        let span = parser.span();
        let kind = if parser.eat("*") {
            ProcessKind::Repeat(self.operand(parser)?)
        } else if parser.peek_group(Bracket).is_some_and(|inside| !inside.is_empty()) {
            ProcessKind::AnyDelay(parser.group(Bracket, |inside| self.process(inside))?.into())
        } else if let Some(kind) = self.atom(parser, second)? {
            kind
        } else {
            self.guarded(parser)?
        };
        Ok(Process { kind, span })
    }

    fn guarded(&self, parser: &mut Parser<'_>) -> Result<ProcessKind> {
        if !parser.starts_expression() {
            return Err(parser.expected("a process"));
        }
        let start = *parser;
        let guard = parser.expression()?;
        let forms: [(_, fn(_, _) -> _); 2] = [("->", ProcessKind::Guard), ("*>", ProcessKind::While)];
        match parser.eat_one_of(&forms) {
            Some(form) => Ok(form(guard, self.operand(parser)?)),
            None if parser.peek("=") => Err(parser.error("an assignment is written with `:=`")),
            None => {
                Err(start.error("a bare predicate is a guard, and needs `->` or `*>`; an equation begins with `eqn`"))
            }
        }
    }

    /// `second` is one token ahead.
    fn atom(&self, parser: &mut Parser<'_>, second: Parser<'_>) -> Result<Option<ProcessKind>> {
        let mut after_arguments = second;
        second.peek_group(Parenthesis).and_then(|_| after_arguments.token());
        Ok(Some(if parser.eat("skip") {
            ProcessKind::Assign(Vec::new(), Vec::new())
        } else if parser.eat("deadlock") {
            ProcessKind::Deadlock
        } else if parser.eat("delay") {
            ProcessKind::Delay(parser.expression_before_bars()?)
        } else if parser.eat("eqn") {
            ProcessKind::Equations(values(parser)?)
        } else if parser.peek_group(Brace).is_some() {
            action_predicate(parser)?
        } else if parser.peek_name().is_none() {
            return Ok(None);
        } else if second.peek(":=") || second.peek(",") {
            assignment(parser)?
        } else if second.peek("?") || second.peek("!") && !second.peek("!=") {
            ProcessKind::Offer(offer(parser)?)
        } else if self.is_whole_term(*parser, after_arguments) {
            let name = parser.name()?;
            let arguments = parser.optional_group(Parenthesis, |inside| inside.list(Parser::expression))?;
            ProcessKind::Call(name, arguments.unwrap_or_default())
        } else {
            return Ok(None);
        }))
    }

    /// Whether a name, a call or a pair of parentheses is a process, and not the beginning of a guard.
    fn is_whole_term(&self, start: Parser<'_>, mut after: Parser<'_>) -> bool {
        if after.is_empty() || after.peek(";") {
            return true;
        }
        match eat_operator(&mut after) {
            Some(Operator::Parallel) => self.starts_with_callable(start) || !is_guard(start),
            operator => operator.is_some(),
        }
    }

    fn starts_with_callable(&self, parser: Parser<'_>) -> bool {
        match parser.peek_group(Parenthesis) {
            Some(inside) => self.starts_with_callable(inside),
            None => parser.peek_name().is_some_and(|name| self.callable.contains(&name)),
        }
    }
}

fn is_guard(mut parser: Parser<'_>) -> bool {
    parser.expression().is_ok() && (parser.peek("->") || parser.peek("*>"))
}

fn values(parser: &mut Parser<'_>) -> Result<Vec<Expr>> {
    parser.separated(",", Parser::expression_before_bars)
}

/// `x, y := a, b`, or `x := any`, which is `{x} : true >> tau`.
fn assignment(parser: &mut Parser<'_>) -> Result<ProcessKind> {
    let targets = parser.separated(",", Parser::path)?;
    parser.expect(":=")?;
    let span = parser.span();
    if !parser.eat("any") {
        return Ok(ProcessKind::Assign(targets, values(parser)?));
    }
    Ok(ProcessKind::Action(targets, Expr { kind: ExprKind::Bool(true), span }, Name { text: "tau".into(), span }))
}

/// `{x, y} : relation >> label`.
fn action_predicate(parser: &mut Parser<'_>) -> Result<ProcessKind> {
    let targets = parser.group(Brace, |inside| inside.list(Parser::path))?;
    parser.expect(":")?;
    let relation = parser.expression()?;
    if !parser.eat(">>") {
        return Err(parser.expected("`>>` and a label, such as `>> tau`"));
    }
    Ok(ProcessKind::Action(targets, relation, parser.name()?))
}

fn offer(parser: &mut Parser<'_>) -> Result<Offer> {
    let channel = parser.name()?;
    let is_send = parser.peek("!");
    let can_wait = parser.eat_one_of(&[("!!", false), ("??", false), ("!", true), ("?", true)]) == Some(true);
    let message = match (is_send, parser.starts_expression()) {
        (true, true) => Message::Send(values(parser)?),
        (true, false) => Message::Send(Vec::new()),
        (false, true) => Message::Receive(parser.separated(",", Parser::path)?),
        (false, false) => Message::Receive(Vec::new()),
    };
    Ok(Offer { channel, message, can_wait })
}
