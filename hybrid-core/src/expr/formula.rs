//! Boolean expressions.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::ops::Not;
use std::sync::Arc;

use super::{Symbol, Term};
use crate::ids::{ComponentId, LocationId, VarId};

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

    /// The parts of a conjunction. Any other formula is its own only part, and `true` has none.
    pub fn conjuncts(&self) -> &[Formula] {
        match self {
            Self::Constant(true) => &[],
            Self::All(parts) => parts,
            other => std::slice::from_ref(other),
        }
    }

    /// The variables of its symbols.
    pub fn variables(&self) -> BTreeSet<VarId> {
        let mut variables = BTreeSet::new();
        self.for_each_symbol(&mut |symbol| _ = variables.insert(symbol.variable()));
        variables
    }

    /// Calls `visit` on each occurrence of a symbol.
    pub fn for_each_symbol(&self, visit: &mut dyn FnMut(Symbol)) {
        match self {
            Self::Constant(_) | Self::At(..) => {}
            Self::Compare(comparison) => {
                comparison.left.for_each_symbol(visit);
                comparison.right.for_each_symbol(visit);
            }
            Self::Not(inner) => inner.for_each_symbol(visit),
            Self::All(parts) | Self::Any(parts) => parts.iter().for_each(|part| part.for_each_symbol(visit)),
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
        match self {
            Self::Constant(_) => self.clone(),
            Self::At(component, location) => at(*component, *location),
            Self::Compare(it) => Self::compare(it.left.rewrite(symbol, at), it.relation, it.right.rewrite(symbol, at)),
            Self::Not(inner) => !inner.rewrite(symbol, at),
            Self::All(parts) => Self::all(parts.iter().map(|part| part.rewrite(symbol, at))),
            Self::Any(parts) => Self::any(parts.iter().map(|part| part.rewrite(symbol, at))),
        }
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
