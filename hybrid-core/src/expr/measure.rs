//! How large an expression is as a tree. Shared parts count each time, as they do for whatever walks it.

use super::{Formula, Term};

impl Term {
    /// The number of its operands and operations.
    pub fn size(&self) -> usize {
        self.measure(&|parts| parts.sum())
    }

    /// The number of operands and operations on its longest branch.
    pub fn depth(&self) -> usize {
        self.measure(&|parts| parts.max().unwrap_or(0))
    }

    fn measure(&self, join: Join<'_>) -> usize {
        let of = |terms: &[Term]| join(&mut terms.iter().map(|term| term.measure(join)));
        1 + match self {
            Self::Number(_) | Self::Symbol(_) => 0,
            Self::Negation(inner) => inner.measure(join),
            Self::Sum(terms) | Self::Call(_, terms) => of(terms),
            Self::Product(pair) | Self::Quotient(pair) => of(&pair[..]),
            Self::If(parts) => {
                join(&mut [parts.0.measure(join), parts.1.measure(join), parts.2.measure(join)].into_iter())
            }
        }
    }
}

impl Formula {
    /// The number of its operands and operations.
    pub fn size(&self) -> usize {
        self.measure(&|parts| parts.sum())
    }

    fn measure(&self, join: Join<'_>) -> usize {
        1 + match self {
            Self::Constant(_) | Self::At(..) => 0,
            Self::Compare(sides) => join(&mut [sides.left.measure(join), sides.right.measure(join)].into_iter()),
            Self::Not(inner) => inner.measure(join),
            Self::All(parts) | Self::Any(parts) => join(&mut parts.iter().map(|part| part.measure(join))),
        }
    }
}

/// Makes one measure of those of the parts.
type Join<'a> = &'a dyn Fn(&mut dyn Iterator<Item = usize>) -> usize;
