//! How one macro call learns what another has defined.
//!
//! A macro sees only its own tokens. So each definition comes with a `macro_rules!` of the same name and
//! visibility, which Rust imports together with the struct. A call that needs the definition expands to a call of
//! that macro, which expands to the first call again, with a tree appended that describes the definition.

use std::sync::atomic::{AtomicUsize, Ordering};

use hybrid_lang::parse::{ExportItem, Reference};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::Context;

impl Context {
    /// The call that appends what the reference names to the tokens, and hands them to the language's macro again.
    pub fn ask(&self, language: &str, Reference { path, .. }: &Reference, tokens: &TokenStream) -> TokenStream {
        let private = &self.private;
        let facade = self.private.clone().into_iter().next();
        let language = format_ident!("{language}");
        quote!(#path! { [#private::#language] #facade #tokens })
    }

    /// The macro that appends the tree.
    pub fn export(&self, ExportItem { name, header, tree }: &ExportItem) -> TokenStream {
        // Exported macros share the root of their crate, so each needs a name of its own there.
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let count = COUNT.fetch_add(1, Ordering::Relaxed);
        let unique = format_ident!("__hybrid_{}_{}_{}", name.text, name.span.line, count);
        let visibility = &header.visibility;
        let conditions = header.attributes_named("cfg").collect::<Vec<_>>();
        let exported = (visibility.to_string().trim() == "pub").then(|| quote!(#[macro_export]));
        let name = self.source.ident(name);
        let tree = Literal::byte_string(tree);
        quote! {
            #(#conditions)*
            #[doc(hidden)]
            #[allow(non_local_definitions, unused_macros)]
            #exported
            macro_rules! #unique {
                ([$($callback:tt)*] $($tokens:tt)*) => { $($callback)*! { $($tokens)* #tree } };
            }
            #(#conditions)*
            #[doc(hidden)]
            #[allow(unreachable_pub, unused_imports)]
            #visibility use #unique as #name;
        }
    }
}
