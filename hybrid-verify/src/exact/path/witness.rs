//! Picks exact states along a corridor of sets.
//!
//! The sets speak only of the variables that the search follows. The model's own formulas give the others.

use hybrid_core::Rational;
use hybrid_core::expr::{Formula, Known, Relation, Symbol, Term};
use hybrid_core::model::{EdgeId, VarId};

use super::unfolding::{Move, Segment};
use crate::exact::system::{Passage, System};
use crate::limits::{Fallible, Meter};
use crate::polyhedra::{Constraints, Row};
use crate::run::solve::{Solution, Values, solve};
use crate::run::{Counterexample, ExactState, Step, Transition, semantics};

/// A run that passes through each segment, taking each jump as early as it can.
pub fn walk(system: &System, corridor: &[Segment], meter: &mut Meter<'_>) -> Fallible<Option<Counterexample>> {
    let Some((first, rest)) = corridor.split_first() else { return Ok(None) };
    let mut walker = Walker { system, meter };
    let Some(start) = walker.start(first)? else { return Ok(None) };
    let mut run = Counterexample { start, steps: Vec::new(), loop_start: None, curves: None };
    for segment in rest {
        let inside = walker.formula(&segment.set.constraints(), Symbol::Value);
        let step = match &segment.arrival {
            Move::Jump(edges) => walker.jump(run.end(), edges, segment)?,
            Move::Delay(..) if inside.evaluate(run.end()) == Ok(true) => continue,
            Move::Delay(dynamics, passage) => walker.delay(run.end(), &dynamics.passages[*passage], segment)?,
        };
        let Some(step) = step else { return Ok(None) };
        run.push(step);
    }
    Ok(Some(run))
}

struct Walker<'a, 'b> {
    system: &'a System,
    meter: &'a mut Meter<'b>,
}

impl Walker<'_, '_> {
    fn start(&mut self, segment: &Segment) -> Fallible<Option<ExactState>> {
        let network = self.system.network();
        let layout = &self.system.layout;
        let locations = layout.locations(&segment.mode);
        let formula = Formula::all([
            semantics::start(network, &locations),
            self.formula(&segment.set.constraints(), Symbol::Value),
        ]);
        let known = |symbol: Symbol| layout.value_in(&segment.mode, symbol.variable());
        let Some(found) = self.solve(&formula, &known)? else { return Ok(None) };
        let values = network
            .variable_ids()
            .map(Symbol::Value)
            .map(|symbol| known(symbol).unwrap_or_else(|| found.get(symbol)))
            .collect();
        Ok(Some(ExactState { model: self.system.model.clone(), locations, values }))
    }

    fn jump(&mut self, before: &ExactState, edges: &[EdgeId], segment: &Segment) -> Fallible<Option<Step>> {
        let network = self.system.network();
        let layout = &self.system.layout;
        let jump = semantics::jump(network, &before.locations, edges);
        let formula = Formula::all([jump.condition.clone(), self.formula(&segment.set.constraints(), Symbol::Next)]);
        let known = |symbol: Symbol| match symbol {
            Symbol::Next(variable) if jump.changed.contains(&variable) => layout.value_in(&segment.mode, variable),
            _ => Some(before.values[symbol.variable().index()].clone()),
        };
        let Some(found) = self.solve(&formula, &known)? else { return Ok(None) };
        let values = network
            .variable_ids()
            .map(Symbol::Next)
            .map(|symbol| known(symbol).unwrap_or_else(|| found.get(symbol)))
            .collect();
        let state = ExactState { model: before.model.clone(), locations: jump.targets, values };
        Ok(Some(Step { transition: Transition::Jump(edges.to_vec()), state }))
    }

