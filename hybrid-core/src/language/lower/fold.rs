//! Substitution that works out what becomes constant, and the cases of a term.

use super::arithmetic::{call, compare, product, sum};
use crate::expr::{Formula, Symbol, Term};
use crate::language::syntax::Factor;
use crate::model::{Assignment, VarId};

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
    match formula {
        Formula::Constant(_) | Formula::At(..) => formula.clone(),
        Formula::Compare(it) => compare(fold_term(&it.left, replace), it.relation, fold_term(&it.right, replace)),
        Formula::Not(inner) => !fold(inner, replace),
        Formula::All(parts) => Formula::all(parts.iter().map(|part| fold(part, replace))),
        Formula::Any(parts) => Formula::any(parts.iter().map(|part| fold(part, replace))),
    }
}

/// The value that one of the assignments gives the variable.
pub fn assigned(assignments: &[Assignment], variable: VarId) -> Option<Term> {
    assignments.iter().find(|it| it.variable == variable).map(|it| it.value.clone())
}

/// Whether the formula mentions a variable that is of interest.
pub fn mentions(formula: &Formula, select: impl Fn(VarId) -> bool) -> bool {
    let mut found = false;
    formula.for_each_symbol(&mut |symbol| found |= select(symbol.variable()));
    found
}

/// The condition of the term's first `if`, and the term with that `if` replaced by each of its branches.
pub fn first_branch(term: &Term) -> Option<(Formula, [Term; 2])> {
    let among = |parts: &[Term], rebuild: &dyn Fn(Vec<Term>) -> Term| {
        let (position, (condition, branches)) =
            parts.iter().enumerate().find_map(|(position, part)| Some((position, first_branch(part)?)))?;
        Some((
            condition,
            branches.map(|branch| rebuild([&parts[..position], &[branch], &parts[position + 1..]].concat())),
        ))
    };
    match term {
        Term::Number(_) | Term::Symbol(_) => None,
        Term::If(parts) => Some((parts.0.clone(), [parts.1.clone(), parts.2.clone()])),
        Term::Negation(inner) => first_branch(inner).map(|(condition, branches)| (condition, branches.map(|it| -it))),
        Term::Sum(terms) => among(terms, &sum),
        Term::Product(pair) => among(&pair[..], &|pair| pair[0].clone() * pair[1].clone()),
        Term::Quotient(pair) => among(&pair[..], &|pair| pair[0].clone() / pair[1].clone()),
        Term::Call(function, arguments) => among(arguments, &|arguments| Term::Call(*function, arguments.into())),
    }
}
