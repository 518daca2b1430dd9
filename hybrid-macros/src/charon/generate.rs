//! The structs of agents and modes, and the static data through which they find each other.

use std::rc::Rc;

use hybrid_core::expr::RustFunction;
use hybrid_lang::charon::syntax::{Role, Signature};
use hybrid_lang::charon::{Export, Interface, Subject, Unit};
use hybrid_lang::runtime::Request;
use hybrid_lang::syntax::{Type, encode};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

use super::definition::Call;
use crate::generate::{Context, ModelItem};

/// Only an agent is an `Automaton`: a mode means nothing without the start values and the modes around it.
pub fn structs(context: &Context, call: &Call, interfaces: &[Rc<Interface>]) -> TokenStream {
    let (program, private) = (&call.program, &context.private);
    let charon = quote!(#private::language::charon);
    let named_enums = program.enums[..call.enums.len()].iter().map(|it| &it.name);
    let named_enums: Vec<_> = named_enums.chain(call.imported_enums.iter().map(|it| &it.name)).collect();
    let shapes: Vec<_> =
        interfaces.iter().map(|it| it.shape(&|name| named_enums.iter().any(|it| it.text == name))).collect();
    let models = program.definitions.iter().enumerate().map(|(position, definition)| ModelItem {
        header: &call.headers[position],
        name: &definition.name,
        parameters: &definition.parameters,
        shape: &shapes[position],
        position,
    });
    context.structs(program, &models.collect::<Vec<_>>(), &unit(context, call), &|model| {
        let (name, position) = (context.source.ident(model.name), model.position);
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

/// An agent that takes definitions from other calls has no outline, since only their interfaces are known here.
pub fn outline(call: &mut Call) {
    let (is_whole, program) = (call.imported.is_empty(), &call.program);
    // The outline shows a function's name, and never calls it.
    let stand_in = |it: &Signature| RustFunction {
        name: it.name.text.clone().leak(),
        file: "",
        arity: it.parameters.len(),
        body: |_| f64::NAN,
    };
    let lower = |Request { definition, arguments, .. }: Request<'_>| {
        let functions = program.functions.iter().map(stand_in).collect::<Vec<_>>().leak();
        let unit = Box::leak(Box::new(Unit { file: "", tree: encode(program).leak(), functions, imports: &[] }));
        let model = Subject { export: Export { unit, definition }, arguments: arguments.to_vec() }.model();
        model.ok().map(|model| model.network().clone())
    };
    for (position, (it, header)) in program.definitions.iter().zip(&mut call.headers).enumerate() {
        if is_whole && it.role == Role::Agent {
            header.outline(position, &it.parameters, lower);
        }
    }
}

fn unit(context: &Context, call: &Call) -> TokenStream {
    let private = &context.private;
    let (charon, count) = (quote!(#private::language::charon), call.program.functions.len());
    let functions = call.program.functions.iter().map(|signature| function(context, signature));
    let imports = call.imported.iter().map(|reference| &reference.path);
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
    let (private, text, arity) = (&context.private, &name.text, parameters.len());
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
    let (inputs, output, ident) = (parameters.iter().map(rust_type), rust_type(result), context.source.ident(name));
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
