//! Visits and replaces the parts of an expression.
//!
//! An atom is a constant, a comparison or a test of a location. The atoms of a formula do not include those in the
//! conditions of its `if` terms.

use std::collections::BTreeSet;

use super::{Comparison, Formula, Symbol, Term};
use crate::ids::VarId;

impl Formula {
    /// Whether an atom passes the test. They are tried from the left.
    pub fn any_atom<'a>(&'a self, test: &mut dyn FnMut(&'a Formula) -> bool) -> bool {
        match self {
            Self::Not(inner) => inner.any_atom(test),
            Self::All(parts) | Self::Any(parts) => parts.iter().any(|part| part.any_atom(test)),
            Self::Constant(_) | Self::Compare(_) | Self::At(..) => test(self),
        }
    }

    /// Calls `visit` on each atom.
    pub fn for_each_atom<'a>(&'a self, visit: &mut dyn FnMut(&'a Formula)) {
        self.any_atom(&mut |atom| {
            visit(atom);
            false
        });
    }

    /// The atoms that are comparisons.
    pub fn comparisons(&self) -> Vec<&Comparison> {
        let mut found = Vec::new();
        self.for_each_atom(&mut |atom| found.extend(atom.as_comparison()));
        found
    }

    /// Whether a term at any depth passes the test.
    pub fn any_term(&self, test: &mut dyn FnMut(&Term) -> bool) -> bool {
        self.any_atom(&mut |atom| {
            atom.as_comparison().is_some_and(|sides| sides.left.any_term(test) || sides.right.any_term(test))
        })
    }

    /// The formula with each atom replaced.
    pub fn map_atoms(&self, replace: &mut dyn FnMut(&Formula) -> Formula) -> Formula {
        match self {
            Self::Not(inner) => !inner.map_atoms(replace),
            Self::All(parts) => Self::all(parts.iter().map(|part| part.map_atoms(replace))),
            Self::Any(parts) => Self::any(parts.iter().map(|part| part.map_atoms(replace))),
            Self::Constant(_) | Self::Compare(_) | Self::At(..) => replace(self),
        }
    }

    /// The negation normal form of "the formula has this truth value". `literal` is given every atom, with the truth
    /// value that it must have, and writes that down.
    pub fn negation_normal(&self, truth: bool, literal: &dyn Fn(&Formula, bool) -> Formula) -> Formula {
        match self {
            Self::Not(inner) => inner.negation_normal(!truth, literal),
            Self::All(parts) | Self::Any(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| part.negation_normal(truth, literal)).collect();
                if matches!(self, Self::All(_)) == truth { Self::all(parts) } else { Self::any(parts) }
            }
            Self::Constant(_) | Self::Compare(_) | Self::At(..) => literal(self, truth),
        }
    }

    /// That the atom has this truth value. A comparison is negated by its opposite relations.
    pub fn literal(&self, truth: bool) -> Formula {
        match self {
            _ if truth => self.clone(),
            Self::Compare(comparison) => {
                let Comparison { left, relation, right } = &**comparison;
                Self::any(relation.opposites().iter().map(|&opposite| left.clone().compare(opposite, right.clone())))
            }
            _ => !self.clone(),
        }
    }

    /// Calls `visit` on each occurrence of a symbol.
    pub fn for_each_symbol(&self, visit: &mut dyn FnMut(Symbol)) {
        self.any_term(&mut |term| visit_symbol(term, visit));
    }

    /// Each occurrence of a symbol.
    pub fn symbols(&self) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        self.for_each_symbol(&mut |symbol| symbols.push(symbol));
        symbols
    }

    /// The variables of its symbols.
    pub fn variables(&self) -> BTreeSet<VarId> {
        let mut variables = BTreeSet::new();
        self.for_each_symbol(&mut |symbol| _ = variables.insert(symbol.variable()));
        variables
    }

    /// Whether one of its symbols passes the test.
    pub fn mentions(&self, test: impl Fn(Symbol) -> bool) -> bool {
        self.any_term(&mut |term| matches!(term, Term::Symbol(symbol) if test(*symbol)))
    }
}

impl Term {
    /// Whether this term or one at any depth within it passes the test.
    pub fn any_term(&self, test: &mut dyn FnMut(&Term) -> bool) -> bool {
        test(self)
            || match self {
                Self::Number(_) | Self::Symbol(_) => false,
                Self::Negation(inner) => inner.any_term(test),
                Self::Sum(terms) | Self::Call(_, terms) => terms.iter().any(|term| term.any_term(test)),
                Self::Product(pair) | Self::Quotient(pair) => pair.iter().any(|term| term.any_term(test)),
                Self::If(parts) => parts.0.any_term(test) || parts.1.any_term(test) || parts.2.any_term(test),
            }
    }

    /// Calls `visit` on each occurrence of a symbol.
    pub fn for_each_symbol(&self, visit: &mut dyn FnMut(Symbol)) {
        self.any_term(&mut |term| visit_symbol(term, visit));
    }

    /// The variables of its symbols.
    pub fn variables(&self) -> BTreeSet<VarId> {
        let mut variables = BTreeSet::new();
        self.for_each_symbol(&mut |symbol| _ = variables.insert(symbol.variable()));
        variables
    }

    /// Whether one of its symbols passes the test.
    pub fn mentions(&self, test: impl Fn(Symbol) -> bool) -> bool {
        self.any_term(&mut |term| matches!(term, Self::Symbol(symbol) if test(*symbol)))
    }
}

/// A test that no term passes, so that all are visited.
fn visit_symbol(term: &Term, visit: &mut dyn FnMut(Symbol)) -> bool {
    if let Term::Symbol(symbol) = term {
        visit(*symbol);
    }
    false
}
