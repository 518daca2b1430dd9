//! The grammars of `hts!` and `ecml!`.
//!
//! The user's tokens come in braces. What other macro calls have exported follows them.

mod call;
mod ecml;
mod hts;
mod resolve;

use proc_macro2::Delimiter::Brace;
use proc_macro2::TokenStream;

use super::syntax::{self, Export, Program};
use super::{check, controller, lower};
use crate::check::Diagnostics;
use crate::parse::{Checked, Dialect, ExportItem, Item, Language, Parser, ReadError, Source};

const DIALECT: Dialect =
    Dialect { keywords: &["after", "do", "emit", "goto", "when"], has_short_rates: false, has_captures: false };

/// `hts!`.
pub const HTS: Language<Program> = Language {
    name: "hts",
    module: "modal",
    read: |tokens, source| read(syntax::Language::Hts, tokens, source),
    preview: |program, request| lower(program, request).ok(),
    controller,
};

/// `ecml!`.
pub const ECML: Language<Program> =
    Language { name: "ecml", read: |tokens, source| read(syntax::Language::Ecml, tokens, source), ..HTS };

/// Parses and checks a macro call.
pub fn read(language: syntax::Language, tokens: TokenStream, source: &Source) -> Result<Checked<Program>, ReadError> {
    let (mut call, imports) = Parser::run(tokens, source, DIALECT, |parser| {
        Ok((parser.group(Brace, |inside| call::call(inside, language))?, parser.repeated(Parser::import::<Export>)?))
    })?;
    let foreign = call.foreign(source);
    if let Some(missing) = foreign.get(imports.len()) {
        return Err(ReadError::Missing(missing.clone()));
    }
    let mut diagnostics = Diagnostics::default();
    let (program, enums) = call.resolve(&foreign.iter().zip(&imports).collect::<Vec<_>>(), &mut diagnostics);
    let shapes = check(&program, &mut diagnostics);
    if !diagnostics.errors.is_empty() {
        return Ok(Checked::new(program, diagnostics, enums, call.enum_items));
    }
    let mut exports = Vec::new();
    for (tree, item) in call.enums.iter().zip(&call.enum_items) {
        exports.push(ExportItem::new(&tree.name, &item.header, &Export::Enum(tree.clone())));
    }
    for (tree, header) in program.definitions.iter().zip(&call.headers) {
        exports.push(ExportItem::new(&tree.name, header, &Export::Definition(tree.clone().into())));
    }
    let signatures = program.definitions.iter().map(|definition| (&definition.name, &definition.parameters));
    let controllers = program.definitions.iter().map(|definition| definition.controller.clone()).collect();
    let items = Item::list(signatures, call.headers, shapes, controllers);
    Ok(Checked { items, exports, ..Checked::new(program, diagnostics, enums, call.enum_items) })
}
