//! A position in the tokens, and the steps that every grammar is made of.

use proc_macro2::{Delimiter, Spacing, Span as RustSpan, TokenStream, TokenTree};
use syn::buffer::{Cursor, TokenBuffer};
use syn::{Error, Result};

use super::Source;
use crate::syntax::{Name, Span};

/// How deep brackets and operators may nest. Everything that recurses over a tree relies on it.
const MAX_DEPTH: usize = 128;

/// Words that no language allows as names. Rust has no raw form of the last five.
const RESERVED: &[&str] = &["any", "else", "false", "if", "in", "true", "_", "crate", "self", "Self", "super"];

/// How one language varies the shared grammar.
#[derive(Clone, Copy, Default)]
pub struct Dialect {
    /// Further words that cannot be names, because they may follow an expression or begin a statement.
    pub keywords: &'static [&'static str],
    /// Whether `d(x)` is another way to write `der(x)`.
    pub has_short_rates: bool,
    /// Whether braces hold a Rust expression.
    pub has_captures: bool,
}

/// A position inside one pair of brackets. A copy of it can look ahead.
#[derive(Clone, Copy)]
pub struct Parser<'a> {
    pub source: &'a Source,
    pub dialect: Dialect,
    cursor: Cursor<'a>,
    /// The closing bracket, which takes the blame for what is missing at the end.
    end: RustSpan,
    depth: usize,
}

impl<'a> Parser<'a> {
    /// Runs a parser that must use up all the tokens.
    pub fn run<T>(
        tokens: TokenStream,
        source: &Source,
        dialect: Dialect,
        parse: impl FnOnce(&mut Parser<'_>) -> Result<T>,
    ) -> Result<T> {
        check_bracket_depth(&tokens)?;
        let end = tokens.clone().into_iter().last().map_or_else(RustSpan::call_site, |token| token.span());
        let buffer = TokenBuffer::new2(tokens);
        Parser { source, dialect, cursor: buffer.begin(), end, depth: 0 }.whole(parse)
    }

    fn whole<T>(mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let parsed = parse(&mut self)?;
        if self.is_empty() { Ok(parsed) } else { Err(self.error(format!("unexpected {}", self.found()))) }
    }

    pub fn is_empty(&self) -> bool {
        self.cursor.eof()
    }

    /// The compiler's span of the next token.
    pub fn rust_span(&self) -> RustSpan {
        if self.is_empty() { self.end } else { self.cursor.span() }
    }

    /// The span of the next token.
    pub fn span(&self) -> Span {
        self.source.register(self.rust_span())
    }

    /// An error at the next token.
    pub fn error(&self, message: impl std::fmt::Display) -> Error {
        Error::new(self.rust_span(), message)
    }

    /// The error that the next token is not what the grammar needs.
    pub fn expected(&self, what: &str) -> Error {
        self.error(format!("expected {what}, found {}", self.found()))
    }

    fn found(&self) -> String {
        match self.cursor.token_tree() {
            None => "nothing more".into(),
            Some((TokenTree::Group(group), _)) => match group.delimiter() {
                Delimiter::Parenthesis => "`(`".into(),
                Delimiter::Brace => "`{`".into(),
                Delimiter::Bracket => "`[`".into(),
                Delimiter::None => format!("`{group}`"),
            },
            Some((token, _)) => format!("`{token}`"),
        }
    }

    /// Where the tokens go on after a word, or after an operator that is written without spaces.
    fn after(&self, token: &str) -> Option<Cursor<'a>> {
        if token.starts_with(|first: char| first.is_alphabetic() || first == '_') {
            return self.cursor.ident().filter(|(ident, _)| ident == token).map(|(_, rest)| rest);
        }
        token.char_indices().try_fold(self.cursor, |cursor, (position, expected)| {
            let (punct, rest) = cursor.punct()?;
            let is_joined = position + 1 == token.len() || punct.spacing() == Spacing::Joint;
            (punct.as_char() == expected && is_joined).then_some(rest)
        })
    }

    /// Whether this word or operator is next. `<` is also found at the start of `<=`, so ask for the longer first.
    pub fn peek(&self, token: &str) -> bool {
        self.after(token).is_some()
    }

    /// Steps over this word or operator, if it is next.
    pub fn eat(&mut self, token: &str) -> bool {
        self.after(token).map(|rest| self.cursor = rest).is_some()
    }

