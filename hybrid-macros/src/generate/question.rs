//! The macros that state a question, and the assertions that ask one.

use hybrid_lang::question::grammar::{Call, FORMS, Subject, parse};
use hybrid_lang::question::{Form, check};
use hybrid_lang::syntax::Expr;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::Result;

use super::{Context, mentions, tree_literal};

pub fn question(context: &Context, tokens: TokenStream) -> Result<TokenStream> {
    let Call { form, subject, expr, text, options } = parse(tokens, &context.source)?;
    context.report(check(&expr, form), [])?;
    let private = &context.private;
    let question = value(context, form, &expr, &text);
    Ok(match subject {
        Subject::Unknown => question,
        Subject::Type(ty) => {
            let check =
                mentions::check(context, &expr, &quote!(#private::runtime::Probe::<#ty>(::core::marker::PhantomData)));
            quote!(#check #question)
        }
        Subject::Assertion(function, value) => {
            let model = Ident::new("model", Span::mixed_site());
            let check = mentions::check(context, &expr, &quote!(#private::runtime::Probe::of(#model)));
            // Each option is a call of the builder, so that the compiler checks its name and its value.
            let options = options.iter().map(|(name, value)| quote_spanned!(name.span()=> .#name(#value)));
            quote! {
                let #model = &#value;
                #check
                #private::assertions::#function(&#private::Checker::new(#model) #(#options)*, &#question);
            }
        }
    })
}

fn value(context: &Context, form: Form, expr: &Expr, text: &str) -> TokenStream {
    let private = &context.private;
    let tree = tree_literal(expr);
    let captured = context.source.captured();
    let method = FORMS.iter().find(|(_, other)| *other == form).map(|(name, _)| Ident::new(name, Span::call_site()));
    quote! {
        #private::language::question::Question {
            text: #text,
            file: ::core::file!(),
            tree: #tree,
            captured: ::std::vec![#(#private::language::question::Capture::capture(&(#captured))),*],
        }
        .#method()
    }
}
