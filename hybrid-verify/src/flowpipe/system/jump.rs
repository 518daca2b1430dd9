//! The joint jumps that leave a mode.

use std::sync::OnceLock;

use hybrid_core::Rational;
use hybrid_core::expr::{Symbol, Term};
use hybrid_core::model::{EdgeId, Kind, LocationId, Network, VarId};

use super::atoms::Link;
use super::resolve::Resolved;
use super::slots::Slots;
use super::{Atom, Atoms, Condition, Key, Mode, Signs, System};
use crate::flowpipe::function::Function;
use crate::flowpipe::numeric::Interval;
use crate::limits::{Fallible, Stop};
use crate::run::semantics;

pub struct Jump {
    pub edges: Vec<EdgeId>,
    /// The guards, and the invariants after the jump.
    pub condition: Condition,
    pub target: Key,
    /// Each kept variable after the jump, as a function of the slots before it.
    pub values: Vec<Option<Function>>,
    /// The kept variables that it changes, but for algebraic ones and those that both keys hold.
    changed: Vec<VarId>,
    /// One for each atom of the target.
    links: OnceLock<Vec<Link>>,
}

impl Jump {
    pub(super) fn all_from(system: &System, key: &Key, slots: &mut Slots, atoms: &mut Atoms) -> Fallible<Vec<Self>> {
        let network = system.network();
        let mut jumps = Vec::new();
        let meter = &mut system.meter();
        for edges in semantics::joint_edges(network, &key.locations, |_| true, meter)? {
            meter.charge(100 * network.variables.len())?;
            meter.admit(jumps.len() * network.variables.len() * size_of::<Function>() / 4)?;
            let mut rule = semantics::jump(network, &key.locations, &edges);
            rule.changed.retain(|&variable| system.slice.keeps(variable));
            let unknowns: Vec<Symbol> = rule.changed.iter().copied().map(Symbol::Next).collect();
            let condition = system.slice.project(&rule.condition).substitute(&|symbol| key.value(symbol));
            let cases = Resolved::by_cases(network, &[condition], &unknowns).map_err(|cause| {
                Stop::Unsupported(
                    format!("the edge at {} cannot be enclosed: {cause}", network[edges[0]].origin).into(),
                )
            })?;
            for resolved in cases {
                let condition = atoms.condition(&slots.adopt(resolved));
                let after = |variable: VarId| {
                    let term = if rule.changed.contains(&variable) { Term::next } else { Term::value };
                    system.slice.keeps(variable).then(|| Function::new(&slots.term(&term(variable))))
                };
                let values: Vec<Option<Function>> = network.variable_ids().map(after).collect();
                let target = Key::new(network, rule.targets.clone(), &values);
                let is_in_keys =
                    |variable: VarId| [key, &target].iter().all(|key| key.known[variable.index()].is_some());
                let counts = |&variable: &VarId| network[variable].kind != Kind::Algebraic && !is_in_keys(variable);
                jumps.push(Self {
                    edges: edges.clone(),
                    condition,
                    changed: rule.changed.iter().copied().filter(counts).collect(),
                    target,
                    values,
                    links: OnceLock::new(),
                });
            }
        }
        Ok(jumps)
    }

    /// Whether it changes nothing but the key, for the slots in this box. A reset to the present value is no change.
    pub fn keeps_values(&self, source: &Mode, slots: &[Interval]) -> bool {
        self.changed.iter().all(|variable| {
            let before = source.states.binary_search(variable).ok().map(|state| slots[state]);
            let after = self.values[variable.index()].as_ref().and_then(Function::as_constant).map(Interval::from);
            let stays_a_state = self.target.known[variable.index()].is_none();
            stays_a_state && before == after && before.is_some_and(|range| range.width() == 0.0)
        })
    }

    /// The functions that give the target's state variables.
    pub fn resets<'a>(&'a self, target: &'a Mode) -> impl Iterator<Item = &'a Function> {
        target.states.iter().filter_map(|state| self.values[state.index()].as_ref())
    }

    /// What follows exactly for the target's atoms from the signs before the jump.
    pub fn signs_after(&self, source: &Mode, target: &Mode, signs: &[Signs]) -> Vec<Signs> {
        let links = self.links.get_or_init(|| {
            let is_same_space = self.changed.is_empty() && source.states == target.states;
            let link = |atom: &Atom| {
                let value = |slot: usize| self.values[target.states.get(slot)?.index()].as_ref()?.as_linear();
                match target.atoms.observables[atom.observable].function.compose(value) {
                    Some(form) => source.atoms.link(&form.plus(&(-&atom.level).into())),
                    None if is_same_space => source.atoms.counterpart(&target.atoms, atom.observable),
                    None => Link::Fixed(Signs::ANY),
                }
            };
            target.atoms.list.iter().map(link).collect()
        });
        links.iter().map(|link| source.atoms.follow(link, signs)).collect()
    }
}

impl Key {
    pub fn new(network: &Network, locations: Vec<LocationId>, values: &[Option<Function>]) -> Self {
        let known = network.variables.iter().zip(values).map(|(variable, value)| {
            let stays = variable.kind.fixed_rate() == Some(Rational::ZERO);
            value.as_ref().filter(|_| stays)?.as_constant().cloned()
        });
        Self { locations, known: known.collect() }
    }
}
