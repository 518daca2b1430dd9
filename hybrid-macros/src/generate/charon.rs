//! The structs of agents and modes, and the static data through which they find each other.

use hybrid_lang::charon::grammar::CHARON;
use hybrid_lang::charon::syntax::{Program, Role, Signature};
use hybrid_lang::parse::Checked;
use hybrid_lang::syntax::Type;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::Result;

use super::Context;

/// CHARON has structs of its own, since a model is linked from several calls and from Rust functions.
pub fn charon_agent(context: &Context, tokens: TokenStream) -> Result<TokenStream> {
    context.call(&CHARON, tokens, |call| structs(context, call))
}

/// Only an agent is an `Automaton`: a mode means nothing without the start values and the modes around it.
fn structs(context: &Context, call: &Checked<Program>) -> TokenStream {
    let program = &call.program;
    let private = &context.private;
    let charon = quote!(#private::language::charon);
    context.structs(call, &unit(context, call), &|model| {
        let name = context.source.ident(&model.name);
        let position = model.position;
        let fields = model.parameters.iter().map(|parameter| context.source.ident(&parameter.name));
        let is_agent = program.definitions[position].role == Role::Agent;
        let automaton = is_agent
            .then(|| context.automaton(model, &quote!(#charon::Refinable::subject(self).model()), &program.enums));
        quote! {
            impl #charon::Exported for #name {
                const EXPORT: #charon::Export = #charon::Export { unit: &__UNIT, definition: #position };
            }
            impl #charon::Refinable for #name {
                fn subject(&self) -> #charon::Subject<'_> {
                    let export = <Self as #charon::Exported>::EXPORT;
                    #charon::Subject { export, arguments: ::std::vec![#(self.#fields.as_ref()),*] }
                }
            }
            #automaton
        }
    })
}

fn unit(context: &Context, call: &Checked<Program>) -> TokenStream {
    let private = &context.private;
    let charon = quote!(#private::language::charon);
    let count = call.program.functions.len();
    let functions = call.program.functions.iter().map(|signature| function(context, signature));
    let imports = call.imports.iter().map(|reference| &reference.path);
    quote! {
        static __FUNCTIONS: [#charon::RustFunction; #count] = [#(#functions),*];
        static __UNIT: #charon::Unit = #charon::Unit {
            file: ::core::file!(),
            tree: __TREE,
            functions: &__FUNCTIONS,
            imports: &[#(<#imports as #charon::Exported>::EXPORT),*],
        };
    }
}

/// The Rust function is first given the declared type, so that a mismatch is reported at the declaration.
fn function(context: &Context, Signature { name, parameters, result }: &Signature) -> TokenStream {
    let private = &context.private;
    let text = &name.text;
    let arity = parameters.len();
    let [numbers, typed] = ["numbers", "typed"].map(|name| Ident::new(name, Span::mixed_site()));
    let rust_type = |ty: &Type| match ty {
        Type::Int => quote!(::core::primitive::i64),
        Type::Bool => quote!(::core::primitive::bool),
        _ => quote!(::core::primitive::f64),
    };
    let arguments = parameters.iter().enumerate().map(|(position, ty)| match ty {
        Type::Int => quote!(#numbers[#position].round() as ::core::primitive::i64),
        Type::Bool => quote!(#numbers[#position] > 0.5),
        _ => quote!(#numbers[#position]),
    });
    let inputs = parameters.iter().map(rust_type);
    let output = rust_type(result);
    let ident = context.source.ident(name);
    let declaration = quote_spanned!(ident.span()=> let #typed: fn(#(#inputs),*) -> #output = #ident;);
    let widen = (*result == Type::Bool).then(|| quote!(as ::core::primitive::u8));
    quote! {
        #private::language::charon::RustFunction {
            name: #text,
            file: ::core::file!(),
            arity: #arity,
            body: |#numbers| {
                #declaration
                #typed(#(#arguments),*) #widen as ::core::primitive::f64
            },
        }
    }
}
