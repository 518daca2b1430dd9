//! Expands a macro call, and lowers what it defines. Any input may be refused, but none may panic.
//!
//! An input is the name of a macro, and then its tokens. A procedural macro cannot be linked, so its module is
//! compiled again here. With `EXPLAIN` set, the cause of a refusal is printed.

#![no_main]

#[path = "../../../hybrid-macros/src/generate/mod.rs"]
mod generate;

mod lowering;
#[path = "../words.rs"]
mod words;

use hybrid_lang::{automaton, chi, modal};
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Some((name, body)) = text.split_once(' ')
        && let Ok(tokens) = body.parse()
        && let Err(cause) = run(name, &tokens)
        && std::env::var_os("EXPLAIN").is_some()
    {
        eprintln!("error: {cause}");
    }
    proc_macro2::extra::invalidate_current_thread_spans();
});

/// The checks of `chi!`, `hts!` and `ecml!` lower each definition themselves.
fn run(name: &str, tokens: &TokenStream) -> Result<(), String> {
    let plain = quote!(hybrid #tokens);
    let braced = quote!(hybrid { #tokens });
    let ask = |form| accepted(generate::expand(quote!(hybrid #form [holds model] #tokens), generate::question));
    match name {
        "automaton" => lowering::automata(accepted(generate::expand(plain, |context, tokens| context.language(&automaton::grammar::AUTOMATON, tokens)))?).map(drop),
        "charon_agent" => lowering::agents(accepted(generate::expand(braced, generate::charon_agent))?),
        "chi" => accepted(generate::expand(plain, |context, tokens| context.language(&chi::grammar::CHI, tokens))).map(drop),
        "ecml" => accepted(generate::expand(braced, |context, tokens| context.language(&modal::grammar::ECML, tokens))).map(drop),
        "hts" => accepted(generate::expand(braced, |context, tokens| context.language(&modal::grammar::HTS, tokens))).map(drop),
        "predicate" => lowering::question(ask(quote!(predicate))?, |it, network| it.predicate().bind(network).err()),
        "property" => lowering::question(ask(quote!(property))?, |it, network| it.property().bind(network).err()),
        "quantity" => lowering::question(ask(quote!(quantity))?, |it, network| it.quantity().bind(network).err()),
        _ => Err("there is no such macro".into()),
    }
}

/// An error is `::core::compile_error! { "cause" }`.
fn accepted(expansion: TokenStream) -> Result<TokenStream, String> {
    match &expansion.clone().into_iter().take(8).collect::<Vec<_>>()[..] {
        [.., name, _, TokenTree::Group(cause)] if name.to_string() == "compile_error" => {
            Err(cause.stream().to_string())
        }
        _ => Ok(expansion),
    }
}
