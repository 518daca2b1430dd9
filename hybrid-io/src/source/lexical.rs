//! The lexer of all formats, with one token of lookahead. A [`Lexicon`] says what words and comments are.

use std::ops::Range;

use super::{Budget, Diagnostic, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Token {
    /// A keyword, a name or a pattern. Keywords are not reserved.
    Word,
    Number,
    Quoted,
    /// An operator, a mark, or a character that the format has no use for.
    Symbol,
    /// Such as the opening of a quotation that never closes. No rule accepts it.
    Faulty,
    End,
}

pub trait Lexicon: Sized {
    /// The offset of the first token at or after `offset`.
    fn skip_blanks(&self, text: &str, offset: usize) -> usize;
    /// The kind and length of a word or other token of its own at the offset, where no number stands.
    fn own_token(text: &str, offset: usize) -> Option<(Token, usize)>;
    /// The error that the next token is not the expected one.
    fn unexpected(tokens: &Lexer<'_, Self>, expected: &str) -> Diagnostic;
}

pub struct Lexer<'a, L> {
    pub whole: &'a str,
    pub budget: &'a Budget,
    pub next: (Token, Range<usize>),
    /// The last token taken.
    pub previous: (Token, Range<usize>),
    pub lexicon: L,
}

impl<'a, L: Lexicon> Lexer<'a, L> {
    pub fn of(whole: &'a str, lexicon: L, budget: &'a Budget) -> Self {
        Self { whole, budget, next: scan(&lexicon, whole, 0), previous: (Token::End, 0..0), lexicon }
    }

    /// The kind of the next token.
    pub fn peek(&self) -> Token {
        self.next.0
    }

    /// The offset of the next token.
    pub fn start(&self) -> usize {
        self.next.1.start
    }

    pub fn text(&self) -> &'a str {
        &self.whole[self.next.1.clone()]
    }

    /// The text of the token after the next one.
    pub fn second(&self) -> &'a str {
        &self.whole[scan(&self.lexicon, self.whole, self.next.1.end).1]
    }

    /// Takes so many bytes as the next token.
    pub fn skip(&mut self, length: usize) {
        self.previous = (self.peek(), self.start()..self.start() + length);
        self.next = scan(&self.lexicon, self.whole, self.previous.1.end);
    }

    /// Inlined, a comparison with a literal needs no call.
    #[inline(always)]
    pub fn is(&self, text: &str) -> bool {
        self.whole.as_bytes()[self.next.1.start..self.next.1.end] == *text.as_bytes()
    }

    #[inline(always)]
    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.is(text);
        if found {
            self.skip(text.len());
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

    pub fn unexpected(&self, expected: &str) -> Diagnostic {
        L::unexpected(self, expected)
    }
}

/// The first token at or after `offset`.
fn scan<L: Lexicon>(lexicon: &L, text: &str, offset: usize) -> (Token, Range<usize>) {
    let start = lexicon.skip_blanks(text, offset);
    let bytes = &text.as_bytes()[start..];
    let (token, length) = match bytes {
        [] => (Token::End, 0),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Token::Number, number_length(bytes)),
        [b'"', ..] => quotation(bytes),
        [b'<' | b'>' | b'=' | b'!' | b':', b'=', ..] | [b'&', b'&', ..] | [b'|', b'|', ..] => (Token::Symbol, 2),
        // The first byte of a character in UTF-8 gives its length.
        [first, ..] => L::own_token(text, start).unwrap_or((Token::Symbol, first.leading_ones().max(1) as usize)),
    };
    (token, start..start + length)
}

/// The quotation that opens the text.
fn quotation(bytes: &[u8]) -> (Token, usize) {
    memchr::memchr(b'"', &bytes[1..]).map_or((Token::Faulty, 1), |end| (Token::Quoted, end + 2))
}

/// The text with one space for each run of blanks.
pub fn one_line(text: &str) -> String {
    let mut line: String = text.split_whitespace().flat_map(|word| [word, " "]).collect();
    line.pop();
    line
}

pub fn run_length(bytes: &[u8], belongs: impl Fn(u8) -> bool) -> usize {
    bytes.iter().position(|&byte| !belongs(byte)).unwrap_or(bytes.len())
}

fn number_length(bytes: &[u8]) -> usize {
    let mantissa = run_length(bytes, |byte| byte.is_ascii_digit() || byte == b'.');
    let exponent = match bytes[mantissa..] {
        [b'e' | b'E', b'0'..=b'9', ..] => mantissa + 1,
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => mantissa + 2,
        _ => return mantissa,
    };
    exponent + run_length(&bytes[exponent..], |byte| byte.is_ascii_digit())
}
