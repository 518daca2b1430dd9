//! The parts of a syntax tree that all languages share. Two trees are equal if they differ only in their spans.

mod declaration;
mod encoding;
mod expression;
mod name;
mod named;

pub use declaration::{Enum, Indices, Parameter, Type, Values, Variable};
pub use encoding::{Tree, decode, encode};
pub use expression::{Comparator, Domain, Expr, ExprKind, Factor, Quantified, Quantifier, Range};
pub use name::{Name, Path, Segment, Span};
pub use named::{HasName, Named};
