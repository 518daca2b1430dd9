//! The lexer, with one token of lookahead.

use std::ops::Range;

use crate::source::lexical::{Token, number_length, quotation};
use crate::source::{Budget, Cost, Diagnostic, Result, Span, limits};

/// Finds where a stretch of the text stands in its file. The two differ where XML has escapes.
type Locator<'a> = &'a dyn Fn(Range<usize>) -> Span<'a>;

pub struct Tokens<'a> {
    text: &'a str,
    /// What opens a comment that runs to the end of the line.
    comment: &'static str,
    locate: Locator<'a>,
    budget: &'a Budget,
    next: (Token, Range<usize>),
    previous: (Token, Range<usize>),
    /// Kept here and not in a parser, since a dialect may start a further parser.
    depth: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, comment: &'static str, locate: Locator<'a>, budget: &'a Budget) -> Self {
        Self { text, comment, locate, budget, next: scan(text, comment, 0), previous: (Token::End, 0..0), depth: 0 }
    }

    /// A copy whose errors get their places from `locate`.
    pub fn relocated<'b>(&'b self, locate: Locator<'b>) -> Tokens<'b> {
        let Self { text, comment, budget, next, previous, depth, .. } = self;
        Tokens { text, comment, locate, budget, next: next.clone(), previous: previous.clone(), depth: *depth }
    }

    /// Pays for what the last token has added.
    pub fn spend(&self, cost: Cost) -> Result<()> {
        self.budget.spend(cost, |cause| self.error_before(cause))
    }

    /// Enters a parenthesis, or anything else that can nest.
    pub fn descend(&mut self) -> Result<()> {
        if self.depth == limits::NESTING {
            return Err(self.error_here(format!("the expression nests more than {} deep", limits::NESTING)));
        }
        self.depth += 1;
        self.spend(Cost::NODE)
    }

    pub fn ascend(&mut self) {
        self.depth -= 1;
    }

    pub fn peek(&self) -> Token {
        self.next.0
    }

    /// The offset of the next token.
    pub fn start(&self) -> usize {
        self.next.1.start
    }

    pub fn text(&self) -> &'a str {
        &self.text[self.next.1.clone()]
    }

    /// The text of the token after the next one.
    pub fn second(&self) -> &'a str {
        &self.text[scan(self.text, self.comment, self.next.1.end).1]
    }

    /// The text of the last token taken.
    pub fn previous(&self) -> &'a str {
        &self.text[self.previous.1.clone()]
    }

    /// Whether a name or a parenthesis comes next, and a number came before it.
    pub fn touches_number(&self) -> bool {
        const KEYWORDS: [&str; 10] =
            ["in", "wait", "do", "sync", "goto", "then", "endreach", "endhide", "loc", "using"];
        let is_operand = self.is("(") || self.peek() == Token::Word && !KEYWORDS.contains(&self.text());
        is_operand && self.previous.0 == Token::Number
    }

    pub fn take(&mut self) -> &'a str {
        let following = scan(self.text, self.comment, self.next.1.end);
        self.previous = std::mem::replace(&mut self.next, following);
        self.previous()
    }

    pub fn is(&self, text: &str) -> bool {
        self.text() == text
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.is(text);
        if found {
            self.take();
        }
        found
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    pub fn word(&mut self, expected: &str) -> Result<&'a str> {
        if self.peek() == Token::Word { Ok(self.take()) } else { Err(self.unexpected(expected)) }
    }

    /// Gives back `value` if all the text has been read.
    pub fn finish<T>(&self, value: T) -> Result<T> {
        if self.peek() == Token::End { Ok(value) } else { Err(self.unexpected("an operator")) }
    }

    /// The place of the next token.
    pub fn span(&self) -> Span<'a> {
        (self.locate)(self.next.1.clone())
    }

    pub fn error_here(&self, cause: impl Into<String>) -> Diagnostic {
        self.span().error(cause)
    }

    /// The text from `start` to the last token taken.
    pub fn since(&self, start: usize) -> &'a str {
        &self.text[start..self.previous.1.end.max(start)]
    }

    /// The place of the text from `start` to the last token taken.
    pub fn span_since(&self, start: usize) -> Span<'a> {
        (self.locate)(start..self.previous.1.end.max(start))
    }

    /// An error about the text from `start` to the last token taken.
    pub fn error_since(&self, start: usize, cause: impl Into<String>) -> Diagnostic {
        self.span_since(start).error(cause)
    }

    /// An error about the last token taken.
    pub fn error_before(&self, cause: impl Into<String>) -> Diagnostic {
        self.error_since(self.previous.1.start, cause)
    }

    pub fn unexpected(&self, expected: &str) -> Diagnostic {
        match self.text().chars().next() {
            None => self.error_since(self.previous.1.end, format!("expected {expected}, but the text ends here")),
            Some(odd) if self.peek() == Token::Symbol && !odd.is_ascii_graphic() => {
                self.error_here(format!("expected {expected}, found the character U+{:04X}", u32::from(odd)))
            }
            Some(_) => self.error_here(format!("expected {expected}, found `{:.60}`", self.text())),
        }
    }
}

/// The first token at or after `offset`. A word may have dots inside.
fn scan(text: &str, comment: &str, offset: usize) -> (Token, Range<usize>) {
    let is_blank = |it: char| it.is_whitespace() || it == '\u{feff}';
    let mut rest = text[offset..].trim_start_matches(is_blank);
    while rest.starts_with(comment) {
        rest = rest[rest.find('\n').unwrap_or(rest.len())..].trim_start_matches(is_blank);
    }
    let (token, length) = match (rest.as_bytes(), rest.chars().next()) {
        (_, None) => (Token::End, 0),
        ([b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..], _) => (Token::Number, number_length(rest.as_bytes())),
        (_, Some(first)) if first.is_alphabetic() || first == '_' => {
            (Token::Word, rest.find(|it: char| !it.is_alphanumeric() && it != '_' && it != '.').unwrap_or(rest.len()))
        }
        ([b'"', ..], _) => quotation(rest.as_bytes()),
        ([b'<' | b'>' | b'=' | b'!' | b':', b'=', ..] | [b'&', b'&', ..] | [b'|', b'|', ..], _) => (Token::Symbol, 2),
        (_, Some(first)) => (Token::Symbol, first.len_utf8()),
    };
    let start = text.len() - rest.len();
    (token, start..start + length)
}
