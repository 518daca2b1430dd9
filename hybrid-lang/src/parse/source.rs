//! The link between the places of a tree and the tokens of a macro call.

use std::cell::RefCell;

use proc_macro2::{Ident, Span, TokenStream};

use crate::syntax::{Name, Place};

/// What a tree leaves behind in the macro: spans, and pieces of Rust.
#[derive(Default)]
pub struct Source {
    spans: RefCell<Vec<Span>>,
    captured: RefCell<Vec<TokenStream>>,
}

impl Source {
    pub(crate) fn place(&self, span: Span) -> Place {
        let mut spans = self.spans.borrow_mut();
        spans.push(span);
        Place { span: spans.len() as u32 - 1, line: span.start().line as u32 }
    }

    /// The token at a place.
    pub fn span(&self, place: Place) -> Span {
        self.spans.borrow().get(place.span as usize).copied().unwrap_or_else(Span::call_site)
    }

    /// The identifier at the name's own token. It is raw, since a name may be a keyword of Rust.
    pub fn ident(&self, name: &Name) -> Ident {
        Ident::new_raw(&name.text, self.span(name.place))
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
