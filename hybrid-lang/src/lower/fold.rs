//! Substitution that works out what becomes constant, and the cases of a term.

use super::arithmetic::{call, compare, product, sum};
use super::number;
use crate::syntax::Factor;
use hybrid_core::expr::{Formula, Function, Relation, Symbol, Term};
use hybrid_core::model::{Assignment, VarId};

/// What to put in the place of a variable's value, if anything.
pub type Replacement<'a> = &'a dyn Fn(VarId) -> Option<Term>;

/// The term with values replaced. An operation that is undefined stays as it is.
pub fn fold_term(term: &Term, replace: Replacement<'_>) -> Term {
    let inner = |term: &Term| fold_term(term, replace);
    match term {
        Term::Symbol(Symbol::Value(variable)) => replace(*variable).unwrap_or_else(|| term.clone()),
        Term::Number(_) | Term::Symbol(_) => term.clone(),
        Term::Negation(term) => -inner(term),
        Term::Sum(terms) => sum(terms.iter().map(inner).collect()),
        Term::Product(pair) => {
            let [left, right] = pair.each_ref().map(inner);
            product(left.clone(), Factor::Times, right.clone()).unwrap_or_else(|_| left * right)
        }
        Term::Quotient(pair) => {
            let [left, right] = pair.each_ref().map(inner);
            product(left.clone(), Factor::Over, right.clone()).unwrap_or_else(|_| left / right)
        }
        Term::Call(function, arguments) => {
            let arguments: Vec<_> = arguments.iter().map(inner).collect();
            call(*function, arguments.clone()).unwrap_or_else(|_| Term::Call(*function, arguments.into()))
        }
        Term::If(parts) => match fold(&parts.0, replace) {
            Formula::Constant(holds) => inner(if holds { &parts.1 } else { &parts.2 }),
            condition => Term::choose(condition, inner(&parts.1), inner(&parts.2)),
        },
    }
}

/// The formula with values replaced.
pub fn fold(formula: &Formula, replace: Replacement<'_>) -> Formula {
    formula.map_atoms(&mut |atom| match atom {
        Formula::Compare(sides) => {
            compare(fold_term(&sides.left, replace), sides.relation, fold_term(&sides.right, replace))
        }
        _ => atom.clone(),
    })
}

/// The value that one of the assignments gives the variable.
pub fn assigned(assignments: &[Assignment], variable: VarId) -> Option<Term> {
    assignments.iter().find(|it| it.variable == variable).map(|it| it.value.clone())
}

/// Whether the formula mentions a variable that is of interest.
pub fn mentions(formula: &Formula, select: impl Fn(VarId) -> bool) -> bool {
    formula.mentions(|symbol| select(symbol.variable()))
}

/// The condition of the term's first `if`, and the term with that `if` replaced by each of its branches.
pub fn first_branch(term: &Term) -> Option<Cases> {
    first_cases(term, &|part| match part {
        Term::If(parts) => Some((parts.0.clone(), [parts.1.clone(), parts.2.clone()])),
        _ => None,
    })
}

/// The same for its first `abs`, `min` or `max` outside an `if`.
pub fn first_kink(term: &Term) -> Option<Cases> {
    first_cases(term, &|part| {
        let Term::Call(function, arguments) = part else { return None };
        let (left, relation, right, otherwise) = match (function, &arguments[..]) {
            (Function::Abs, [value]) => (value, Relation::AtLeast, number(0), -value.clone()),
            (Function::Min, [left, right]) => (left, Relation::AtMost, right.clone(), right.clone()),
            (Function::Max, [left, right]) => (left, Relation::AtLeast, right.clone(), right.clone()),
            _ => return None,
        };
        Some((compare(left.clone(), relation, right), [left.clone(), otherwise]))
    })
}

/// A condition, the term where it holds, and the term where it does not.
type Cases = (Formula, [Term; 2]);

fn first_cases(term: &Term, split: &dyn Fn(&Term) -> Option<Cases>) -> Option<Cases> {
    if let Some(cases) = split(term) {
        return Some(cases);
    }
    let among = |parts: &[Term], rebuild: &dyn Fn(Vec<Term>) -> Term| {
        let (position, (condition, branches)) =
            parts.iter().enumerate().find_map(|(position, part)| Some((position, first_cases(part, split)?)))?;
        Some((
            condition,
            branches.map(|branch| rebuild([&parts[..position], &[branch], &parts[position + 1..]].concat())),
        ))
    };
    match term {
        Term::Number(_) | Term::Symbol(_) | Term::If(_) => None,
        Term::Negation(inner) => {
            first_cases(inner, split).map(|(condition, branches)| (condition, branches.map(|branch| -branch)))
        }
        Term::Sum(terms) => among(terms, &sum),
        Term::Product(pair) => among(&pair[..], &|pair| pair[0].clone() * pair[1].clone()),
        Term::Quotient(pair) => among(&pair[..], &|pair| pair[0].clone() / pair[1].clone()),
        Term::Call(function, arguments) => among(arguments, &|arguments| Term::Call(*function, arguments.into())),
    }
}
