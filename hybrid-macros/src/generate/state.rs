//! The type of a simulated state.

use hybrid_core::model::Kind;
use hybrid_lang::check::{Content, Entry, Shape};
use hybrid_lang::syntax::{Enum, Name, Type};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::{Context, identifier};

/// Generates the struct for a model, and one for each of its instances.
struct StateTypes<'a> {
    context: &'a Context,
    enums: &'a [Enum],
    /// The `StateReader` in scope, in generated code.
    reader: Ident,
    items: TokenStream,
}

impl Context {
    /// The type's name, and its items.
    pub(super) fn state(&self, model: &Name, shape: &Shape, enums: &[Enum]) -> (Ident, TokenStream) {
        let mut shape = shape.clone();
        shape.add("time", &Entry::Variable(Kind::Clock, Type::Real));
        let reader = Ident::new("reader", Span::mixed_site());
        let snapshot = Ident::new("snapshot", Span::mixed_site());
        let mut types = StateTypes { context: self, enums, reader: reader.clone(), items: TokenStream::new() };
        let (name, read) = types.part(&model.text, &shape);
        let private = &self.private;
        let mut items = types.items;
        items.extend(quote! {
            impl ::core::convert::From<#private::Snapshot> for #name {
                fn from(#snapshot: #private::Snapshot) -> Self {
                    let #reader = #private::runtime::StateReader::new(&#snapshot);
                    #read
                }
            }
        });
        (name, items)
    }
}

impl StateTypes<'_> {
    /// Adds a struct, and gives its name and the expression that reads it.
    fn part(&mut self, path: &str, shape: &Shape) -> (Ident, TokenStream) {
        let name = format_ident!("StateOf{path}");
        let reader = self.reader.clone();
        let mut fields = TokenStream::new();
        let mut values = TokenStream::new();
        let mut idents = Vec::new();
        for (text, field) in &shape.fields {
            let (ty, read) = match &field.content {
                Content::Constant => continue,
                Content::Variable(ty) => self.variable(ty),
                Content::Part(part) => {
                    let (ty, read) = self.part(&format!("{path}__{text}"), part);
                    (quote!(#ty), read)
                }
            };
            let ident = identifier(text);
            let ty = self.context.family_if(field.is_family, ty);
            let read = if field.is_family { quote!(#reader.family(|#reader| #read)) } else { read };
            fields.extend(quote!(pub #ident: #ty,));
            values.extend(quote!(#ident: { let #reader = #reader.field(#text); #read },));
            idents.push(ident);
        }
        if shape.is_component {
            fields.extend(quote!(__location: ::std::string::String,));
            values.extend(quote!(__location: #reader.location(),));
            idents.push(format_ident!("__location"));
            self.items.extend(quote! {
                impl #name {
                    /// The name of the location that the automaton is in.
                    pub fn location(&self) -> &::core::primitive::str {
                        &self.__location
                    }
                }
            });
        }
        // A derived `PartialEq` is one chain of `&&`, and thousands of fields make that too deep for rustc's stack.
        let other = Ident::new("other", Span::mixed_site());
        self.items.extend(quote! {
            #[derive(Clone, Debug)]
            pub struct #name { #fields }
            impl ::core::cmp::PartialEq for #name {
                fn eq(&self, #other: &Self) -> ::core::primitive::bool {
                    let _ = #other;
                    ![true #(, self.#idents == #other.#idents)*].contains(&false)
                }
            }
        });
        (name.clone(), quote!(#name { #values }))
    }

    /// A variable's Rust type, and the expression that reads it.
    fn variable(&self, ty: &Type) -> (TokenStream, TokenStream) {
        let reader = &self.reader;
        let declared = self.enums.iter().find(|tree| matches!(ty, Type::Enum(name) if *name == tree.name));
        match (ty, declared) {
            (_, Some(Enum { name, variants })) => {
                let name = self.context.source.ident(name);
                let variants = variants.iter().map(|variant| self.context.source.ident(variant));
                (quote!(#name), quote!(#reader.variant(&[#(#name::#variants),*])))
            }
            (Type::Real | Type::Unknown, _) => (quote!(::core::primitive::f64), quote!(#reader.real())),
            (Type::Bool, _) => (quote!(::core::primitive::bool), quote!(#reader.bool())),
            (Type::Int | Type::Enum(_), _) => (quote!(::core::primitive::i64), quote!(#reader.int())),
        }
    }
}
