//! The grammar that `hts!` and `ecml!` share: a call, the head of a definition, variables and parts.

use hybrid_core::model::Kind;
use proc_macro2::Delimiter::Parenthesis;
use syn::{Error, Result};

use super::{ecml, hts};
use crate::modal::syntax::{Body, Definition, Equation, Language, Nature, Part, Role, Sampling, Variable};
use crate::parse::{EnumItem, Header, Parser, Reference};
use crate::syntax::{Enum, Expr, Name};

/// The definitions of a macro call, whose parts have not been found yet.
#[derive(Default)]
pub struct Call {
    pub definitions: Vec<Definition>,
    pub headers: Vec<Header>,
    /// For each definition, what each of its parts refers to.
    pub references: Vec<Vec<Reference>>,
    pub enums: Vec<Enum>,
    pub enum_items: Vec<EnumItem>,
}

pub fn call(parser: &mut Parser<'_>, language: Language) -> Result<Call> {
    let mut call = Call::default();
    while !parser.is_empty() {
        let mut header = parser.header()?;
        if parser.eat("enum") {
            let (tree, item) = parser.enumeration(header)?;
            call.enums.push(tree);
            call.enum_items.push(item);
            continue;
        }
        let is_coupled = match language {
            Language::Hts => parser.eat("system").then_some(false).ok_or("`system` or `enum`"),
            Language::Ecml => {
                parser.eat_one_of(&[("basic", false), ("coupled", true)]).ok_or("`basic`, `coupled` or `enum`")
            }
        };
        let is_coupled = is_coupled.map_err(|expected| parser.expected(expected))?;
        let file = parser.rust_span().file();
        let name = parser.name()?;
        let parameters = parser.parameters()?;
        let mut body = Body::default();
        let mut references = Vec::new();
        match language {
            Language::Hts => hts::system(parser, &mut body, &mut references)?,
            Language::Ecml => ecml::model(parser, is_coupled, &mut body, &mut references)?,
        }
        let controller = header.take_controller(parser.source)?;
        let is_composite = is_coupled || !body.parts.is_empty();
        call.definitions.push(Definition {
            language,
            name,
            file,
            enums: Vec::new(),
            controller,
            parameters,
            is_composite,
            body,
        });
        call.headers.push(header);
        call.references.push(references);
    }
    Ok(call)
}

/// `a: int = 1, b in 0..=2;`.
pub fn variables(parser: &mut Parser<'_>, role: Role, nature: Nature) -> Result<Vec<Variable>> {
    let variables = parser.separated(",", |parser| {
        if nature == Nature::Event {
            let name = parser.name()?;
            let ty = parser.after_token(":", Parser::ty)?;
            return Ok(Variable { name, role, nature, ty, values: parser.values("=")? });
        }
        let it = parser.variable(if nature == Nature::Discrete { Kind::Discrete } else { Kind::Continuous })?;
        match it.indices {
            Some(indices) => {
                Err(Error::new(parser.source.rust_span(indices.range.span), "this language has no families"))
            }
            None => Ok(Variable { name: it.name, role, nature, ty: Some(it.ty), values: it.values }),
        }
    })?;
    parser.expect(";").map(|()| variables)
}

/// `= value;` after the left side of an equation.
pub fn equation(parser: &mut Parser<'_>, variable: Name, is_rate: bool) -> Result<Equation> {
    if parser.peek("==") {
        return Err(parser.error("an equation is written with `=` here"));
    }
    let value = parser.expect("=").and_then(|()| parser.expression())?;
    parser.expect(";").map(|()| Equation { variable, is_rate, value })
}

/// `Definition(arguments)` or `sampled(Definition, options)`.
pub fn part(parser: &mut Parser<'_>, name: Option<Name>, references: &mut Vec<Reference>) -> Result<Part> {
    let (reference, arguments, sampling) = if parser.eat("sampled") {
        parser.group(Parenthesis, |inside| Ok((inside.reference()?, Vec::new(), Some(sampling(inside)?))))?
    } else {
        (
            parser.reference()?,
            parser.optional_group(Parenthesis, |inside| inside.list(argument))?.unwrap_or_default(),
            None,
        )
    };
    let name = name.unwrap_or_else(|| reference.name.clone());
    let part =
        Part { name, reference: reference.name.clone(), definition: None, is_imported: false, arguments, sampling };
    references.push(reference);
    Ok(part)
}

fn argument(parser: &mut Parser<'_>) -> Result<(Option<Name>, Expr)> {
    let mut ahead = *parser;
    let name = ahead.name().ok().filter(|_| !ahead.peek("==") && !ahead.peek("=>") && ahead.eat("="));
    Ok((name.inspect(|_| *parser = ahead), parser.expression()?))
}

fn sampling(parser: &mut Parser<'_>) -> Result<Sampling> {
    if parser.peek_group(Parenthesis).is_some() {
        return Err(parser.error("a controller is built with the defaults of its parameters, so it takes no arguments"));
    }
    let mut sampling = Sampling::default();
    while parser.eat(",") && !parser.is_empty() {
        let value = |parser: &mut Parser<'_>| parser.expect("=").and_then(|()| parser.expression());
        if sampling.jitter.is_none() && parser.eat("jitter") {
            sampling.jitter = Some(value(parser)?);
        } else if parser.eat("error") {
            sampling.errors.push((parser.group(Parenthesis, Parser::name)?, value(parser)?));
        } else {
            return Err(parser.expected("one `jitter = ...`, or `error(input) = ...`"));
        }
    }
    Ok(sampling)
}
