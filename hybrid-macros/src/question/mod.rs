//! The macros that state a question, and the assertions that ask one.
//!
//! The facade passes `predicate`, `quantity` or `property`, then what the question is about, and then the user's
//! tokens. It is about `[]`, `[for Type]` or `[assertion model]`. Options follow the question of an assertion.

mod names;
mod text;

use hybrid_lang::question::{Form, check};
use hybrid_lang::syntax::Expr;
use proc_macro2::Delimiter::Bracket;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use syn::Result;

use crate::generate::{Context, tree_literal};
use crate::parse::{Dialect, Parser};

const DIALECT: Dialect = Dialect { keywords: &[], has_short_rates: false, has_captures: true };
const FORMS: &[(&str, Form)] =
    &[("predicate", Form::Predicate), ("quantity", Form::Quantity), ("property", Form::Property)];

enum Subject {
    Unknown,
    Type(TokenStream),
    Assertion { function: Option<TokenTree>, model: TokenStream },
}

struct Call {
    form: Form,
    subject: Subject,
    expr: Expr,
    text: String,
    /// The calls of the checker's builder.
    options: TokenStream,
}

pub fn expand(context: &Context, tokens: TokenStream) -> Result<TokenStream> {
    let Call { form, subject, expr, text, options } = Parser::run(tokens, &context.source, DIALECT, call)?;
    context.report(check(&expr, form), [])?;
    let (private, question) = (&context.private, question(context, form, &expr, &text));
    Ok(match subject {
        Subject::Unknown => question,
        Subject::Type(ty) => {
            let check =
                names::check(context, &expr, &quote!(#private::runtime::Probe::<#ty>(::core::marker::PhantomData)));
            quote!(#check #question)
        }
        Subject::Assertion { function, model: value } => {
            let model = Ident::new("model", Span::mixed_site());
            let check = names::check(context, &expr, &quote!(#private::runtime::Probe::of(#model)));
            quote! {
                let #model = &#value;
                #check
                #private::assertions::#function(&#private::Checker::new(#model) #options, &#question);
            }
        }
    })
}

fn question(context: &Context, form: Form, expr: &Expr, text: &str) -> TokenStream {
    let (private, tree, captured) = (&context.private, tree_literal(expr), context.source.captured());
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

fn call(parser: &mut Parser<'_>) -> Result<Call> {
    let form = parser.eat_one_of(FORMS).ok_or_else(|| parser.expected("the form of a question"))?;
    let subject = parser.group(Bracket, |inside| {
        Ok(if inside.is_empty() {
            Subject::Unknown
        } else if inside.eat("for") {
            Subject::Type(tokens_until(inside, |_| false))
        } else {
            Subject::Assertion { function: inside.token(), model: tokens_until(inside, |_| false) }
        })
    })?;
    let text = text::as_written(tokens_until(&mut { *parser }, |it| it.peek(",")));
    let expr = parser.expression()?;
    if parser.peek("=") {
        return Err(parser.error("a comparison is written with `==`"));
    }
    let has_options = parser.eat(",") && matches!(subject, Subject::Assertion { .. });
    let options = if has_options { parser.list(option)?.into_iter().collect() } else { TokenStream::new() };
    Ok(Call { form, subject, expr, text, options })
}

/// `name = value` as a call of the builder, so that the compiler checks both.
fn option(parser: &mut Parser<'_>) -> Result<TokenStream> {
    if !starts_option(*parser) {
        return Err(parser.expected("an option such as `horizon = 20`"));
    }
    let name = parser.source.ident(&parser.name()?);
    parser.expect("=")?;
    // A closure or a generic argument may have commas of its own.
    let value = tokens_until(parser, |mut it| it.eat(",") && (it.is_empty() || starts_option(it)));
    Ok(quote_spanned!(name.span()=> .#name(#value)))
}

fn starts_option(mut parser: Parser<'_>) -> bool {
    parser.name().is_ok() && parser.peek("=") && !parser.peek("==") && !parser.peek("=>")
}

fn tokens_until(parser: &mut Parser<'_>, is_end: impl Fn(Parser<'_>) -> bool) -> TokenStream {
    std::iter::from_fn(|| if is_end(*parser) { None } else { parser.token() }).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_mutation_of_a_question_panics() {
        let question = "property [holds model] always(forall(i in 0..{n}, at(p[i].cs) && m == Mode::On
            => within(2.5, -1 <= p[i].x / 2 < {limit} || !(y in 1..)))), horizon = 20, on_progress = |a, b| (),";
        crate::mutation::survives(question, super::expand);
    }
}
