//! A model and a bad set, compiled for the search.
//!
//! A set of states is a [`Mode`] and a polyhedron. This module says where such sets start, where jumps and delays
//! take them, and which of them are bad. The product of the components is never built: each part of it is compiled
//! when a search first meets it.

mod analysis;
mod bad;
mod cache;
mod cases;
mod catalog;
mod delays;
mod dynamics;
mod effects;
mod facts;
mod layout;
mod lockstep;
mod measure;
mod predecessors;
mod product;
mod starts;
mod successors;
mod whole;

pub use analysis::Slicing;
pub use delays::{Dynamics, Passage};
pub use layout::{ANY, Layout, Mode};
pub use product::Edges;
pub use successors::{Entry, Known, Visitor};

use std::sync::{Arc, OnceLock};

use hybrid_core::expr::{Bound, Formula, Relation, Symbol, Term};
use hybrid_core::model::{Kind, Network, VarId};
use hybrid_core::{Model, Rational};
use rustc_hash::FxHashSet;

use self::analysis::Uses;
use self::bad::Condition;
use self::cache::Cache;
use self::catalog::Catalog;
use self::dynamics::Regime;
use self::effects::Outcome;
use self::facts::Facts;
use self::lockstep::Combinations;
use self::product::Product;
use crate::certificate::{Invariant, Region};
use crate::engine::Budget;
use crate::limits::{Fallible, Limits, Meter};
use crate::polyhedra::{Constraints, Polyhedron, Rates, Row};
use crate::verdict::Reason;

/// Models with more conditions than this get no more thresholds, since each costs a test at every widening.
const MOST_THRESHOLDS: usize = 256;

pub struct System {
    pub model: Model,
    pub bad_formula: Formula,
    pub layout: Layout,
    /// In modes that fix everything, and before the invariants are applied.
    pub starts: Vec<(Mode, Constraints)>,
    limits: Limits,
    catalog: Catalog,
    bad: Condition,
    /// No state is bad after this time, so the search treats it as an invariant.
    last_time: Option<Rational>,
    product: Product,
    uses: Uses,
    /// For each variable, whether it keeps its value in delays.
    still: Vec<bool>,
    algebraic: Vec<VarId>,
    /// The columns of inputs and algebraic variables.
    signals: Vec<usize>,
    regimes: Vec<Vec<Regime>>,
    /// For each variable, the components whose location decides its rate or its bounds.
    drivers: Vec<Vec<usize>>,
    /// For each action, the slots that it reads.
    action_slots: Vec<Vec<usize>>,
    quick_guards: Vec<OnceLock<Constraints>>,
    facts: OnceLock<Facts>,
    lockstep: OnceLock<Option<Combinations>>,
    thresholds: OnceLock<Constraints>,
    clause_sets: Cache<Vec<Constraints>>,
    outcomes: Cache<Vec<Outcome>>,
    rates: Cache<Vec<Arc<Rates>>>,
    dynamics: Cache<Dynamics>,
}

impl System {
    pub fn new(model: &Model, bad_formula: &Formula, slicing: Slicing, limits: Limits) -> Fallible<Self> {
        Self::compile(model, (bad_formula, &[], None), slicing, limits, u64::MAX)
    }

    /// A system with exactly the model's runs up to the horizon, and no bad set. The watched variables are never
    /// left out or forgotten. It is refused if a single set would take more work than the budget has.
    pub fn observing(
        model: &Model,
        watched: &[VarId],
        horizon: Option<&Rational>,
        budget: Budget<'_>,
    ) -> Result<Self, Reason> {
        Self::compile(model, (&Formula::FALSE, watched, horizon), Slicing::Exact, budget.limits, budget.work_limit)
            .map_err(|stop| budget.explain(stop))
    }

    fn compile(
        model: &Model,
        (bad_formula, watched, horizon): (&Formula, &[VarId], Option<&Rational>),
        slicing: Slicing,
        limits: Limits,
        work_limit: u64,
    ) -> Fallible<Self> {
        let network = model.network();
        // Each analysis takes about as long as reading the model, and the clock is read between them.
        limits.check_time()?;
        let mut catalog = Catalog::new(network);
        let bad = Condition::new(bad_formula, true, &mut catalog)?;
        let last_time = bad.last_time(&catalog).or(horizon.cloned());
        if let Some(last) = &last_time {
            let in_time =
                catalog.add_clause(&Term::value(VarId::TIME).compare(Relation::AtMost, last.clone().into()), None);
            catalog.invariant.push(in_time);
        }
        let mut question = bad.clauses();
        question.extend(watched.iter().map(|&id| catalog.add_clause(&Term::value(id).equals(Term::value(id)), None)));
        limits.check_time()?;
        let relevant = analysis::relevant_variables(network, &catalog, &question, slicing);
        limits.check_time()?;
        let still = analysis::still_variables(network, &catalog);
        limits.check_time()?;
        let layout = Layout::new(network, &analysis::classify(network, &catalog, &still, &relevant), &relevant);
        Polyhedron::make_room(layout.width(), &mut Meter::new(limits, work_limit, None))?;
        let mut system = Self {
            model: model.clone(),
            bad_formula: bad_formula.clone(),
            starts: Vec::new(),
            limits,
            bad,
            last_time,
            product: Product::new(network),
            uses: Uses::new(network, &catalog, &question),
            still,
            algebraic: network.variable_ids().filter(|&id| network[id].kind == Kind::Algebraic).collect(),
            signals: layout.dimensions().filter(|(_, id)| network[*id].kind.is_signal()).map(|pair| pair.0).collect(),
            regimes: Vec::new(),
            drivers: Vec::new(),
            action_slots: Vec::new(),
            quick_guards: catalog.actions.iter().map(|_| OnceLock::new()).collect(),
            facts: OnceLock::new(),
            lockstep: OnceLock::new(),
            thresholds: OnceLock::new(),
            clause_sets: Cache::default(),
            outcomes: Cache::default(),
            rates: Cache::default(),
            dynamics: Cache::default(),
            catalog,
            layout,
        };
        system.regimes = system.find_regimes();
        system.drivers = system.find_drivers();
        system.action_slots = system.catalog.actions.iter().map(|action| system.slots_read_by(action)).collect();
        system.starts = system.find_starts(&mut system.shared_meter())?;
        Ok(system)
    }

