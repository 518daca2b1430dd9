//! The type that the names of a question are checked against.

use hybrid_lang::check::{Content, Shape};
use hybrid_lang::syntax::{Enum, Name};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Context, identifier};

impl Context {
    /// The type's name, and its items. A model's locations are the fields of its field `__at`, and the variants of
    /// each enum are fields of fields of `__enums`.
    pub(super) fn names(&self, model: &Name, shape: &Shape, enums: &[Enum]) -> (Ident, TokenStream) {
        let mut items = TokenStream::new();
        let enum_fields = enums.iter().map(|Enum { name, variants }| {
            let field = identifier(&name.text);
            let ty = format_ident!("VariantsOf{}", name.text);
            items.extend(marker_struct(&ty, variants.iter().map(|variant| &variant.text)));
            quote!(pub #field: #ty,)
        });
        let enum_fields = enum_fields.collect::<TokenStream>();
        let enums = format_ident!("EnumsOf{}", model.text);
        items.extend(quote!(pub struct #enums { #enum_fields }));
        let name = self.names_struct(&model.text, shape, &quote!(pub time: (), pub __enums: #enums,), &mut items);
        (name, items)
    }

    fn names_struct(&self, path: &str, shape: &Shape, extra: &TokenStream, items: &mut TokenStream) -> Ident {
        let fields = shape.fields.iter().map(|(name, field)| {
            let member = match &field.content {
                Content::Part(part) => {
                    let ty = self.names_struct(&format!("{path}__{name}"), part, &quote!(), items);
                    quote!(#ty)
                }
                Content::Constant | Content::Variable(_) => quote!(()),
            };
            let name = identifier(name);
            let ty = self.family_if(field.is_family, member);
            quote!(pub #name: #ty,)
        });
        let fields: TokenStream = fields.collect();
        let name = format_ident!("NamesOf{path}");
        let locations = format_ident!("LocationsOf{path}");
        items.extend(marker_struct(&locations, &shape.locations));
        items.extend(quote!(pub struct #name { #fields #extra pub __at: #locations }));
        name
    }

    pub(super) fn family_if(&self, is_family: bool, member: TokenStream) -> TokenStream {
        let private = &self.private;
        if is_family { quote!(#private::runtime::Family<#member>) } else { member }
    }
}

fn marker_struct<'a>(name: &Ident, fields: impl IntoIterator<Item = &'a String>) -> TokenStream {
    let fields = fields.into_iter().map(|field| identifier(field));
    quote!(pub struct #name { #(pub #fields: (),)* })
}
