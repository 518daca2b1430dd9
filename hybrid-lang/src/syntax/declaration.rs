//! Declarations of types, parameters and variables.

use std::fmt;

use nanoserde::{DeBin, SerBin};

use super::{Expr, Name, Range, Span};
use hybrid_core::model::{Kind, Sort};

/// The type of a value.
#[derive(Clone, Debug, PartialEq, SerBin, DeBin)]
pub enum Type {
    /// `real`.
    Real,
    /// `int`. Every `int` is also a `real`.
    Int,
    /// `bool`.
    Bool,
    /// An enum.
    Enum(Name),
    /// That of an expression with an error, or of a name that is looked up later. It fits everywhere.
    Unknown,
}

impl Type {
    /// Whether a value of this type may stand where the other is expected.
    pub fn fits(&self, expected: &Type) -> bool {
        self == expected
            || matches!((self, expected), (Self::Int, Self::Real) | (Self::Unknown, _) | (_, Self::Unknown))
    }
}

impl From<&Sort> for Type {
    fn from(sort: &Sort) -> Self {
        match sort {
            Sort::Real => Self::Real,
            Sort::Int => Self::Int,
            Sort::Bool => Self::Bool,
            Sort::Enum(it) => Self::Enum(Name { text: it.name.clone(), span: Span::default() }),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Real => "real",
            Self::Int => "int",
            Self::Bool => "bool",
            Self::Enum(name) => &name.text,
            Self::Unknown => "_",
        })
    }
}

/// `enum Name { A, B }`.
#[derive(Clone, Debug, PartialEq, SerBin, DeBin)]
pub struct Enum {
    /// The type's name.
    pub name: Name,
    /// Its variants.
    pub variants: Vec<Name>,
}

/// `name: type = default`.
#[derive(Clone, Debug, PartialEq, SerBin, DeBin)]
pub struct Parameter {
    /// Its name.
    pub name: Name,
    /// Its type.
    pub ty: Type,
    /// Its value if none is given. It may use the parameters before it.
    pub default: Option<Expr>,
}

/// One variable, or a family of them.
#[derive(Clone, Debug, PartialEq, SerBin, DeBin)]
pub struct Variable {
    /// Its name.
    pub name: Name,
    /// How it moves.
    pub kind: Kind,
    /// Its type.
    pub ty: Type,
    /// The members, if it is a family.
    pub indices: Option<Indices>,
    /// The values that it starts with. Those of an input are its bounds at all times.
    pub values: Option<Values>,
}

impl Variable {
    /// The name by which scopes know it.
    pub fn pattern(&self) -> String {
        Indices::pattern(&self.name, self.indices.as_ref())
    }
}

/// `[i in 0..n]` or `[0..n]` after the name of a family.
#[derive(Clone, Debug, PartialEq, SerBin, DeBin)]
pub struct Indices {
    /// The name of a member's index, for the rest of the declaration.
    pub index: Option<Name>,
    /// The members' indices.
    pub range: Range,
}

impl Indices {
    /// `name`, or `name[_]` for a family.
    pub fn pattern(name: &Name, indices: Option<&Indices>) -> String {
        name.text.clone() + indices.map_or("", |_| "[_]")
    }
}

/// The values that a variable starts with, or is given in a jump.
#[derive(Clone, Debug, PartialEq, SerBin, DeBin)]
pub enum Values {
    /// `= e`.
    Exactly(Expr),
    /// `in a..=b`.
    Within(Range),
    /// `= any`.
    Any,
}
