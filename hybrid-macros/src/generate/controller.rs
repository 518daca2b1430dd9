//! The items of a controller, and what ties them to the checker and the simulator.

use hybrid_lang::check::{Diagnostics, Position, Scope, TypeChecker};
use hybrid_lang::controller::{Options, rust};
use hybrid_lang::parse::{Checked, Item, Language};
use hybrid_lang::runtime::Request;
use hybrid_lang::syntax::{Parameter, Tree, Type};
use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{format_ident, quote};
use syn::{Error, Result};

use super::{Context, tree_literal};

impl Context {
    /// The controllers of a checked macro call.
    pub fn controllers<T: Tree>(&self, language: &Language<T>, call: &Checked<T>) -> Result<TokenStream> {
        let mut diagnostics = Diagnostics::default();
        let mut expansion = TokenStream::new();
        for item in &call.items {
            let Some(options) = &item.controller else { continue };
            match code(language, &call.program, item, options) {
                Ok(code) => expansion.extend(self.controller(&code, &call.program, language.module, item, options)?),
                Err(found) => diagnostics.errors.extend(found.errors),
            }
        }
        self.report(diagnostics, []).map(|_| expansion)
    }

    fn controller(
        &self,
        code: &rust::Code,
        tree: &impl Tree,
        module: &str,
        Item { header, parameters, position, .. }: &Item,
        options: &Options,
    ) -> Result<TokenStream> {
        let tree = tree_literal(tree);
        let module = format_ident!("{module}");
        let private = &self.private;
        let span = self.source.rust_span(options.span);
        let parse =
            |text: &str| text.parse().map(|tokens| self.adopt(tokens, span)).map_err(|error| Error::new(span, error));
        let items = code.items.iter().map(|item| parse(item)).collect::<Result<Vec<_>>>()?;
        let conditions = header.attributes_named("cfg");
        let notes = quote! {
            #(#conditions)*
            #[allow(dead_code, non_snake_case, unreachable_pub, unused_parens, unused_qualifications)]
            #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
        };
        let name = format_ident!("{}", code.name, span = span);
        let file = &code.file;
        let signature = parse("&mut self, read: &dyn Fn(usize) -> f64, write: &mut dyn FnMut(usize, f64)")?;
        let bridge = parse(&code.bridge)?;
        let options = tree_literal(options);
        let count = parameters.len();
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
                    fn ir() -> ::core::result::Result<#controller::ControllerIr, #private::ModelError> {
                        let request = #private::runtime::Request {
                            file: ::core::file!(),
                            definition: #position,
                            arguments: &[::core::option::Option::None; #count],
                        };
                        #controller::rebuild([#tree, #options], request, #private::language::#module::controller)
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
        let private = &self.private;
        let tokens = tokens.into_iter().collect::<Vec<_>>();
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

fn code<T>(
    language: &Language<T>,
    tree: &T,
    item: &Item,
    options: &Options,
) -> std::result::Result<rust::Code, Diagnostics> {
    let Item { header, parameters, position, .. } = item;
    let mut diagnostics = Diagnostics::default();
    TypeChecker::new(&Scope::default(), Position::Fixed, &mut diagnostics).expect(&options.period, &Type::Real);
    for Parameter { name, .. } in parameters.iter().filter(|parameter| parameter.default.is_none()) {
        diagnostics.error(name.span, format!("a controller is built for fixed values, so `{name}` needs a default"));
    }
    if diagnostics.errors.is_empty() {
        let request = Request { file: "", definition: *position, arguments: &vec![None; parameters.len()] };
        let ir = (language.controller)(tree, request, options);
        match ir.map(|ir| (rust::generate(&ir, &header.visibility.to_string()), ir.name)) {
            Ok((Ok(code), _)) => return Ok(code),
            Ok((Err(why), name)) => diagnostics.error(options.span, format!("`{name}` cannot be a controller: {why}")),
            Err(error) => diagnostics.errors.push(error),
        }
    }
    Err(diagnostics)
}
