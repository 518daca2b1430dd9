//! The grammar of `charon_agent!`.
//!
//! The user's tokens come in braces. What other macro calls have exported follows them.

mod definition;
mod member;

use proc_macro2::Delimiter::Brace;
use proc_macro2::TokenStream;

use super::syntax::Program;
use super::{Import, adopt_enums, check, controller, lower_alone};
use crate::check::Diagnostics;
use crate::parse::{Checked, Dialect, ExportItem, Header, Item, Language, Parser, ReadError, Source};

const DIALECT: Dialect = Dialect { keywords: &["do", "when"], has_short_rates: true, has_captures: false };

/// `charon_agent!`.
pub const CHARON: Language<Program> = Language {
    name: "charon_agent",
    module: "charon",
    read,
    preview: |program, request| Some(lower_alone(program, request)?.ok()?.network().clone()),
    controller,
};

/// Parses and checks a macro call.
pub fn read(tokens: TokenStream, source: &Source) -> Result<Checked<Program>, ReadError> {
    let (mut call, imports) = Parser::run(tokens, source, DIALECT, |parser| {
        Ok((parser.group(Brace, definition::call)?, parser.repeated(Parser::import::<Import>)?))
    })?;
    if let Some(missing) = call.references().nth(imports.len()) {
        return Err(ReadError::Missing(missing.clone()));
    }
    let controllers = Header::take_controllers(&mut call.headers, source)?;
    let mut diagnostics = Diagnostics::default();
    let names: Vec<_> = call.references().map(|reference| reference.name.clone()).collect();
    let definition::Call { mut program, enums, headers, imported, imported_enums } = call;
    for (name, import) in names.iter().zip(&imports) {
        adopt_enums(&mut program, name, import, &mut diagnostics);
    }
    let interfaces = check(&program, &imports, &mut diagnostics);
    let known = program.enums.clone();
    if !diagnostics.errors.is_empty() {
        return Ok(Checked::new(program, diagnostics, known, enums));
    }
    let mut exports = Vec::new();
    for (tree, item) in known.iter().zip(&enums) {
        exports.push(ExportItem::new(&tree.name, &item.header, &Import { enums: vec![tree.clone()], interface: None }));
    }
    for ((definition, header), interface) in program.definitions.iter().zip(&headers).zip(&interfaces) {
        exports.push(ExportItem::new(&definition.name, header, &interface.export(&known)));
    }
    let named = known[..enums.len()].iter().map(|tree| &tree.name);
    let named: Vec<_> = named.chain(imported_enums.iter().map(|reference| &reference.name)).collect();
    let shapes = interfaces.iter().map(|interface| interface.shape(&|text| named.iter().any(|name| name.text == text)));
    let signatures = program.definitions.iter().map(|definition| (&definition.name, &definition.parameters));
    let items = Item::list(signatures, headers, shapes.collect(), controllers);
    Ok(Checked { items, imports: imported, exports, ..Checked::new(program, diagnostics, known, enums) })
}
