//! Turns equations into invariants and flows.
//!
//! Chi cannot enter a state in which its equations have no solution for the rates, but an automaton can enter a
//! location whose flow has none. The paper closes the gap with an invariant over a copy of each rate. A copy costs
//! a dimension, so it is made only where the rate cannot be eliminated directly.

use std::collections::{BTreeMap, BTreeSet};

use crate::chi::tautology::always_holds;
use crate::lower::{as_number, compare};
use hybrid_core::algebra::bound_pairs;
use hybrid_core::expr::{Formula, Relation, Symbol, Term};
use hybrid_core::model::{Kind, Network, VarId, Variable};

/// `excuse || condition`, where only the condition can have rates.
struct Clause {
    excuse: Formula,
    condition: Formula,
    rates: Vec<VarId>,
}

fn rates(formula: &Formula) -> Vec<VarId> {
    let mut rates = Vec::new();
    formula.for_each_symbol(&mut |symbol| rates.extend(matches!(symbol, Symbol::Rate(_)).then(|| symbol.variable())));
    rates
}

fn clauses(formula: &Formula, excuse: &Formula) -> Vec<Clause> {
    let own_rates = rates(formula);
    match formula {
        Formula::All(parts) => return parts.iter().flat_map(|part| clauses(part, excuse)).collect(),
        Formula::Any(parts) => {
            let (plain, rated): (Vec<_>, Vec<_>) = parts.iter().cloned().partition(|part| rates(part).is_empty());
            if let [only] = &rated[..] {
                return clauses(only, &Formula::any([excuse.clone()].into_iter().chain(plain)));
            }
        }
        _ => {}
    }
    vec![Clause { excuse: excuse.clone(), condition: formula.clone(), rates: own_rates }]
}

impl Clause {
    fn formula(&self) -> Formula {
        Formula::any([self.excuse.clone(), self.condition.clone()])
    }

    /// The clause as `der(x) relation bound`.
    fn as_bound(&self) -> Option<(VarId, Relation, &Term)> {
        match (&self.condition, &self.rates[..]) {
            (Formula::Compare(it), &[x]) if it.left == Term::rate(x) => Some((x, it.relation, &it.right)),
            (Formula::Compare(it), &[x]) if it.right == Term::rate(x) => Some((x, it.relation.mirrored(), &it.left)),
            _ => None,
        }
    }

    /// Whether some value of this rate satisfies the clause, whatever the other values are.
    fn can_be_met_by(&self, rate: VarId) -> bool {
        fn is_onto(term: &Term, rate: VarId) -> bool {
            let is_scale = |term: &Term| as_number(term).is_some_and(|factor| !factor.is_zero());
            match term {
                Term::Negation(inner) => is_onto(inner, rate),
                Term::Sum(terms) => terms.iter().any(|term| is_onto(term, rate)),
                Term::Product(it) => {
                    is_scale(&it[0]) && is_onto(&it[1], rate) || is_scale(&it[1]) && is_onto(&it[0], rate)
                }
                Term::Quotient(it) => is_scale(&it[1]) && is_onto(&it[0], rate),
                _ => *term == Term::rate(rate),
            }
        }
        fn can_be_met(formula: &Formula, rate: VarId) -> bool {
            match formula {
                Formula::Compare(it) => {
                    rates(formula).iter().filter(|it| **it == rate).count() == 1
                        && (is_onto(&it.left, rate) || is_onto(&it.right, rate))
                }
                Formula::Not(inner) => matches!(**inner, Formula::Compare(_)) && can_be_met(inner, rate),
                Formula::Any(parts) => parts.iter().any(|part| can_be_met(part, rate)),
                _ => false,
            }
        }
        can_be_met(&self.condition, rate)
    }
}

/// The part of some equations that is about values alone, and the part that is about rates.
pub(super) fn separate(equations: &Formula) -> (Formula, Formula) {
    let (plain, rated): (Vec<_>, Vec<_>) =
        clauses(equations, &Formula::FALSE).into_iter().partition(|it| it.rates.is_empty());
    (Formula::all(plain.iter().map(Clause::formula)), Formula::all(rated.iter().map(Clause::formula)))
}

