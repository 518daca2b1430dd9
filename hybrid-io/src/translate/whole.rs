//! Whole numbers in formats that have only reals: each choice of one lists its values.

use std::collections::BTreeSet;
use std::sync::Arc;

use hybrid_core::expr::{Formula, Relation, Symbol, Term};
use hybrid_core::model::{Network, Sort, Start, Variable};
use hybrid_core::{ModelError, Rational, algebra};

use super::{Result, Task, cases, usage};
use crate::source::limits;

/// The bounds of a `bool` or an enum.
pub fn within_sort(symbol: Symbol, sort: &Sort) -> Formula {
    let bound = |relation, value: usize| Term::Symbol(symbol).compare(relation, Rational::from(value).into());
    Formula::all(
        sort.size().into_iter().flat_map(|size| [bound(Relation::AtLeast, 0), bound(Relation::AtMost, size - 1)]),
    )
}

/// The cases of those conjuncts that bear on the symbol: directly, or through the symbols beside it.
pub fn cases_about(symbol: Symbol, condition: &Formula, sort: &Sort) -> Result<Vec<cases::Case>> {
    let direct = condition.conjuncts().iter().filter(|part| part.mentions(|other| other == symbol));
    let beside = usage::variables(direct.cloned(), |_| true);
    let near = condition.conjuncts().iter().filter(|part| part.mentions(|other| beside.contains(&other.variable())));
    let linear = near.filter(|part| part.linearize(&|_| None).is_ok()).cloned();
    cases::cases(&Formula::all(linear.chain([within_sort(symbol, sort)])))
}

/// A finite set that holds every value of its sort that the condition allows the symbol.
pub fn candidates(symbol: Symbol, condition: &Formula, variable: &Variable) -> Result<BTreeSet<Rational>> {
    let too_many =
        || ModelError::new(format!("`{}` can be given too many values to list", variable.name)).at(&variable.origin);
    let mut found = BTreeSet::new();
    for case in cases_about(symbol, condition, &variable.sort)? {
        let (Some(low), Some(high)) = algebra::extremes(case, symbol)? else { return Err(too_many()) };
        let is_real = variable.sort == Sort::Real;
        if is_real && low < high || &high - &low > limits::CASES.into() {
            return Err(too_many());
        }
        let values =
            std::iter::successors(Some(if is_real { low } else { low.ceil() }), |value| Some(value + &Rational::ONE));
        found.extend(values.take_while(|value| *value <= high));
    }
    Ok(found)
}

/// Says that the symbol is whole, unless the condition plainly does.
fn listed(symbol: Symbol, condition: &Formula, network: &Network) -> Result<Formula> {
    let variable = &network[symbol.variable()];
    if variable.sort == Sort::Real {
        return Ok(Formula::TRUE);
    }
    let values = candidates(symbol, condition, variable)?;
    let list = Formula::any(values.iter().map(|value| Term::Symbol(symbol).equals(value.clone().into())));
    let is_implied = values.len() == 1
        && cases::is_unsatisfiable([cases::union(&cases_about(symbol, condition, &Sort::Real)?), !list.clone()]);
    Ok(if is_implied { Formula::TRUE } else { list })
}

impl Task {
    pub fn list_whole_values(&mut self) -> Result<()> {
        let network = &self.network;
        let starts = network.components.iter().map(|component| {
            let with_invariant =
                |start: &Start| Formula::all([start.condition.clone(), component[start.location].invariant.clone()]);
            Formula::any(component.starts.iter().map(with_invariant))
        });
        let start = Formula::all(starts.chain([network.initial.clone()]));
        let lists = network.variable_ids().map(|id| listed(Symbol::Value(id), &start, network));
        self.network.require_initially(Formula::all(lists.collect::<Result<Vec<_>>>()?));

        self.rewrite_locations(|network, location| {
            for edge in location.edges.iter_mut().filter(|edge| !edge.update.chosen.is_empty()) {
                let condition = Formula::all([edge.guard.clone(), edge.update.to_formula()]);
                let lists = edge.update.chosen.iter().map(|&id| listed(Symbol::Next(id), &condition, network));
                let lists = lists.collect::<Result<Vec<_>>>()?;
                let update = Arc::make_mut(&mut edge.update);
                update.relation = Formula::all([update.relation.clone()].into_iter().chain(lists));
            }
            Ok(())
        })
    }
}
