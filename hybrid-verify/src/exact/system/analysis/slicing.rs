//! Finds the variables that cannot affect the question.
//!
//! Leaving out a clause only ever adds behaviour, so a proof on the slice holds for the model. The one exception is
//! an edge that is urgent only when it can be taken, and the clauses of those are all kept.

use hybrid_core::expr::{LinearFormula, Symbol};
use hybrid_core::model::{Kind, Network, Urgency};

use crate::exact::system::catalog::{Catalog, Clause, ClauseId};

/// How much may be left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slicing {
    /// Whatever is only written. If those flows or assignments contradict each other, a run of the slice may be no
    /// run of the model, which the replay finds.
    Generous,
    /// Only what no edge mentions and no flow can contradict, so the slice has exactly the model's runs.
    Exact,
}

/// For each variable, whether it is kept. A clause is kept if all its variables are.
pub fn relevant_variables(network: &Network, catalog: &Catalog, question: &[ClauseId], slicing: Slicing) -> Vec<bool> {
    let edges = network.components.iter().flat_map(|owner| &owner.locations).flat_map(|location| &location.edges);
    let keeps_effects = slicing == Slicing::Exact || edges.into_iter().any(|edge| edge.urgency == Urgency::WhenEnabled);

    // Each clause is needed outright, or as soon as one of its triggers is relevant.
    let mut is_needed = vec![false; catalog.clauses.len()];
    let mut triggers = vec![Vec::new(); catalog.clauses.len()];
    let invariants = catalog.all_sites().flat_map(|site| &site.invariant).chain(&catalog.invariant);
    let guards = catalog.actions.iter().flat_map(|action| &action.guard);
    // With several starts, their conditions decide which locations can start together.
    let starts = catalog.starts.iter().filter(|starts| starts.len() > 1).flatten().flatten();
    question.iter().chain(invariants).chain(guards).chain(starts).for_each(|id| is_needed[id.0 as usize] = true);
    for action in &catalog.actions {
        for &id in &action.effect {
            match catalog[id].definition() {
                Some((variable, _)) if !keeps_effects && action.changed.contains(&variable) => {
                    triggers[id.0 as usize] = vec![variable];
                }
                _ => is_needed[id.0 as usize] = true,
            }
        }
    }
    let is_harmless = (slicing == Slicing::Exact).then(|| harmless_flows(network, catalog));
    for &id in catalog.all_sites().flat_map(|site| &site.flow) {
        let rates = catalog[id].symbols.iter().filter(|symbol| matches!(symbol, Symbol::Rate(_)));
        triggers[id.0 as usize] = rates.map(|symbol| symbol.variable()).collect();
        is_needed[id.0 as usize] |=
            is_harmless.as_ref().is_some_and(|flows| !flows[id.0 as usize]) || triggers[id.0 as usize].is_empty();
    }
    for &id in catalog.starts.iter().flatten().flatten().chain(&catalog.initial) {
        triggers[id.0 as usize] = catalog[id].variables().collect();
    }

    let mut relevant = vec![false; network.variables.len()];
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for (index, clause) in catalog.clauses.iter().enumerate() {
            if is_needed[index] || triggers[index].iter().any(|variable| relevant[variable.index()]) {
                clause.variables().for_each(|id| has_grown |= !std::mem::replace(&mut relevant[id.index()], true));
            }
        }
    }
    relevant
}

/// For each clause, whether it is one linear bound on the rate of a variable that nothing else gives a rate. Such a
/// flow, as that of a clock, can always be followed. A variable in a clause that is not linear does not count: the
/// search must meet that clause, so that the question goes to the flowpipes.
fn harmless_flows(network: &Network, catalog: &Catalog) -> Vec<bool> {
    let mut rate_clauses = vec![0_usize; network.variables.len()];
    let mut is_linear = vec![true; network.variables.len()];
    for clause in &catalog.clauses {
        for symbol in &clause.symbols {
            rate_clauses[symbol.variable().index()] += usize::from(matches!(symbol, Symbol::Rate(_)));
            is_linear[symbol.variable().index()] &= clause.linear().is_some();
        }
    }
    let is_harmless = |clause: &Clause| {
        let [Symbol::Rate(variable)] = clause.symbols[..] else { return false };
        rate_clauses[variable.index()] == 1
            && is_linear[variable.index()]
            && network[variable].kind == Kind::Continuous
            && matches!(clause.linear(), Some(LinearFormula::Constraint(_)))
    };
    catalog.clauses.iter().map(is_harmless).collect()
}
