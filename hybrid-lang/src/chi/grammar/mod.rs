//! The grammar of `chi!`.

mod definition;
mod process;

use proc_macro2::TokenStream;

use super::syntax::Program;
use super::{check, controller, lower};
use crate::check::Diagnostics;
use crate::parse::{Checked, Header, Item, Language, ReadError, Source};

/// `chi!`.
pub const CHI: Language<Program> =
    Language { name: "chi", module: "chi", read, preview: |program, request| lower(program, request).ok(), controller };

/// Parses and checks a macro call.
pub fn read(tokens: TokenStream, source: &Source) -> Result<Checked<Program>, ReadError> {
    let definition::Call { program, enums, mut model_headers, mut proc_headers } = definition::parse(tokens, source)?;
    let controllers = Header::take_controllers(&mut model_headers, source)?;
    let mut diagnostics = Diagnostics::default();
    for options in Header::take_controllers(&mut proc_headers, source)?.into_iter().flatten() {
        diagnostics.error(options.span, "a controller is made from a `model`; write one that holds this `proc`");
    }
    let shapes = check(&program, &mut diagnostics);
    let signatures = program.models.iter().map(|model| (&model.name, &model.parameters));
    let items = Item::list(signatures, model_headers, shapes, controllers);
    let known = program.enums.clone();
    Ok(Checked { items, other_headers: proc_headers, ..Checked::new(program, diagnostics, known, enums) })
}
