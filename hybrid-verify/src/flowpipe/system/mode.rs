//! All that happens in one combination of locations and discrete values.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use hybrid_core::Rational;
use hybrid_core::expr::{Formula, LinearForm, Relation, Symbol, Term};
use hybrid_core::model::{Kind, Sort, VarId};

use super::Rounded;
use super::definitions::Definitions;
use super::resolve::Resolved;
use super::slots::{Freedom, Slots};
use super::terms::conjuncts;
use super::timers::Timer;
use super::trends::Trends;
use super::{Atoms, Condition, Input, Jump, Key, System};
use crate::flowpipe::affine::Affine;
use crate::flowpipe::function::{Continuity, Function, Tape};
use crate::flowpipe::numeric::Interval;
use crate::limits::{Fallible, Stop};
use crate::run::semantics;

const MOST_STATES_FOR_TAYLOR_MODELS: usize = 4;

pub enum Field {
    /// No time can pass.
    Frozen,
    Affine(Affine),
    Nonlinear(Tape),
}

pub struct Mode {
    pub key: Key,
    pub states: Vec<VarId>,
    pub inputs: Vec<Input>,
    pub input_ranges: Vec<Interval>,
    /// Each kept variable as a function of the slots.
    pub values: Vec<Option<Function>>,
    pub definitions: Definitions,
    pub rates: Vec<Function>,
    pub(super) rate_terms: Vec<Term>,
    pub field: Field,
    /// Whether the field is affine but for its parameters, and too large to follow for all time by Taylor models.
    pub is_linearized: bool,
    pub atoms: Atoms,
    /// It includes the horizon.
    pub invariant: Condition,
    /// Holds at each instant of a delay but the last.
    pub staying: Condition,
    /// Holds at each instant of a delay but the first.
    pub arriving: Condition,
    /// A stronger form of `arriving`, for where every observable has a value.
    arriving_where_defined: Condition,
    /// What the flows ask for besides the rates. With it and `staying`, time can pass.
    pub flowing: Condition,
    pub bad: Condition,
    pub jumps: Vec<Jump>,
    pub(super) trends: Trends,
    pub(super) integrals: OnceLock<Vec<Function>>,
    pub(super) timers: OnceLock<Vec<Timer>>,
}

