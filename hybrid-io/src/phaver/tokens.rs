//! The lexer, with one token of lookahead.

use hybrid_core::model::Origin;

use super::Result;
use crate::source::lexical::{Token, number_length, quotation, run_length};
use crate::source::{Budget, Cost, Diagnostic, LineCounter, Source, Span, Warnings};

pub struct Tokens<'a> {
    token: Token,
    span: Span<'a>,
    previous_end: usize,
    lines: LineCounter<'a>,
    pub budget: &'a Budget,
    pub warnings: &'a Warnings,
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a Source, budget: &'a Budget, warnings: &'a Warnings) -> Self {
        let (token, span) = scan(source, 0);
        Self { token, span, previous_end: 0, lines: LineCounter::new(source), budget, warnings }
    }

    /// Pays for what is being read.
    pub fn spend(&self, cost: Cost) -> Result<()> {
        self.budget.spend(cost, |cause| self.span.error(cause))
    }

    /// The kind of the next token. A comment that never closes is faulty, and so is a doubtful `--`.
    pub fn peek(&self) -> Token {
        self.token
    }

    /// The place of the next token.
    pub fn span(&self) -> Span<'a> {
        self.span
    }

    pub fn text(&self) -> &'a str {
        self.span.text()
    }

    /// The text of the token after the next one.
    pub fn second(&self) -> &'a str {
        scan(self.span.source, self.span.end).1.text()
    }

    /// All the text from the next token on.
    pub fn rest(&self) -> &'a str {
        &self.span.source.text()[self.span.start..]
    }

    /// From `first` to the last token taken.
    pub fn since(&self, first: Span<'a>) -> Span<'a> {
        Span { end: self.previous_end.max(first.start), ..first }
    }

    pub fn origin(&mut self) -> Origin {
        self.lines.origin(self.span.start)
    }

    pub fn take(&mut self) -> Span<'a> {
        let taken = self.span;
        self.skip(taken.end - taken.start);
        taken
    }

    /// Passes over the first `length` bytes of [`Self::rest`].
    pub fn skip(&mut self, length: usize) {
        self.previous_end = self.span.start + length;
        (self.token, self.span) = scan(self.span.source, self.previous_end);
    }

    /// Inlined, a comparison with a literal needs no call.
    #[inline(always)]
    pub fn is(&self, text: &str) -> bool {
        self.span.source.text().as_bytes()[self.span.start..self.span.end] == *text.as_bytes()
    }

    #[inline(always)]
    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.is(text);
        if found {
            self.take();
        }
        found
    }

    #[inline(always)]
    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.missing(text)) }
    }

    #[cold]
    fn missing(&self, text: &str) -> Diagnostic {
        self.unexpected(&format!("`{text}`"))
    }

    /// A word, which may hold wildcards.
    pub fn word(&mut self, expected: &str) -> Result<Span<'a>> {
        if self.token == Token::Word { Ok(self.take()) } else { Err(self.unexpected(expected)) }
    }

    /// A word that is being declared, which is paid for.
    pub fn declaration(&mut self, expected: &str) -> Result<Span<'a>> {
        self.spend(Cost::declaration(self.text()))?;
        self.name(expected)
    }

    /// A word without wildcards.
    pub fn name(&mut self, expected: &str) -> Result<Span<'a>> {
        let word = self.word(expected)?;
        if word.text().contains(['$', '?']) {
            return Err(word.error(format!("expected {expected}, found the pattern `{}`", word.text())));
        }
        Ok(word)
    }

    pub fn unexpected(&self, expected: &str) -> Diagnostic {
        let found = match (self.token, self.text().chars().next()) {
            (Token::Faulty, Some('"')) => return self.span.error("this quotation is never closed"),
            (Token::Faulty, Some('-')) => {
                let help = "write `- -` to subtract a negative number, or `//` for a comment";
                return self.span.error("`--` opens a comment, but here it looks like arithmetic").with_help(help);
            }
            (Token::Faulty, _) => return self.span.error("this comment is never closed"),
            (_, None) => {
                let end = self.span.source.span(self.previous_end..self.previous_end);
                return end.error(format!("expected {expected}, but the text ends here"));
            }
            (Token::Quoted, _) => "a quotation".into(),
            (_, Some(odd)) if !odd.is_ascii_graphic() => format!("the character U+{:04X}", u32::from(odd)),
            _ => format!("`{:.60}`", self.text()),
        };
        let error = self.span.error(format!("expected {expected}, found {found}"));
        if self.is("#") || self.is("%") { error.with_help("a comment starts with `//`") } else { error }
    }
}

/// The first token at or after `offset`.
fn scan(source: &Source, offset: usize) -> (Token, Span<'_>) {
    let mut start = offset + run_length(&source.text().as_bytes()[offset..], |byte| matches!(byte, b' ' | b'\n'));
    if !matches!(source.text().as_bytes().get(start), Some(b'!'..=b',' | b'0'..=b'~')) {
        start = skip_blanks(source.text(), start);
    }
    let bytes = &source.text().as_bytes()[start..];
    let (token, length) = match bytes {
        [] => (Token::End, 0),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Token::Number, number_length(bytes)),
        [first, ..] if is_in_word(*first) => (Token::Word, run_length(bytes, is_in_word)),
        [b'/', b'*', ..] | [b'-', b'-', ..] => (Token::Faulty, 2),
        [b'"', ..] => quotation(bytes),
        [b'<' | b'>' | b'=' | b'!' | b':', b'=', ..] | [b'&', b'&', ..] | [b'|', b'|', ..] => (Token::Symbol, 2),
        // The first byte of a character in UTF-8 gives its length.
        [first, ..] => (Token::Symbol, first.leading_ones().max(1) as usize),
    };
    (token, source.span(start..start + length))
}

/// Passes over comments and all kinds of space. Most tokens have neither before them, so it is kept out of line.
#[inline(never)]
fn skip_blanks(text: &str, mut offset: usize) -> usize {
    loop {
        offset += match &text.as_bytes()[offset..] {
            [b' ' | b'\t'..=b'\r', ..] => 1,
            rest @ [b'/', b'/', ..] => memchr::memchr(b'\n', rest).unwrap_or(rest.len()),
            rest @ [b'-', b'-', ..] if !may_be_subtraction(text.as_bytes(), offset) => {
                memchr::memchr(b'\n', rest).unwrap_or(rest.len())
            }
            [b'/', b'*', inner @ ..] => match memchr::memmem::find(inner, b"*/") {
                Some(length) => length + 4,
                None => return offset,
            },
            [0x80..=0xff, ..] => match text[offset..].chars().next() {
                // Joining files leaves byte-order marks in the middle.
                Some(blank) if blank.is_whitespace() || blank == '\u{feff}' => blank.len_utf8(),
                _ => return offset,
            },
            _ => return offset,
        };
    }
}

/// To PHAVer the `--` in `x--1` opens a comment, which its author can hardly have meant.
fn may_be_subtraction(bytes: &[u8], dashes: usize) -> bool {
    bytes[..dashes].last().is_some_and(|&before| is_in_word(before) || b")'".contains(&before))
        && bytes.get(dashes + 2).is_some_and(u8::is_ascii_digit)
}

fn is_in_word(byte: u8) -> bool {
    static TABLE: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0u8);
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'~' | b'$' | b'?');
            byte += 1;
        }
        table
    };
    TABLE[usize::from(byte)]
}
