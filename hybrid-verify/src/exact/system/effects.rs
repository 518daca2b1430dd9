//! What a joint jump does to the slots and to the dimensions.

use std::sync::Arc;

use hybrid_core::Rational;
use hybrid_core::choices::for_each_choice;
use hybrid_core::expr::{NotExact, Symbol};
use hybrid_core::model::{EdgeId, Kind, VarId};

use super::System;
use super::analysis::{narrow, range_of, values_in};
use super::cases::{Columns, Key};
use super::catalog::{Action, ActionId};
use super::layout::{ANY, Mode};
use crate::limits::{Fallible, Meter, Stop};
use crate::polyhedra::{Constraints, Relation};

/// One convex case of a jump.
pub struct Outcome {
    /// The new contents of the slots of explicit variables that change.
    pub slots: Vec<(usize, u32)>,
    pub relation: Relation,
}

impl System {
    /// The slots whose old values the action depends on.
    pub(super) fn slots_read_by(&self, action: &Action) -> Vec<usize> {
        let symbols = action.clauses().filter(|&id| self.is_kept(id)).flat_map(|id| &self.catalog[id].symbols);
        let read = symbols.filter(|symbol| !matches!(symbol, Symbol::Next(id) if action.changed.contains(id)));
        let mut slots: Vec<usize> = read.filter_map(|symbol| self.layout.slot(symbol.variable())).collect();
        slots.sort_unstable();
        slots.dedup();
        slots
    }

    /// Constraints that the edge needs of the old values in any mode: a test that saves compiling the rest.
    pub(super) fn quick_guard(&self, edge: EdgeId) -> &Constraints {
        let action = self.catalog.action_of(edge);
        self.quick_guards[action.0 as usize].get_or_init(|| {
            let mut guard = Constraints::none(self.layout.width());
            let nowhere = self.layout.open_mode();
            for clause in self.catalog[action].clauses() {
                if self.catalog[clause].has_only_values()
                    && self.slots_read(clause).next().is_none()
                    && let Ok(sets) = self.clause_sets(clause, &nowhere)
                    && let [only] = &sets[..]
                {
                    guard.append(only);
                }
            }
            guard
        })
    }

    /// The cases of the jump, from a mode that fixes the slots that it reads.
    pub(super) fn outcomes(&self, edges: &[EdgeId], source: &Mode) -> Fallible<Arc<Vec<Outcome>>> {
        let is_idle =
            |action: &Action| action.guard.is_empty() && action.effect.is_empty() && action.changed.is_empty();
        let actions =
            || edges.iter().map(|&edge| self.catalog.action_of(edge)).filter(|&id| !is_idle(&self.catalog[id]));
        let mut key = Key::new();
        for action in actions() {
            key.push(action.0);
            key.extend(self.action_slots[action.0 as usize].iter().map(|&slot| source[slot]));
        }
        self.outcomes.get(&key, || {
            let outcomes = self.compile_jump(&actions().collect::<Vec<_>>(), source)?;
            let bytes = outcomes.iter().map(|outcome| size_of::<Outcome>() + outcome.relation.bytes()).sum();
            Ok((outcomes, bytes))
        })
    }

    /// The mode that the case of the jump leads to.
    pub(super) fn target(&self, source: &Mode, edges: &[EdgeId], outcome: &Outcome) -> Mode {
        let mut target = source.clone();
        edges.iter().for_each(|&edge| target[edge.component.index()] = self.network()[edge].target.index() as u32);
        outcome.slots.iter().for_each(|&(slot, value)| target[slot] = value);
        target
    }

