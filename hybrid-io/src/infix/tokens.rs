//! The tokens of SpaceEx and HyTech.

use std::ops::Range;

use crate::source::lexical::{Lexer, Lexicon, Token};
use crate::source::{Budget, Cost, Diagnostic, Result, Span, limits};

/// Finds where a stretch of the text stands in its file. The two differ where XML has escapes.
type Locator<'a> = &'a dyn Fn(Range<usize>) -> Span<'a>;

pub type Tokens<'a> = Lexer<'a, Infix<'a>>;

pub struct Infix<'a> {
    /// What opens a comment that runs to the end of the line.
    comment: &'static str,
    locate: Locator<'a>,
    /// Kept here and not in a parser, since a dialect may start a further parser.
    depth: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, comment: &'static str, locate: Locator<'a>, budget: &'a Budget) -> Self {
        Self::of(text, Infix { comment, locate, depth: 0 }, budget)
    }

    /// A copy whose errors get their places from `locate`.
    pub fn relocated<'b>(&'b self, locate: Locator<'b>) -> Tokens<'b> {
        let lexicon = Infix { comment: self.lexicon.comment, locate, depth: self.lexicon.depth };
        Lexer {
            whole: self.whole,
            budget: self.budget,
            next: self.next.clone(),
            previous: self.previous.clone(),
            lexicon,
        }
    }

    /// Pays for what the last token has added.
    pub fn spend(&self, cost: Cost) -> Result<()> {
        self.budget.spend(cost, |cause| self.error_before(cause))
    }

    /// Enters a parenthesis, or anything else that can nest.
    pub fn descend(&mut self) -> Result<()> {
        if self.lexicon.depth == limits::NESTING {
            return Err(self.error_here(format!("the expression nests more than {} deep", limits::NESTING)));
        }
        self.lexicon.depth += 1;
        self.spend(Cost::NODE)
    }

    pub fn ascend(&mut self) {
        self.lexicon.depth -= 1;
    }

    /// The text of the last token taken.
    pub fn previous(&self) -> &'a str {
        &self.whole[self.previous.1.clone()]
    }

    /// Whether a name or a parenthesis comes next, and a number came before it.
    pub fn touches_number(&self) -> bool {
        const KEYWORDS: [&str; 10] =
            ["in", "wait", "do", "sync", "goto", "then", "endreach", "endhide", "loc", "using"];
        let is_operand = self.is("(") || self.peek() == Token::Word && !KEYWORDS.contains(&self.text());
        is_operand && self.previous.0 == Token::Number
    }

    pub fn take(&mut self) -> &'a str {
        self.skip(self.next.1.len());
        self.previous()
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
        (self.lexicon.locate)(self.next.1.clone())
    }

    pub fn error_here(&self, cause: impl Into<String>) -> Diagnostic {
        self.span().error(cause)
    }

    /// The text from `start` to the last token taken.
    pub fn since(&self, start: usize) -> &'a str {
        &self.whole[start..self.previous.1.end.max(start)]
    }

    /// The place of the text from `start` to the last token taken.
    pub fn span_since(&self, start: usize) -> Span<'a> {
        (self.lexicon.locate)(start..self.previous.1.end.max(start))
    }

    /// An error about the text from `start` to the last token taken.
    pub fn error_since(&self, start: usize, cause: impl Into<String>) -> Diagnostic {
        self.span_since(start).error(cause)
    }

    /// An error about the last token taken.
    pub fn error_before(&self, cause: impl Into<String>) -> Diagnostic {
        self.error_since(self.previous.1.start, cause)
    }
}

impl Lexicon for Infix<'_> {
    fn skip_blanks(&self, text: &str, offset: usize) -> usize {
        let is_blank = |letter: char| letter.is_whitespace() || letter == '\u{feff}';
        let mut rest = text[offset..].trim_start_matches(is_blank);
        while rest.starts_with(self.comment) {
            rest = rest[rest.find('\n').unwrap_or(rest.len())..].trim_start_matches(is_blank);
        }
        text.len() - rest.len()
    }

    /// A word may have dots inside.
    fn own_token(text: &str, offset: usize) -> Option<(Token, usize)> {
        let rest = &text[offset..];
        let is_end = |letter: char| !letter.is_alphanumeric() && letter != '_' && letter != '.';
        let is_word = rest.starts_with(|first: char| first.is_alphabetic() || first == '_');
        is_word.then(|| (Token::Word, rest.find(is_end).unwrap_or(rest.len())))
    }

    fn unexpected(tokens: &Lexer<'_, Self>, expected: &str) -> Diagnostic {
        let end = tokens.previous.1.end;
        let found = match tokens.text().chars().next() {
            None => {
                return (tokens.lexicon.locate)(end..end).error(format!("expected {expected}, but the text ends here"));
            }
            Some(odd) if tokens.peek() == Token::Symbol && !odd.is_ascii_graphic() => {
                format!("the character U+{:04X}", u32::from(odd))
            }
            Some(_) => format!("`{:.60}`", tokens.text()),
        };
        (tokens.lexicon.locate)(tokens.next.1.clone()).error(format!("expected {expected}, found {found}"))
    }
}
