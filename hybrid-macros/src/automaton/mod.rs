//! `automaton!`.

mod parse;

use hybrid_lang::automaton::{check, controller, lower};
use hybrid_lang::check::Diagnostics;
use proc_macro2::TokenStream;
use quote::quote;
use syn::Result;

use crate::generate::{Context, Definitions, Lowering};
use crate::parse::{Header, Parser};

pub fn expand(context: &Context, tokens: TokenStream) -> Result<TokenStream> {
    let parse::Call { program, enums, mut headers } =
        Parser::run(tokens, &context.source, parse::DIALECT, parse::call)?;
    let options = Header::take_controllers(&mut headers, &context.source)?;
    let mut diagnostics = Diagnostics::default();
    let shapes = check(&program, &mut diagnostics);
    let warnings = context.report(diagnostics, &headers)?;
    let definitions = Definitions {
        signatures: program.definitions.iter().map(|it| (&it.name, &it.parameters[..])).collect(),
        headers: &mut headers,
        shapes: &shapes,
        // A definition with shared variables means nothing outside a system.
        is_model: &|position| program.definitions[position].shared().next().is_none(),
        controllers: &options,
    };
    let lowering = Lowering { module: quote!(automaton), lower, controller };
    let items = context.items(&program, lowering, &program.enums, definitions)?;
    let enums = context.enums(&program.enums, &enums);
    Ok(quote!(#warnings #enums #items))
}

#[cfg(test)]
mod tests {
    use super::*;
    use hybrid_lang::runtime::Request;

    #[test]
    fn families_and_loops_count_against_the_size() {
        let source = crate::parse::Source::default();
        for body in [
            "clock x[0..4000000000]; initial loc l {}",
            "clock x[0..600000]; initial loc l {}",
            "clock x[0..2000]; initial loc l { inv forall(i in x, exists(j in x, true)); }",
        ] {
            let tokens = format!("automaton A {{ {body} }}").parse().unwrap();
            let program = Parser::run(tokens, &source, parse::DIALECT, parse::call).unwrap().program;
            let error = lower(&program, Request { file: "", definition: 0, arguments: &[] }).unwrap_err();
            assert_eq!(error.message, "the model is too large: it expands to more than 2000000 parts");
        }
    }

    #[test]
    fn no_mutation_of_a_program_panics() {
        let program = "
            enum Mode { Off, On }
            automaton Cell(id: int, a: real = 1.5) {
                shared disc lock: int; shared cont level[_];
                clock c; cont x in 1..=2; disc mode = Mode::Off; input u in -1..1; alg z; label pass[0..2];
                flow der(x) == any, der(level[id]) in 0..=u; inv z == 2 * x;
                initial loc a {
                    init c <= 1;
                    for j in 0..2 { edge when j != id sync pass[j] do lock := j % 2, x in 0.. where x > old(x) goto b; }
                }
                urgent loc b { urgent edge when !(c > a) => mode == Mode::On do x := if lock > 0 { sin(x) } else { 1 / a } goto a; }
            }
            /// Documented.
            pub(crate) system Pair(n: int = 2) {
                disc lock: int = 0; cont level[i in 0..n] = i; param p in 0..; label pass[0..n];
                instance cell[i in 0..n] = Cell(i, a = p, lock = lock, pass = pass);
                inv count(i in cell, cell[i].x > pow(n, 2)) <= 1;
            }";
        crate::mutation::survives(program, |context, tokens| {
            expand(context, tokens.clone())?;
            let program = Parser::run(tokens, &context.source, parse::DIALECT, parse::call)?.program;
            for (definition, it) in program.definitions.iter().enumerate() {
                let _ = lower(&program, Request { file: "", definition, arguments: &vec![None; it.parameters.len()] });
            }
            Ok(TokenStream::new())
        });
    }
}
