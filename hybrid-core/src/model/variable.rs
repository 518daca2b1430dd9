//! Variables: how they move, and what values they hold.

use std::sync::Arc;

use nanoserde::{DeBin, SerBin};

use super::Origin;
use crate::Rational;
use crate::expr::Term;

/// A variable of a network.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    /// The full name, such as `p[2].x`.
    pub name: String,
    /// How it moves.
    pub kind: Kind,
    /// Its values. Only discrete variables and parameters have a sort other than `Real`.
    pub sort: Sort,
    /// Its declaration.
    pub origin: Origin,
}

/// A name of the source text that lowering has replaced, such as a parameter with a fixed value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alias {
    /// The full name. The name `at(m)` stands for being in the mode `m`, which may span several locations.
    pub name: String,
    /// Its values.
    pub sort: Sort,
    /// What it stands for.
    pub value: Term,
}

/// How a variable moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, SerBin, DeBin)]
pub enum Kind {
    /// Moves continuously, at any rate that the flows allow. If no flow mentions its rate, that rate is free.
    Continuous,
    /// Moves at rate 1.
    Clock,
    /// Changes only in jumps.
    Discrete,
    /// Never changes. Its value is any that the initial condition allows.
    Parameter,
    /// Takes any values that the invariants allow while time passes, with or without continuity. It keeps its
    /// value in a jump.
    Input,
    /// Like an input, but a jump too gives it any value that the new invariants allow.
    Algebraic,
}

impl Kind {
    /// The word that declares a variable of this kind.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Continuous => "cont",
            Self::Clock => "clock",
            Self::Discrete => "disc",
            Self::Parameter => "param",
            Self::Input => "input",
            Self::Algebraic => "alg",
        }
    }

    /// Whether the value at one instant is not tied to the value just before.
    pub fn is_signal(self) -> bool {
        matches!(self, Self::Input | Self::Algebraic)
    }

    /// The rate that the kind itself fixes.
    pub fn fixed_rate(self) -> Option<Rational> {
        match self {
            Self::Clock => Some(Rational::ONE),
            Self::Discrete | Self::Parameter => Some(Rational::ZERO),
            Self::Continuous | Self::Input | Self::Algebraic => None,
        }
    }
}

/// The values of a variable. Every value is a number: `false` is 0, `true` is 1, and a variant is its position.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sort {
    /// Any real number.
    Real,
    /// Any whole number, without a limit on size.
    Int,
    /// 0 or 1.
    Bool,
    /// The position of a variant.
    Enum(Arc<Enumeration>),
}

/// An enum type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Enumeration {
    /// The type's name.
    pub name: String,
    /// The variants' names.
    pub variants: Vec<String>,
}

impl Sort {
    /// For a finite sort, the `n` such that its values are `0..n`.
    pub fn size(&self) -> Option<usize> {
        match self {
            Self::Real | Self::Int => None,
            Self::Bool => Some(2),
            Self::Enum(enumeration) => Some(enumeration.variants.len()),
        }
    }

    /// Whether a variable of this sort can hold the value.
    pub fn admits(&self, value: &Rational) -> bool {
        let in_range = |size: usize| !value.is_negative() && *value < size.into();
        *self == Self::Real || value.is_integer() && self.size().is_none_or(in_range)
    }

    /// The value as users write it.
    pub fn show(&self, value: &Rational) -> String {
        let position = value.to_i64().and_then(|position| usize::try_from(position).ok());
        match (self, position) {
            (Self::Bool, Some(position @ (0 | 1))) => (position == 1).to_string(),
            (Self::Enum(enumeration), Some(position)) if position < enumeration.variants.len() => {
                enumeration.variants[position].clone()
            }
            _ => value.to_string(),
        }
    }
}

/// An alias whose name starts with this is true where one transition disables another that is due at the same instant.
/// The rest of its name describes the two.
pub const CONFLICT: &str = "#conflict ";
