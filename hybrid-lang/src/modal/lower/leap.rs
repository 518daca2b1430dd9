//! Where a guard can change although no comparison in it is on its boundary: at a pole, or at a step of `%`.

use super::motion::Motion;
use crate::lower::{as_number, fold, number};
use hybrid_core::expr::{Formula, Function, Relation, Term};

/// The moments that a value is compared with.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    After,
    Either,
}

/// Holds wherever a term of the formula differs from its limit on that side, or has none.
pub fn in_formula(formula: &Formula, side: Side, motion: Motion<'_>) -> Formula {
    let mut search = Search { side, motion, has_poles: true, found: Vec::new() };
    search.formula(formula);
    search.finish()
}

/// Holds wherever the rate of one of the formula's variables steps right afterwards. No run passes a pole of a rate.
pub fn in_rates(formula: &Formula, motion: Motion<'_>) -> Formula {
    let mut search = Search { side: Side::After, motion, has_poles: false, found: Vec::new() };
    let rates = formula.variables().into_iter().filter_map(|variable| motion.slope(&Term::value(variable)));
    rates.for_each(|rate| search.term(&rate));
    search.finish()
}

struct Search<'a> {
    side: Side,
    motion: Motion<'a>,
    /// Whether poles are sought too.
    has_poles: bool,
    found: Vec<Formula>,
}

impl Search<'_> {
    fn finish(self) -> Formula {
        fold(&Formula::any(self.found), &|_| None)
    }

    fn formula(&mut self, formula: &Formula) {
        for comparison in formula.comparisons() {
            self.term(&comparison.left);
            self.term(&comparison.right);
        }
    }

    fn term(&mut self, term: &Term) {
        match term {
            Term::Number(_) | Term::Symbol(_) => {}
            Term::Negation(inner) => self.term(inner),
            Term::Sum(terms) => terms.iter().for_each(|term| self.term(term)),
            Term::Product(pair) => pair.iter().for_each(|term| self.term(term)),
            Term::Quotient(pair) => {
                self.pole_at_zero_of(&pair[1]);
                pair.iter().for_each(|term| self.term(term));
            }
            Term::Call(function, arguments) => {
                self.call(*function, arguments);
                arguments.iter().for_each(|term| self.term(term));
            }
            // The condition has a boundary of its own, which `Motion` follows.
            Term::If(parts) => {
                self.formula(&parts.0);
                self.term(&parts.1);
                self.term(&parts.2);
            }
        }
    }

    fn call(&mut self, function: Function, arguments: &[Term]) {
        match (function, arguments) {
            (Function::Tan, [angle]) => self.pole_at_zero_of(&Term::Call(Function::Cos, [angle.clone()].into())),
            (Function::Ln, [argument]) => self.pole_at_zero_of(argument),
            (Function::Pow, [base, exponent]) if as_number(exponent).is_none_or(|value| value.is_negative()) => {
                self.pole_at_zero_of(base);
            }
            (Function::Remainder, [dividend, divisor]) => {
                self.pole_at_zero_of(divisor);
                self.step(dividend, divisor);
            }
            _ => {}
        }
    }

    fn pole_at_zero_of(&mut self, term: &Term) {
        if self.has_poles && !self.motion.is_still(term) {
            self.found.push(term.clone().equals(number(0)));
        }
    }

    /// At a multiple of the divisor, the remainder is continuous on the side that is further from 0.
    fn step(&mut self, dividend: &Term, divisor: &Term) {
        let motion = self.motion;
        if motion.is_still(dividend) && motion.is_still(divisor) {
            return;
        }
        let slope = motion.slope(dividend).filter(|_| self.side == Side::After && motion.is_still(divisor));
        let may_head = |relation| slope.as_ref().map_or(Formula::TRUE, |slope| motion.heads_for(slope, relation));
        let size = Term::Call(Function::Abs, [divisor.clone()].into());
        let from_above = [dividend.clone().compare(Relation::AtLeast, size.clone()), may_head(Relation::Less)];
        let from_below = [dividend.clone().compare(Relation::AtMost, -size), may_head(Relation::Greater)];
        let is_multiple = Term::Call(Function::Remainder, [dividend.clone(), divisor.clone()].into()).equals(number(0));
        self.found.push(Formula::all([Formula::any([from_above, from_below].map(Formula::all)), is_multiple]));
    }
}
