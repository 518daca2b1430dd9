//! The items of a controller, and what ties them to the checker and the simulator.

use hybrid_lang::check::{Diagnostics, Position, Scope, TypeChecker};
use hybrid_lang::controller::{Blueprint, Options, rust};
use hybrid_lang::lower::Lowered;
use hybrid_lang::runtime::Request;
use hybrid_lang::syntax::{Parameter, Tree, Type};
use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{format_ident, quote};
use syn::{Error, Result};

use super::{Context, tree_literal};
use crate::parse::Header;

/// A definition with `#[controller]`.
pub struct ControllerItem<'a> {
    pub header: &'a Header,
    pub options: &'a Options,
    pub parameters: &'a [Parameter],
    /// What the language gets as `Request::definition`.
    pub position: usize,
}

/// The function that makes a language's blueprints, and its path inside `hybrid_lang`.
pub type Maker<T> = (fn(&T, Request<'_>, &Options) -> Lowered<Blueprint>, TokenStream);

impl Context {
    /// The controllers of a checked macro call.
    pub fn controllers<'a, T: Tree>(
        &self,
        tree: &T,
        maker: &Maker<T>,
        items: impl IntoIterator<Item = ControllerItem<'a>>,
    ) -> Result<TokenStream> {
        let (mut diagnostics, mut expansion) = (Diagnostics::default(), TokenStream::new());
        for item in items {
            match code(tree, maker, &item) {
                Ok(code) => expansion.extend(self.controller(&code, &tree_literal(tree), &maker.1, &item)?),
                Err(found) => diagnostics.errors.extend(found.errors),
            }
        }
        self.report(diagnostics, []).map(|_| expansion)
    }

    fn controller(
        &self,
        code: &rust::Code,
        tree: &proc_macro2::Literal,
        maker: &TokenStream,
        ControllerItem { header, options, parameters, position }: &ControllerItem<'_>,
    ) -> Result<TokenStream> {
        let (private, span) = (&self.private, self.source.span(options.place));
        let parse = |text: &str| text.parse().map(|it| self.adopt(it, span)).map_err(|error| Error::new(span, error));
        let items = code.items.iter().map(|item| parse(item)).collect::<Result<Vec<_>>>()?;
        let conditions = header.attributes_named("cfg");
        let notes = quote! {
            #(#conditions)*
            #[allow(dead_code, non_snake_case, unreachable_pub, unused_parens, unused_qualifications)]
            #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
        };
        let (name, file) = (format_ident!("{}", code.name, span = span), &code.file);
        let signature = parse("&mut self, read: &dyn Fn(usize) -> f64, write: &mut dyn FnMut(usize, f64)")?;
        let (bridge, options, count) = (parse(&code.bridge)?, tree_literal(*options), parameters.len());
        let controller = quote!(#private::language::controller);
        Ok(quote! {
            #(#notes #items)*
            #notes
            impl #name {
                /// This controller as a Rust file of its own.
                pub const SOURCE: &'static ::core::primitive::str = #file;
            }
            #private::with_std! {
                #notes
                impl #name {
                    /// The model of this controller's code.
                    pub fn sampled() -> #controller::Sampled {
                        #controller::Sampled::of::<Self>()
                    }
                }
                #notes
                #[allow(unused_variables)]
                impl #controller::Controller for #name {
                    fn blueprint() -> ::core::result::Result<#controller::Blueprint, #private::ModelError> {
                        let request = #private::runtime::Request {
                            file: ::core::file!(),
                            definition: #position,
                            arguments: &[::core::option::Option::None; #count],
                        };
                        #controller::rebuild([#tree, #options], request, #private::language::#maker)
                    }

                    fn step_on_numbers(#signature) {
                        #bridge
                    }
                }
            }
        })
    }

    /// Puts generated text at the attribute, so that it sees the user's names, and finds `libm` for it.
    fn adopt(&self, tokens: TokenStream, span: proc_macro2::Span) -> TokenStream {
        let (private, tokens) = (&self.private, tokens.into_iter().collect::<Vec<_>>());
        let each = tokens.iter().enumerate().map(|(position, token)| {
            let starts_path = matches!(tokens.get(position + 2), Some(TokenTree::Punct(it)) if it.as_char() == ':');
            let mut token = match token {
                TokenTree::Ident(ident) if ident == "libm" && starts_path => return quote!(#private::libm),
                TokenTree::Group(group) => Group::new(group.delimiter(), self.adopt(group.stream(), span)).into(),
                other => other.clone(),
            };
            token.set_span(span);
            token.into()
        });
        each.collect()
    }
}

fn code<T: Tree>(
    tree: &T,
    maker: &Maker<T>,
    item: &ControllerItem<'_>,
) -> std::result::Result<rust::Code, Diagnostics> {
    let ControllerItem { header, options, parameters, position } = item;
    let mut diagnostics = Diagnostics::default();
    TypeChecker::new(&Scope::default(), Position::Fixed, &mut diagnostics).expect(&options.period, &Type::Real);
    for Parameter { name, .. } in parameters.iter().filter(|parameter| parameter.default.is_none()) {
        diagnostics.error(name.place, format!("a controller is built for fixed values, so `{name}` needs a default"));
    }
    if diagnostics.errors.is_empty() {
        let request = Request { file: "", definition: *position, arguments: &vec![None; parameters.len()] };
        match maker.0(tree, request, options).map(|it| (rust::generate(&it, &header.visibility.to_string()), it.name)) {
            Ok((Ok(code), _)) => return Ok(code),
            Ok((Err(why), name)) => diagnostics.error(options.place, format!("`{name}` cannot be a controller: {why}")),
            Err(error) => diagnostics.errors.push(error),
        }
    }
    Err(diagnostics)
}
