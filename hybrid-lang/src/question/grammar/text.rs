//! The text of a question. `stringify!` would write `p [1].x <= - 2`.

use proc_macro2::{Delimiter, LineColumn, Spacing, Span, TokenStream, TokenTree};

/// The tokens on one line, with a space wherever the source has a gap.
pub fn as_written(tokens: TokenStream) -> String {
    let mut line = Line::default();
    line.extend(tokens);
    line.text
}

#[derive(Default)]
struct Line {
    text: String,
    /// Where the last token ends, unless the next one follows it in any case.
    end: Option<LineColumn>,
}

impl Line {
    fn extend(&mut self, tokens: TokenStream) {
        for token in tokens {
            let TokenTree::Group(group) = &token else {
                self.push(&token.to_string(), token.span());
                self.end.take_if(|_| matches!(&token, TokenTree::Punct(it) if it.spacing() == Spacing::Joint));
                continue;
            };
            let (open, close) = match group.delimiter() {
                Delimiter::Brace => ("{", "}"),
                Delimiter::Bracket => ("[", "]"),
                // A `$value:expr` of the user's own macro binds as if it were in parentheses.
                Delimiter::None if group.stream().into_iter().count() == 1 => ("", ""),
                Delimiter::Parenthesis | Delimiter::None => ("(", ")"),
            };
            let is_tight = group.delimiter() != Delimiter::Brace;
            self.push(open, group.span_open());
            self.end.take_if(|_| is_tight);
            self.extend(group.stream());
            self.end.take_if(|_| is_tight);
            self.push(close, group.span_close());
        }
    }

    fn push(&mut self, text: &str, span: Span) {
        if self.end.replace(span.end()).is_some_and(|end| end != span.start()) {
            self.text.push(' ');
        }
        self.text += text;
    }
}