    fn compile_jump(&self, ids: &[ActionId], source: &Mode) -> Fallible<Vec<Outcome>> {
        let actions: Vec<&Action> = ids.iter().map(|&id| &self.catalog[id]).collect();
        let algebraic =
            self.network().variable_ids().filter(|&variable| self.network()[variable].kind == Kind::Algebraic);
        let mut changed: Vec<VarId> =
            actions.iter().flat_map(|action| action.changed.iter().copied()).chain(algebraic).collect();
        changed.sort_unstable();
        changed.dedup();
        let moved: Vec<usize> = changed.iter().filter_map(|&variable| self.layout.column(variable)).collect();
        let (switched, slots): (Vec<VarId>, Vec<usize>) =
            changed.iter().filter_map(|&variable| Some((variable, self.layout.slot(variable)?))).unzip();

        // An undefined update is no error where the guard is false.
        let guards = actions.iter().flat_map(|action| action.guard.iter().copied());
        if self.sets(guards.filter(|&clause| self.slots_read(clause).next().is_some()), source)?.is_empty() {
            return Ok(Vec::new());
        }
        let candidates = switched.iter().map(|&variable| self.next_values(&actions, variable, source));
        let candidates = candidates.collect::<Fallible<Vec<_>>>()?;

        let width = self.layout.width();
        let of = |symbol: Symbol| {
            let column = self.layout.column(symbol.variable()).ok_or_else(|| NotExact::Unbound.to_string())?;
            match symbol {
                Symbol::Value(_) => Ok(column),
                Symbol::Next(_) => Ok(moved.binary_search(&column).map_or(column, |position| width + position)),
                Symbol::Rate(_) => Err(NotExact::Unbound.to_string()),
            }
        };
        let columns = Columns { width: width + moved.len(), of: &of };
        let mut outcomes = Vec::new();
        let meter = &mut self.shared_meter();
        for_each_choice(&candidates, &mut |values: &[Rational]| {
            meter.charge(1000)?;
            let known = |symbol: Symbol| match (symbol, switched.binary_search(&symbol.variable())) {
                (Symbol::Next(_), Ok(position)) => Some(values[position].clone()),
                _ => self.layout.value_in(source, symbol.variable()),
            };
            for rows in self.rows(actions.iter().flat_map(|action| action.clauses()), &known, &columns)? {
                let slots = slots.iter().zip(values).map(|(&slot, value)| (slot, self.layout.number(value))).collect();
                let relation = Relation::new(width, moved.clone(), &rows);
                meter.admit(outcomes.len() * relation.bytes())?;
                outcomes.push(Outcome { slots, relation });
            }
            Ok::<(), Stop>(())
        })?;
        Ok(outcomes)
    }

    /// Values that include all that the actions can give an explicit variable.
    fn next_values(&self, actions: &[&Action], variable: VarId, source: &Mode) -> Fallible<Vec<Rational>> {
        let declaration = &self.network()[variable];
        let clauses = actions.iter().flat_map(|action| action.effect.iter().copied());
        let mut range = range_of(Symbol::Next(variable), clauses.clone(), &self.catalog);
        let mut failure = None;
        for clause in clauses
            .map(|id| &self.catalog[id])
            .filter(|clause| clause.definition().is_some_and(|pair| pair.0 == variable))
        {
            match clause.formula.linearize(&|symbol| self.known_in(source, symbol)) {
                Ok(linear) => narrow(&mut range, Symbol::Next(variable), &linear),
                Err(cause) => failure = Some(Stop::unsupported(clause.origin.as_ref(), cause)),
            }
        }
        if range.is_empty() {
            return Ok(Vec::new());
        }
        let unbounded = || Stop::unsupported(Some(&declaration.origin), "the variable can be given too many values");
        values_in(&range, &declaration.sort).ok_or_else(|| failure.unwrap_or_else(unbounded))
    }

    /// The modes that fix these slots in every possible way, and are otherwise like the given one.
    pub(super) fn fixings(&self, mode: &Mode, slots: &[usize], meter: &mut Meter<'_>) -> Fallible<Vec<Mode>> {
        let mut modes = vec![mode.clone()];
        for &slot in slots {
            if modes.first().is_some_and(|mode| mode[slot] == ANY) {
                let unbounded = || Stop::Unsupported("a backward search cannot list the values of a counter".into());
                let domain = self.layout.domain(slot).ok_or_else(unbounded)?;
                meter.charge(modes.len() * domain.len() * (20 + mode.len()))?;
                meter.admit(modes.len() * domain.len() * (size_of::<Mode>() + 4 * mode.len()))?;
                let fixed = |mode: &Mode, content: u32| {
                    let mut mode = mode.clone();
                    mode[slot] = content;
                    mode
                };
                modes = modes.iter().flat_map(|mode| domain.iter().map(move |&content| fixed(mode, content))).collect();
            }
        }
        Ok(modes)
    }
}
