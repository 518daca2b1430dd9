//! Straight-line programs, and the Taylor series of the differential equations that they define.

use std::borrow::Cow;
use std::cell::LazyCell;

use hybrid_core::expr::Function;

use super::relax::Relaxation;
use super::{Dual, Number};
use crate::flowpipe::numeric::{Interval, Unary, zonotope};

/// Operands are positions of earlier operations.
#[derive(Clone, Debug)]
pub enum Operation {
    Slot(usize),
    Sum(Vec<(Interval, usize)>, Interval),
    Product(usize, usize),
    /// The whole part, towards zero.
    Truncate(usize),
    /// `slope` is the function's derivative at the argument. It may come later on the tape.
    Apply {
        function: Unary,
        argument: usize,
        slope: usize,
    },
    /// One branch where the test is positive, the other where it is negative, and either where it is zero.
    Select {
        test: usize,
        positive: usize,
        negative: usize,
    },
    /// A relaxed selection: `negative + slope * test`, plus the value of a slot that holds the error.
    Line {
        negative: usize,
        slope: Interval,
        test: usize,
        slot: usize,
    },
}

#[derive(Clone, Debug)]
pub struct Tape {
    pub(super) operations: Vec<Operation>,
    pub(super) outputs: Vec<usize>,
    /// Whether it has an `if` or a `%`, whose value can leap. Without them it is continuous wherever it is defined.
    pub has_steps: bool,
    /// A function that it calls and that cannot be enclosed.
    pub opaque: Option<Function>,
}

impl Tape {
    pub fn slots(&self) -> impl Iterator<Item = usize> {
        self.operations.iter().filter_map(|operation| match *operation {
            Operation::Slot(slot) | Operation::Line { slot, .. } => Some(slot),
            _ => None,
        })
    }

    /// Whether it has a value everywhere.
    pub fn is_total(&self) -> bool {
        let is_partial = |function| matches!(function, Unary::Ln | Unary::Sqrt | Unary::Reciprocal);
        !self
            .operations
            .iter()
            .any(|operation| matches!(*operation, Operation::Apply { function, .. } if is_partial(function)))
    }

    /// About how many products of numbers a series of this order takes.
    pub fn cost(&self, order: usize) -> usize {
        let cost = |operation: &Operation| match operation {
            Operation::Sum(terms, _) => 1 + terms.len() / 2,
            Operation::Product(..) | Operation::Apply { .. } => order,
            _ => 1,
        };
        order * self.operations.iter().map(cost).sum::<usize>()
    }

    /// `like` is any number of the wanted kind.
    pub fn evaluate<T: Number>(&self, slots: &[T], like: &T) -> Vec<T> {
        let values = self.values(slots, like);
        self.outputs.iter().map(|&output| values[output].clone()).collect()
    }

    /// The slots of which it always takes a square root, perhaps after scaling.
    pub fn radicands(&self) -> impl Iterator<Item = usize> {
        self.operations.iter().filter_map(|operation| self.radicand(operation))
    }

    /// Under an `if`, a root may be left out where it has no value.
    fn radicand(&self, operation: &Operation) -> Option<usize> {
        let Operation::Apply { function: Unary::Sqrt, mut argument, .. } = *operation else { return None };
        if let Operation::Sum(terms, Interval::ZERO) = &self.operations[argument]
            && let [(factor, scaled)] = terms[..]
            && factor.low > 0.0
        {
            argument = scaled;
        }
        if let Operation::Slot(slot) = self.operations[argument] {
            Some(slot).filter(|_| !self.has_steps)
        } else {
            None
        }
    }

    /// Its values, with the root of a negative state taken as zero.
    pub fn evaluate_in_domain(&self, slots: &[Interval]) -> Vec<Interval> {
        let mut values: Vec<Interval> = Vec::with_capacity(self.operations.len());
        for operation in &self.operations {
            values.push(match *operation {
                Operation::Apply { argument, .. }
                    if self.radicand(operation).is_some_and(|slot| slot < self.outputs.len()) =>
                {
                    Unary::Sqrt.of(Interval::new(values[argument].low.max(0.0), values[argument].high.max(0.0)))
                }
                _ => operation.value(slots, &Interval::ZERO, &values),
            });
        }
        self.outputs.iter().map(|&output| values[output]).collect()
    }

    pub(super) fn values<T: Number>(&self, slots: &[T], like: &T) -> Vec<T> {
        let mut values: Vec<T> = Vec::with_capacity(self.operations.len());
        for operation in &self.operations {
            values.push(operation.value(slots, like, &values));
        }
        values
    }

    /// A tape without selections that agrees with this one on the box, for some values of further slots. Their ranges
    /// are returned. Each stands for a selection that the box does not decide, or for the error of its relaxation.
    pub fn smoothed(&self, slots: &[Interval]) -> (Cow<'_, Self>, Vec<Interval>) {
        if !self.has_steps && !self.has_selections() {
            return (Cow::Borrowed(self), Vec::new());
        }
        let values = self.values(slots, &Interval::ZERO);
        let relaxations = LazyCell::new(|| self.relaxed_values(&zonotope::of_box(slots)).1);
        let mut tape = self.clone();
        let mut further = Vec::new();
        for (position, (operation, &value)) in tape.operations.iter_mut().zip(&values).enumerate() {
            let slot = slots.len() + further.len();
            let (smooth, range) = match *operation {
                Operation::Select { test, positive, negative } => match branch(values[test]) {
                    Some(is_positive) => {
                        let taken = if is_positive { positive } else { negative };
                        (Operation::Sum(vec![(Interval::ONE, taken)], Interval::ZERO), None)
                    }
                    None => match relaxations[position].filter(|line| line.rest.width() < value.width() / 2.0) {
                        Some(Relaxation { slope, rest }) => {
                            (Operation::Line { negative, slope, test, slot }, Some(rest))
                        }
                        None => (Operation::Slot(slot), Some(value)),
                    },
                },
                Operation::Truncate(_) if value.width() == 0.0 => (Operation::Sum(Vec::new(), value), None),
                Operation::Truncate(_) => (Operation::Slot(slot), Some(value)),
                _ => continue,
            };
            *operation = smooth;
            further.extend(range);
        }
        (Cow::Owned(tape), further)
    }