/// Adds to each invariant that the rates have a solution.
pub(super) fn require_solvable_flows(network: &mut Network) {
    let rated = |flow: &Formula| clauses(flow, &Formula::FALSE).into_iter().filter(|it| !it.rates.is_empty()).collect();
    let mut open: Vec<Vec<Vec<Clause>>> = network
        .components
        .iter()
        .map(|it| it.locations.iter().map(|location| rated(&location.flow)).collect())
        .collect();
    let shared = loop {
        let shared = shared_rates(&open);
        let mut has_changed = false;
        open.iter_mut().flatten().for_each(|clauses| has_changed |= drop_solvable(clauses, &shared));
        if !has_changed {
            break shared;
        }
    };
    let mut copies = BTreeMap::new();
    for (component, locations) in open.iter().enumerate() {
        for (location, clauses) in locations.iter().enumerate().filter(|(_, clauses)| !clauses.is_empty()) {
            let solvable =
                compare_bounds(clauses, &shared, network).unwrap_or_else(|| over_copies(clauses, &mut copies, network));
            let invariant = &mut network.components[component].locations[location].invariant;
            *invariant = Formula::all([invariant.clone(), solvable]);
        }
    }
}

/// The rates that more than one component constrains.
fn shared_rates(components: &[Vec<Vec<Clause>>]) -> BTreeSet<VarId> {
    let mut seen = BTreeSet::new();
    let mut shared = BTreeSet::new();
    for locations in components {
        let own: BTreeSet<VarId> = locations.iter().flatten().flat_map(|clause| &clause.rates).copied().collect();
        shared.extend(own.into_iter().filter(|rate| !seen.insert(*rate)));
    }
    shared
}

/// Drops the clauses that a rate of their own can always meet, and tells whether there were any.
fn drop_solvable(clauses: &mut Vec<Clause>, shared: &BTreeSet<VarId>) -> bool {
    let mut users: BTreeMap<VarId, usize> = BTreeMap::new();
    clauses.iter().flat_map(|it| BTreeSet::from_iter(&it.rates)).for_each(|rate| *users.entry(*rate).or_default() += 1);
    let before = clauses.len();
    clauses.retain(|it| {
        !it.rates.iter().any(|rate| users[rate] == 1 && !shared.contains(rate) && it.can_be_met_by(*rate))
    });
    clauses.len() < before
}

/// If all the clauses are bounds on single rates, they can be met where each lower bound is below each upper one.
fn compare_bounds(clauses: &[Clause], shared: &BTreeSet<VarId>, network: &Network) -> Option<Formula> {
    let bounds = clauses.iter().map(|clause| {
        let (rate, relation, bound) = clause.as_bound().filter(|(rate, ..)| !shared.contains(rate))?;
        Some((relation, (clause, rate, bound)))
    });
    let bounds = bounds.collect::<Option<Vec<_>>>()?;
    let pairs = bound_pairs(&bounds).filter(|(low, _, high)| low.1 == high.1 && !std::ptr::eq(low.0, high.0));
    let conditions = pairs.map(|(&(low, _, lower), relation, &(high, _, upper))| {
        Formula::any([low.excuse.clone(), high.excuse.clone(), compare(lower.clone(), relation, upper.clone())])
    });
    Some(Formula::all(conditions.filter(|condition| !always_holds(condition, network))))
}

fn over_copies(clauses: &[Clause], copies: &mut BTreeMap<VarId, VarId>, network: &mut Network) -> Formula {
    for rate in clauses.iter().flat_map(|clause| &clause.rates) {
        copies.entry(*rate).or_insert_with(|| {
            let original = network[*rate].clone();
            network.add_variable(Variable {
                name: format!("{}#rate", original.name),
                kind: Kind::Algebraic,
                ..original
            })
        });
    }
    Formula::all(clauses.iter().map(Clause::formula)).substitute(&|symbol| match symbol {
        Symbol::Rate(variable) => Term::value(copies[&variable]),
        other => Term::Symbol(other),
    })
}