    pub fn network(&self) -> &Network {
        self.model.network()
    }

    /// Whether a variable other than `time` is left out.
    pub fn is_sliced(&self) -> bool {
        self.network().variable_ids().skip(1).any(|variable| self.layout.role(variable) == layout::Role::Sliced)
    }

    /// The memory that the compiled parts take.
    pub fn bytes(&self) -> usize {
        self.clause_sets.bytes() + self.outcomes.bytes() + self.rates.bytes() + self.dynamics.bytes()
    }

    /// A meter for compiling. Whichever method first needs a part compiles it, so that work is charged to none.
    fn shared_meter(&self) -> Meter<'static> {
        Meter::new(self.limits, u64::MAX, None)
    }

    fn find_drivers(&self) -> Vec<Vec<usize>> {
        let mut drivers = vec![Vec::new(); self.network().variables.len()];
        for (component, regimes) in self.regimes.iter().enumerate() {
            let Some((common, particular)) = regimes.split_last() else { continue };
            let everywhere: FxHashSet<_> = common.invariant.iter().chain(&common.flow).collect();
            let clauses = particular.iter().flat_map(|regime| regime.invariant.iter().chain(&regime.flow));
            for clause in clauses.filter(|clause| !everywhere.contains(clause)) {
                for variable in self.catalog[*clause].variables() {
                    if drivers[variable.index()].last() != Some(&component) {
                        drivers[variable.index()].push(component);
                    }
                }
            }
        }
        drivers
    }

    /// Half-spaces that are likely to bound the reachable states: the sides of the bad set and of the guards.
    pub fn thresholds(&self) -> &Constraints {
        self.thresholds.get_or_init(|| self.find_thresholds())
    }

    fn find_thresholds(&self) -> Constraints {
        let guards = self.catalog.actions.iter().flat_map(|action| action.guard.iter().copied());
        let mut clauses = indexmap::IndexSet::<_>::from_iter(self.bad.clauses());
        clauses.extend(guards);
        let nowhere = self.layout.open_mode();
        let mut rows = indexmap::IndexSet::<Row>::new();
        for clause in
            clauses.into_iter().filter(|&clause| self.slots_read(clause).next().is_none()).take(MOST_THRESHOLDS)
        {
            for row in
                self.clause_sets(clause, &nowhere).iter().flat_map(|sets| sets.iter()).flat_map(Constraints::to_rows)
            {
                rows.extend(row.negations().iter().flat_map(|side| [side.clone(), side.with(Bound::NonNegative)]));
                rows.extend(row.halves());
            }
        }
        Constraints::new(self.layout.width(), rows.iter().take(MOST_THRESHOLDS))
    }

    /// The invariant whose states lie in these sets, which a forward search has found closed.
    pub fn invariant_within(&self, sets: &[(Mode, Constraints)]) -> Invariant {
        let mut regions: Vec<Region> = sets.iter().map(|(mode, set)| self.layout.region(mode, set)).collect();
        if let (Some(last), Some(column)) = (&self.last_time, self.layout.column(VarId::TIME)) {
            let later = Row::against(self.layout.width(), column, last, Bound::Positive);
            regions
                .push(Region { constraints: vec![self.layout.constraint(&later, Symbol::Value)], ..Region::default() });
        }
        Invariant { domains: self.layout.finite_domains(), within: Some(regions), ..Invariant::default() }
    }

    /// The invariant whose states lie outside these sets, which a backward search has found closed.
    pub fn invariant_outside(&self, sets: &[(Mode, Constraints)]) -> Invariant {
        let anything = Constraints::none(self.layout.width());
        Invariant {
            domains: self.layout.finite_domains(),
            facts: self.facts().constraints.clone(),
            within: self.lockstep().map(|modes| modes.keys().map(|mode| self.layout.region(mode, &anything)).collect()),
            outside: sets.iter().map(|(mode, set)| self.layout.region(mode, set)).collect(),
        }
    }
}
