//! Where a whole number is followed as a real one.

use hybrid_core::expr::{Bound, Function, Term};
use hybrid_core::model::{Network, Sort, VarId};

use super::System;
use super::catalog::Action;
use crate::polyhedra::Row;

impl System {
    /// Whether some choice of a whole number is followed as a choice of a real one. The sets are then too large.
    pub fn is_relaxed(&self) -> bool {
        let starts_open = |(column, variable): (usize, VarId)| {
            let is_fixed = |row: &Row| row.bound == Bound::Zero && row.columns().eq([column]);
            self.network()[variable].sort != Sort::Real
                && self.starts.iter().any(|(_, set)| !set.to_rows().iter().any(is_fixed))
        };
        self.layout.dimensions().any(starts_open)
            || self.catalog.actions.iter().any(|action| self.chooses_whole_dimension(action))
    }

    pub(super) fn chooses_whole_dimension(&self, action: &Action) -> bool {
        action.changed.iter().any(|&variable| {
            self.network()[variable].sort != Sort::Real
                && self.layout.column(variable).is_some()
                && !self.catalog.definition(&action.effect, variable).is_some_and(|term| is_whole(term, self.network()))
        })
    }
}

/// Whether the term plainly has only whole values.
fn is_whole(term: &Term, network: &Network) -> bool {
    let all = |terms: &[Term]| terms.iter().all(|term| is_whole(term, network));
    match term {
        Term::Number(value) => value.is_integer(),
        Term::Symbol(symbol) => network[symbol.variable()].sort != Sort::Real,
        Term::Negation(inner) => is_whole(inner, network),
        Term::Sum(terms) | Term::Call(Function::Abs | Function::Min | Function::Max | Function::Remainder, terms) => {
            all(terms)
        }
        Term::Product(pair) => all(&pair[..]),
        Term::If(parts) => is_whole(&parts.1, network) && is_whole(&parts.2, network),
        Term::Quotient(_) | Term::Call(..) => false,
    }
}
