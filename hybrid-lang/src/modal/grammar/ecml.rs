//! The grammar of `ecml!`.

use proc_macro2::Delimiter::{Brace, Parenthesis};
use syn::Result;

use super::call::{self, part, variables};
use crate::modal::syntax::{Body, Connection, Equation, Mode, Nature, Port, Role, Transition, Trigger};
use crate::parse::{Parser, Reference};
use crate::syntax::{Name, Named};

const ROLES: &[(&str, Role)] = &[("input", Role::Input), ("output", Role::Output), ("state", Role::State)];
const NATURES: &[(&str, Nature)] =
    &[("continuous", Nature::Continuous), ("discrete", Nature::Discrete), ("event", Nature::Event)];

/// `{ members }`.
pub fn model(
    parser: &mut Parser<'_>,
    is_coupled: bool,
    body: &mut Body,
    references: &mut Vec<Reference>,
) -> Result<()> {
    let member = |parser: &mut Parser<'_>| {
        parser.skip_docs()?;
        if let Some(role) = parser.eat_one_of(ROLES) {
            let nature =
                parser.eat_one_of(NATURES).ok_or_else(|| parser.expected("`continuous`, `discrete` or `event`"))?;
            variables(parser, role, nature).map(|variables| body.variables.extend(variables))
        } else if is_coupled {
            coupled_member(parser, body, references)
        } else if let Some(equation) = equation(parser)? {
            body.equations.push(equation);
            Ok(())
        } else {
            phase(parser, body)
        }
    };
    parser.group(Brace, |inside| inside.repeated(member)).map(drop)
}

fn coupled_member(parser: &mut Parser<'_>, body: &mut Body, references: &mut Vec<Reference>) -> Result<()> {
    if parser.eat("instance") {
        body.parts.extend(parser.separated(",", |parser| {
            let name = parser.name()?;
            parser.expect("=").and_then(|()| part(parser, Some(name), references))
        })?);
    } else if parser.eat("connect") {
        body.connections.extend(parser.separated(",", |parser| {
            Ok(Connection { from: port(parser)?, to: parser.expect("->").and_then(|()| port(parser))? })
        })?);
    } else {
        return Err(parser.expected("`input`, `output`, `instance` or `connect`"));
    }
    parser.expect(";")
}

fn port(parser: &mut Parser<'_>) -> Result<Port> {
    let first = parser.name()?;
    Ok(match parser.after_token(".", Parser::name)? {
        Some(name) => Port { part: Some(first), name },
        None => Port { part: None, name: first },
    })
}

/// `rate x = e;` or `out y = e;`, if one is next.
fn equation(parser: &mut Parser<'_>) -> Result<Option<Equation>> {
    let is_rate = parser.eat_one_of(&[("rate", true), ("out", false)]);
    is_rate.map(|is_rate| parser.name().and_then(|variable| call::equation(parser, variable, is_rate))).transpose()
}

fn phase(parser: &mut Parser<'_>, body: &mut Body) -> Result<()> {
    let is_initial = parser.eat("initial");
    if !parser.eat("phase") {
        return Err(parser.expected(if is_initial {
            "`phase`"
        } else {
            "`input`, `output`, `state`, `rate`, `out` or `phase`"
        }));
    }
    let name = parser.name()?;
    let mut equations = Named::default();
    parser.group(Brace, |inside| {
        inside.repeated(|parser| {
            parser.skip_docs()?;
            match equation(parser)? {
                Some(equation) => equations.push(equation),
                None => body.transitions.push(transition(parser, &name)?),
            }
            Ok(())
        })
    })?;
    body.modes.push(Mode { name, is_initial, equations });
    Ok(())
}

/// `external on event when guard do x := e emit port(e) goto target;`, or `internal when guard after delay ..`.
fn transition(parser: &mut Parser<'_>, source: &Name) -> Result<Transition> {
    let span = parser.span();
    let trigger = match parser.eat_one_of(&[("external", true), ("internal", false)]) {
        Some(true) => parser.after_token("on", Parser::name)?.map_or(Trigger::Arrival, Trigger::Event),
        Some(false) => Trigger::Always,
        None => return Err(parser.expected("`rate`, `out`, `external` or `internal`")),
    };
    let guard = parser.after_token("when", Parser::expression)?;
    let delay = parser.after_token("after", Parser::expression)?;
    let assignment =
        |parser: &mut Parser<'_>| Ok((parser.name()?, parser.expect(":=").and_then(|()| parser.expression())?));
    let assignments = parser.after_token("do", |parser| parser.separated(",", assignment))?.unwrap_or_default();
    let emission =
        |parser: &mut Parser<'_>| Ok((parser.name()?, parser.optional_group(Parenthesis, Parser::expression)?));
    let emissions = parser.after_token("emit", |parser| parser.separated(",", emission))?.unwrap_or_default();
    if ["when", "after", "do"].into_iter().any(|word| parser.peek(word)) {
        return Err(
            parser.error("the parts of a transition go in the order `on`, `when`, `after`, `do`, `emit`, `goto`")
        );
    }
    let target = parser.after_token("goto", Parser::name)?.unwrap_or_else(|| source.clone());
    parser.expect(";")?;
    Ok(Transition { span, source: source.clone(), target, trigger, guard, delay, assignments, emissions })
}
