//! What a language gives to the macros, or to any tool that reads its text.

use hybrid_core::model::Network;
use proc_macro2::TokenStream;

use super::{EnumItem, Header, Reference, Source};
use crate::check::{Diagnostics, Shape};
use crate::controller::{ControllerIr, Options};
use crate::lower::Lowered;
use crate::runtime::Request;
use crate::syntax::{Enum, Name, Parameter, Tree, encode};

/// A language whose syntax tree is `T`.
pub struct Language<T> {
    /// The name of its macro.
    pub name: &'static str,
    /// Its module in this crate. Generated code calls `lower` and `controller` there.
    pub module: &'static str,
    /// Parses and checks the tokens of a macro call.
    pub read: fn(TokenStream, &Source) -> Result<Checked<T>, ReadError>,
    /// The network of a definition, if it can be lowered before the program runs. Its documentation shows that.
    pub preview: fn(&T, Request<'_>) -> Option<Network>,
    /// The controller of a definition.
    pub controller: fn(&T, Request<'_>, &Options) -> Lowered<ControllerIr>,
}

/// Why a macro call has no tree.
#[derive(Debug)]
pub enum ReadError {
    /// The tokens do not follow the grammar.
    Syntax(syn::Error),
    /// It names what another call defines. Read it again with that call's [`ExportItem::tree`] appended.
    Missing(Reference),
}

impl From<syn::Error> for ReadError {
    fn from(error: syn::Error) -> Self {
        Self::Syntax(error)
    }
}

/// A macro call after its checks. If they have found errors, the lists may be incomplete.
pub struct Checked<T> {
    /// Its tree.
    pub program: T,
    /// What the checks have found.
    pub diagnostics: Diagnostics,
    /// All the enums that it knows, its own first.
    pub enums: Vec<Enum>,
    /// The Rust tokens of its own enums.
    pub enum_items: Vec<EnumItem>,
    /// The definitions that a [`Request`] can name.
    pub items: Vec<Item>,
    /// The headers of its other definitions.
    pub other_headers: Vec<Header>,
    /// The definitions of other calls that lowering needs when the program runs.
    pub imports: Vec<Reference>,
    /// What other calls may learn of it.
    pub exports: Vec<ExportItem>,
}

impl<T> Checked<T> {
    pub(crate) fn new(program: T, diagnostics: Diagnostics, enums: Vec<Enum>, enum_items: Vec<EnumItem>) -> Self {
        Self {
            program,
            diagnostics,
            enums,
            enum_items,
            items: vec![],
            other_headers: vec![],
            imports: vec![],
            exports: vec![],
        }
    }
}

/// A definition, as the code generator sees it.
pub struct Item {
    /// What the language gets as [`Request::definition`].
    pub position: usize,
    /// Its attributes and visibility.
    pub header: Header,
    /// Its name.
    pub name: Name,
    /// Its parameters.
    pub parameters: Vec<Parameter>,
    /// The names inside it.
    pub shape: Shape,
    /// Whether it gets a struct.
    pub has_struct: bool,
    /// Its `#[controller]`.
    pub controller: Option<Options>,
}

impl Item {
    /// The items of these definitions, each with a struct.
    pub(crate) fn list<'a>(
        signatures: impl Iterator<Item = (&'a Name, &'a Vec<Parameter>)>,
        headers: Vec<Header>,
        shapes: Vec<Shape>,
        controllers: Vec<Option<Options>>,
    ) -> Vec<Self> {
        let each = signatures.zip(headers).zip(shapes).zip(controllers).enumerate();
        let each = each.map(|(position, ((((name, parameters), header), shape), controller))| Self {
            position,
            header,
            name: name.clone(),
            parameters: parameters.clone(),
            shape,
            has_struct: true,
            controller,
        });
        each.collect()
    }
}

/// An enum or a definition that other macro calls can name.
pub struct ExportItem {
    /// Its name.
    pub name: Name,
    /// Its attributes and visibility.
    pub header: Header,
    /// The encoded tree that describes it.
    pub tree: Vec<u8>,
}

impl ExportItem {
    pub(crate) fn new(name: &Name, header: &Header, tree: &impl Tree) -> Self {
        Self { name: name.clone(), header: header.clone(), tree: encode(tree) }
    }
}
