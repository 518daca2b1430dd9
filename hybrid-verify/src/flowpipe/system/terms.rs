//! Small rewritings of terms and formulas.

use hybrid_core::Rational;
use hybrid_core::expr::{Comparison, Formula, Relation, Symbol, Term};

use crate::flowpipe::function::{Nothing, linear};

pub fn mentions(formula: &Formula, is_sought: impl Fn(Symbol) -> bool) -> bool {
    let mut is_found = false;
    formula.for_each_symbol(&mut |symbol| is_found = is_found || is_sought(symbol));
    is_found
}

/// The parts of a conjunction, with constants folded and negations pushed inwards. `None` if it is false.
pub fn conjuncts(formula: &Formula) -> Option<Vec<Formula>> {
    Some(folded(formula, true)).filter(|it| *it != Formula::FALSE).map(|it| it.conjuncts().to_vec())
}

/// The formula or its negation, in which `Not` is left only around tests of locations.
pub fn folded(formula: &Formula, is_asserted: bool) -> Formula {
    match formula {
        Formula::Not(inner) => folded(inner, !is_asserted),
        Formula::All(parts) | Formula::Any(parts) => {
            let parts = parts.iter().map(|part| folded(part, is_asserted));
            if matches!(formula, Formula::All(_)) == is_asserted { Formula::all(parts) } else { Formula::any(parts) }
        }
        Formula::Compare(it) => {
            let with = |relation| it.left.clone().compare(relation, it.right.clone());
            match (formula.evaluate(&Nothing), it.relation) {
                (Ok(holds), _) => Formula::Constant(holds == is_asserted),
                _ if it.left == it.right => Formula::Constant(it.relation.accepts(0.cmp(&0)) == is_asserted),
                _ if is_asserted => formula.clone(),
                (_, Relation::Less) => with(Relation::AtLeast),
                (_, Relation::AtMost) => with(Relation::Greater),
                (_, Relation::Equal) => Formula::any([with(Relation::Less), with(Relation::Greater)]),
                (_, Relation::AtLeast) => with(Relation::Less),
                (_, Relation::Greater) => with(Relation::AtMost),
            }
        }
        _ if is_asserted => formula.clone(),
        _ => !formula.clone(),
    }
}

/// The relation after both sides are divided by the factor.
pub fn oriented(relation: Relation, factor: &Rational) -> Relation {
    if factor.is_positive() { relation } else { relation.mirrored() }
}

/// The comparison as `symbol relation term`, if the symbol has a constant factor in it.
pub fn isolate(comparison: &Comparison, symbol: Symbol) -> Option<(Relation, Term)> {
    let Comparison { left, relation, right } = comparison;
    if *left == Term::Symbol(symbol) && !occurs(right, symbol) {
        return Some((*relation, right.clone()));
    }
    let factor = factor(left, symbol)? - factor(right, symbol)?;
    let scale = Rational::ONE.checked_div(&factor)?;
    let without = |other| if other == symbol { Rational::ZERO.into() } else { Term::Symbol(other) };
    let value = Term::from(scale) * (right.clone() - left.clone()).substitute(&without);
    Some((oriented(*relation, &factor), linear(&value).map_or(value, |form| form.to_term())))
}

fn occurs(term: &Term, symbol: Symbol) -> bool {
    let mut is_found = false;
    term.for_each_symbol(&mut |other| is_found |= other == symbol);
    is_found
}

/// The constant `c` for which the term is `c * symbol` plus something without the symbol.
fn factor(term: &Term, symbol: Symbol) -> Option<Rational> {
    match term {
        _ if !occurs(term, symbol) => Some(Rational::ZERO),
        Term::Symbol(_) => Some(Rational::ONE),
        Term::Negation(inner) => Some(-factor(inner, symbol)?),
        Term::Sum(terms) => terms.iter().map(|term| factor(term, symbol)).sum(),
        Term::Product(pair) => match pair[0].evaluate(&Nothing) {
            Ok(constant) => Some(constant * factor(&pair[1], symbol)?),
            Err(_) => Some(pair[1].evaluate(&Nothing).ok()? * factor(&pair[0], symbol)?),
        },
        Term::Quotient(pair) => factor(&pair[0], symbol)?.checked_div(&pair[1].evaluate(&Nothing).ok()?),
        Term::Number(_) | Term::Call(..) | Term::If(_) => None,
    }
}
