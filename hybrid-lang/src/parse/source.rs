//! The link between the spans of a tree and the tokens of a macro call.

use std::cell::RefCell;

use proc_macro2::{Ident, Span as RustSpan, TokenStream};

use crate::syntax::{Name, Span};

/// What a tree leaves behind in the macro: spans, and pieces of Rust.
#[derive(Default)]
pub struct Source {
    spans: RefCell<Vec<RustSpan>>,
    captured: RefCell<Vec<TokenStream>>,
}

impl Source {
    pub(crate) fn register(&self, span: RustSpan) -> Span {
        let mut spans = self.spans.borrow_mut();
        spans.push(span);
        Span { token: spans.len() as u32 - 1, line: span.start().line as u32 }
    }

    /// The compiler's span for that of a tree.
    pub fn rust_span(&self, span: Span) -> RustSpan {
        self.spans.borrow().get(span.token as usize).copied().unwrap_or_else(RustSpan::call_site)
    }

    /// The identifier at the name's own token. It is raw, since a name may be a keyword of Rust.
    pub fn ident(&self, name: &Name) -> Ident {
        Ident::new_raw(&name.text, self.rust_span(name.span))
    }

    /// Keeps a Rust expression, and gives its position.
    pub(crate) fn capture(&self, tokens: TokenStream) -> usize {
        self.captured.borrow_mut().push(tokens);
        self.captured.borrow().len() - 1
    }

    /// The Rust expressions that were kept, by position.
    pub fn captured(&self) -> Vec<TokenStream> {
        self.captured.borrow().clone()
    }
}