    /// Steps over this word or operator, which must be next.
    pub fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    /// Parses what follows this word or operator, if it is next.
    pub fn after_token<T>(&mut self, token: &str, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        self.eat(token).then(|| parse(self)).transpose()
    }

    /// Steps over the first of these words or operators that is next, and gives what it stands for.
    pub fn eat_one_of<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        choices.iter().find(|(token, _)| self.eat(token)).map(|(_, meaning)| *meaning)
    }

    /// Steps over the next token, or over a whole pair of brackets.
    pub fn token(&mut self) -> Option<TokenTree> {
        let (token, rest) = self.cursor.token_tree()?;
        self.cursor = rest;
        Some(token)
    }

    /// The text of the next token, if it is a literal.
    pub(super) fn literal(&mut self) -> Option<String> {
        let (literal, rest) = self.cursor.literal()?;
        self.cursor = rest;
        Some(literal.to_string())
    }

    /// The next token, if it can be a name.
    pub fn peek_name(&self) -> Option<String> {
        let word = self.cursor.ident()?.0.to_string();
        let is_reserved = RESERVED.iter().chain(self.dialect.keywords).any(|reserved| *reserved == word);
        (!is_reserved && !word.starts_with('$')).then(|| word.trim_start_matches("r#").into())
    }

    pub fn name(&mut self) -> Result<Name> {
        let (Some(text), Some((ident, rest))) = (self.peek_name(), self.cursor.ident()) else {
            return Err(self.expected(if self.cursor.ident().is_some() {
                "a name that is no keyword"
            } else {
                "a name"
            }));
        };
        self.cursor = rest;
        Ok(Name { text, span: self.source.register(ident.span()) })
    }

    /// A parser for the inside of the next token, if that is a pair of these brackets.
    pub fn peek_group(&self, delimiter: Delimiter) -> Option<Self> {
        let (cursor, span, _) = self.cursor.group(delimiter)?;
        Some(Self { cursor, end: span.close(), ..*self })
    }

    /// Parses all of the inside of a pair of brackets, which must be next.
    pub fn group<T>(&mut self, delimiter: Delimiter, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (Some(inside), Some((.., rest))) = (self.peek_group(delimiter), self.cursor.group(delimiter)) else {
            return Err(self.expected(match delimiter {
                Delimiter::Brace => "`{`",
                Delimiter::Bracket => "`[`",
                Delimiter::Parenthesis | Delimiter::None => "`(`",
            }));
        };
        self.cursor = rest;
        inside.whole(|inside| inside.nested(parse))
    }

    /// Like [`group`](Self::group), if such brackets are next.
    pub fn optional_group<T>(
        &mut self,
        delimiter: Delimiter,
        parse: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        self.peek_group(delimiter).map(|_| self.group(delimiter, parse)).transpose()
    }

    /// Parses one level deeper. Every recursion of a grammar that is not through brackets goes through here.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.check_depth(1)?;
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    pub(super) fn check_depth(&self, further: usize) -> Result<()> {
        if self.depth + further > MAX_DEPTH { Err(too_deep(self.rust_span())) } else { Ok(()) }
    }

    /// One or more items with a separator between them.
    pub fn separated<T>(&mut self, separator: &str, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Items up to the closing bracket, with commas between them and perhaps after the last.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.repeated(|parser| {
            let parsed = item(parser)?;
            if parser.is_empty() { Ok(parsed) } else { parser.expect(",").map(|()| parsed) }
        })
    }

    /// Items up to the closing bracket.
    pub fn repeated<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        // Grammars recurse through here, and `collect` would take a dozen frames of the stack.
        let mut items = Vec::new();
        while !self.is_empty() {
            items.push(item(self)?);
        }
        Ok(items)
    }
}

fn too_deep(span: RustSpan) -> Error {
    Error::new(span, format!("this is nested more than {MAX_DEPTH} deep"))
}

/// syn recurses over brackets, so their depth is checked before it sees them.
fn check_bracket_depth(tokens: &TokenStream) -> Result<()> {
    let mut open = vec![tokens.clone().into_iter()];
    while let Some(innermost) = open.last_mut() {
        match innermost.next() {
            Some(TokenTree::Group(group)) if open.len() > MAX_DEPTH => return Err(too_deep(group.span_open())),
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter()),
            Some(_) => {}
            None => drop(open.pop()),
        }
    }
    Ok(())
}
