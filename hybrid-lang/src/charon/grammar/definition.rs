//! The grammar of a whole call: enums, `extern fn`, and the heads of agents and modes.

use std::collections::HashMap;

use proc_macro2::Delimiter::{Brace, Parenthesis};
use syn::Result;

use super::member::member;
use crate::charon::syntax::{Body, Definition, Program, Role, Signature, Source};
use crate::parse::{EnumItem, Header, Parser, Reference};
use crate::syntax::{Name, Parameter, Type};

pub const ROLES: &[(&str, Role)] = &[("agent", Role::Agent), ("mode", Role::Mode)];

/// The tree of a macro call, with the Rust tokens of each enum and definition.
#[derive(Default)]
pub struct Call {
    pub program: Program,
    pub enums: Vec<EnumItem>,
    pub headers: Vec<Header>,
    /// The agents and modes that it takes from other calls.
    pub imported: Vec<Reference>,
    /// The enums that it takes from other calls.
    pub imported_enums: Vec<Reference>,
}

impl Call {
    pub fn references(&self) -> impl Iterator<Item = &Reference> {
        self.imported.iter().chain(&self.imported_enums)
    }

    /// Tells the instances of the call's own definitions from the others. So far each has a reference of its own.
    fn resolve_instances(&mut self, mut references: Vec<Option<Reference>>) {
        let names = self.program.definitions.iter().enumerate().rev();
        let positions: HashMap<_, _> =
            names.map(|(position, definition)| (definition.name.text.clone(), position)).collect();
        for instance in self.program.definitions.iter_mut().flat_map(|it| it.body.instances.iter_mut()) {
            let Source::Imported(position) = instance.source else { continue };
            let Some(reference) = references[position].take() else { continue };
            let text = reference.path.to_string();
            let is_plain = reference.is_plain();
            let own = positions.get(&reference.name.text).copied().filter(|_| is_plain);
            instance.source = own.map_or_else(
                || {
                    let known = self.imported.iter().position(|other| other.path.to_string() == text);
                    self.imported.extend(known.is_none().then_some(reference));
                    Source::Imported(known.unwrap_or(self.imported.len() - 1))
                },
                Source::Own,
            );
        }
    }

    /// A type in lower case is most likely a mistake, on which the checks have better advice than the compiler.
    fn resolve_enums(&mut self, parser: &Parser<'_>) {
        for Definition { parameters, body, .. } in &self.program.definitions {
            for ty in parameters.iter().map(|it| &it.ty).chain(body.variables.iter().map(|it| &it.ty)) {
                let mut known =
                    self.program.enums.iter().map(|it| &it.name).chain(self.imported_enums.iter().map(|it| &it.name));
                if let Type::Enum(name) = ty
                    && name.text.starts_with(char::is_uppercase)
                    && !known.any(|other| other == name)
                {
                    self.imported_enums.push(Reference::plain(name, parser.source));
                }
            }
        }
    }
}

pub fn call(parser: &mut Parser<'_>) -> Result<Call> {
    let mut call = Call::default();
    let mut references = Vec::new();
    while !parser.is_empty() {
        let header = parser.header()?;
        if parser.eat("enum") {
            let (tree, item) = parser.enumeration(header)?;
            call.program.enums.push(tree);
            call.enums.push(item);
        } else if parser.eat("extern") {
            call.program.functions.push(signature(parser)?);
        } else {
            call.program.definitions.push(definition(parser, &mut references)?);
            call.headers.push(header);
        }
    }
    call.resolve_instances(references.into_iter().map(Some).collect());
    call.resolve_enums(parser);
    Ok(call)
}

fn signature(parser: &mut Parser<'_>) -> Result<Signature> {
    parser.expect("fn")?;
    let name = parser.name()?;
    let parameters = parser.group(Parenthesis, |inside| inside.list(|parser| Ok(typed_name(parser)?.1)))?;
    parser.expect("->")?;
    let result = parser.ty()?;
    parser.expect(";").map(|()| Signature { name, parameters, result })
}

fn definition(parser: &mut Parser<'_>, references: &mut Vec<Reference>) -> Result<Definition> {
    let role = parser.eat_one_of(ROLES).ok_or_else(|| parser.expected("`agent`, `mode`, `enum` or `extern fn`"))?;
    let name = parser.name()?;
    let parameters = parser.optional_group(Parenthesis, |inside| inside.list(parameter))?.unwrap_or_default();
    let mut body = Body::default();
    parser.group(Brace, |inside| inside.repeated(|inside| member(inside, role, &mut body, references)))?;
    Ok(Definition { name, role, parameters, body })
}

fn parameter(parser: &mut Parser<'_>) -> Result<Parameter> {
    parser.skip_docs()?;
    let (name, ty) = typed_name(parser)?;
    Ok(Parameter { name, ty, default: parser.after_token("=", Parser::expression)? })
}

/// CHARON's `real rate`, or Rust's `rate: real`.
fn typed_name(parser: &mut Parser<'_>) -> Result<(Name, Type)> {
    let mut ahead = *parser;
    if let Ok(name) = ahead.name()
        && ahead.eat(":")
    {
        *parser = ahead;
        return Ok((name, parser.ty()?));
    }
    let ty = parser.ty()?;
    Ok((parser.name()?, ty))
}
