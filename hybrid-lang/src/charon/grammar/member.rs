//! The grammar of what stands inside an agent or a mode.

use proc_macro2::Delimiter::{Brace, Bracket, Parenthesis};
use syn::Result;

use super::definition::ROLES;
use crate::charon::syntax::{Access, Body, DEFAULT, Instance, Point, Role, Source, Transition, Variable};
use crate::parse::{Parser, Reference};
use crate::syntax::{Expr, Name, Values};

const ACCESSES: &[(&str, Access)] =
    &[("read", Access::Read), ("write", Access::Write), ("readWrite", Access::Write), ("private", Access::Private)];
const OF_MODES: [&str; 6] = ["entry", "exit", "diff", "alge", "inv", "trans"];

pub fn member(parser: &mut Parser<'_>, role: Role, body: &mut Body, references: &mut Vec<Reference>) -> Result<()> {
    parser.skip_docs()?;
    if let Some(word) = OF_MODES.into_iter().find(|word| role == Role::Agent && parser.peek(word)) {
        return Err(parser.error(format!("`{word}` belongs in a mode, not in an agent")));
    }
    if role == Role::Mode && parser.peek("agent") {
        return Err(parser.error("a mode cannot contain an agent"));
    }
    if let Some(access) = parser.eat_one_of(ACCESSES) {
        variables(parser, access, body)?;
    } else if let Some(role) = parser.eat_one_of(ROLES) {
        body.instances.push(instance(parser, role, references)?);
    } else if parser.eat("entry") {
        body.entries.extend(parser.separated(",", Parser::name)?);
    } else if parser.eat("exit") {
        body.exits.extend(parser.separated(",", Parser::name)?);
    } else {
        block_member(parser, role, body)?;
        parser.eat(";");
        return Ok(());
    }
    parser.expect(";")
}

/// A member that needs no semicolon.
fn block_member(parser: &mut Parser<'_>, role: Role, body: &mut Body) -> Result<()> {
    match () {
        () if parser.eat("init") => body.starts.extend(block(parser, assignment)?),
        () if parser.eat("diff") => body.differential.extend(constraints(parser)?),
        () if parser.eat("alge") => body.algebraic.extend(constraints(parser)?),
        () if parser.eat("inv") => body.invariant.extend(constraints(parser)?),
        () if parser.peek("trans") => body.transitions.push(transition(parser)?),
        () if role == Role::Agent => {
            return Err(parser.expected("`read`, `write`, `private`, `init`, `mode` or `agent`"));
        }
        () => {
            let words = "`read`, `write`, `private`, `init`, `entry`, `exit`, `mode`, `diff`, `alge`, `inv` or `trans`";
            return Err(parser.expected(words));
        }
    }
    Ok(())
}

fn variables(parser: &mut Parser<'_>, access: Access, body: &mut Body) -> Result<()> {
    let is_analog = parser.eat_one_of(&[("analog", true), ("discrete", false)]).unwrap_or(false);
    let ty = parser.ty()?;
    for (name, values) in parser.separated(",", |parser| Ok((parser.name()?, parser.values("=")?)))? {
        body.starts.extend(values.map(|values| (name.clone(), values)));
        body.variables.push(Variable { name, access, is_analog, ty: ty.clone() });
    }
    Ok(())
}

/// Items in braces, with semicolons or commas between them and perhaps after the last.
fn block<T>(parser: &mut Parser<'_>, item: fn(&mut Parser<'_>) -> Result<T>) -> Result<Vec<T>> {
    parser.group(Brace, |inside| {
        inside.repeated(|inside| {
            let parsed = item(inside)?;
            if inside.is_empty() || inside.eat(",") { Ok(parsed) } else { inside.expect(";").map(|()| parsed) }
        })
    })
}

/// A name may stand before the braces, as in the paper. It only documents them.
fn constraints(parser: &mut Parser<'_>) -> Result<Vec<Expr>> {
    parser.peek_name().map(|_| parser.token());
    block(parser, |parser| {
        let constraint = parser.expression()?;
        if parser.peek("=") { Err(parser.error("a constraint is written with `==`")) } else { Ok(constraint) }
    })
}

fn assignment(parser: &mut Parser<'_>) -> Result<(Name, Values)> {
    let name = parser.name()?;
    if parser.peek("==") {
        return Err(parser.error("an assignment is written with `=`"));
    }
    let values = parser.values(if parser.peek(":=") { ":=" } else { "=" })?;
    Ok((name, values.ok_or_else(|| parser.expected("`=` or `in`"))?))
}

fn transition(parser: &mut Parser<'_>) -> Result<Transition> {
    let span = parser.span();
    parser.expect("trans")?;
    let mut after_name = *parser;
    if after_name.name().is_ok() && after_name.peek("from") {
        *parser = after_name;
    }
    let source = point(parser, "from")?;
    let target = point(parser, "to")?;
    let guard = parser.after_token("when", Parser::expression)?;
    let actions = parser.after_token("do", |parser| block(parser, assignment))?.unwrap_or_default();
    Ok(Transition { span, source, target, guard, actions })
}

fn point(parser: &mut Parser<'_>, word: &str) -> Result<Point> {
    parser.expect(word)?;
    let first = parser.name()?;
    Ok(Point { first, second: parser.after_token(".", Parser::name)?.filter(|name| name.text != DEFAULT) })
}

fn instance(parser: &mut Parser<'_>, role: Role, references: &mut Vec<Reference>) -> Result<Instance> {
    let name = parser.name()?;
    parser.expect("=")?;
    let reference = parser.reference()?;
    let source = Source::Imported(references.len());
    let definition = reference.name.clone();
    let mut positional = Vec::new();
    let mut named = Vec::new();
    references.push(reference);
    parser.optional_group(Parenthesis, |inside| {
        inside.list(|inside| {
            let mut ahead = *inside;
            match ahead.name().ok().filter(|_| !ahead.peek("==") && !ahead.peek("=>") && ahead.eat("=")) {
                Some(name) => {
                    *inside = ahead;
                    named.push((name, inside.expression()?));
                }
                None if named.is_empty() => positional.push(inside.expression()?),
                None => return Err(inside.error("after a named argument, each argument needs its name")),
            }
            Ok(())
        })
    })?;
    let renaming = parser.optional_group(Bracket, |inside| inside.list(renaming))?.unwrap_or_default().concat();
    Ok(Instance { name, role, definition, source, positional, named, renaming })
}

/// `a, b := x, y`. Another such group may follow it.
fn renaming(parser: &mut Parser<'_>) -> Result<Vec<(Name, Name)>> {
    let inner = parser.separated(",", Parser::name)?;
    let operator = *parser;
    parser.expect(":=")?;
    let mut outer = vec![parser.name()?];
    while outer.len() < inner.len() && parser.eat(",") {
        outer.push(parser.name()?);
    }
    let mut ahead = *parser;
    let mut surplus = 0;
    while ahead.eat(",") && ahead.name().is_ok() {
        surplus += 1;
    }
    let count = outer.len() + if ahead.is_empty() { surplus } else { 0 };
    if count != inner.len() {
        return Err(operator.error(format!("the two sides of this renaming have {} and {count} names", inner.len())));
    }
    Ok(inner.into_iter().zip(outer).collect())
}
