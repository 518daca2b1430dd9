//! Finds the variables that are plainly never negative, such as clocks.
//!
//! A backward search needs this to end: without it, it follows a clock down for ever.

use hybrid_core::algebra::Range;
use hybrid_core::expr::{Symbol, Term};
use hybrid_core::model::{Kind, Network, VarId};

use super::range::{passing_throughout, range_of};
use crate::exact::system::catalog::Catalog;

/// For each variable, whether it starts at or above zero, never falls, and is only assigned such values.
pub fn never_negative(network: &Network, catalog: &Catalog, still: &[bool]) -> Vec<bool> {
    let count = network.variables.len();
    let starts = catalog.starts.iter().map(|starts| starts.iter().map(Vec::as_slice).collect());
    let starts = starts.chain([vec![&catalog.initial[..]]]);
    let starts_so = passing_throughout(starts, (count, Symbol::Value), has_no_negative, catalog);
    let rises = passing_throughout(catalog.flows(), (count, Symbol::Rate), has_no_negative, catalog);
    let never_falls = |variable: VarId| match network[variable].kind {
        Kind::Input | Kind::Algebraic => false,
        Kind::Clock => true,
        _ => still[variable.index()] || rises[variable.index()],
    };
    let mut holds: Vec<bool> = network.variable_ids().map(|id| starts_so[id.index()] && never_falls(id)).collect();
    let mut has_shrunk = true;
    while std::mem::take(&mut has_shrunk) {
        for action in &catalog.actions {
            for &variable in &action.changed {
                let is_kept = || {
                    catalog.definition(&action.effect, variable).is_some_and(|term| is_never_negative(term, &holds))
                        || has_no_negative(&range_of(Symbol::Next(variable), action.effect.iter().copied(), catalog))
                };
                if holds[variable.index()] && !is_kept() {
                    (holds[variable.index()], has_shrunk) = (false, true);
                }
            }
        }
    }
    holds
}

fn has_no_negative(range: &Range) -> bool {
    range.low.as_ref().is_some_and(|low| !low.value.is_negative())
}

fn is_never_negative(term: &Term, holds: &[bool]) -> bool {
    term.linear_cases(&|_| None).is_ok_and(|cases| {
        cases.iter().all(|(_, form)| {
            let mut terms = form.terms().iter();
            !form.constant().is_negative()
                && terms.all(|(symbol, factor)| holds[symbol.variable().index()] && factor.is_positive())
        })
    })
}
