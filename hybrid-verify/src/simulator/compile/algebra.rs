//! Symbolic steps on terms: solving for a symbol, and eliminating symbols.

use std::cmp::Ordering;

use hybrid_core::Rational;
use hybrid_core::expr::{Comparison, Formula, Relation, Symbol, Term};
use hybrid_core::model::VarId;
use rustc_hash::FxHashMap;

use crate::simulator::numeric::Estimate;
use crate::simulator::solve::evaluate;

/// Elimination drops a symbol's constraints when it would make more constraints, or larger ones, than this.
const MAX_GROWTH: usize = 256;

/// Each occurrence of a symbol.
pub fn symbols(formula: &Formula) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    formula.for_each_symbol(&mut |symbol| symbols.push(symbol));
    symbols
}

fn mentions(term: &Term, symbol: Symbol) -> bool {
    let mut found = false;
    term.for_each_symbol(&mut |other| found |= other == symbol);
    found
}

/// The factor and the rest in `term == factor * symbol + rest`, if the term has that shape.
fn split(term: &Term, symbol: Symbol) -> Option<(Term, Term)> {
    if !mentions(term, symbol) {
        return Some((Rational::ZERO.into(), term.clone()));
    }
    let both = |inner: &Term, change: &dyn Fn(Term) -> Term| split(inner, symbol).map(|(a, b)| (change(a), change(b)));
    match term {
        Term::Symbol(_) => Some((Rational::ONE.into(), Rational::ZERO.into())),
        Term::Negation(inner) => both(inner, &|part| -part),
        Term::Sum(terms) => {
            let (factors, rests): (Vec<_>, Vec<_>) = terms.iter().map(|it| split(it, symbol)).collect::<Option<_>>()?;
            Some((Term::Sum(factors.into()), Term::Sum(rests.into())))
        }
        Term::Product(pair) if !mentions(&pair[0], symbol) => both(&pair[1], &|part| pair[0].clone() * part),
        Term::Product(pair) if !mentions(&pair[1], symbol) => both(&pair[0], &|part| part * pair[1].clone()),
        Term::Quotient(pair) if !mentions(&pair[1], symbol) => both(&pair[0], &|part| part / pair[1].clone()),
        _ => None,
    }
}

/// The symbol's factor in `left - right`, and the value of the symbol at which the two sides are equal.
pub fn isolate(comparison: &Comparison, symbol: Symbol) -> Option<(Term, Term)> {
    if comparison.left == Term::Symbol(symbol) && !mentions(&comparison.right, symbol) {
        return Some((Rational::ONE.into(), comparison.right.clone()));
    }
    let (factor, rest) = split(&(comparison.left.clone() - comparison.right.clone()), symbol)?;
    Some((factor.clone(), -rest / factor))
}

/// The constraint as `symbol relation term`, if the symbol has a constant factor in it.
fn as_bound(constraint: &Formula, symbol: Symbol) -> Option<(Relation, Term)> {
    let Formula::Compare(comparison) = constraint else { return None };
    let (factor, bound) = isolate(comparison, symbol)?;
    match evaluate(&factor, &|_| Estimate::rounded(f64::NAN)).value.partial_cmp(&0.0)? {
        Ordering::Greater => Some((comparison.relation, bound)),
        Ordering::Less => Some((comparison.relation.mirrored(), bound)),
        Ordering::Equal => None,
    }
}

/// A condition on the present values that holds wherever some next values satisfy the formula. For linear
/// conjunctions of modest size it holds nowhere else.
pub fn without_next_values(formula: &Formula) -> Formula {
    let mut constraints: Vec<_> = formula.conjuncts().iter().map(|part| (part.clone(), symbols(part))).collect();
    loop {
        let mut counts: FxHashMap<VarId, usize> = FxHashMap::default();
        for symbol in constraints.iter().flat_map(|(_, symbols)| symbols) {
            if let Symbol::Next(variable) = symbol {
                *counts.entry(*variable).or_default() += 1;
            }
        }
        // The rarest first, so that a definition which nothing uses goes without being copied anywhere.
        let Some((_, variable)) = counts.into_iter().map(|(variable, count)| (count, variable)).min() else {
            return Formula::all(constraints.into_iter().map(|(constraint, _)| constraint));
        };
        let symbol = Symbol::Next(variable);
        let about: Vec<_> = constraints.extract_if(.., |(_, it)| it.contains(&symbol)).map(|(it, _)| it).collect();
        let implied = eliminate(&about, symbol).into_iter().map(|part| (part.clone(), symbols(&part)));
        constraints.extend(implied.filter(|(_, symbols)| symbols.len() <= MAX_GROWTH));
    }
}

/// What constraints that all mention the symbol imply about the other symbols.
fn eliminate(constraints: &[Formula], symbol: Symbol) -> Vec<Formula> {
    let bounds = constraints.iter().enumerate().filter_map(|(index, it)| Some((index, as_bound(it, symbol)?)));
    let (mut lower, mut upper) = (Vec::new(), Vec::new());
    for (index, (relation, bound)) in bounds {
        match relation {
            Relation::Equal => {
                let replace = |other| if other == symbol { bound.clone() } else { Term::Symbol(other) };
                let others = constraints[..index].iter().chain(&constraints[index + 1..]);
                return others.map(|other| other.substitute(&replace)).collect();
            }
            Relation::Greater | Relation::AtLeast => lower.push((bound, relation == Relation::Greater)),
            Relation::Less | Relation::AtMost => upper.push((bound, relation == Relation::Less)),
        }
    }
    let pairs = lower.iter().flat_map(|low| upper.iter().map(move |high| (low, high))).take(MAX_GROWTH);
    let relation = |is_strict| if is_strict { Relation::Less } else { Relation::AtMost };
    pairs.map(|(low, high)| low.0.clone().compare(relation(low.1 || high.1), high.0.clone())).collect()
}
