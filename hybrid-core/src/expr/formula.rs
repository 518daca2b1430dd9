//! Boolean expressions.

use std::cmp::Ordering;
use std::ops::Not;
use std::sync::Arc;

use super::{Symbol, Term};
use crate::Rational;
use crate::ids::{ComponentId, LocationId};

/// A boolean expression. A `bool` variable `b` appears as the comparison `b == 1`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    /// `true` or `false`.
    Constant(bool),
    /// A comparison of two terms.
    Compare(Arc<Comparison>),
    /// The component is in the location. Only questions use it.
    At(ComponentId, LocationId),
    /// The negation.
    Not(Arc<Formula>),
    /// The conjunction.
    All(Arc<[Formula]>),
    /// The disjunction.
    Any(Arc<[Formula]>),
}

/// `left relation right`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Comparison {
    /// The left side.
    pub left: Term,
    /// How the sides compare.
    pub relation: Relation,
    /// The right side.
    pub right: Term,
}

impl Comparison {
    /// `left - right`.
    pub fn difference(&self) -> Term {
        self.left.clone() - self.right.clone()
    }
}

/// A comparison operator. `a != b` is the negation of `a == b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `==`
    Equal,
    /// `>=`
    AtLeast,
    /// `>`
    Greater,
}

impl Relation {
    /// Whether the relation holds between two sides that are ordered in this way.
    pub fn accepts(self, ordering: Ordering) -> bool {
        match self {
            Self::Less => ordering.is_lt(),
            Self::AtMost => ordering.is_le(),
            Self::Equal => ordering.is_eq(),
            Self::AtLeast => ordering.is_ge(),
            Self::Greater => ordering.is_gt(),
        }
    }

    /// The relation that says the same once the sides have changed places.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::Equal => Self::Equal,
            Self::AtLeast => Self::AtMost,
            Self::Greater => Self::Less,
        }
    }

    /// The relation once both sides are divided by the factor, which is not zero.
    pub fn divided_by(self, factor: &Rational) -> Self {
        if factor.is_positive() { self } else { self.mirrored() }
    }

    /// Whether it is `<` or `>`.
    pub fn is_strict(self) -> bool {
        matches!(self, Self::Less | Self::Greater)
    }

    /// Whether the right side is a lower bound of the left.
    pub fn bounds_below(self) -> bool {
        !self.accepts(Ordering::Less)
    }

    /// Whether the right side is an upper bound of the left.
    pub fn bounds_above(self) -> bool {
        !self.accepts(Ordering::Greater)
    }

    /// The relations of which one holds wherever this one does not.
    pub fn opposites(self) -> &'static [Self] {
        match self {
            Self::Less => &[Self::AtLeast],
            Self::AtMost => &[Self::Greater],
            Self::Equal => &[Self::Less, Self::Greater],
            Self::AtLeast => &[Self::Less],
            Self::Greater => &[Self::AtMost],
        }
    }

    /// The operator as Rust spells it.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Equal => "==",
            Self::AtLeast => ">=",
            Self::Greater => ">",
        }
    }
}

impl Formula {
    /// The formula that always holds.
    pub const TRUE: Self = Self::Constant(true);
    /// The formula that never holds.
    pub const FALSE: Self = Self::Constant(false);

    /// `left relation right`.
    pub fn compare(left: Term, relation: Relation, right: Term) -> Self {
        Self::Compare(Arc::new(Comparison { left, relation, right }))
    }

    /// The conjunction, flattened and without constant parts.
    pub fn all(parts: impl IntoIterator<Item = Formula>) -> Self {
        Self::connect(&mut parts.into_iter(), true)
    }

    /// The disjunction, flattened and without constant parts.
    pub fn any(parts: impl IntoIterator<Item = Formula>) -> Self {
        Self::connect(&mut parts.into_iter(), false)
    }

    fn connect(parts: &mut dyn Iterator<Item = Formula>, is_conjunction: bool) -> Self {
        let mut kept = Vec::new();
        for part in parts {
            match (part, is_conjunction) {
                (Self::Constant(value), _) if value == is_conjunction => {}
                (decisive @ Self::Constant(_), _) => return decisive,
                (Self::All(inner), true) | (Self::Any(inner), false) => kept.extend(inner.iter().cloned()),
                (part, _) => kept.push(part),
            }
        }
        match (kept.len(), is_conjunction) {
            (0, _) => Self::Constant(is_conjunction),
            (1, _) => kept.swap_remove(0),
            (_, true) => Self::All(kept.into()),
            (_, false) => Self::Any(kept.into()),
        }
    }

    /// The comparison, if the formula is one.
    pub fn as_comparison(&self) -> Option<&Comparison> {
        if let Self::Compare(comparison) = self { Some(comparison) } else { None }
    }

    /// The parts of a conjunction. Any other formula is its own only part, and `true` has none.
    pub fn conjuncts(&self) -> &[Formula] {
        match self {
            Self::Constant(true) => &[],
            Self::All(parts) => parts,
            other => std::slice::from_ref(other),
        }
    }

    /// The formula as it reads when the components are in these locations.
    pub fn at(&self, locations: &[LocationId]) -> Formula {
        self.replace_locations(&|component, location| Self::Constant(locations[component.index()] == location))
    }

    /// The formula with each test of a location replaced.
    pub fn replace_locations(&self, replace: &dyn Fn(ComponentId, LocationId) -> Formula) -> Formula {
        self.rewrite(&Term::Symbol, replace)
    }

    /// The formula with each symbol replaced.
    pub fn substitute(&self, replace: &dyn Fn(Symbol) -> Term) -> Formula {
        self.rewrite(replace, &Self::At)
    }

    pub(super) fn rewrite(
        &self,
        symbol: &dyn Fn(Symbol) -> Term,
        at: &dyn Fn(ComponentId, LocationId) -> Self,
    ) -> Self {
        self.map_atoms(&mut |atom| match atom {
            Self::At(component, location) => at(*component, *location),
            Self::Compare(sides) => {
                Self::compare(sides.left.rewrite(symbol, at), sides.relation, sides.right.rewrite(symbol, at))
            }
            _ => atom.clone(),
        })
    }
}

impl Not for Formula {
    type Output = Formula;
    fn not(self) -> Formula {
        match self {
            Self::Constant(value) => Self::Constant(!value),
            Self::Not(inner) => (*inner).clone(),
            formula => Self::Not(Arc::new(formula)),
        }
    }
}
