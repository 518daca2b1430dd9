//! The lowering that all languages share. It expects a tree that has passed its checks, and fails only on what
//! depends on the values of parameters, such as an index beyond a family or a division by zero.

mod argument;
mod arithmetic;
mod bindings;
mod builder;
mod exclusion;
mod expression;
mod fold;
mod shorthand;

pub use argument::{Argument, Number};
pub use arithmetic::{as_number, compare, truth};
pub use bindings::{Binding, Bindings};
pub use builder::NetworkBuilder;
pub(crate) use fold::{assigned, first_branch, first_kink, fold, fold_term, mentions};
pub(crate) use shorthand::{assign, edge, is, number, set};
pub(crate) use {arithmetic::is_true, exclusion::is_impossible};

/// The result of lowering a piece of text.
pub type Lowered<T> = Result<T, super::check::Diagnostic>;