impl Mode {
    pub(super) fn new(system: &System, key: &Key) -> Fallible<Self> {
        let network = system.network();
        let kept = || network.variable_ids().filter(|&variable| system.slice.keeps(variable));
        let parts = |formula: &Formula| {
            let fixed = |symbol| match (symbol, network[Symbol::variable(symbol)].kind.fixed_rate()) {
                (Symbol::Rate(_), Some(rate)) => rate.into(),
                _ => key.value(symbol),
            };
            conjuncts(&system.slice.project(formula).substitute(&fixed))
        };
        let flow = parts(&semantics::flow(network, &key.locations));
        let mut rated = BTreeSet::new();
        for part in flow.iter().flatten() {
            part.for_each_symbol(&mut |symbol| rated.extend(matches!(symbol, Symbol::Rate(_)).then_some(symbol)));
        }
        let is_state = |&variable: &VarId| match network[variable].kind {
            Kind::Continuous => flow.is_none() || rated.contains(&Symbol::Rate(variable)),
            kind => !kind.is_signal(),
        };
        let (states, signals): (Vec<VarId>, Vec<VarId>) =
            kept().filter(|variable| key.known[variable.index()].is_none()).partition(is_state);

        let mut slots = Slots::new(&states);
        kept().map(Symbol::Value).filter(|symbol| key.known[symbol.variable().index()].is_some()).for_each(|symbol| {
            slots.insert(symbol, key.value(symbol));
        });
        let unknowns: Vec<Symbol> = signals.iter().copied().map(Symbol::Value).collect();
        let resolved =
            parts(&semantics::invariant(network, &key.locations)).and_then(|parts| Resolved::new(&parts, &unknowns));
        let impossible = || Resolved {
            free: unknowns.iter().map(|&symbol| (symbol, Default::default())).collect(),
            rest: vec![Formula::FALSE],
            ..Resolved::default()
        };
        let invariant = slots.adopt(resolved.unwrap_or_else(impossible));
        if signals.iter().any(|&signal| network[signal].kind == Kind::Continuous) {
            slots.inputs.iter_mut().for_each(|input| input.freedom = Freedom::Held);
        }
        let flow = flow.and_then(|flow| Resolved::new(&flow, &Vec::from_iter(rated.iter().copied())));
        let flowing = flow.map(|resolved| slots.adopt(resolved));
        let rate = |&state: &VarId| match network[state].kind.fixed_rate() {
            None if flowing.is_some() => slots.term(&Term::rate(state)),
            fixed => fixed.unwrap_or(Rational::ZERO).into(),
        };
        let rate_terms: Vec<Term> = states.iter().map(rate).collect();

        let mut atoms = Atoms::new(states.len());
        let in_time =
            system.horizon.iter().map(|last| Term::value(VarId::TIME).compare(Relation::AtMost, last.clone().into()));
        let invariant = atoms.condition(&Formula::all([invariant, slots.formula(&Formula::all(in_time))]));
        let bad = atoms.condition(&slots.formula(&system.bad.at(&key.locations)));
        let mut demands = atoms.condition(flowing.as_ref().unwrap_or(&Formula::FALSE));
        let meter = &mut system.meter();
        let mut not_due = Vec::new();
        for due in semantics::due(network, &key.locations, meter)? {
            meter.charge(1000)?;
            not_due.push(not_due_condition(system, &due.substitute(&|symbol| key.value(symbol)), &slots, &mut atoms));
        }
        let is_continuous = |atom: usize| atoms.continuity(atom) == Continuity::Everywhere;
        let staying = Condition::All(vec![Condition::All(not_due), demands.closure(&is_continuous)]);
        let arriving = staying.closure(&is_continuous);
        let arriving_where_defined = staying.closure(&|atom| atoms.continuity(atom) != Continuity::MayLeap);
        if signals.iter().any(|&signal| rated.contains(&Symbol::Rate(signal))) {
            demands = Condition::Unknown;
        }
        let value =
            |variable: VarId| system.slice.keeps(variable).then(|| Function::new(&slots.term(&Term::value(variable))));
        let values: Vec<_> = network.variable_ids().map(value).collect();
        let jumps = Jump::all_from(system, key, &mut slots, &mut atoms)?;

        let rates: Vec<Function> = rate_terms.iter().map(Function::new).collect();
        let resets = jumps.iter().flat_map(|jump| jump.values.iter().flatten());
        let mut functions =
            rates.iter().chain(resets).chain(atoms.observables.iter().map(|observable| &observable.function));
        if let Some(cause) = functions.find_map(Function::obstacle) {
            return Err(Stop::Unsupported(format!("an expression cannot be enclosed: {cause}").into()));
        }
        let input_ranges: Vec<Interval> = slots.inputs.iter().map(|input| input.range.enclosure()).collect();
        let field = match Affine::new(&rates, input_ranges.len()) {
            _ if flowing.is_none() => Field::Frozen,
            Some(affine) => Field::Affine(affine),
            None => Field::Nonlinear(Tape::new(&rate_terms)),
        };
        let trends = Trends::new(&mut atoms, &rates, &slots.inputs);
        let mut mode = Self {
            is_linearized: false,
            key: key.clone(),
            states,
            inputs: slots.inputs,
            input_ranges,
            definitions: Definitions::new(network, &values),
            values,
            rates,
            rate_terms,
            field,
            atoms,
            invariant,
            staying,
            arriving,
            arriving_where_defined,
            flowing: demands,
            bad,
            jumps,
            trends,
            integrals: OnceLock::new(),
            timers: OnceLock::new(),
        };
        let moving: Vec<usize> = (0..mode.states.len()).filter(|&state| !mode.is_still(state)).collect();
        mode.is_linearized = matches!(mode.field, Field::Nonlinear(_))
            && system.horizon.is_none()
            && moving.len() > MOST_STATES_FOR_TAYLOR_MODELS
            && moving.iter().all(|&state| mode.rate_at(state, &|still| (still + 2).into()).is_some());
        Ok(mode)
    }

