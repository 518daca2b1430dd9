//! The macros of `hybrid`. hybrid-lang reads their tokens, and this crate reports its errors and generates code.
//!
//! The facade wraps each macro in a `macro_rules!` that puts `$crate` before the user's tokens.

mod generate;

use hybrid_lang::{automaton, chi, modal};
use proc_macro::TokenStream;

macro_rules! languages {
    ($($name:ident => $expand:expr,)*) => {$(
        #[doc(hidden)]
        #[proc_macro]
        pub fn $name(input: TokenStream) -> TokenStream {
            generate::expand(input.into(), $expand).into()
        }
    )*};
}

languages! {
    automaton => |context, tokens| context.language(&automaton::grammar::AUTOMATON, tokens),
    charon_agent => generate::charon_agent,
    chi => |context, tokens| context.language(&chi::grammar::CHI, tokens),
    ecml => |context, tokens| context.language(&modal::grammar::ECML, tokens),
    hts => |context, tokens| context.language(&modal::grammar::HTS, tokens),
}

#[doc(hidden)]
#[proc_macro]
pub fn question(input: TokenStream) -> TokenStream {
    let expansion = generate::expand(input.into(), generate::question);
    quote::quote!({ #expansion }).into()
}
