//! Errors to spans, and checked trees to Rust.

mod charon;
mod controller;
mod enumeration;
mod language;
mod linkage;
mod mentions;
mod model;
mod names;
mod outline;
mod question;
mod state;

pub use charon::charon_agent;
pub use question::question;

use hybrid_lang::check::{Diagnostic, Diagnostics};
use hybrid_lang::parse::{Header, Source};
use hybrid_lang::syntax::{Tree, encode};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::{Error, Result};

/// One macro call.
pub struct Context {
    pub source: Source,
    /// The path of the facade's `__private` module, under whatever name the user gave the dependency.
    pub private: TokenStream,
}

/// Expands a macro call whose first token is `$crate`.
pub fn expand(input: TokenStream, language: fn(&Context, TokenStream) -> Result<TokenStream>) -> TokenStream {
    let mut tokens = input.into_iter();
    let facade = tokens.next();
    let context = Context { source: Source::default(), private: quote!(#facade::__private) };
    language(&context, tokens.collect()).unwrap_or_else(Error::into_compile_error)
}

impl Context {
    /// Fails with all the errors, or gives the code that shows the warnings. An `#[allow(deprecated)]` on any of
    /// the definitions silences them.
    pub fn report<'a>(
        &self,
        diagnostics: Diagnostics,
        headers: impl IntoIterator<Item = &'a Header>,
    ) -> Result<TokenStream> {
        let Diagnostics { mut errors, warnings } = diagnostics;
        errors.sort_by_key(|error| error.span.token);
        let mut errors = errors.into_iter().map(|error| Error::new(self.source.rust_span(error.span), error.message));
        if let Some(mut all) = errors.next() {
            all.extend(errors);
            return Err(all);
        }
        let allowed: Vec<_> = headers.into_iter().flat_map(|header| header.attributes_named("allow")).collect();
        // Deprecation is the only warning that a macro can raise on stable Rust.
        let warnings = warnings.into_iter().map(|Diagnostic { span, message }| {
            let mention = quote_spanned!(self.source.rust_span(span)=> WARNING);
            quote! {
                #(#allowed)*
                const _: () = {
                    #[deprecated = #message]
                    const WARNING: () = ();
                    #mention
                };
            }
        });
        Ok(warnings.collect())
    }
}

/// The expression of type `&'static [u8]` that carries a tree into the program.
pub fn tree_literal(tree: &impl Tree) -> Literal {
    Literal::byte_string(&encode(tree))
}

/// An identifier for generated code. It is raw, since a name may be a keyword of Rust.
fn identifier(name: &str) -> Ident {
    Ident::new_raw(name, Span::call_site())
}

/// A `derive` of those traits that the user does not derive.
fn derive_missing(header: &Header, traits: &[&str]) -> TokenStream {
    let missing = traits.iter().filter(|name| !header.derives(name)).map(|name| Ident::new(name, Span::call_site()));
    quote!(#[derive(#(#missing),*)])
}
