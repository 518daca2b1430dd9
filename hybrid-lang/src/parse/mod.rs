//! The parsing that all languages share.
//!
//! The grammars use tokens that Rust's does not, such as `:=`, `[]` and chained comparisons, so this is a
//! precedence parser of its own over syn's cursor.

mod controller;
mod declaration;
mod expression;
mod language;
mod operand;
mod parser;
mod reference;
mod source;

pub(crate) use declaration::KINDS;
pub use declaration::{EnumItem, Header};
pub use language::{Checked, ExportItem, Item, Language, ReadError};
pub(crate) use parser::{Dialect, Parser};
pub use reference::Reference;
pub use source::Source;
