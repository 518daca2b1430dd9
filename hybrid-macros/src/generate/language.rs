//! All that a call of a language's macro expands to.

use hybrid_lang::parse::{Checked, Language, ReadError};
use hybrid_lang::syntax::Tree;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::Result;

use super::Context;
use super::outline::add_outline;

impl Context {
    /// Expands a call in a language whose module has a `fn lower(&T, Request) -> Lowered<Network>`.
    pub fn language<T: Tree>(&self, language: &Language<T>, tokens: TokenStream) -> Result<TokenStream> {
        self.call(language, tokens, |call| self.models(call, &format_ident!("{}", language.module)))
    }

    /// Expands a call, with the structs that `structs` makes of it.
    pub fn call<T: Tree>(
        &self,
        language: &Language<T>,
        tokens: TokenStream,
        structs: impl FnOnce(&Checked<T>) -> TokenStream,
    ) -> Result<TokenStream> {
        let mut call = match (language.read)(tokens.clone(), &self.source) {
            Ok(call) => call,
            Err(ReadError::Syntax(error)) => return Err(error),
            Err(ReadError::Missing(reference)) => return Ok(self.ask(language.name, &reference, &tokens)),
        };
        let headers = call.items.iter().map(|item| &item.header).chain(&call.other_headers);
        let warnings = self.report(std::mem::take(&mut call.diagnostics), headers)?;
        for item in call.items.iter_mut().filter(|item| item.has_struct) {
            add_outline(item, |request| (language.preview)(&call.program, request));
        }
        let enums = self.enums(&call.enums, &call.enum_items);
        let structs = structs(&call);
        let controllers = self.controllers(language, &call)?;
        let exports = call.exports.iter().map(|export| self.export(export));
        Ok(quote!(#warnings #enums #structs #controllers #(#exports)*))
    }
}
