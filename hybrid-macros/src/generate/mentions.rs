//! The code, never run, through which the compiler checks the names of a question.

use std::collections::BTreeSet;

use hybrid_lang::syntax::{Domain, Expr, ExprKind, Name, Path};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::Context;

/// A block that mentions each name as a field of the names of the model that `probe` stands for.
pub fn check(context: &Context, expr: &Expr, probe: &TokenStream) -> TokenStream {
    let mut mentions = Mentions { context, fields: BTreeSet::new(), accesses: Vec::new() };
    mentions.collect(expr, &[]);
    let private = &context.private;
    let names = Ident::new("names", Span::mixed_site());
    let accesses = mentions.accesses;
    let fields = mentions.fields.iter().map(|field| Ident::new_raw(field, Span::call_site()));
    quote! {
        #[allow(dead_code, non_snake_case, unused, clippy::all, clippy::pedantic, clippy::nursery)]
        {
            use #private::runtime::{CheckedNames as _, UncheckedNames as _};
            struct __Unchecked { #(#fields: #private::runtime::AnyName<__Unchecked>,)* }
            if let ::core::option::Option::Some(#names) = (&#probe).names::<__Unchecked>() {
                #(let _ = &#names #accesses;)*
            }
        };
    }
}

struct Mentions<'a> {
    context: &'a Context,
    /// Every field that is accessed, at any level.
    fields: BTreeSet<String>,
    accesses: Vec<TokenStream>,
}

impl Mentions<'_> {
    /// `indices` are the names that quantifiers around the expression have bound.
    fn collect(&mut self, expr: &Expr, indices: &[&Name]) {
        match &expr.kind {
            ExprKind::Path(path) if path.as_name().is_some_and(|name| indices.contains(&name)) => {}
            ExprKind::Path(path) => self.mention(path, None),
            ExprKind::At(path) => self.mention(path, Some("__at")),
            ExprKind::Variant(enumeration, variant) => {
                let access = [self.hidden_field("__enums"), self.field(enumeration), self.field(variant)];
                self.accesses.push(access.into_iter().collect());
            }
            ExprKind::Quantified(it) => {
                if let Domain::Family(path) = &it.domain {
                    self.mention(path, None);
                }
                let inner = [indices, &[&it.index]].concat();
                return expr.children().into_iter().for_each(|child| self.collect(child, &inner));
            }
            _ => {}
        }
        expr.children().into_iter().for_each(|child| self.collect(child, indices));
    }

    fn mention(&mut self, path: &Path, before_last: Option<&str>) {
        let mut access = TokenStream::new();
        for (position, segment) in path.segments.iter().enumerate() {
            access.extend(
                before_last.filter(|_| position + 1 == path.segments.len()).map(|name| self.hidden_field(name)),
            );
            access.extend(self.field(&segment.name));
            access.extend(segment.index.as_ref().map(|_| quote!([0])));
        }
        self.accesses.push(access);
    }

    fn field(&mut self, name: &Name) -> TokenStream {
        self.fields.insert(name.text.clone());
        let ident = self.context.source.ident(name);
        quote!(.#ident)
    }

    fn hidden_field(&mut self, name: &str) -> TokenStream {
        self.fields.insert(name.into());
        let ident = Ident::new(name, Span::call_site());
        quote!(.#ident)
    }
}
