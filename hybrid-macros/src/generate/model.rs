//! The struct of a model, with its setters and its `Automaton` implementation.

use hybrid_lang::parse::{Checked, Header, Item};
use hybrid_lang::syntax::{Enum, Parameter, Tree, Type};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::{Context, derive_missing, tree_literal};

impl Context {
    /// The structs of a macro call, which the `lower` of this module of hybrid-lang turns into models. Without `std`
    /// nothing is left of them.
    pub fn models(&self, call: &Checked<impl Tree>, module: &Ident) -> TokenStream {
        let private = &self.private;
        self.structs(call, &quote!(), &|model| {
            let Item { parameters, position, .. } = model;
            let fields = parameters.iter().map(|parameter| self.source.ident(&parameter.name));
            let body = quote! {
                #private::runtime::Request {
                    file: ::core::file!(),
                    definition: #position,
                    arguments: &[#(self.#fields.as_ref()),*],
                }
                .lower(__TREE, #private::language::#module::lower)
            };
            self.automaton(model, &body, &call.enums)
        })
    }

    /// The structs of a macro call with their setters, and with what `implement` adds to each. That can use
    /// `__TREE` and the `shared` items.
    pub fn structs(
        &self,
        call: &Checked<impl Tree>,
        shared: &TokenStream,
        implement: &dyn Fn(&Item) -> TokenStream,
    ) -> TokenStream {
        let private = &self.private;
        let tree = tree_literal(&call.program);
        let models = || call.items.iter().filter(|item| item.has_struct);
        let structs = models().map(|model| self.model_struct(model));
        let implementations = models().map(|model| {
            let conditions = model.header.attributes_named("cfg");
            let builder = self.builder(model);
            let traits = implement(model);
            quote!(#(#conditions)* const _: () = { #builder #traits };)
        });
        quote! {
            #private::with_std! {
                #(#structs)*
                #[allow(dead_code, missing_docs, non_camel_case_types, non_snake_case, private_interfaces)]
                #[allow(unnameable_types, unreachable_pub, clippy::all, clippy::pedantic, clippy::nursery)]
                const _: () = {
                    static __TREE: &[::core::primitive::u8] = #tree;
                    #shared
                    #(#implementations)*
                };
            }
        }
    }

    fn model_struct(&self, Item { header, name, parameters, .. }: &Item) -> TokenStream {
        let Header { attributes, visibility } = header;
        let private = &self.private;
        let name = self.source.ident(name);
        let derive = derive_missing(header, &["Clone", "Debug"]);
        let fields = parameters.iter().map(|parameter| self.source.ident(&parameter.name));
        quote! {
            #derive
            #(#attributes)*
            #[allow(dead_code, non_snake_case, clippy::struct_field_names)]
            #visibility struct #name { #(#fields: ::core::option::Option<#private::runtime::Argument>,)* }
        }
    }

    /// `new` takes the parameters that have no default, and there is a `Default` if all have one.
    fn builder(&self, Item { header, name, parameters, .. }: &Item) -> TokenStream {
        let name = self.source.ident(name);
        let value = Ident::new("value", Span::mixed_site());
        let mut setters = Vec::new();
        let mut inputs = Vec::new();
        let mut fields = Vec::new();
        for Parameter { name, ty, default } in parameters {
            let field = self.source.ident(name);
            let doc = format!("Sets the parameter `{name}`.");
            let (input, argument) = self.argument(ty, &value);
            setters.push(quote! {
                #[doc = #doc]
                #[must_use]
                pub fn #field(mut self, #value: #input) -> Self {
                    self.#field = #argument;
                    self
                }
            });
            inputs.extend(default.is_none().then(|| quote!(#field: #input)));
            let start =
                if default.is_some() { quote!(::core::option::Option::None) } else { self.argument(ty, &field).1 };
            fields.push(quote!(#field: #start));
        }
        let default = (inputs.is_empty() && !header.derives("Default"))
            .then(|| quote!(impl ::core::default::Default for #name { fn default() -> Self { Self::new() } }));
        quote! {
            impl #name {
                /// The model with these values for the parameters that have no default.
                #[must_use]
                pub fn new(#(#inputs),*) -> Self {
                    Self { #(#fields),* }
                }
                #(#setters)*
            }
            #default
        }
    }

    /// The Rust type that a parameter is set with, and the content of its field given a value of that type.
    fn argument(&self, ty: &Type, value: &Ident) -> (TokenStream, TokenStream) {
        let private = &self.private;
        let (input, number) = match ty {
            Type::Bool => (quote!(::core::primitive::bool), quote!(#value as ::core::primitive::u8)),
            Type::Enum(name) => {
                let name = self.source.ident(name);
                (quote!(#name), quote!(#value as ::core::primitive::usize))
            }
            _ => (quote!(impl ::core::convert::Into<#private::runtime::Argument>), quote!(#value)),
        };
        (input, quote!(::core::option::Option::Some(::core::convert::Into::into(#number))))
    }

    /// The `Automaton` implementation whose method `model` has this body.
    pub fn automaton(&self, model: &Item, body: &TokenStream, enums: &[Enum]) -> TokenStream {
        let Item { name, shape, .. } = model;
        let private = &self.private;
        let ident = self.source.ident(name);
        let (state, state_items) = self.state(name, shape, enums);
        let (names, names_items) = self.names(name, shape, enums);
        quote! {
            #state_items
            #names_items
            impl #private::runtime::Named for #ident {
                type Names = #names;
            }
            impl #private::Automaton for #ident {
                type State = #state;

                fn model(&self) -> ::core::result::Result<#private::Model, #private::ModelError> {
                    #body
                }
            }
        }
    }
}
