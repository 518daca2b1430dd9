//! Eliminates next values from comparisons that need not be linear.

use std::cmp::Ordering;

use hybrid_core::algebra::bound_pairs;
use hybrid_core::expr::{Formula, Relation, Symbol, Term};
use hybrid_core::model::VarId;
use rustc_hash::FxHashMap;

use crate::simulator::numeric::Estimate;
use crate::simulator::solve::evaluate;

/// Elimination drops a symbol's constraints when it would make more constraints, or larger ones, than this.
const MAX_GROWTH: usize = 256;

/// The constraint as `symbol relation term`, if the symbol has a constant factor in it.
fn as_bound(constraint: &Formula, symbol: Symbol) -> Option<(Relation, Term)> {
    let Formula::Compare(comparison) = constraint else { return None };
    let (factor, bound) = comparison.isolate(symbol)?;
    match evaluate(&factor, &|_| Estimate::rounded(f64::NAN)).value.partial_cmp(&0.0)? {
        Ordering::Greater => Some((comparison.relation, bound)),
        Ordering::Less => Some((comparison.relation.mirrored(), bound)),
        Ordering::Equal => None,
    }
}

/// A condition on the present values that holds wherever some next values satisfy the formula. For linear
/// conjunctions of modest size it holds nowhere else.
pub fn without_next_values(formula: &Formula) -> Formula {
    let mut constraints: Vec<_> = formula.conjuncts().iter().map(|part| (part.clone(), part.symbols())).collect();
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
        let implied = eliminate(&about, symbol).into_iter().map(|part| (part.clone(), part.symbols()));
        constraints.extend(implied.filter(|(_, symbols)| symbols.len() <= MAX_GROWTH));
    }
}

/// What constraints that all mention the symbol imply about the other symbols.
fn eliminate(constraints: &[Formula], symbol: Symbol) -> Vec<Formula> {
    let mut bounds = Vec::new();
    for (index, constraint) in constraints.iter().enumerate() {
        match as_bound(constraint, symbol) {
            Some((Relation::Equal, value)) => {
                let replace = |other| if other == symbol { value.clone() } else { Term::Symbol(other) };
                let others = constraints[..index].iter().chain(&constraints[index + 1..]);
                return others.map(|other| other.substitute(&replace)).collect();
            }
            bound => bounds.extend(bound),
        }
    }
    bound_pairs(&bounds)
        .take(MAX_GROWTH)
        .map(|(low, relation, high)| low.clone().compare(relation, high.clone()))
        .collect()
}
