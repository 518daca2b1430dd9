//! What other macro calls learn of this one: the interface of each definition.

use std::rc::Rc;

use hybrid_lang::charon::{Import, Interface};
use proc_macro2::TokenStream;

use super::definition::Call;
use crate::generate::Context;

/// The macros for the call's own enums and definitions.
pub fn exports(context: &Context, call: &Call, interfaces: &[Rc<Interface>]) -> TokenStream {
    let enums = call.program.enums.iter().zip(&call.enums);
    let enums = enums.map(|(it, item)| (&it.name, &item.header, Import { enums: vec![it.clone()], interface: None }));
    let definitions = call.program.definitions.iter().zip(&call.headers).zip(interfaces);
    let definitions =
        definitions.map(|((it, header), interface)| (&it.name, header, interface.export(&call.program.enums)));
    enums.chain(definitions).map(|(name, header, import)| context.export(name, header, &import)).collect()
}
