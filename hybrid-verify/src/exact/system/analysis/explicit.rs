//! Finds the variables that are better kept as part of the location than as dimensions.

use std::collections::BTreeSet;

use hybrid_core::Rational;
use hybrid_core::algebra::Range;
use hybrid_core::choices::for_each_choice;
use hybrid_core::expr::{Formula, Symbol, Term, Valuation};
use hybrid_core::model::{ComponentId, Kind, LocationId, Network, VarId};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::range::{Ranges, passing_throughout, range_of, values_in};
use crate::exact::system::catalog::{Catalog, ClauseId};

/// A variable that still gains values after this many rounds is taken for a counter.
const MOST_ROUNDS: usize = 40;
const MOST_COMBINATIONS: usize = 4096;
const MOST_BITS: usize = 256;
const MOST_EVALUATIONS: usize = 1 << 16;

/// How the search follows a variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tracking {
    /// As part of the location. It only ever has these values.
    Finite(BTreeSet<Rational>),
    /// As part of the location, with values that are not known in advance.
    Counter,
    /// As a dimension of the polyhedra.
    Dimension,
}

/// For each variable, whether it keeps its value while time passes.
pub fn still_variables(network: &Network, catalog: &Catalog) -> Vec<bool> {
    let is_zero = |range: &Range| range.only().is_some_and(Rational::is_zero);
    let is_held = passing_throughout(catalog.flows(), (network.variables.len(), Symbol::Rate), is_zero, catalog);
    let is_still = |variable: VarId| match network[variable].kind {
        Kind::Discrete | Kind::Parameter => true,
        Kind::Continuous => is_held[variable.index()],
        Kind::Clock | Kind::Input | Kind::Algebraic => false,
    };
    network.variable_ids().map(is_still).collect()
}

/// A counter is a dimension, where widening can bound it, unless an expression is linear only with its value known.
pub fn classify(network: &Network, catalog: &Catalog, still: &[bool], relevant: &[bool]) -> Vec<Tracking> {
    let initial = Ranges::of(&catalog.initial, catalog);
    let of_starts = |starts: &Vec<Vec<ClauseId>>| starts.iter().map(|start| Ranges::of(start, catalog)).collect();
    let starts: Vec<Vec<Ranges>> = catalog.starts.iter().map(of_starts).collect();
    let start = |variable: VarId| {
        let is_candidate = still[variable.index()] && relevant[variable.index()];
        is_candidate.then(|| initial_values(network, &initial, &starts, variable)).flatten()
    };
    let mut tracking: Vec<_> =
        network.variable_ids().map(|id| start(id).map_or(Tracking::Dimension, Tracking::Finite)).collect();
    let updates = distinct_updates(network, catalog, &tracking);
    let mut evaluations = 0;
    for round in 0.. {
        let mut has_changed = false;
        for update in &updates {
            if tracking[update.variable.index()] != Tracking::Dimension {
                let after = after_update(network, catalog, update, &tracking, &mut evaluations);
                has_changed |= join(&mut tracking[update.variable.index()], after, round >= MOST_ROUNDS);
            }
        }
        if !has_changed {
            break;
        }
    }
    keep_needed_counters(catalog, &mut tracking);
    tracking
}

fn initial_values(
    network: &Network,
    initial: &Ranges,
    starts: &[Vec<Ranges>],
    variable: VarId,
) -> Option<BTreeSet<Rational>> {
    let sort = &network[variable].sort;
    let range = initial.get(Symbol::Value(variable));
    let values = |start: &Ranges| values_in(&range.clone().and(start.get(Symbol::Value(variable))), sort);
    let over_starts = |starts: &Vec<Ranges>| starts.iter().map(values).collect::<Option<Vec<_>>>();
    let values = match sort.size() {
        Some(_) => values_in(&Range::default(), sort),
        None => values_in(&range, sort).or_else(|| Some(starts.iter().find_map(over_starts)?.concat())),
    };
    Some(values?.into_iter().collect())
}

/// What an action does to one variable.
#[derive(PartialEq, Eq, Hash)]
struct Update {
    variable: VarId,
    /// The conjuncts that may be decided by the values of explicit variables.
    guard: Vec<ClauseId>,
    /// The conjuncts that have the variable's next value.
    effect: Vec<ClauseId>,
}

fn distinct_updates(network: &Network, catalog: &Catalog, tracking: &[Tracking]) -> IndexSet<Update, FxBuildHasher> {
    let is_candidate = |variable: VarId| tracking[variable.index()] != Tracking::Dimension;
    let mut updates = IndexSet::default();
    for action in &catalog.actions {
        for &variable in action.changed.iter().filter(|&&id| is_candidate(id) && network[id].sort.size().is_none()) {
            let guard = action.guard.iter().filter(|&&clause| catalog[clause].variables().all(is_candidate));
            let effect =
                action.effect.iter().filter(|&&clause| catalog[clause].symbols.contains(&Symbol::Next(variable)));
            updates.insert(Update { variable, guard: guard.copied().collect(), effect: effect.copied().collect() });
        }
    }
    updates
}

