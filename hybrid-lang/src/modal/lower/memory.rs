//! The variables that lowering adds to a machine.

use std::collections::BTreeMap;

use super::equations::Equations;
use super::timer::Timer;
use crate::lower::{NetworkBuilder, is, number};
use crate::modal::machine::{Machine, Mode};
use crate::syntax::{Span, Type};
use hybrid_core::expr::{Relation, Term};
use hybrid_core::model::{Kind, VarId};

pub struct Memory {
    /// The present mode, for the guards of other machines. A machine with one mode has none.
    pub mode: Option<VarId>,
    pub timers: Vec<Timer>,
    /// For a variable that is algebraic in only some modes, the one that carries its value in the others.
    pub carriers: BTreeMap<VarId, VarId>,
    /// The transition that has chosen to fire on the boundary of its guard, counted from 1.
    pub choice: Option<VarId>,
}

impl Memory {
    /// Declares the machine's added variables, and adds its equations to `equations`.
    pub fn of(machine: &Machine, equations: &mut Equations, builder: &mut NetworkBuilder) -> Self {
        let name = &machine.name;
        let span = Span { token: 0, line: machine.origin.line() };
        builder.file = machine.origin.file().into();
        let mode = (machine.modes.len() > 1).then(|| add_integer(machine, "mode", machine.initial, builder));
        let timers = (1..=machine.timers()).map(|number| Timer::new(&format!("{name}.#timer{number}"), span, builder));
        let mut memory = Self { mode, timers: timers.collect(), carriers: BTreeMap::new(), choice: None };
        let first = &machine.modes[0];
        for variable in first.rates.iter().chain(&first.definitions).map(|equation| equation.variable) {
            let rate = |mode: &Mode| mode.rate(variable);
            let is_algebraic = builder.network[variable].kind == Kind::Algebraic;
            if is_algebraic && machine.modes.iter().any(|mode| rate(mode).is_some()) {
                let name = format!("{}#state", builder.network[variable].name);
                let carrier = builder.add_variable(name, Kind::Continuous, &Type::Real, span);
                builder.require_initially(Term::value(carrier).equals(Term::value(variable)));
                memory.carriers.insert(variable, carrier);
            }
            let carrier = memory.carrier(variable);
            if is_algebraic {
                let value = |mode: &Mode| mode.definition(variable).unwrap_or(Term::value(carrier));
                equations.values.insert(variable, memory.by_mode(machine, &value));
            }
            if !is_algebraic || carrier != variable {
                equations.rates.insert(carrier, memory.by_mode(machine, &|mode| rate(mode).unwrap_or(number(0))));
            }
        }
        memory
    }

    /// The variable that has this one's rate.
    pub fn carrier(&self, variable: VarId) -> VarId {
        self.carriers.get(&variable).copied().unwrap_or(variable)
    }

    fn by_mode(&self, machine: &Machine, term: &dyn Fn(&Mode) -> Term) -> Term {
        let terms: Vec<_> = machine.modes.iter().map(term).collect();
        self.mode.map_or_else(|| terms[0].clone(), |mode| select(mode, 0, &terms))
    }
}

/// The term of the present mode, among those of the modes from `start` on. Many are halved, so that it is not deep.
fn select(mode: VarId, start: usize, terms: &[Term]) -> Term {
    const LONGEST_CHAIN: usize = 16;
    let others = (start..).zip(terms).filter(|(_, other)| **other != terms[0]);
    if others.clone().count() > LONGEST_CHAIN {
        let (low, high) = terms.split_at(terms.len() / 2);
        let is_low = Term::value(mode).compare(Relation::Less, number(start + low.len()));
        return Term::choose(is_low, select(mode, start, low), select(mode, start + low.len(), high));
    }
    others.fold(terms[0].clone(), |rest, (position, other)| Term::choose(is(mode, position), other.clone(), rest))
}

/// A discrete variable of the machine's own.
pub fn add_integer(machine: &Machine, name: &str, start: usize, builder: &mut NetworkBuilder) -> VarId {
    builder.file = machine.origin.file().into();
    let span = Span { token: 0, line: machine.origin.line() };
    let id = builder.add_variable(format!("{}.#{name}", machine.name), Kind::Discrete, &Type::Int, span);
    builder.require_initially(is(id, start));
    id
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lower::fold_term;

    #[test]
    fn each_of_many_modes_selects_its_own_term_within_a_few_levels() {
        for (count, period) in [(2, 2), (17, 17), (18, 18), (100, 3), (1001, 1001)] {
            let terms: Vec<_> = (0..count).map(|mode| number(mode % period)).collect();
            let term = select(VarId::new(1), 0, &terms);
            assert!(term.depth() < 30);
            assert!((0..count).all(|mode| fold_term(&term, &|_| Some(number(mode))) == terms[mode]));
        }
    }
}