    /// Whether each test that the box does not decide is strictly monotonic while the first slots move at the tape's
    /// own rates, and the others stay. A solution then passes each step once, and cannot slide along it.
    pub fn crosses_its_steps(&self, slots: &[Interval]) -> bool {
        let values = self.values(&Dual::variables(slots), &Dual::default());
        let is_monotonic = |test: usize| {
            let terms =
                self.outputs.iter().enumerate().map(|(slot, &rate)| values[test].partial(slot) * values[rate].value);
            branch(terms.fold(Interval::ZERO, |sum, term| sum + term)).is_some()
        };
        self.operations.iter().zip(&values).all(|(operation, own)| match *operation {
            Operation::Select { test, .. } => branch(values[test].value).is_some() || is_monotonic(test),
            Operation::Truncate(quotient) => own.value.width() == 0.0 || is_monotonic(quotient),
            _ => true,
        })
    }

    /// For a smooth tape whose outputs are the rates of the first slots, while the others stay: each of those slots
    /// as a series in `time / step`, up to this order.
    pub fn series<T: Number>(&self, slots: &[T], like: &T, step: f64, order: usize) -> Vec<Vec<T>> {
        let mut states: Vec<Vec<T>> = slots[..self.outputs.len()].iter().map(|start| vec![start.clone()]).collect();
        let mut nodes: Vec<Vec<T>> = self.values(slots, like).into_iter().map(|value| vec![value]).collect();
        for k in 1..=order {
            for (state, &output) in states.iter_mut().zip(&self.outputs) {
                let mut coefficient = like.constant(Interval::ZERO);
                coefficient.add_scaled(Interval::point(step).divided(k), &nodes[output][k - 1]);
                state.push(coefficient);
            }
            for (position, operation) in self.operations.iter().enumerate().filter(|_| k < order) {
                let coefficient = coefficient(operation, k, &states, &nodes, like.constant(Interval::ZERO));
                nodes[position].push(coefficient);
            }
        }
        states
    }
}

impl Operation {
    /// `values` are those of the earlier operations.
    #[inline(always)]
    pub(super) fn value<T: Number>(&self, slots: &[T], like: &T, values: &[T]) -> T {
        match *self {
            Self::Slot(slot) => slots[slot].clone(),
            Self::Sum(ref terms, constant) => {
                let mut sum = like.constant(constant);
                terms.iter().for_each(|&(factor, term)| sum.add_scaled(factor, &values[term]));
                sum
            }
            Self::Line { negative, slope, test, slot } => {
                let mut sum = slots[slot].clone();
                sum.add_scaled(Interval::ONE, &values[negative]);
                sum.add_scaled(slope, &values[test]);
                sum
            }
            Self::Product(a, b) if a == b => values[a].square(),
            Self::Product(a, b) => values[a].times(&values[b]),
            Self::Truncate(a) => match whole_parts(values[a].range()) {
                whole if whole.width() == 0.0 => like.constant(whole),
                wholes => slots.first().unwrap_or(like).erratic(wholes),
            },
            Self::Apply { function, argument, .. } => values[argument].apply(function),
            Self::Select { test, positive, negative } => match branch(values[test].range()) {
                Some(is_positive) => values[if is_positive { positive } else { negative }].clone(),
                None => slots.first().unwrap_or(like).erratic(values[positive].range().hull(values[negative].range())),
            },
        }
    }
}

fn whole_parts(range: Interval) -> Interval {
    Interval::new(range.low.trunc(), range.high.trunc())
}

pub(super) fn branch(test: Interval) -> Option<bool> {
    (!test.contains(Interval::ZERO)).then_some(test.low > 0.0)
}

/// The operation's Taylor coefficient of order `k >= 1`, added to `sum`.
fn coefficient<T: Number>(operation: &Operation, k: usize, states: &[Vec<T>], nodes: &[Vec<T>], mut sum: T) -> T {
    match *operation {
        Operation::Slot(slot) => return states.get(slot).map_or(sum, |state| state[k].clone()),
        Operation::Sum(ref terms, _) => {
            terms.iter().for_each(|&(factor, term)| sum.add_scaled(factor, &nodes[term][k]))
        }
        Operation::Product(a, b) if a == b => {
            (0..k.div_ceil(2)).for_each(|j| sum.add_scaled(Interval::point(2.0), &nodes[a][j].times(&nodes[a][k - j])));
            if k.is_multiple_of(2) {
                sum.add_scaled(Interval::ONE, &nodes[a][k / 2].square());
            }
        }
        Operation::Product(a, b) => {
            (0..=k).for_each(|j| sum.add_scaled(Interval::ONE, &nodes[a][j].times(&nodes[b][k - j])))
        }
        Operation::Apply { argument, slope, .. } => {
            for j in 1..=k {
                sum.add_scaled(Interval::point(j as f64).divided(k), &nodes[argument][j].times(&nodes[slope][k - j]));
            }
        }
        Operation::Line { negative, slope, test, .. } => {
            sum.add_scaled(Interval::ONE, &nodes[negative][k]);
            sum.add_scaled(slope, &nodes[test][k]);
        }
        Operation::Select { .. } | Operation::Truncate(_) => return sum.constant(Interval::ENTIRE),
    }
    sum
}
