//! The grammar of the macros that state a question, and of the assertions that ask one.
//!
//! The facade passes `predicate`, `quantity` or `property`, then what the question is about, and then the user's
//! tokens. It is about `[]`, `[for Type]` or `[assertion model]`. Options follow the question of an assertion.

mod text;

use proc_macro2::Delimiter::Bracket;
use proc_macro2::{Ident, TokenStream, TokenTree};
use syn::Result;

use super::Form;
use crate::parse::{Dialect, Parser, Source};
use crate::syntax::Expr;

const DIALECT: Dialect = Dialect { keywords: &[], has_short_rates: false, has_captures: true };
/// The word for each form.
pub const FORMS: &[(&str, Form)] =
    &[("predicate", Form::Predicate), ("quantity", Form::Quantity), ("property", Form::Property)];

/// What a question is about.
pub enum Subject {
    /// Any model.
    Unknown,
    /// A model of this Rust type.
    Type(TokenStream),
    /// The function that asserts it, and the Rust expression of the model.
    Assertion(Option<TokenTree>, TokenStream),
}

/// A macro call.
pub struct Call {
    /// The kind of question.
    pub form: Form,
    /// What it is about.
    pub subject: Subject,
    /// Its tree.
    pub expr: Expr,
    /// Its text as written.
    pub text: String,
    /// The name and the Rust expression of each option.
    pub options: Vec<(Ident, TokenStream)>,
}

/// Parses a macro call.
pub fn parse(tokens: TokenStream, source: &Source) -> Result<Call> {
    Parser::run(tokens, source, DIALECT, call)
}

fn call(parser: &mut Parser<'_>) -> Result<Call> {
    let form = parser.eat_one_of(FORMS).ok_or_else(|| parser.expected("the form of a question"))?;
    let subject = parser.group(Bracket, |inside| {
        Ok(if inside.is_empty() {
            Subject::Unknown
        } else if inside.eat("for") {
            Subject::Type(tokens_until(inside, |_| false))
        } else {
            Subject::Assertion(inside.token(), tokens_until(inside, |_| false))
        })
    })?;
    let text = text::as_written(tokens_until(&mut { *parser }, |ahead| ahead.peek(",")));
    let expr = parser.expression()?;
    if parser.peek("=") {
        return Err(parser.error("a comparison is written with `==`"));
    }
    let has_options = parser.eat(",") && matches!(subject, Subject::Assertion(..));
    let options = if has_options { parser.list(option)? } else { Vec::new() };
    Ok(Call { form, subject, expr, text, options })
}

/// `name = value`.
fn option(parser: &mut Parser<'_>) -> Result<(Ident, TokenStream)> {
    if !starts_option(*parser) {
        return Err(parser.expected("an option such as `horizon = 20`"));
    }
    let name = parser.source.ident(&parser.name()?);
    parser.expect("=")?;
    // A closure or a generic argument may have commas of its own.
    let value = tokens_until(parser, |mut ahead| ahead.eat(",") && (ahead.is_empty() || starts_option(ahead)));
    Ok((name, value))
}

fn starts_option(mut parser: Parser<'_>) -> bool {
    parser.name().is_ok() && parser.peek("=") && !parser.peek("==") && !parser.peek("=>")
}

fn tokens_until(parser: &mut Parser<'_>, is_end: impl Fn(Parser<'_>) -> bool) -> TokenStream {
    std::iter::from_fn(|| if is_end(*parser) { None } else { parser.token() }).collect()
}
