//! The grammar of `hts!`.

use proc_macro2::Delimiter::{Brace, Parenthesis};
use syn::Result;

use super::call::{self, part, variables};
use crate::modal::syntax::{Body, Equation, Mode, Nature, Role, Transition, Trigger};
use crate::parse::{Parser, Reference};

const NATURES: &[(&str, Nature)] = &[("cont", Nature::Continuous), ("disc", Nature::Discrete)];

/// `= a || b;` or `{ members }`.
pub fn system(parser: &mut Parser<'_>, body: &mut Body, references: &mut Vec<Reference>) -> Result<()> {
    if parser.eat("=") {
        return operands(parser, body, references).and_then(|()| parser.expect(";"));
    }
    parser.group(Brace, |inside| inside.repeated(|parser| member(parser, body))).map(drop)
}

fn operands(parser: &mut Parser<'_>, body: &mut Body, references: &mut Vec<Reference>) -> Result<()> {
    let each = parser.separated("||", |parser| match parser.peek_group(Parenthesis) {
        Some(_) => parser.group(Parenthesis, |inside| operands(inside, body, references)),
        None => part(parser, None, references).map(|part| body.parts.push(part)),
    });
    each.map(drop)
}

fn member(parser: &mut Parser<'_>, body: &mut Body) -> Result<()> {
    parser.skip_docs()?;
    let mut ahead = *parser;
    ahead.token();
    if ahead.peek("->") {
        body.transitions.push(transition(parser)?);
    } else if ahead.peek("=") || parser.peek("der") {
        body.equations.push(equation(parser)?);
    } else if parser.peek("initial") || parser.peek("mode") {
        let is_initial = parser.eat("initial");
        let name = parser.expect("mode").and_then(|()| parser.name())?;
        let equations = parser.group(Brace, |inside| inside.repeated(equation))?.into();
        body.modes.push(Mode { name, is_initial, equations });
    } else {
        let is_input = parser.eat("input");
        let expected = if is_input { "`cont` or `disc`" } else { "`input`, `cont`, `disc`, `mode` or `from -> to`" };
        let nature = parser.eat_one_of(NATURES).ok_or_else(|| parser.expected(expected))?;
        body.variables.extend(variables(parser, if is_input { Role::Input } else { Role::Output }, nature)?);
    }
    Ok(())
}

/// `der(x) = e;` or `x = e;`.
fn equation(parser: &mut Parser<'_>) -> Result<Equation> {
    parser.skip_docs()?;
    let is_rate = parser.eat("der");
    let variable = if is_rate { parser.group(Parenthesis, Parser::name)? } else { parser.name()? };
    call::equation(parser, variable, is_rate)
}

/// `from -> to when guard after delay;`.
fn transition(parser: &mut Parser<'_>) -> Result<Transition> {
    let source = parser.name()?;
    let target = parser.expect("->").and_then(|()| parser.name())?;
    let guard = parser.after_token("when", Parser::expression)?;
    let delay = parser.after_token("after", Parser::expression)?;
    parser.expect(";")?;
    let span = source.span;
    let assignments = Vec::new();
    let emissions = Vec::new();
    Ok(Transition { span, source, target, trigger: Trigger::Always, guard, delay, assignments, emissions })
}
