//! Linear relaxations of `min`, `max`, `abs` and `if` where a set lies on both sides of the test.
//!
//! The difference of the branches is a multiple of the test plus a rest, which is zero at a kink. That leaves
//! `max(test, 0)`, which lies in a narrow band above a line through zero (Singh and others 2018).

use super::Number;
use super::tape::{Operation, Tape, branch};
use crate::flowpipe::numeric::{Form, Interval, Unary, above, norm, zonotope};

/// A selection is its negative branch, plus `slope` times its test, plus some member of `rest`.
#[derive(Clone, Copy)]
pub struct Relaxation {
    pub slope: Interval,
    pub rest: Interval,
}

impl Relaxation {
    /// The test's `range` holds zero.
    fn new(test: &Form, range: Interval, positive: &Form, negative: &Form) -> Self {
        let difference = Form::combine([(Interval::ONE, positive), (-Interval::ONE, negative)], Interval::ZERO);
        let product = |other: &Form| -> f64 { test.weights.iter().zip(&other.weights).map(|(a, b)| a * b).sum() };
        let guess = |value: f64| Interval::point(if value.is_finite() { value } else { 0.0 });
        let kink = guess(product(&difference) / product(test));
        let leap = Form::combine([(Interval::ONE, &difference), (-kink, test)], Interval::ZERO).range();
        let share = guess((range.high / range.width()).clamp(0.0, 1.0));
        let ends = [-share * Interval::point(range.low), (Interval::ONE - share) * Interval::point(range.high)];
        let band = ends.into_iter().fold(Interval::ZERO, Interval::hull);
        Self { slope: kink * share, rest: kink * band + leap.hull(Interval::ZERO) }
    }
}

impl Tape {
    pub(super) fn has_selections(&self) -> bool {
        self.operations.iter().any(|operation| matches!(operation, Operation::Select { .. }))
    }

    /// Its first output on a zonotope, in affine arithmetic.
    pub(super) fn relaxed_image(&self, slots: &[Form]) -> Form {
        let mut form = self.relaxed_values(slots).0.swap_remove(self.outputs[0]);
        let errors = form.weights.split_off(zonotope::generator_count(slots).min(form.weights.len()));
        form.widen(above(norm(&errors), errors.len()));
        form
    }

    /// The value of each operation, and the relaxation of each selection that the zonotope does not decide. The error
    /// of each operation is a further unknown, so that it cancels where it is used twice.
    pub(super) fn relaxed_values(&self, slots: &[Form]) -> (Vec<Form>, Vec<Option<Relaxation>>) {
        let width = zonotope::generator_count(slots);
        let ranges = self.values(&slots.iter().map(Form::range).collect::<Vec<_>>(), &Interval::ZERO);
        let mut values: Vec<Form> = Vec::with_capacity(self.operations.len());
        let mut relaxations = vec![None; self.operations.len()];
        for (position, operation) in self.operations.iter().enumerate() {
            let mut value = match *operation {
                Operation::Select { test, positive, negative } => {
                    let range = ranges[test].narrowed(values[test].range());
                    match branch(range) {
                        Some(is_positive) => values[if is_positive { positive } else { negative }].clone(),
                        None => {
                            let line = Relaxation::new(&values[test], range, &values[positive], &values[negative]);
                            relaxations[position] = Some(line);
                            Form::combine([(Interval::ONE, &values[negative]), (line.slope, &values[test])], line.rest)
                        }
                    }
                }
                _ => operation.value(slots, &Form::default(), &values),
            };
            if !value.is_finite() || value.radius > ranges[position].radius() {
                value = ranges[position].into();
            }
            value.weights.resize(width + position, 0.0);
            value.weights.push(std::mem::take(&mut value.radius));
            values.push(value);
        }
        (values, relaxations)
    }
}

impl Number for Form {
    fn constant(&self, value: Interval) -> Self {
        value.into()
    }

    fn range(&self) -> Interval {
        Form::range(self)
    }

    fn add_scaled(&mut self, factor: Interval, other: &Self) {
        *self = Form::combine([(Interval::ONE, &*self), (factor, other)], Interval::ZERO);
    }

    fn times(&self, other: &Self) -> Self {
        let offset = Form { center: 0.0, ..self.clone() };
        let terms = [(Interval::point(self.center), other), (Interval::point(other.center), &offset)];
        Form::combine(terms, Interval::around(0.0, above(self.spread() * other.spread(), 1)))
    }

    fn square(&self) -> Self {
        let center = Interval::point(self.center);
        let rest = Interval::new(0.0, above(self.spread() * self.spread(), 1));
        Form::combine([(center + center, &Form { center: 0.0, ..self.clone() })], center.square() + rest)
    }

    fn apply(&self, function: Unary) -> Self {
        let slope = function.coefficients(Form::range(self), 1)[1];
        Form::combine([(slope, &Form { center: 0.0, ..self.clone() })], function.of(Interval::point(self.center)))
    }
}