    fn delay(&mut self, before: &ExactState, passage: &Passage, segment: &Segment) -> Fallible<Option<Step>> {
        let network = self.system.network();
        let layout = &self.system.layout;
        let Some(end) = self.end_of_delay(before, passage, segment)? else { return Ok(None) };
        let duration = end.get(Symbol::Next(VarId::TIME)) - before.time();
        let Some(pace) = Rational::ONE.checked_div(&duration) else { return Ok(None) };
        let is_signal = |variable: VarId| network[variable].kind.is_signal();
        let old = |variable: VarId| &before.values[variable.index()];
        let followed_end = |variable: VarId| layout.column(variable).map(|_| end.get(Symbol::Next(variable)));
        let half = Rational::new(1, 2).unwrap_or_default();
        let middle =
            |variable: VarId| followed_end(variable).map_or(old(variable).clone(), |end| (end + old(variable)) * &half);

        // Solve for the other rates, and for each signal's value at the midpoint and its limit at the start.
        let midway = Term::value;
        let departure = Term::next;
        let on_line = |constraints: &Constraints, signal: &dyn Fn(VarId) -> Term, other: &dyn Fn(VarId) -> Rational| {
            let mode = |symbol: Symbol| {
                if is_signal(symbol.variable()) { signal(symbol.variable()) } else { other(symbol.variable()).into() }
            };
            self.formula(constraints, Symbol::Value).substitute(&mode)
        };
        let mut conditions = vec![semantics::flow(network, &before.locations)];
        let mut driving = Vec::new();
        conditions[0]
            .for_each_symbol(&mut |symbol| driving.extend(is_signal(symbol.variable()).then_some(symbol.variable())));
        conditions.extend(driving.into_iter().map(|signal| departure(signal).equals(midway(signal))));
        if network.variable_ids().any(is_signal) {
            let closure = passage.cell.relaxed();
            let arrival = |id| midway(id) + midway(id) - departure(id);
            conditions.push(on_line(&passage.cell, &midway, &middle));
            conditions.push(on_line(&closure, &departure, &|id| old(id).clone()));
            conditions.push(on_line(&closure, &arrival, &|id| end.get(Symbol::Next(id))));
        }
        let known = |symbol: Symbol| match symbol {
            _ if is_signal(symbol.variable()) => None,
            Symbol::Rate(variable) => followed_end(variable).map(|end| (end - old(variable)) * &pace),
            _ => Some(middle(symbol.variable())),
        };
        let Some(found) = self.solve(&Formula::all(conditions), &known)? else { return Ok(None) };

        let state = |elapsed: &Rational, signal: &dyn Fn(VarId) -> Rational| {
            let rate = |id: VarId| known(Symbol::Rate(id)).unwrap_or_else(|| found.get(Symbol::Rate(id)));
            let value = |id: VarId| if is_signal(id) { signal(id) } else { rate(id) * elapsed + old(id) };
            ExactState { values: network.variable_ids().map(value).collect(), ..before.clone() }
        };
        let transition = Transition::Delay {
            departure: Box::new(state(&Rational::ZERO, &|id| found.get(Symbol::Next(id)))),
            midway: Box::new(state(&(&duration * &half), &|id| found.get(Symbol::Value(id)))),
            duration: duration.clone(),
        };
        let state = state(&duration, &|id| followed_end(id).unwrap_or_else(|| found.get(Symbol::Value(id))));
        Ok(Some(Step { transition, state }))
    }

    /// The next values of `time` and of the dimensions, after a delay above zero that ends in the segment.
    fn end_of_delay(&mut self, before: &ExactState, passage: &Passage, segment: &Segment) -> Fallible<Option<Values>> {
        let change = |variable: VarId| Term::next(variable) - Term::from(before.values[variable.index()].clone());
        let at_rate = |row: &Row| {
            let rate = self.system.layout.constraint(row, Symbol::Rate);
            let changes =
                rate.form.terms().iter().map(|(symbol, factor)| Term::from(factor.clone()) * change(symbol.variable()));
            let sum = changes.chain([Term::from(rate.form.constant().clone()) * change(VarId::TIME)]).collect();
            Term::Sum(sum).compare(rate.bound.relation(), Rational::ZERO.into())
        };
        let lasts = change(VarId::TIME).compare(Relation::Greater, Rational::ZERO.into());
        let lands = self.formula(&segment.set.constraints(), Symbol::Next);
        self.solve(&Formula::all(passage.rates.rows().iter().map(at_rate).chain([lasts, lands])), &|_| None)
    }

    fn formula(&self, constraints: &Constraints, symbol: fn(VarId) -> Symbol) -> Formula {
        Formula::all(constraints.to_rows().iter().map(|row| self.system.layout.constraint(row, symbol).to_formula()))
    }

    fn solve(&mut self, formula: &Formula, known: Known<'_>) -> Fallible<Option<Values>> {
        Ok(match solve(self.system.network(), formula, known, self.meter)? {
            Solution::Found(values) => Some(values),
            Solution::None | Solution::Undecided => None,
        })
    }
}
