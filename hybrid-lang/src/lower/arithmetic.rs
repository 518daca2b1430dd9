//! Builds terms and formulas, and works out what is constant on the way.

use crate::syntax::Factor;
use hybrid_core::Rational;
use hybrid_core::expr::{Formula, Function, NotExact, Relation, Term};

/// The largest constant that sums and products may build, so that repeated squaring cannot fill the memory.
const MAX_BITS: usize = 1 << 16;

/// The term's value, if it is a constant.
pub fn as_number(term: &Term) -> Option<&Rational> {
    if let Term::Number(value) = term { Some(value) } else { None }
}

/// `left relation right`.
pub fn compare(left: Term, relation: Relation, right: Term) -> Formula {
    match (as_number(&left), as_number(&right)) {
        (Some(left), Some(right)) => Formula::Constant(relation.accepts(left.cmp(right))),
        _ => left.compare(relation, right),
    }
}

/// 1 where the formula holds, and 0 elsewhere.
pub fn truth(formula: Formula) -> Term {
    Term::choose(formula, Rational::ONE.into(), Rational::ZERO.into())
}

/// The formula that a term of type `bool` stands for.
pub fn is_true(term: Term) -> Formula {
    match &term {
        Term::If(parts)
            if (as_number(&parts.1), as_number(&parts.2)) == (Some(&Rational::ONE), Some(&Rational::ZERO)) =>
        {
            parts.0.clone()
        }
        _ => compare(term, Relation::Equal, Rational::ONE.into()),
    }
}

/// A constant that would have too many digits stays a sum.
pub(super) fn sum(terms: Vec<Term>) -> Term {
    checked_sum(&terms).unwrap_or_else(|_| Term::Sum(terms.into()))
}

pub(super) fn checked_sum(terms: &[Term]) -> Result<Term, &'static str> {
    if terms.iter().any(|term| as_number(term).is_none()) {
        return Ok(Term::Sum(terms.into()));
    }
    terms.iter().filter_map(as_number).try_fold(Rational::ZERO, |total, next| bounded(total + next)).map(Term::from)
}

pub(super) fn product(left: Term, factor: Factor, right: Term) -> Result<Term, &'static str> {
    let value = match (as_number(&left), factor, as_number(&right)) {
        (_, Factor::Remainder, _) => return call(Function::Remainder, vec![left, right]),
        (_, Factor::Over, Some(divisor)) if divisor.is_zero() => None,
        (Some(a), Factor::Over, Some(b)) => a.checked_div(b),
        (Some(a), Factor::Times, Some(b)) => Some(a * b),
        (_, Factor::Over, _) => return Ok(left / right),
        (_, Factor::Times, _) => return Ok(left * right),
    };
    bounded(value.ok_or(DIVISION_BY_ZERO)?).map(Term::from)
}

fn bounded(value: Rational) -> Result<Rational, &'static str> {
    if value.bits() > MAX_BITS { Err("this number has too many digits") } else { Ok(value) }
}

const DIVISION_BY_ZERO: &str = "this divides by zero";

pub(super) fn call(function: Function, arguments: Vec<Term>) -> Result<Term, &'static str> {
    let numbers: Option<Vec<Rational>> = arguments.iter().map(|term| as_number(term).cloned()).collect();
    match numbers.map(|numbers| function.apply(&numbers)) {
        Some(Ok(value)) => Ok(value.into()),
        Some(Err(NotExact::DivisionByZero)) => Err(DIVISION_BY_ZERO),
        _ => Ok(Term::Call(function, arguments.into())),
    }
}
