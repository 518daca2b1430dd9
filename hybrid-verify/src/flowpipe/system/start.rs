//! The initial states, as images of boxes of parameters.

use std::sync::Arc;

use hybrid_core::Rational;
use hybrid_core::algebra::Range;
use hybrid_core::choices::for_each_choice;
use hybrid_core::expr::{Bound, Constraint, Formula, LinearForm, LinearFormula, Relation, Symbol, Term};
use hybrid_core::model::{LocationId, Network, VarId};

use super::resolve::Resolved;
use super::slots::Slots;
use super::{Input, Key, Mode, Signs, System};
use crate::flowpipe::function::{Function, slot};
use crate::limits::{Fallible, Meter, Stop};
use crate::run::semantics;
use crate::run::solve::{Solution, solve};

pub struct Start {
    pub mode: Arc<Mode>,
    /// The variables that are free to choose. They are the slots of all that follows.
    pub parameters: Vec<Input>,
    /// Each kept variable.
    pub values: Vec<Option<Function>>,
    /// What the parameters must satisfy besides their ranges.
    pub condition: Formula,
    /// The linear conjuncts of the condition.
    pub constraints: Vec<Constraint>,
}

impl Start {
    pub fn all(system: &System, meter: &mut Meter<'_>) -> Fallible<Vec<Self>> {
        let network = system.network();
        let mut starts = Vec::new();
        let unknowns: Vec<Symbol> =
            network.variable_ids().filter(|&variable| system.slice.keeps(variable)).map(Symbol::Value).collect();
        let options = network.components.iter().map(|component| {
            component
                .location_ids()
                .filter(|&location| component.starts.iter().any(|start| start.location == location))
                .collect()
        });
        for_each_choice(&options.collect::<Vec<Vec<_>>>(), &mut |locations: &[LocationId]| {
            meter.charge(1000 * unknowns.len())?;
            let condition = system.slice.project(&semantics::start(network, locations));
            let cases = Resolved::by_cases(network, &[condition], &unknowns)
                .map_err(|cause| Stop::Unsupported(format!("the start cannot be enclosed: {cause}").into()))?;
            cases.into_iter().try_for_each(|resolved| {
                starts.extend(Self::new(system, locations, resolved)?);
                Ok::<(), Stop>(())
            })
        })?;
        Ok(starts)
    }

    /// `None` if the constraints leave no value for a parameter.
    fn new(system: &System, locations: &[LocationId], resolved: Resolved) -> Fallible<Option<Self>> {
        let mut slots = Slots::new(&[]);
        let condition = slots.adopt(resolved);
        let value =
            |variable: VarId| system.slice.keeps(variable).then(|| Function::new(&slots.term(&Term::value(variable))));
        let values: Vec<Option<Function>> = system.network().variable_ids().map(value).collect();
        let constraint = |part: &Formula| match part.linearize(&|_| None) {
            Ok(LinearFormula::Constraint(constraint)) => Some(constraint),
            _ => None,
        };
        let constraints: Vec<Constraint> = condition.conjuncts().iter().filter_map(constraint).collect();
        let mut parameters = slots.inputs;
        while constraints.iter().any(|constraint| bound_another(&mut parameters, constraint)) {}
        if parameters.iter().any(|parameter| parameter.range.is_empty()) {
            return Ok(None);
        }
        let mode = system.mode(&Key::new(system.network(), locations.to_vec(), &values))?;
        Ok(Some(Self { mode, parameters, values, condition, constraints }))
    }

    /// The functions that give the mode's state variables.
    pub fn states(&self) -> impl Iterator<Item = &Function> {
        self.mode.states.iter().filter_map(|state| self.values[state.index()].as_ref())
    }

    /// Whether a state variable may depend on the parameter.
    pub fn uses(&self, parameter: usize) -> bool {
        self.states().any(|function| function.slots().contains(&parameter))
    }

    /// Whether a state variable that stays depends on the parameter.
    pub fn is_parameter(&self, parameter: usize) -> bool {
        self.states().enumerate().any(|(state, value)| self.mode.is_still(state) && value.slots().contains(&parameter))
    }

    /// What follows exactly for the mode's atoms.
    pub fn signs(&self) -> Vec<Signs> {
        let value = |slot: usize| self.values[self.mode.states.get(slot)?.index()].as_ref()?.as_linear();
        let range = |form: LinearForm| Range::of(&form, |slot| &self.parameters[slot].range);
        let ranges: Vec<Range> = self
            .mode
            .atoms
            .observables
            .iter()
            .map(|observable| observable.function.compose(value).map(range).unwrap_or_default())
            .collect();
        self.mode.atoms.list.iter().map(|atom| Signs::of_range(&ranges[atom.observable], &atom.level)).collect()
    }

    /// Values of the parameters that are a start and satisfy the formula, if it is all linear.
    pub fn solve(&self, system: &System, formula: Formula, meter: &mut Meter<'_>) -> Fallible<Option<Vec<Rational>>> {
        let ranges =
            self.parameters.iter().enumerate().flat_map(|(index, parameter)| parameter.range.constraints(slot(index)));
        let formula = Formula::all(ranges.chain([self.condition.clone(), formula]));
        let reals = Network::new("", system.network()[VarId::TIME].origin.clone());
        let Solution::Found(values) = solve(&reals, &formula, &|_| None, meter)? else { return Ok(None) };
        Ok(Some((0..self.parameters.len()).map(|index| values.get(slot(index))).collect()))
    }

    /// The constraints as functions that are not negative.
    pub fn margins(&self) -> impl Iterator<Item = Function> {
        let opposite = self
            .constraints
            .iter()
            .filter(|constraint| constraint.bound == Bound::Zero)
            .map(|constraint| constraint.form.negated());
        self.constraints.iter().map(|constraint| constraint.form.clone()).chain(opposite).map(Function::from)
    }
}

/// Gives a parameter a bound that it lacks, if the constraint implies one.
fn bound_another(parameters: &mut [Input], constraint: &Constraint) -> bool {
    constraint.form.terms().iter().any(|(symbol, factor)| {
        let index = symbol.variable().index();
        if if factor.is_positive() { &parameters[index].range.low } else { &parameters[index].range.high }.is_some() {
            return false;
        }
        let others = constraint.form.plus(&LinearForm::new([(slot(index), -factor)], Rational::ZERO));
        let limit =
            Range::of(&others, |other| &parameters[other].range).high.and_then(|end| (-end.value).checked_div(factor));
        limit.map(|limit| parameters[index].range.restrict(Relation::AtLeast.divided_by(factor), limit)).is_some()
    })
}
