//! `#[controller(period = 0.5, f32, receives(a, b))]`.

use proc_macro2::Delimiter::{Bracket, Parenthesis};
use syn::Result;

use super::{Dialect, Header, Parser, Source};
use crate::controller::Options;

impl Header {
    /// The options of each definition, if it has the attribute.
    pub(crate) fn take_controllers(headers: &mut [Self], source: &Source) -> Result<Vec<Option<Options>>> {
        headers.iter_mut().map(|header| header.take_controller(source)).collect()
    }

    /// Removes the attribute, which is not one of Rust's.
    pub(crate) fn take_controller(&mut self, source: &Source) -> Result<Option<Options>> {
        let Some(attribute) = self.attributes_named("controller").next().cloned() else { return Ok(None) };
        let position = self.attributes.iter().position(|it| it.to_string() == attribute.to_string());
        position.into_iter().for_each(|position| drop(self.attributes.remove(position)));
        let parse = |parser: &mut Parser<'_>| parser.expect("#").and_then(|()| parser.group(Bracket, options));
        Parser::run(attribute, source, Dialect::default(), parse).map(Some)
    }
}

fn options(parser: &mut Parser<'_>) -> Result<Options> {
    let start = *parser;
    let span = parser.span();
    let mut period = None;
    let mut is_single = false;
    let mut received = Vec::new();
    parser.expect("controller")?;
    parser.optional_group(Parenthesis, |inside| {
        inside.list(|parser| {
            if period.is_none() && parser.eat("period") {
                period = Some(parser.expect("=").and_then(|()| parser.expression())?);
            } else if parser.eat("receives") {
                received.extend(parser.group(Parenthesis, |names| names.list(Parser::name))?);
            } else if parser.eat("f32") {
                is_single = true;
            } else {
                return Err(parser.expected("one `period = ...`, `f32` or `receives(...)`"));
            }
            Ok(())
        })
    })?;
    let period =
        period.ok_or_else(|| start.error("a controller needs a period, as in `#[controller(period = 0.1)]`"))?;
    Ok(Options { span, period, is_single, received })
}
