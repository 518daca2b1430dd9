//! The tokens of PHAVer's language.

use hybrid_core::model::Origin;

use super::Result;
use crate::source::lexical::{Lexer, Lexicon, Token, run_length};
use crate::source::{Budget, Cost, Diagnostic, LineCounter, Source, Span, Warnings};

pub type Tokens<'a> = Lexer<'a, Phaver<'a>>;

pub struct Phaver<'a> {
    source: &'a Source,
    lines: LineCounter<'a>,
    pub warnings: &'a Warnings,
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a Source, budget: &'a Budget, warnings: &'a Warnings) -> Self {
        Self::of(source.text(), Phaver { source, lines: LineCounter::new(source), warnings }, budget)
    }

    /// Pays for what is being read.
    pub fn spend(&self, cost: Cost) -> Result<()> {
        self.budget.spend(cost, |cause| self.span().error(cause))
    }

    /// The place of the next token.
    pub fn span(&self) -> Span<'a> {
        self.lexicon.source.span(self.next.1.clone())
    }

    /// All the text from the next token on.
    pub fn rest(&self) -> &'a str {
        &self.whole[self.start()..]
    }

    /// From `first` to the last token taken.
    pub fn since(&self, first: Span<'a>) -> Span<'a> {
        Span { end: self.previous.1.end.max(first.start), ..first }
    }

    pub fn origin(&mut self) -> Origin {
        self.lexicon.lines.origin(self.next.1.start)
    }

    pub fn take(&mut self) -> Span<'a> {
        let taken = self.span();
        self.skip(taken.end - taken.start);
        taken
    }

    /// A word, which may hold wildcards.
    pub fn word(&mut self, expected: &str) -> Result<Span<'a>> {
        if self.peek() == Token::Word { Ok(self.take()) } else { Err(self.unexpected(expected)) }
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
}

impl Lexicon for Phaver<'_> {
    #[inline]
    fn skip_blanks(&self, text: &str, offset: usize) -> usize {
        let start = offset + run_length(&text.as_bytes()[offset..], |byte| matches!(byte, b' ' | b'\n'));
        if matches!(text.as_bytes().get(start), Some(b'!'..=b',' | b'0'..=b'~')) {
            start
        } else {
            skip_comments(text, start)
        }
    }

    /// A comment that never closes is faulty, and so is a doubtful `--`.
    #[inline]
    fn own_token(text: &str, offset: usize) -> Option<(Token, usize)> {
        match &text.as_bytes()[offset..] {
            bytes @ [first, ..] if is_in_word(*first) => Some((Token::Word, run_length(bytes, is_in_word))),
            [b'/', b'*', ..] | [b'-', b'-', ..] => Some((Token::Faulty, 2)),
            _ => None,
        }
    }

    fn unexpected(tokens: &Lexer<'_, Self>, expected: &str) -> Diagnostic {
        let source = tokens.lexicon.source;
        let span = source.span(tokens.next.1.clone());
        let found = match (tokens.peek(), tokens.text().chars().next()) {
            (Token::Faulty, Some('"')) => return span.error("this quotation is never closed"),
            (Token::Faulty, Some('-')) => {
                let help = "write `- -` to subtract a negative number, or `//` for a comment";
                return span.error("`--` opens a comment, but here it looks like arithmetic").with_help(help);
            }
            (Token::Faulty, _) => return span.error("this comment is never closed"),
            (_, None) => {
                let end = source.span(tokens.previous.1.end..tokens.previous.1.end);
                return end.error(format!("expected {expected}, but the text ends here"));
            }
            (Token::Quoted, _) => "a quotation".into(),
            (_, Some(odd)) if !odd.is_ascii_graphic() => format!("the character U+{:04X}", u32::from(odd)),
            _ => format!("`{:.60}`", tokens.text()),
        };
        let error = span.error(format!("expected {expected}, found {found}"));
        if tokens.is("#") || tokens.is("%") { error.with_help("a comment starts with `//`") } else { error }
    }
}

/// Passes over comments and all kinds of space. Most tokens have neither before them, so it is kept out of line.
#[inline(never)]
fn skip_comments(text: &str, mut offset: usize) -> usize {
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
        let mut table = [false; 256];
        let mut byte = 0u8;
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'~' | b'$' | b'?');
            byte += 1;
        }
        table
    };
    TABLE[usize::from(byte)]
}
