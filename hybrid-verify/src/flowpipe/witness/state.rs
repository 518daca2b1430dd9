//! One state of a concrete run, enclosed.

use std::sync::Arc;

use hybrid_core::Rational;
use hybrid_core::expr::{Constraint, Formula, LinearForm, Symbol, Valuation};
use hybrid_core::model::{ComponentId, LocationId};

use super::Plan;
use crate::flowpipe::function::Function;
use crate::flowpipe::numeric::{Form, Interval, zonotope};
use crate::flowpipe::system::{Field, Input, Key, Mode, Rounded, Signs, Start, System};
use crate::limits::{Fallible, Meter};

/// Each generator is integrated by itself, so a larger state is enclosed in a box.
pub const MOST_STATES_FOR_GENERATORS: usize = 16;
/// An exact value is given up when it is longer than this, so that a jump costs no more late in a run.
const MOST_EXACT_TERMS: usize = 16;
const MOST_EXACT_BITS: usize = 4096;

#[derive(Clone)]
pub struct Value {
    pub range: Interval,
    /// In terms of the earlier delays whose lengths are not known exactly. So two clocks that run out together are
    /// seen to.
    pub exact: Option<LinearForm>,
}

#[derive(Clone)]
pub struct State {
    pub mode: Arc<Mode>,
    pub slots: Vec<Value>,
    /// A zonotope around the state variables. Unlike their ranges, it does not wrap from one jump to the next.
    pub set: Vec<Form>,
    pub signs: Vec<Signs>,
    /// The mode before the last jump, if that changed no value.
    pub came_from: Option<Arc<Mode>>,
}

impl Value {
    pub fn new(range: Interval, exact: Option<LinearForm>) -> Self {
        let range = exact.as_ref().and_then(LinearForm::as_constant).map_or(range, Interval::from);
        let is_short =
            |form: &LinearForm| form.terms().len() <= MOST_EXACT_TERMS && form.constant().bits() <= MOST_EXACT_BITS;
        Self { range, exact: exact.filter(is_short) }
    }

    pub fn of(function: &Function, slots: &[Self]) -> Self {
        let ranges: Vec<Interval> = slots.iter().map(|value| value.range).collect();
        Self::new(function.range(&ranges), function.compose(|slot| slots[slot].exact.as_ref()))
    }

    pub fn constant(&self) -> Option<&Rational> {
        self.exact.as_ref()?.as_constant()
    }

    fn is_within(&self, input: &Input) -> bool {
        match self.constant() {
            Some(value) => input.range.contains(value),
            None => input.range.encloses(self.range),
        }
    }
}

impl From<Rational> for Value {
    fn from(value: Rational) -> Self {
        Self::new(Interval::ENTIRE, Some(value.into()))
    }
}

impl State {
    pub fn first(system: &System, start: &Start, plan: &Plan, meter: &mut Meter<'_>) -> Fallible<Option<Self>> {
        let Some(point) = parameters(system, start, plan, meter)? else { return Ok(None) };
        let point: Vec<Value> = point.into_iter().map(Value::from).collect();
        let mut mode = start.mode.clone();
        if matches!(mode.field, Field::Nonlinear(_)) && !start.parameters.is_empty() {
            // With the values of its parameters put in, the flow may be affine.
            let fixed = |function: &Function| Some(Function::from(Value::of(function, &point).exact?));
            let values: Vec<Option<Function>> = start.values.iter().map(|value| fixed(value.as_ref()?)).collect();
            let key = Key::new(system.network(), mode.key.locations.clone(), &values);
            if key.extends(&mode.key) {
                mode = system.mode(&key)?;
            }
        }
        let signs = vec![Signs::ANY; mode.atoms.list.len()];
        Ok(Self::entering(mode, &start.values, &point, signs, (plan, 0)))
    }

    /// The jump's condition must be known to hold.
    pub fn after_jump(&self, system: &System, jump: usize, next: (&Plan, usize)) -> Fallible<Option<Self>> {
        let rule = &self.mode.jumps[jump];
        let target = system.mode(&rule.target)?;
        let signs = rule.signs_after(&self.mode, &target, &self.signs);
        let came_from = rule.keeps_values(&self.mode, &self.ranges()).then(|| self.mode.clone());
        let Some(mut state) = Self::entering(target, &rule.values, &self.slots, signs, next) else { return Ok(None) };
        if state.set.len() <= MOST_STATES_FOR_GENERATORS {
            let inputs = self.slots[self.set.len()..].iter().map(|input| input.range.into());
            let before: Vec<Form> = self.set.iter().cloned().chain(inputs).collect();
            let images = rule.resets(&state.mode).map(|reset| reset.image(&before)).collect();
            state.set = state.tighter(images);
            zonotope::merge(&mut state.set, 0, 2 * before.len());
            zonotope::absorb_radii(&mut state.set);
        }
        Ok(Some(Self { came_from, ..state }))
    }

