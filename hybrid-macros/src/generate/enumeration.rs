//! The Rust enums of a macro call.

use hybrid_lang::parse::EnumItem;
use hybrid_lang::syntax::Enum;
use proc_macro2::TokenStream;
use quote::quote;

use super::{Context, derive_missing};

impl Context {
    /// The Rust enums that setters take and states hold. They need no `std`.
    pub fn enums(&self, enums: &[Enum], items: &[EnumItem]) -> TokenStream {
        let each = enums.iter().zip(items).map(|(Enum { name, variants }, EnumItem { header, variants: notes })| {
            let attributes = &header.attributes;
            let visibility = &header.visibility;
            let name = self.source.ident(name);
            let derive = derive_missing(header, &["Clone", "Copy", "Debug", "PartialEq", "Eq", "Hash"]);
            let variants = variants.iter().map(|variant| self.source.ident(variant));
            quote! {
                #derive
                #(#attributes)*
                #[allow(dead_code)]
                #visibility enum #name { #(#(#notes)* #variants,)* }
            }
        });
        each.collect()
    }
}
