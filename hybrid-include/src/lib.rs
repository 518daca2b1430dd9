//! The procedural half of `include_model!`. It is a crate of its own, so that only its users build the readers for
//! the compiler.
//!
//! This crate is an internal part of `hybrid`. Only what `hybrid` re-exports is stable.

use std::path::PathBuf;

use hybrid_io::export::{Definitions, Export};
use hybrid_io::{Diagnostic, Problem};
use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::quote;
use syn::parse::{ParseStream, Parser};
use syn::{Error, LitStr, Result};

/// Takes `$crate { attributes visibility } Name "model" "config"`, in which the config may be missing.
#[proc_macro]
pub fn include_model(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand.parse(input).unwrap_or_else(Error::into_compile_error).into()
}

fn expand(input: ParseStream<'_>) -> Result<TokenStream> {
    let facade: TokenTree = input.parse()?;
    let header: Group = input.parse()?;
    let name: Ident = input.parse()?;
    let model: LitStr = input.parse()?;
    let config: Option<LitStr> = input.parse()?;
    let root = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let path = |file: &LitStr| root.join(file.value()).to_string_lossy().into_owned();
    let refuse = |fault: Diagnostic| {
        let file = config.iter().find(|config| path(config) == fault.file()).unwrap_or(&model);
        Error::new(file.span(), fault.render().trim_start_matches("error: "))
    };

    let problem = match &config {
        Some(config) => Problem::open_with_config(path(&model), path(config)),
        None => Problem::open(path(&model)),
    };
    let problem = problem.map_err(refuse)?;
    let export = problem.forbidden().iter().fold(Export::new(&problem), Export::forbidden);
    let definitions = export.definitions(&name.to_string()).map_err(|error| Error::new(model.span(), error))?;
    let Definitions { parts, keyword, body, forbidden } = definitions;
    let parts: TokenStream = parts.parse()?;
    let keyword: TokenStream = keyword.parse()?;
    let body: TokenStream = body.parse()?;
    let forbidden = forbidden.map(|text| text.parse::<TokenStream>()).transpose()?.into_iter();
    let header = header.stream();
    let files = [&model].into_iter().chain(&config).map(path);
    Ok(quote! {
        // This makes cargo build again when a file changes.
        #(const _: &[::core::primitive::u8] = ::core::include_bytes!(#files);)*
        // A warning about the file's text could not be mended where it is shown.
        #facade::automaton! { #parts #[allow(deprecated)] #header #keyword #name #body }
        #(
            #[allow(dead_code)]
            impl #name {
                /// The states that the files ask to be unreachable.
                #[must_use]
                pub fn forbidden() -> #facade::Predicate {
                    #facade::predicate!(#forbidden)
                }
            }
        )*
    })
}
