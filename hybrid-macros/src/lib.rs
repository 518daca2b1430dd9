//! The macros of `hybrid`: tokens to syntax trees, errors to spans, and code generation.
//!
//! `parse` and `generate` serve every language, and each other module is one language. The facade wraps each
//! macro in a `macro_rules!` that puts `$crate` before the user's tokens.

mod generate;
mod parse;

mod automaton;
mod charon;
mod chi;
mod modal;
mod question;

#[cfg(test)]
mod limits;
#[cfg(test)]
mod mutation;

use proc_macro::TokenStream;

#[doc(hidden)]
#[proc_macro]
pub fn automaton(input: TokenStream) -> TokenStream {
    generate::expand(input.into(), automaton::expand).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn charon_agent(input: TokenStream) -> TokenStream {
    generate::expand(input.into(), charon::expand).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn chi(input: TokenStream) -> TokenStream {
    generate::expand(input.into(), chi::expand).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn ecml(input: TokenStream) -> TokenStream {
    generate::expand(input.into(), modal::expand_ecml).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn hts(input: TokenStream) -> TokenStream {
    generate::expand(input.into(), modal::expand_hts).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn question(input: TokenStream) -> TokenStream {
    let expansion = generate::expand(input.into(), question::expand);
    quote::quote!({ #expansion }).into()
}
