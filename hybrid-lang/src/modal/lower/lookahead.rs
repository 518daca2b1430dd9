//! Conditions under which a guard is sure to hold in the moment after an instant.
//!
//! A difference that is 0 takes the sign of its first derivative that is not. `abs`, `min` and `max` are split into
//! their cases first. This is exact where a guard is piecewise linear and the rates are constant.

use std::cell::Cell;
use std::collections::BTreeSet;

use super::budget::Budget;
use super::leap::{self, Side};
use super::motion::{Motion, SPLIT_DEPTH, SPLIT_WORK, closed, strictly};
use crate::lower::{compare, first_kink, fold_term, is_true, number, truth};
use hybrid_core::expr::{Formula, Function, Relation, Term};
use hybrid_core::model::{Evidence, VarId};

/// The budget for one guard. If it runs out, nothing is known of the guard, which is not an error.
const WORK: usize = 50_000;
/// The highest derivative that is looked at.
const ORDER: usize = 3;
/// The rate at which the surroundings move an input. Any rate is sound, and a high one outruns the other variables.
const STEEP: usize = 1 << 20;

/// Exactly where the formula holds right afterwards, if constant rates decide that.
pub fn exactly(formula: &Formula, motion: Motion<'_>) -> Option<Formula> {
    let budget = Budget::limited(WORK);
    let lookahead = Lookahead { motion: motion.charging(&budget), steering: None, is_exact: Cell::new(true) };
    Some(lookahead.follows(formula, 1)).filter(|_| lookahead.is_exact.get() && budget.is_left())
}

/// Where the formula holds right afterwards if the inputs rest, or if one or two of them move within their bounds.
pub fn evidence(formula: &Formula, motion: Motion<'_>) -> Vec<Evidence> {
    let budget = Budget::limited(WORK);
    let motion = motion.charging(&budget);
    let rates = formula.variables().into_iter().filter_map(|variable| motion.slope(&Term::value(variable)));
    let read: BTreeSet<_> = rates.flat_map(|rate| rate.variables()).chain(formula.variables()).collect();
    let inputs = read.into_iter().filter(|&variable| motion.equations().is_input(variable));
    let moves: Vec<_> = inputs.flat_map(|input| [(input, number(STEEP)), (input, -number(STEEP))]).collect();
    let singles = moves.iter().map(|single| vec![single.clone()]);
    let pairs = moves.iter().flat_map(|first| {
        moves.iter().filter(|second| first.0 < second.0).map(|second| vec![first.clone(), second.clone()])
    });
    let each = [Vec::new()].into_iter().chain(singles).chain(pairs).map(|steering| {
        let inputs: Vec<_> = steering.iter().map(|(input, _)| *input).collect();
        let goal = Formula::all([formula.clone(), motion.equations().bounds_on(inputs.iter().copied())]);
        let lookahead = Lookahead { motion, steering: Some(&steering), is_exact: Cell::new(true) };
        Evidence { condition: lookahead.follows(&goal, ORDER), inputs }
    });
    each.take_while(|evidence| budget.allows(evidence.condition.size())).collect()
}

struct Lookahead<'a> {
    motion: Motion<'a>,
    /// The rates of the inputs that move. The others rest. With `None`, nothing is known of any.
    steering: Option<&'a [(VarId, Term)]>,
    /// Whether no case has been left out so far.
    is_exact: Cell<bool>,
}

impl Lookahead<'_> {
    /// Holds only where the formula holds right afterwards. It uses derivatives up to the order.
    fn follows(&self, formula: &Formula, order: usize) -> Formula {
        self.motion.rewrite(formula, true, &|difference, relation| self.comparison(difference, relation, order))
    }

    fn comparison(&self, difference: Term, relation: Relation, order: usize) -> Formula {
        if let Some((condition, branches)) = first_kink(&difference) {
            let work = SPLIT_WORK + difference.size();
            let split = || self.cases(condition, branches.map(|branch| compare(branch, relation, number(0))), order);
            return self.motion.budget().nested(work, 4 * SPLIT_DEPTH, split).unwrap_or(Formula::FALSE);
        }
        let on_boundary = difference.clone().equals(number(0));
        let leaps = leap::in_formula(&on_boundary, Side::After, self.motion);
        let derivative = (order > 0).then(|| self.derivative(&difference)).flatten();
        self.is_exact.set(self.is_exact.get() && derivative.is_some() && leaps == Formula::FALSE);
        let moves_in = derivative.map_or(Formula::FALSE, |derivative| {
            // The derivatives of a curve grow quickly, so only its first is taken.
            let order = if difference.linear_cases(&|_| None).is_ok() { order - 1 } else { 0 };
            self.follows(&compare(fold_term(&derivative, &|_| None), relation, number(0)), order)
        });
        let holds = match moves_in {
            Formula::Constant(true) => difference.compare(closed(relation), number(0)),
            moves_in => Formula::any([strictly(difference, relation), Formula::all([on_boundary, moves_in])]),
        };
        Formula::all([!leaps, holds])
    }

    /// An `if` keeps the cases apart, so that the negation has no more of them. That of `||` would multiply them.
    fn cases(&self, condition: Formula, branches: [Formula; 2], order: usize) -> Formula {
        let holds = self.follows(&condition, order);
        let fails = if self.is_exact.get() { Formula::TRUE } else { self.follows(&!condition, order) };
        let [then, otherwise] = branches.map(|branch| self.follows(&branch, order));
        is_true(Term::choose(holds, truth(then), truth(Formula::all([fails, otherwise]))))
    }

    fn derivative(&self, term: &Term) -> Option<Term> {
        self.motion.slope_with(term, &|inner| self.derivative_of_input_or_curve(inner))
    }

    fn derivative_of_input_or_curve(&self, term: &Term) -> Option<Term> {
        self.motion.budget().allows(term.size()).then_some(())?;
        let call = |function, argument: &Term| Term::Call(function, [argument.clone()].into());
        Some(match term {
            Term::Symbol(symbol) if self.motion.equations().is_input(symbol.variable()) => {
                let moving = self.steering?.iter().find(|(input, _)| *input == symbol.variable());
                moving.map_or(number(0), |(_, rate)| rate.clone())
            }
            Term::Product(pair) => {
                self.derivative(&pair[0])? * pair[1].clone() + pair[0].clone() * self.derivative(&pair[1])?
            }
            Term::Quotient(pair) => {
                (self.derivative(&pair[0])? - term.clone() * self.derivative(&pair[1])?) / pair[1].clone()
            }
            Term::Call(function, arguments) => {
                let outer = match (function, &arguments[..]) {
                    (Function::Sin, [angle]) => call(Function::Cos, angle),
                    (Function::Cos, [angle]) => -call(Function::Sin, angle),
                    (Function::Tan, _) => number(1) + term.clone() * term.clone(),
                    (Function::Exp, _) => term.clone(),
                    (Function::Ln, [argument]) => number(1) / argument.clone(),
                    (Function::Sqrt, _) => number(1) / (number(2) * term.clone()),
                    (Function::Pow, [base, exponent]) if self.motion.is_still(exponent) => {
                        let lowered = [base.clone(), exponent.clone() - number(1)];
                        exponent.clone() * Term::Call(Function::Pow, lowered.into())
                    }
                    (Function::Remainder, [_, divisor]) if self.motion.is_still(divisor) => number(1),
                    _ => return None,
                };
                outer * self.derivative(arguments.first()?)?
            }
            _ => return None,
        })
    }
}
