//! `hts!` and `ecml!`.
//!
//! The facade passes the user's tokens in braces. What other macro calls have exported follows them.

mod call;
mod ecml;
mod hts;
mod resolve;

use hybrid_lang::check::Diagnostics;
use hybrid_lang::modal::syntax::{Export, Language};
use hybrid_lang::modal::{check, controller, lower};
use proc_macro2::Delimiter::Brace;
use proc_macro2::TokenStream;
use quote::quote;
use syn::Result;

use crate::generate::{Context, Definitions, Lowering};
use crate::parse::{Dialect, Parser};

const DIALECT: Dialect =
    Dialect { keywords: &["after", "do", "emit", "goto", "when"], has_short_rates: false, has_captures: false };

pub fn expand_hts(context: &Context, tokens: TokenStream) -> Result<TokenStream> {
    expand(context, &tokens, Language::Hts, "hts")
}

pub fn expand_ecml(context: &Context, tokens: TokenStream) -> Result<TokenStream> {
    expand(context, &tokens, Language::Ecml, "ecml")
}

fn expand(context: &Context, tokens: &TokenStream, language: Language, name: &str) -> Result<TokenStream> {
    let (mut call, imports) = Parser::run(tokens.clone(), &context.source, DIALECT, |parser| {
        Ok((parser.group(Brace, |inside| call::call(inside, language))?, parser.repeated(Parser::import::<Export>)?))
    })?;
    let foreign = call.foreign(&context.source);
    if let Some(missing) = foreign.get(imports.len()) {
        return Ok(context.ask(name, missing, tokens));
    }
    let mut diagnostics = Diagnostics::default();
    let (program, enums) = call.resolve(&foreign.iter().zip(&imports).collect::<Vec<_>>(), &mut diagnostics);
    let shapes = check(&program, &mut diagnostics);
    let warnings = context.report(diagnostics, &call.headers)?;
    let options = program.definitions.iter().enumerate();
    let definitions = Definitions {
        signatures: program.definitions.iter().map(|it| (&it.name, &it.parameters[..])).collect(),
        headers: &mut call.headers,
        shapes: &shapes,
        is_model: &|_| true,
        controllers: &options.filter_map(|(position, it)| Some((position, it.controller.clone()?))).collect::<Vec<_>>(),
    };
    let items = context.items(&program, Lowering { module: quote!(modal), lower, controller }, &enums, definitions)?;
    let own_enums = call.enums.iter().zip(&call.enum_items);
    let exports = own_enums.map(|(it, item)| context.export(&it.name, &item.header, &Export::Enum(it.clone())));
    let exports = exports.chain(
        program
            .definitions
            .iter()
            .zip(&call.headers)
            .map(|(it, header)| context.export(&it.name, header, &Export::Definition(it.clone().into()))),
    );
    let enums = context.enums(&call.enums, &call.enum_items);
    Ok(quote!(#warnings #enums #items #(#exports)*))
}

/// The checks lower each definition, so these cover lowering and controllers too.
#[cfg(test)]
mod tests {
    #[test]
    fn no_mutation_of_an_hts_program_panics() {
        let program = "{
            enum Gear { Low, High }
            #[controller(period = 0.5, f32)]
            pub system Shift(limit: real = 2) {
                input cont speed in 0..=9; disc gear: Gear; cont wear = 0;
                initial mode low { gear = Gear::Low; der(wear) = speed / 3; }
                mode high { gear = Gear::High; wear = max(speed, 1); }
                low -> high when speed > limit after 1; high -> low when speed <= limit;
            }
            system Car { input disc gear: Gear; cont speed in 0..=1; initial mode on { der(speed) = if gear == Gear::Low { 1 } else { -1 }; } }
            system Both(a: real) = Shift(limit = a) || (Car);
            system Deployed = sampled(Shift, jitter = 0.1, error(speed) = 1) || Car;
        }";
        crate::mutation::survives(program, super::expand_hts);
    }

    #[test]
    fn no_mutation_of_an_ecml_program_panics() {
        let program = "{
            #[controller(period = 1)]
            basic Cell(size: int = 2) {
                input discrete on: bool; input event fill: int in 0..=3, go; output event full; output continuous shown;
                state discrete n = 0; state continuous x = 0;
                out shown = 2 * x;
                initial phase idle { rate x = 0; external on fill when on do n := n + fill goto busy; external when !on; }
                phase busy { rate x = 1; internal when x > size after 1 do x := 0 emit full goto idle; }
            }
            coupled Pair {
                input discrete on: bool; output event done;
                instance a = Cell(1), b = sampled(Cell);
                connect on -> a.on; connect a.full -> b.go, b.full -> done;
            }
        }";
        crate::mutation::survives(program, super::expand_ecml);
    }
}
