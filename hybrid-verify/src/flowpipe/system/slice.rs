//! Which variables can affect the question, and how much of their values.

use hybrid_core::Rational;
use hybrid_core::expr::{Comparison, Formula, NoValues, Relation, Symbol, Term};
use hybrid_core::model::{Kind, Location, Network, VarId};

use super::terms::folded;
use crate::flowpipe::numeric::Interval;

pub struct Slice {
    is_kept: Vec<bool>,
    /// The variables whose rates are left out, so that they take any values that the invariants allow.
    released: Vec<VarId>,
    /// Whether nothing but the horizon reads `time`, so that an earlier state can do all that a later one can.
    pub is_timeless: bool,
}

impl Slice {
    pub fn whole(network: &Network) -> Self {
        Self { is_kept: vec![true; network.variables.len()], released: Vec::new(), is_timeless: false }
    }

    /// What the bad set, the guards and the invariants read, the `watched` variables, and all that these depend on.
    pub fn new(network: &Network, bad: &Formula, watched: &[VarId], has_horizon: bool) -> Self {
        let mut is_kept = vec![false; network.variables.len()];
        let mut needs: Vec<Vec<VarId>> = vec![Vec::new(); is_kept.len()];
        let mut pending = watched.to_vec();
        for formula in conditions(network).chain([bad]) {
            formula.for_each_symbol(&mut |symbol| pending.push(symbol.variable()));
        }
        for location in locations(network) {
            for comparison in location.flow.comparisons() {
                let symbols = symbols(comparison);
                let variables = || symbols.iter().map(|symbol| symbol.variable());
                let rates: Vec<_> = symbols.iter().filter(|symbol| matches!(symbol, Symbol::Rate(_))).collect();
                rates.iter().for_each(|rate| needs[rate.variable().index()].extend(variables()));
                pending.extend(variables().filter(|_| rates.is_empty()));
            }
            for assignment in location.edges.iter().flat_map(|edge| &edge.update.assignments) {
                assignment
                    .value
                    .for_each_symbol(&mut |symbol| needs[assignment.variable.index()].push(symbol.variable()));
            }
        }
        let starts = network.components.iter().flat_map(|component| &component.starts).map(|start| &start.condition);
        for formula in starts.chain([&network.initial]) {
            for comparison in formula.comparisons() {
                let variables: Vec<VarId> = symbols(comparison).iter().map(|symbol| symbol.variable()).collect();
                let ring = variables.iter().zip(variables.iter().cycle().skip(1));
                ring.for_each(|(from, &to)| needs[from.index()].push(to));
            }
        }
        while let Some(variable) = pending.pop() {
            is_kept[variable.index()] = true;
            pending.append(&mut needs[variable.index()]);
        }
        let is_timeless = !is_kept[VarId::TIME.index()];
        is_kept[VarId::TIME.index()] |= has_horizon;
        Self { is_kept, released: Vec::new(), is_timeless }
    }

    /// The slice without the rates of the variables that integrate an input, and that an invariant speaks of. In the
    /// long run only the invariant bounds them, and a zonotope cannot follow that. `None` if there are none.
    pub fn releasing(&self, network: &Network) -> Option<Self> {
        let flows: Vec<&Formula> = locations(network).flat_map(|location| location.flow.conjuncts()).collect();
        let invariants = || locations(network).map(|location| &location.invariant).chain([&network.invariant]);
        let is_value_of =
            |symbol: Symbol, kinds: &[Kind]| matches!(symbol, Symbol::Value(id) if kinds.contains(&network[id].kind));
        let is_free = |flow: &Formula| {
            let is_equation = matches!(flow, Formula::Compare(comparison) if comparison.relation == Relation::Equal);
            !is_equation || flow.mentions(|symbol| is_value_of(symbol, &[Kind::Input]))
        };
        let is_fed_back =
            |flow: &Formula| flow.mentions(|symbol| is_value_of(symbol, &[Kind::Continuous, Kind::Algebraic]));
        let rated = flows.iter().filter(|flow| is_free(flow) && !is_fed_back(flow)).flat_map(|flow| flow.variables());
        let mut released: Vec<VarId> =
            rated.filter(|&id| self.keeps(id) && network[id].kind == Kind::Continuous).collect();
        released.sort_unstable();
        released.dedup();
        released.retain(|&id| invariants().any(|invariant| invariant.mentions(|symbol| symbol == Symbol::Value(id))));
        (!released.is_empty()).then(|| Self { is_kept: self.is_kept.clone(), released, is_timeless: self.is_timeless })
    }

