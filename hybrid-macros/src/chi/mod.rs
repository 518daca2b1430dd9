//! `chi!`.

#[cfg(test)]
mod agreement;
mod definition;
mod process;

use hybrid_lang::check::Diagnostics;
use hybrid_lang::chi::{check, controller, lower};
use proc_macro2::TokenStream;
use quote::quote;
use syn::Result;

use crate::generate::{Context, Definitions, Lowering};
use crate::parse::Header;

pub fn expand(context: &Context, tokens: TokenStream) -> Result<TokenStream> {
    let definition::Call { program, enums, mut model_headers, mut proc_headers } =
        definition::parse(tokens, &context.source)?;
    let options = Header::take_controllers(&mut model_headers, &context.source)?;
    let mut diagnostics = Diagnostics::default();
    for (_, options) in Header::take_controllers(&mut proc_headers, &context.source)? {
        diagnostics.error(options.place, "a controller is made from a `model`; write one that holds this `proc`");
    }
    let shapes = check(&program, &mut diagnostics);
    let warnings = context.report(diagnostics, model_headers.iter().chain(&proc_headers))?;
    let signatures = program.models.iter().map(|it| (&it.name, &it.parameters[..])).collect();
    let models = Definitions {
        signatures,
        headers: &mut model_headers,
        shapes: &shapes,
        is_model: &|_| true,
        controllers: &options,
    };
    let items = context.items(&program, Lowering { module: quote!(chi), lower, controller }, &program.enums, models)?;
    let enums = context.enums(&program.enums, &enums);
    Ok(quote!(#warnings #enums #items))
}

#[cfg(test)]
mod tests {
    /// The checks of `chi!` lower each model, so this covers lowering too.
    #[test]
    fn no_mutation_of_a_program_panics() {
        let program = "
            enum Kind { Small, Large }
            proc Worker(chan jobs?: (int, Kind), chan done!, var n: int, cont x, pace: real = 1) {
                disc size: int = 0, kind = Kind::Small;
                mode idle = (jobs?size, kind; busy);
                mode busy = (size > 0 *> (delay size / pace; size, n := size - 1, n + 1); done!!; idle);
                idle
            }
            pub model Shop(limit: int = 3) {
                jumping cont x = 0; disc n: int = any; alg z; chan jobs: (int, Kind), done; init n < limit;
                Worker(jobs, done, n, x) || Worker(jobs, done, n, x, n)
                || *(jobs!2, Kind::Large; ([done?] [] x >= 5 -> { clock c; (delay 1 || [{c} : c > old(c) >> reset]) } [] deadlock))
                || eqn der(x) in 0..=z, z == 2 * x
            }";
        crate::mutation::survives(program, super::expand);
    }
}
