//! What other macro calls have defined.

use proc_macro2::{TokenStream, TokenTree};
use syn::{LitByteStr, Result};

use super::{Parser, Source};
use crate::syntax::{Name, Tree, decode};

/// A Rust path to a definition.
#[derive(Clone, Debug)]
pub struct Reference {
    /// All of it.
    pub path: TokenStream,
    /// Its last segment.
    pub name: Name,
}

impl Reference {
    /// The path that is only this name.
    pub(crate) fn plain(name: &Name, source: &Source) -> Self {
        Self { path: TokenTree::from(source.ident(name)).into(), name: name.clone() }
    }

    /// Whether the path is only a name, which a definition of the same call may have.
    pub fn is_plain(&self) -> bool {
        self.path.clone().into_iter().count() == 1
    }
}

impl Parser<'_> {
    pub fn reference(&mut self) -> Result<Reference> {
        let mut path = TokenStream::new();
        loop {
            let mut ahead = *self;
            if self.peek("::") {
                path.extend([self.token(), self.token()].into_iter().flatten());
            } else if ahead.token().is_some_and(|token| matches!(token, TokenTree::Ident(_))) && ahead.peek("::") {
                path.extend(self.token());
            } else {
                path.extend({ *self }.token());
                return Ok(Reference { name: self.name()?, path });
            }
        }
    }

    /// One of the trees that exported macros have appended to a call.
    pub fn import<T: Tree>(&mut self) -> Result<T> {
        let start = *self;
        let literal: LitByteStr = syn::parse2(self.token().into_iter().collect())?;
        decode(&literal.value()).map_err(|_| start.error("this call names a definition of another macro or version"))
    }
}
