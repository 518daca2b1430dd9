//! All that the definitions of a checked call expand to, in a language that lowers them with one function.

use hybrid_core::model::Network;
use hybrid_lang::check::Shape;
use hybrid_lang::controller::{Blueprint, Options};
use hybrid_lang::lower::Lowered;
use hybrid_lang::runtime::Request;
use hybrid_lang::syntax::{Enum, Name, Parameter, Tree};
use proc_macro2::TokenStream;
use quote::quote;
use syn::Result;

use super::{Context, ControllerItem, ModelItem};
use crate::parse::Header;

/// A module of `hybrid_lang`, and two of its functions.
pub struct Lowering<T> {
    pub module: TokenStream,
    pub lower: fn(&T, Request<'_>) -> Lowered<Network>,
    pub controller: fn(&T, Request<'_>, &Options) -> Lowered<Blueprint>,
}

/// The definitions of a call, by position.
pub struct Definitions<'a> {
    pub signatures: Vec<(&'a Name, &'a [Parameter])>,
    pub headers: &'a mut [Header],
    pub shapes: &'a [Shape],
    /// Whether one is a model by itself, and so gets a struct.
    pub is_model: &'a dyn Fn(usize) -> bool,
    pub controllers: &'a [(usize, Options)],
}

impl Context {
    /// The structs and the controllers.
    pub fn items<T: Tree>(
        &self,
        tree: &T,
        Lowering { module, lower, controller }: Lowering<T>,
        enums: &[Enum],
        Definitions { signatures, headers, shapes, is_model, controllers }: Definitions<'_>,
    ) -> Result<TokenStream> {
        let models = || signatures.iter().enumerate().filter(|(position, _)| is_model(*position));
        for (position, (_, parameters)) in models() {
            headers[position].outline(position, parameters, |request| lower(tree, request).ok());
        }
        let models = models().map(|(position, &(name, parameters))| {
            let (header, shape) = (&headers[position], &shapes[position]);
            ModelItem { header, name, parameters, shape, position }
        });
        let models = self.models(tree, &quote!(#module::lower), enums, &models.collect::<Vec<_>>());
        let controllers = controllers.iter().map(|&(position, ref options)| {
            let (header, (_, parameters)) = (&headers[position], signatures[position]);
            ControllerItem { header, options, parameters, position }
        });
        let controllers = self.controllers(tree, &(controller, quote!(#module::controller)), controllers)?;
        Ok(quote!(#models #controllers))
    }
}
