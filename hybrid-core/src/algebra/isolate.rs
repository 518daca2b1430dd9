//! Solves a linear form, a constraint or a comparison for one symbol.

use crate::Rational;
use crate::expr::{Comparison, Constraint, LinearForm, NoValues, Relation, Symbol, Term};

impl LinearForm {
    /// The value of the symbol that makes the form zero.
    pub fn solve_for(&self, symbol: Symbol) -> Option<Self> {
        Some(self.scaled(&(-Rational::ONE).checked_div(self.coefficient(symbol)?)?).plus(&symbol.into()))
    }
}

impl Constraint {
    /// The constraint as `symbol relation form`, if it mentions the symbol.
    pub fn bound_on(&self, symbol: Symbol) -> Option<(Relation, LinearForm)> {
        Some((self.bound.relation().divided_by(self.form.coefficient(symbol)?), self.form.solve_for(symbol)?))
    }
}

impl Comparison {
    /// The symbol's factor in `left - right`, and the value of the symbol at which the two sides are equal. Both may
    /// depend on other symbols.
    pub fn isolate(&self, symbol: Symbol) -> Option<(Term, Term)> {
        if self.is_solved_for(symbol) {
            return Some((Rational::ONE.into(), self.right.clone()));
        }
        let (factor, rest) = split(&self.difference(), symbol)?;
        Some((factor.clone(), -rest / factor))
    }

    /// The comparison as `symbol relation term`, if the symbol has a constant factor in it.
    pub fn bound_on(&self, symbol: Symbol) -> Option<(Relation, Term)> {
        if self.is_solved_for(symbol) {
            return Some((self.relation, self.right.clone()));
        }
        let factor = split(&self.difference(), symbol)?.0.evaluate(&NoValues).ok()?;
        let scale = Rational::ONE.checked_div(&factor)?;
        let without = |other| if other == symbol { Rational::ZERO.into() } else { Term::Symbol(other) };
        let value = Term::from(scale) * (self.right.clone() - self.left.clone()).substitute(&without);
        Some((self.relation.divided_by(&factor), value.as_linear().map_or(value, |form| form.to_term())))
    }

    fn is_solved_for(&self, symbol: Symbol) -> bool {
        self.left == Term::Symbol(symbol) && !self.right.mentions(|other| other == symbol)
    }
}

/// The factor and the rest in `term == factor * symbol + rest`, if the term has that shape.
fn split(term: &Term, symbol: Symbol) -> Option<(Term, Term)> {
    let is_free = |term: &Term| !term.mentions(|other| other == symbol);
    let both = |inner: &Term, change: &dyn Fn(Term) -> Term| split(inner, symbol).map(|(a, b)| (change(a), change(b)));
    match term {
        _ if is_free(term) => Some((Rational::ZERO.into(), term.clone())),
        Term::Symbol(_) => Some((Rational::ONE.into(), Rational::ZERO.into())),
        Term::Negation(inner) => both(inner, &|part| -part),
        Term::Sum(terms) => {
            let parts = terms.iter().map(|term| split(term, symbol));
            let (factors, rests): (Vec<_>, Vec<_>) = parts.collect::<Option<_>>()?;
            Some((Term::Sum(factors.into()), Term::Sum(rests.into())))
        }
        Term::Product(pair) if is_free(&pair[0]) => both(&pair[1], &|part| pair[0].clone() * part),
        Term::Product(pair) if is_free(&pair[1]) => both(&pair[0], &|part| part * pair[1].clone()),
        Term::Quotient(pair) if is_free(&pair[1]) => both(&pair[0], &|part| part / pair[1].clone()),
        _ => None,
    }
}