/// What the update can leave in its variable.
fn after_update(
    network: &Network,
    catalog: &Catalog,
    update: &Update,
    tracking: &[Tracking],
    evaluations: &mut usize,
) -> Tracking {
    let variable = update.variable;
    let Some(term) = catalog.definition(&update.effect, variable) else {
        let range = range_of(Symbol::Next(variable), update.effect.iter().copied(), catalog);
        let values = values_in(&range, &network[variable].sort);
        return values.map_or(Tracking::Dimension, |values| Tracking::Finite(values.into_iter().collect()));
    };
    let read = Vec::from_iter(term.variables());
    if read == [variable]
        && is_shift(term)
        && !update.guard.iter().any(|&clause| catalog[clause].variables().any(|id| id == variable))
    {
        return Tracking::Counter;
    }
    let mut domains: Vec<Vec<&Rational>> = Vec::new();
    for source in &read {
        match &tracking[source.index()] {
            Tracking::Finite(values) => domains.push(values.iter().collect()),
            Tracking::Counter => {}
            Tracking::Dimension => return Tracking::Dimension,
        }
    }
    let combinations = domains.iter().fold(1usize, |count, domain| count.saturating_mul(domain.len()));
    if domains.len() < read.len()
        || combinations > MOST_COMBINATIONS
        || combinations > 1 && *evaluations > MOST_EVALUATIONS
    {
        return Tracking::Counter;
    }
    *evaluations += combinations;
    let mut results = BTreeSet::new();
    let evaluated = for_each_choice(&domains, &mut |values: &[&Rational]| {
        let state = Assumed { variables: &read, values };
        if update.guard.iter().any(|&clause| catalog[clause].formula.evaluate(&state) == Ok(false)) {
            return Ok(());
        }
        term.evaluate(&state).map(|value| _ = results.insert(value))
    });
    results.retain(|value| network[variable].sort.admits(value));
    let is_small = evaluated.is_ok() && results.iter().all(|value| value.bits() <= MOST_BITS);
    if is_small { Tracking::Finite(results) } else { Tracking::Counter }
}

/// Whether the term adds a constant other than zero to its one variable.
fn is_shift(term: &Term) -> bool {
    let Some(form) = term.as_linear() else { return false };
    matches!(form.terms(), [(_, factor)] if *factor == Rational::ONE) && !form.constant().is_zero()
}

fn join(tracking: &mut Tracking, other: Tracking, is_last_round: bool) -> bool {
    match (&mut *tracking, other) {
        (Tracking::Finite(values), Tracking::Finite(more)) if more.is_subset(values) => return false,
        (Tracking::Finite(values), Tracking::Finite(more)) if !is_last_round => values.extend(more),
        (Tracking::Dimension, _) | (Tracking::Counter, Tracking::Finite(_) | Tracking::Counter) => return false,
        (_, Tracking::Dimension) => *tracking = Tracking::Dimension,
        (Tracking::Finite(_), _) => *tracking = Tracking::Counter,
    }
    true
}

fn keep_needed_counters(catalog: &Catalog, tracking: &mut [Tracking]) {
    let is_counter = |variable: &VarId| tracking[variable.index()] == Tracking::Counter;
    let is_finite = |symbol: Symbol| matches!(tracking[symbol.variable().index()], Tracking::Finite(_));
    let mut pending = Vec::new();
    for clause in catalog.clauses.iter().filter(|clause| clause.variables().any(|id| is_counter(&id))) {
        let sets_a_rate = clause.symbols.iter().any(|symbol| matches!(symbol, Symbol::Rate(id) if !is_counter(id)));
        if sets_a_rate || !is_linear_in(&clause.formula, &|symbol| !is_finite(symbol)) {
            pending.extend(clause.variables().filter(is_counter));
        }
    }
    let mut needed = BTreeSet::new();
    while let Some(variable) = pending.pop() {
        if needed.insert(variable) {
            let definitions = catalog.actions.iter().filter_map(|action| catalog.definition(&action.effect, variable));
            pending.extend(definitions.flat_map(Term::variables).filter(is_counter));
        }
    }
    for (index, tracking) in tracking.iter_mut().enumerate() {
        if *tracking == Tracking::Counter && !needed.contains(&VarId::new(index)) {
            *tracking = Tracking::Dimension;
        }
    }
}

/// Whether each comparison is linear once the other symbols have values. Two values are tried, since one may hide a
/// branch. A wrong `true` can only lead to Unknown.
fn is_linear_in(formula: &Formula, is_unknown: &dyn Fn(Symbol) -> bool) -> bool {
    !formula.any_atom(&mut |atom| {
        [0, 1].iter().any(|&value| atom.linearize(&|symbol| (!is_unknown(symbol)).then(|| value.into())).is_err())
    })
}

struct Assumed<'a> {
    variables: &'a [VarId],
    values: &'a [&'a Rational],
}

impl Valuation for Assumed<'_> {
    fn number(&self, symbol: Symbol) -> Option<Rational> {
        self.variables.iter().position(|&id| symbol == Symbol::Value(id)).map(|index| self.values[index].clone())
    }

    fn location(&self, _: ComponentId) -> Option<LocationId> {
        None
    }
}