    /// A state's rate with these values for the variables that stay, if it is then linear.
    pub fn rate_at(&self, state: usize, value: &dyn Fn(usize) -> Rational) -> Option<LinearForm> {
        let fixed = |symbol: Symbol| match symbol.variable().index() {
            slot if self.is_still(slot) => value(slot).into(),
            _ => Term::Symbol(symbol),
        };
        Function::new(&self.rate_terms[state].substitute(&fixed)).as_linear().cloned()
    }

    /// What holds at each instant of a delay but the first, while the observables are within these ranges.
    pub fn arriving_within(&self, ranges: &[Interval]) -> &Condition {
        if self.atoms.may_be_undefined(ranges) { &self.arriving } else { &self.arriving_where_defined }
    }

    /// Whether this slot is a state variable that keeps its value while time passes.
    pub fn is_still(&self, slot: usize) -> bool {
        self.rates.get(slot).and_then(Function::as_constant).is_some_and(Rational::is_zero)
    }

    /// For each state variable, whether it keeps its value in a delay from this box. Its rate may be a variable that
    /// is exactly zero.
    pub fn still_from(&self, states: &[Interval]) -> Vec<bool> {
        let lasting = |slot: usize| if self.is_still(slot) { states[slot] } else { Interval::ENTIRE };
        let slots: Vec<Interval> = (0..self.states.len() + self.inputs.len()).map(lasting).collect();
        self.rates.iter().map(|rate| rate.range(&slots) == Interval::ZERO).collect()
    }

    /// Whether waiting from this box can lead neither to a jump nor into the bad set.
    pub fn is_final(&self, states: &[Interval]) -> bool {
        self.jumps.is_empty() && {
            let still = self.still_from(states);
            self.bad.reads_only(&|atom| {
                let observable = &self.atoms.observables[self.atoms.list[atom].observable];
                observable.function.slots().into_iter().all(|slot| still.get(slot) == Some(&true))
            })
        }
    }

    /// The moving states of which a rate takes the square root. No time passes while one of them is negative.
    pub fn radicands(&self) -> Vec<usize> {
        let Field::Nonlinear(tape) = &self.field else { return Vec::new() };
        tape.radicands().filter(|&slot| slot < self.states.len() && !self.is_still(slot)).collect()
    }

    pub fn is_driven(&self) -> bool {
        (0..self.inputs.len()).any(|input| self.is_driven_by(input))
    }

    /// Whether a rate depends on this input.
    pub fn is_driven_by(&self, input: usize) -> bool {
        let slot = self.states.len() + input;
        match &self.field {
            Field::Frozen => false,
            Field::Affine(affine) => affine.driving.contains(&slot),
            Field::Nonlinear(tape) => tape.slots().any(|read| read == slot),
        }
    }
}

/// That no next values satisfy the condition under which a jump is due.
fn not_due_condition(system: &System, due: &Formula, slots: &Slots, atoms: &mut Atoms) -> Condition {
    let mut unknowns = Vec::new();
    due.for_each_symbol(&mut |symbol| unknowns.extend(matches!(symbol, Symbol::Next(_)).then_some(symbol)));
    let Some(resolved) = Resolved::new(std::slice::from_ref(due), &unknowns) else { return Condition::constant(true) };
    let is_plain = |&symbol: &Symbol| {
        let sort = &system.network()[symbol.variable()].sort;
        *sort == Sort::Real || resolved.constant(symbol).is_some_and(|value| sort.admits(&value))
    };
    let is_open = |part: &Formula| part.mentions(|symbol| matches!(symbol, Symbol::Next(_)) || !slots.has(symbol));
    let (open, decided): (Vec<Formula>, Vec<Formula>) = resolved.rest.iter().cloned().partition(is_open);
    let refuted = atoms.condition(&!slots.formula(&Formula::all(decided)));
    if open.is_empty() && unknowns.iter().all(is_plain) {
        refuted
    } else {
        Condition::Any(vec![refuted, Condition::Unknown])
    }
}
