//! Numeric expressions.

use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use super::{Formula, Relation, RustCall};
use crate::Rational;
use crate::ids::{ComponentId, LocationId, VarId};

/// A number that depends on the state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A variable's value. In an update, that is its value before the jump.
    Value(VarId),
    /// A variable's derivative. Only flows use it.
    Rate(VarId),
    /// A variable's value after a jump. Only the relation of an update uses it.
    Next(VarId),
}

impl Symbol {
    /// The variable that the symbol is about.
    pub fn variable(self) -> VarId {
        let (Self::Value(variable) | Self::Rate(variable) | Self::Next(variable)) = self;
        variable
    }
}

/// A numeric expression.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// A constant.
    Number(Arc<Rational>),
    /// A value, a rate or a next value.
    Symbol(Symbol),
    /// The negation.
    Negation(Arc<Term>),
    /// The sum of any number of terms. It is flat, so that a long sum is not a deep tree.
    Sum(Arc<[Term]>),
    /// The product.
    Product(Arc<[Term; 2]>),
    /// The exact quotient, also of whole numbers.
    Quotient(Arc<[Term; 2]>),
    /// A function, applied to as many arguments as it takes.
    Call(Function, Arc<[Term]>),
    /// The first term where the formula holds, and the second elsewhere.
    If(Arc<(Formula, Term, Term)>),
}

/// A function that a term can call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the names are those of mathematics")]
pub enum Function {
    Sin,
    Cos,
    Tan,
    Exp,
    Ln,
    Sqrt,
    Abs,
    Min,
    Max,
    Pow,
    /// Rust's `%`: the result has the sign of the first argument.
    Remainder,
    /// An `extern fn`, of which nothing is known but its values in floating point.
    Extern(RustCall),
}

impl Function {
    /// The name that users type.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sin => "sin",
            Self::Cos => "cos",
            Self::Tan => "tan",
            Self::Exp => "exp",
            Self::Ln => "ln",
            Self::Sqrt => "sqrt",
            Self::Abs => "abs",
            Self::Min => "min",
            Self::Max => "max",
            Self::Pow => "pow",
            Self::Remainder => "%",
            Self::Extern(call) => call.function.name,
        }
    }

    /// How many arguments it takes.
    pub fn arity(self) -> usize {
        match self {
            Self::Extern(call) => call.function.arity,
            Self::Min | Self::Max | Self::Pow | Self::Remainder => 2,
            _ => 1,
        }
    }
}

impl Term {
    /// A variable's value.
    pub fn value(variable: VarId) -> Self {
        Self::Symbol(Symbol::Value(variable))
    }

    /// A variable's derivative.
    pub fn rate(variable: VarId) -> Self {
        Self::Symbol(Symbol::Rate(variable))
    }

    /// A variable's value after a jump.
    pub fn next(variable: VarId) -> Self {
        Self::Symbol(Symbol::Next(variable))
    }

    /// `if condition { then } else { otherwise }`.
    pub fn choose(condition: Formula, then: Term, otherwise: Term) -> Self {
        match condition {
            Formula::Constant(true) => then,
            Formula::Constant(false) => otherwise,
            condition => Self::If(Arc::new((condition, then, otherwise))),
        }
    }

    /// `self relation right`.
    pub fn compare(self, relation: Relation, right: Term) -> Formula {
        Formula::compare(self, relation, right)
    }

    /// `self == right`.
    pub fn equals(self, right: Term) -> Formula {
        self.compare(Relation::Equal, right)
    }

    /// The term as it reads when the components are in these locations.
    pub fn at(&self, locations: &[LocationId]) -> Term {
        self.rewrite(&Self::Symbol, &|component, location| Formula::Constant(locations[component.index()] == location))
    }

    /// The term with each symbol replaced.
    pub fn substitute(&self, replace: &dyn Fn(Symbol) -> Term) -> Term {
        self.rewrite(replace, &Formula::At)
    }

    pub(super) fn rewrite(
        &self,
        replace: &dyn Fn(Symbol) -> Term,
        at: &dyn Fn(ComponentId, LocationId) -> Formula,
    ) -> Term {
        let inner = |term: &Term| term.rewrite(replace, at);
        match self {
            Self::Number(_) => self.clone(),
            Self::Symbol(symbol) => replace(*symbol),
            Self::Negation(term) => -inner(term),
            Self::Sum(terms) => Self::Sum(terms.iter().map(inner).collect()),
            Self::Product(pair) => inner(&pair[0]) * inner(&pair[1]),
            Self::Quotient(pair) => inner(&pair[0]) / inner(&pair[1]),
            Self::Call(function, arguments) => Self::Call(*function, arguments.iter().map(inner).collect()),
            Self::If(parts) => Self::choose(parts.0.rewrite(replace, at), inner(&parts.1), inner(&parts.2)),
        }
    }
}

impl From<Rational> for Term {
    fn from(value: Rational) -> Self {
        Self::Number(Arc::new(value))
    }
}

impl Neg for Term {
    type Output = Term;
    fn neg(self) -> Term {
        match self {
            Self::Number(value) => (-&*value).into(),
            term => Self::Negation(Arc::new(term)),
        }
    }
}

impl Add for Term {
    type Output = Term;
    fn add(self, other: Term) -> Term {
        Self::Sum(Arc::new([self, other]))
    }
}

impl Sub for Term {
    type Output = Term;
    fn sub(self, other: Term) -> Term {
        Self::Sum(Arc::new([self, -other]))
    }
}

impl Mul for Term {
    type Output = Term;
    fn mul(self, other: Term) -> Term {
        Self::Product(Arc::new([self, other]))
    }
}

impl Div for Term {
    type Output = Term;
    fn div(self, other: Term) -> Term {
        Self::Quotient(Arc::new([self, other]))
    }
}
