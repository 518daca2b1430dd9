//! `charon_agent!`.
//!
//! The facade passes the user's tokens in braces. What other macro calls have exported follows them.

mod definition;
mod generate;
mod linkage;
mod member;

use hybrid_lang::charon::{Import, adopt_enums, check, controller};
use hybrid_lang::check::Diagnostics;
use proc_macro2::Delimiter::Brace;
use proc_macro2::TokenStream;
use quote::quote;
use syn::Result;

use crate::generate::{Context, ControllerItem};
use crate::parse::{Dialect, Header, Parser};

const DIALECT: Dialect = Dialect { keywords: &["do", "when"], has_short_rates: true, has_captures: false };

pub fn expand(context: &Context, tokens: TokenStream) -> Result<TokenStream> {
    let (mut call, imports) = Parser::run(tokens.clone(), &context.source, DIALECT, |parser| {
        Ok((parser.group(Brace, definition::call)?, parser.repeated(Parser::import::<Import>)?))
    })?;
    if let Some(missing) = call.references().nth(imports.len()) {
        return Ok(context.ask("charon_agent", missing, &tokens));
    }
    let options = Header::take_controllers(&mut call.headers, &context.source)?;
    let mut diagnostics = Diagnostics::default();
    let names: Vec<_> = call.references().map(|reference| reference.name.clone()).collect();
    names
        .iter()
        .zip(&imports)
        .for_each(|(name, import)| adopt_enums(&mut call.program, name, import, &mut diagnostics));
    let interfaces = check(&call.program, &imports, &mut diagnostics);
    let warnings = context.report(diagnostics, &call.headers)?;
    generate::outline(&mut call);
    let enums = context.enums(&call.program.enums, &call.enums);
    let (structs, exports) =
        (generate::structs(context, &call, &interfaces), linkage::exports(context, &call, &interfaces));
    let controllers = options.iter().map(|&(position, ref options)| {
        let (header, parameters) = (&call.headers[position], &call.program.definitions[position].parameters);
        ControllerItem { header, options, parameters, position }
    });
    let controllers = context.controllers(&call.program, &(controller, quote!(charon::controller)), controllers)?;
    Ok(quote!(#warnings #enums #structs #controllers #exports))
}

#[cfg(test)]
mod tests {
    use super::*;
    use hybrid_core::ModelError;
    use hybrid_core::expr::RustFunction;
    use hybrid_lang::charon::syntax::Role;
    use hybrid_lang::charon::{Export, Subject, Unit};
    use hybrid_lang::syntax::encode;

    /// The errors in building the agents of a call that passes its checks.
    fn lower(context: &Context, tokens: TokenStream) -> Result<Vec<ModelError>> {
        static FUNCTIONS: [RustFunction; 1] = [RustFunction { name: "drag", file: "", arity: 1, body: |it| it[0] }];
        let call = Parser::run(tokens, &context.source, DIALECT, |parser| parser.group(Brace, definition::call))?;
        let (tree, is_linked) = (encode(&call.program).leak(), call.references().next().is_none());
        let unit = Box::leak(Box::new(Unit { file: "", tree, functions: &FUNCTIONS, imports: &[] }));
        let agents = call.program.definitions.iter().enumerate().filter(|(_, it)| is_linked && it.role == Role::Agent);
        let errors = agents.filter_map(|(definition, it)| {
            Subject { export: Export { unit, definition }, arguments: vec![None; it.parameters.len()] }.model().err()
        });
        Ok(errors.collect())
    }

    #[test]
    fn the_values_of_a_step_are_limited_in_size_and_depth() {
        let context = Context { source: Default::default(), private: TokenStream::new() };
        for (action, within, beyond) in [("x = x * x;", 10, 30), ("x = sin(x);", 240, 260)] {
            let errors = |count| {
                let step =
                    format!("trans from default to idle; trans from idle to idle do {{ {} }}", action.repeat(count));
                let mode = format!("mode M {{ write discrete real x; mode idle = Idle; {step} }}");
                let text = format!("{{ mode Idle {{}} {mode} agent A {{ write discrete real x; mode top = M; }} }}");
                expand(&context, text.parse().unwrap()).unwrap();
                lower(&context, text.parse().unwrap()).unwrap()
            };
            assert!(errors(within).is_empty());
            assert!(errors(beyond)[0].message().contains("more than 2000000 parts"));
        }
    }

    #[test]
    fn the_edges_with_which_agents_watch_each_other_are_counted() {
        let context = Context { source: Default::default(), private: TokenStream::new() };
        let errors = |count| {
            let agents: String = (0..count).map(|it| format!("agent a{it} = A;")).collect();
            let text = format!(
                "{{ mode M {{ readWrite int k; inv {{ k <= 1 }} trans from default to default do {{ k = 0 }} }}
                    agent A {{ readWrite int k; mode top = M; }} agent S {{ private int k = 0; {agents} }} }}"
            );
            lower(&context, text.parse().unwrap()).unwrap()
        };
        assert!(errors(100).is_empty());
        assert!(errors(1100)[0].message().contains("more than 2000000 parts"));
    }

    #[test]
    fn a_start_outside_an_invariant_is_found_through_other_variables_among_many_agents() {
        let context = Context { source: Default::default(), private: TokenStream::new() };
        let errors = |start: u32| {
            let others: String =
                (0..400).map(|it| format!("private int k{it} = 0; agent a{it} = A[k := k{it}];")).collect();
            let text = format!(
                "{{ mode M {{ write int k; inv {{ k <= 1 }} }} agent A {{ write int k; mode top = M; }}
                    agent S {{ {others} private int i, j, k; init {{ i = {start}; k = j; j = i }}
                               agent last = A; }} }}"
            );
            lower(&context, text.parse().unwrap()).unwrap()
        };
        assert!(errors(1).is_empty());
        assert!(errors(2)[0].message().contains("`last` has no initial state"));
    }

    #[test]
    fn no_mutation_of_a_program_panics() {
        let program = "{
            enum Gear { Low, High }
            extern fn drag(real v) -> real;
            mode Ramp(real rate, int n = 2) {
                write analog real x, y; read discrete Gear gear; private analog real t = 0;
                diff slope { d(x) == rate / n; d(t) == 1 } alge { y == drag(x) } inv { t <= 2 && gear != Gear::Low }
            }
            mode Hold { write analog real x, y; diff { d(x) == 0, d(y) == any } }
            mode Cycle {
                write analog real x, y; read discrete Gear gear; private discrete int k; entry init; exit done;
                mode up = Ramp(1); mode held = Hold();
                trans from init to up when (k > 0) do { k = k - 1; x in 0..=k; x = x + 1; }
                trans from init to held when (k <= 0)
                trans lap from up to done when (x >= 1) do { y := 0 }
            }
            mode Top {
                write analog real x, y; read discrete Gear gear;
                mode cycle = Cycle; mode idle = Hold;
                trans from default to cycle.init do { x = 0 }
                trans from cycle.done to idle; trans from cycle to idle; trans from idle to cycle.default
            }
            pub agent Car(real start = 1) {
                readWrite analog real x; private analog real y; read Gear gear; init { x = start; } mode top = Top();
            }
            agent Pair { write analog real a, b; read Gear gear; agent l = Car[x := a]; agent r = Car(start = 2)[x := b]; }
        }";
        crate::mutation::survives(program, |context, tokens| {
            expand(context, tokens.clone())?;
            lower(context, tokens).map(|_| TokenStream::new())
        });
    }
}