    pub fn keeps(&self, variable: VarId) -> bool {
        self.is_kept[variable.index()]
    }

    /// Whether a kept variable's rate depends on a value that moves with time.
    pub fn has_feedback(&self, network: &Network) -> bool {
        let is_moving =
            |symbol| matches!(symbol, Symbol::Value(id) if matches!(network[id].kind, Kind::Continuous | Kind::Clock));
        let is_kept_rate = |symbol| matches!(symbol, Symbol::Rate(it) if self.keeps(it));
        let mut flows = locations(network).flat_map(|location| location.flow.conjuncts());
        flows.any(|flow| flow.mentions(is_kept_rate) && flow.mentions(is_moving))
    }

    /// A consequence of the formula that speaks only of kept variables.
    pub(super) fn project(&self, formula: &Formula) -> Formula {
        fn weaken(slice: &Slice, formula: &Formula) -> Formula {
            match formula {
                Formula::All(parts) => Formula::all(parts.iter().map(|part| weaken(slice, part))),
                Formula::Any(parts) => Formula::any(parts.iter().map(|part| weaken(slice, part))),
                _ if formula.mentions(|symbol| !slice.keeps(symbol.variable())) => Formula::TRUE,
                _ if formula.mentions(|symbol| matches!(symbol, Symbol::Rate(id) if slice.released.contains(&id))) => {
                    Formula::TRUE
                }
                _ => formula.clone(),
            }
        }
        weaken(self, &folded(formula))
    }

    /// For each variable, a value such that all from there upwards behave alike. A clock has one if it is only ever
    /// compared with constants.
    pub fn ceilings(system: &super::System) -> Vec<f64> {
        let network = system.network();
        let bad = &system.bad;
        let mut ceilings = vec![0.0f64; network.variables.len()];
        if system.horizon.is_some() {
            ceilings[VarId::TIME.index()] = f64::INFINITY;
        }
        let mut raise = |symbol: Symbol, level: f64| {
            let ceiling = &mut ceilings[symbol.variable().index()];
            *ceiling = ceiling.max(level);
        };
        for formula in conditions(network).chain([bad]).chain(locations(network).map(|location| &location.flow)) {
            for comparison in formula.comparisons() {
                let Comparison { left, relation, right } = comparison;
                if matches!((left, relation), (Term::Symbol(Symbol::Rate(_)), Relation::Equal))
                    && right.evaluate(&NoValues).is_ok_and(|rate| !rate.is_negative())
                {
                    continue;
                }
                let difference = comparison.difference().as_linear();
                let level = difference.and_then(|form| match form.terms() {
                    [(Symbol::Value(_), factor)] => form.constant().checked_div(factor),
                    _ => None,
                });
                let above = |level: Rational| Interval::from(&(level.abs() * Rational::from(2) + Rational::ONE)).high;
                let level = level.map_or(f64::INFINITY, above);
                symbols(comparison).into_iter().for_each(|symbol| raise(symbol, level));
            }
        }
        for assignment in
            locations(network).flat_map(|location| &location.edges).flat_map(|edge| &edge.update.assignments)
        {
            assignment.value.for_each_symbol(&mut |symbol| raise(symbol, f64::INFINITY));
        }
        ceilings
    }
}

fn locations(network: &Network) -> impl Iterator<Item = &Location> {
    network.components.iter().flat_map(|component| &component.locations)
}

/// The invariants, the guards and the relations of updates.
fn conditions(network: &Network) -> impl Iterator<Item = &Formula> {
    let of_edges =
        locations(network).flat_map(|location| &location.edges).flat_map(|edge| [&edge.guard, &edge.update.relation]);
    locations(network).map(|location| &location.invariant).chain(of_edges).chain([&network.invariant])
}

fn symbols(comparison: &Comparison) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    [&comparison.left, &comparison.right]
        .iter()
        .for_each(|side| side.for_each_symbol(&mut |symbol| symbols.push(symbol)));
    symbols
}
