//! What a guard does in the moment after an instant, as far as the equations tell.
//!
//! An input that steps has its new value at the instant of the step, so every variable is continuous from the right.
//! Terms are taken to be so too. `leap` finds where they are not.

use super::budget::Budget;
use super::equations::Equations;
use crate::lower::{compare, first_branch, fold, fold_term, number};
use hybrid_core::expr::{Comparison, Formula, Relation, Symbol, Term};
use hybrid_core::model::VarId;

/// The depth charged for a split into two cases. Splitting a comparison takes twice the stack of splitting a slope.
pub const SPLIT_WORK: usize = 20;
pub const SPLIT_DEPTH: usize = 2;

/// The equations, as they are while one machine is in a known mode, or else in any.
#[derive(Clone, Copy)]
pub struct Motion<'a> {
    equations: &'a Equations,
    budget: &'a Budget,
    /// The variable that holds that machine's mode, and its value.
    known: Option<(VarId, usize)>,
}

impl Equations {
    pub fn in_any_mode(&self) -> Motion<'_> {
        Motion { equations: self, budget: &self.budget, known: None }
    }

    /// `variable` holds the machine's mode, if it has several.
    pub fn in_mode(&self, variable: Option<VarId>, mode: usize) -> Motion<'_> {
        Motion { equations: self, budget: &self.budget, known: variable.zip(Some(mode)) }
    }
}

impl<'a> Motion<'a> {
    /// The same equations, with their work charged to another budget than the model's.
    pub fn charging(self, budget: &'a Budget) -> Self {
        Self { budget, ..self }
    }