    /// The forms, but for the variables that are known exactly.
    pub fn tighter(&self, forms: Vec<Form>) -> Vec<Form> {
        let best = |(form, value): (Form, &Value)| {
            if value.constant().is_some() || !form.is_finite() { value.range.into() } else { form }
        };
        forms.into_iter().zip(&self.slots).map(best).collect()
    }

    /// The state in the box of these values.
    pub fn new(mode: Arc<Mode>, slots: Vec<Value>, signs: Vec<Signs>) -> Self {
        let set = slots[..mode.states.len()].iter().map(|value| value.range.into()).collect();
        Self { mode, slots, set, signs, came_from: None }
    }

    fn entering(
        mode: Arc<Mode>,
        values: &[Option<Function>],
        before: &[Value],
        signs: Vec<Signs>,
        (plan, dwell): (&Plan, usize),
    ) -> Option<Self> {
        let value = |symbol: Symbol| Some(Value::of(values[symbol.variable().index()].as_ref()?, before));
        let inputs = mode.inputs.iter().map(|input| match input.symbol {
            Symbol::Value(_) => value(input.symbol).filter(|value| value.is_within(input)),
            symbol => Some(input.range.member(plan.input_share(symbol, dwell, 0.0)).into()),
        });
        let slots =
            mode.states.iter().map(|&state| value(Symbol::Value(state))).chain(inputs).collect::<Option<Vec<_>>>()?;
        let mut state = Self::new(mode, slots, signs);
        state.learn_signs();
        let ranges = state.ranges();
        let is_defined = ranges.iter().all(|range| range.is_finite()) && state.mode.definitions.hold_in(&ranges);
        (is_defined && state.mode.invariant.must_hold(&state.signs)).then_some(state)
    }

    /// Narrows the signs by the values.
    pub fn learn_signs(&mut self) {
        for observable in &self.mode.atoms.observables {
            let value = Value::of(&observable.function, &self.slots);
            for &index in &observable.atoms {
                let atom = &self.mode.atoms.list[index];
                let computed = Signs::between(value.range, atom.enclosure);
                self.signs[index] =
                    self.signs[index] & value.constant().map_or(computed, |exact| Signs::of(exact, &atom.level));
            }
        }
    }

    pub fn ranges(&self) -> Vec<Interval> {
        self.slots.iter().map(|value| value.range).collect()
    }
}

struct Point<'a>(&'a [Rational]);

impl Valuation for Point<'_> {
    fn number(&self, symbol: Symbol) -> Option<Rational> {
        self.0.get(symbol.variable().index()).cloned()
    }

    fn location(&self, _: ComponentId) -> Option<LocationId> {
        None
    }
}

/// The plan's values of the parameters. Those of a violated constraint move towards the middle until it holds.
fn parameters(system: &System, start: &Start, plan: &Plan, meter: &mut Meter<'_>) -> Fallible<Option<Vec<Rational>>> {
    const MOST_SOLVED: usize = 8;
    let mut shares: Vec<f64> = start.parameters.iter().map(|parameter| plan.start_share(parameter.symbol)).collect();
    for pull in [1.0 / 16.0, 0.125, 0.25, 0.5, 0.5, 1.0, 0.0] {
        meter.charge(2000 * shares.len())?;
        let point: Vec<Rational> =
            start.parameters.iter().zip(&shares).map(|(parameter, &share)| parameter.range.member(share)).collect();
        if start.condition.evaluate(&Point(&point)) == Ok(true) {
            return Ok(Some(point));
        }
        let is_violated = |constraint: &&Constraint| constraint.to_formula().evaluate(&Point(&point)) != Ok(true);
        for (symbol, _) in start.constraints.iter().filter(is_violated).flat_map(|constraint| constraint.form.terms()) {
            let share = &mut shares[symbol.variable().index()];
            *share += pull * (0.5 - *share);
        }
    }
    if shares.len() <= MOST_SOLVED { start.solve(system, Formula::TRUE, meter) } else { Ok(None) }
}
