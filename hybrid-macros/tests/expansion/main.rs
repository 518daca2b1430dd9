//! Tests of whole expansions. A procedural macro cannot be linked, so its module is compiled again here.

#[path = "../../src/generate/mod.rs"]
mod generate;
mod limits;
mod mutation;

use generate::{Context, charon_agent, question};
use hybrid_lang::{automaton, chi, modal};
use proc_macro2::TokenStream;

type Macro = fn(&Context, TokenStream) -> syn::Result<TokenStream>;

const AUTOMATON: Macro = |context, tokens| context.language(&automaton::grammar::AUTOMATON, tokens);
const CHARON: Macro = charon_agent;
const CHI: Macro = |context, tokens| context.language(&chi::grammar::CHI, tokens);
const ECML: Macro = |context, tokens| context.language(&modal::grammar::ECML, tokens);
const HTS: Macro = |context, tokens| context.language(&modal::grammar::HTS, tokens);
const QUESTION: Macro = question;