    pub fn budget(&self) -> &'a Budget {
        self.budget
    }

    pub fn equations(&self) -> &'a Equations {
        self.equations
    }

    /// The known mode, in the place of the variable that holds it.
    pub fn known(&self, variable: VarId) -> Option<Term> {
        self.known.filter(|(holder, _)| *holder == variable).map(|(_, mode)| number(mode))
    }

    /// The formula without algebraic variables.
    pub fn expand(&self, formula: &Formula) -> Formula {
        fold(formula, &|variable| self.value(variable, &[]))
    }

    pub fn expand_term(&self, term: &Term) -> Term {
        fold_term(term, &|variable| self.value(variable, &[]))
    }

    /// A variable recurs only through equations of different modes, which never hold together.
    fn value(&self, variable: VarId, outer: &[VarId]) -> Option<Term> {
        let Some(value) = self.equations.values.get(&variable).filter(|_| !outer.contains(&variable)) else {
            return self.known(variable);
        };
        // The terms of the other modes are dropped before they are counted.
        let value = self.known.map_or_else(|| value.clone(), |_| fold_term(value, &|id| self.known(id)));
        let outer = [outer, &[variable]].concat();
        let expanded = || fold_term(&value, &|inner| self.value(inner, &outer));
        self.budget.nested(value.size(), value.depth() + 1, expanded)
    }

    pub fn is_still(&self, term: &Term) -> bool {
        !term.mentions(|symbol| !self.equations.is_still(symbol.variable()))
    }

    /// Whether the formula can hold right after an instant at which it does not.
    pub fn is_strict(&self, formula: &Formula) -> bool {
        let is_strict = std::cell::Cell::new(false);
        self.rewrite(formula, true, &|difference, relation| {
            is_strict.set(is_strict.get() || relation.is_strict());
            difference.compare(relation, number(0))
        });
        is_strict.get()
    }

    /// The formula with its boundary.
    pub fn closure(&self, formula: &Formula) -> Formula {
        self.rewrite(formula, true, &|difference, relation| difference.compare(closed(relation), number(0)))
    }

    /// Holds wherever the formula holds right afterwards. It may hold elsewhere on the boundary too.
    pub fn may_follow(&self, formula: &Formula) -> Formula {
        self.rewrite(formula, true, &|difference, relation| {
            let slope = self.slope(&difference).map_or(Formula::TRUE, |slope| self.heads_for(&slope, relation));
            let on_boundary = Formula::all([difference.clone().equals(number(0)), slope]);
            Formula::any([strictly(difference, relation), on_boundary])
        })
    }

    /// Holds only where the formula holds right afterwards.
    pub fn must_follow(&self, formula: &Formula) -> Formula {
        !self.may_follow(&!formula.clone())
    }

    /// A slope of 0 that can change says nothing about the moment after.
    pub fn heads_for(&self, slope: &Term, relation: Relation) -> Formula {
        match first_branch(slope) {
            Some((condition, _)) if self.is_strict(&condition) || self.is_strict(&!condition.clone()) => Formula::TRUE,
            Some((condition, branches)) => {
                let cases = || either(condition, branches.map(|it| self.heads_for(&it, relation)));
                self.budget.nested(SPLIT_WORK, SPLIT_DEPTH, cases).unwrap_or(Formula::TRUE)
            }
            None if !self.budget.allows(slope.size()) => Formula::TRUE,
            None if self.is_still(slope) => compare(fold_term(slope, &|_| None), relation, number(0)),
            None => slope.clone().compare(closed(relation), number(0)),
        }
    }

    /// The rate of a term that is linear in what moves, and has no input.
    pub fn slope(&self, term: &Term) -> Option<Term> {
        self.slope_with(term, &|_| None)
    }

    /// The rate of a term, given that of its inputs and of its parts that are not linear.
    pub fn slope_with(&self, term: &Term, other: &dyn Fn(&Term) -> Option<Term>) -> Option<Term> {
        let slope = |part: &Term| self.slope_with(part, other);
        Some(match term {
            _ if self.is_still(term) => number(0),
            Term::Symbol(Symbol::Value(VarId::TIME)) => number(1),
            Term::Symbol(symbol) => match self.equations.rates.get(&symbol.variable()) {
                Some(rate) => self.expand_term(rate),
                None => other(term)?,
            },
            Term::Negation(inner) => -slope(inner)?,
            Term::Sum(terms) => Term::Sum(terms.iter().map(slope).collect::<Option<_>>()?),
            Term::Product(pair) if self.is_still(&pair[0]) => pair[0].clone() * slope(&pair[1])?,
            Term::Product(pair) if self.is_still(&pair[1]) => slope(&pair[0])? * pair[1].clone(),
            Term::Quotient(pair) if self.is_still(&pair[1]) => slope(&pair[0])? / pair[1].clone(),
            _ => other(term)?,
        })
    }

    /// The formula, or its negation, with each comparison that time can change replaced. `replace` gets it as
    /// `difference relation 0`, with no `if` in it and no negation around it.
    pub fn rewrite(&self, formula: &Formula, holds: bool, replace: &dyn Fn(Term, Relation) -> Formula) -> Formula {
        formula.negation_normal(holds, &|atom, holds| {
            let is_moving = |sides: &&Comparison| !(self.is_still(&sides.left) && self.is_still(&sides.right));
            let Some(comparison) = atom.as_comparison().filter(is_moving) else {
                return if holds { atom.clone() } else { !atom.clone() };
            };
            let relation = comparison.relation;
            let difference = comparison.difference();
            if let Some((condition, branches)) = first_branch(&difference) {
                let cases = either(condition, branches.map(|branch| compare(branch, relation, number(0))));
                let rewritten = || self.rewrite(&cases, holds, replace);
                let work = SPLIT_WORK + difference.size();
                return self.budget.nested(work, 2 * SPLIT_DEPTH, rewritten).unwrap_or(Formula::TRUE);
            }
            let relations = if holds { &[relation][..] } else { relation.opposites() };
            Formula::any(relations.iter().map(|relation| replace(difference.clone(), *relation)))
        })
    }
}

fn either(condition: Formula, [then, otherwise]: [Formula; 2]) -> Formula {
    Formula::any([Formula::all([condition.clone(), then]), Formula::all([!condition, otherwise])])
}

/// `difference relation 0` without its boundary.
pub fn strictly(difference: Term, relation: Relation) -> Formula {
    match relation {
        Relation::Less | Relation::AtMost => difference.compare(Relation::Less, number(0)),
        Relation::Greater | Relation::AtLeast => difference.compare(Relation::Greater, number(0)),
        Relation::Equal => Formula::FALSE,
    }
}

pub fn closed(relation: Relation) -> Relation {
    match relation {
        Relation::Less => Relation::AtMost,
        Relation::Greater => Relation::AtLeast,
        other => other,
    }
}
