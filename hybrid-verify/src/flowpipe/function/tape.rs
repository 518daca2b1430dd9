//! Straight-line programs, and the Taylor series of the differential equations that they define.

use std::borrow::Cow;

use hybrid_core::expr::Function;

use super::Number;
use crate::flowpipe::numeric::{Interval, Unary};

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
        self.operations.iter().filter_map(|it| if let Operation::Slot(slot) = it { Some(*slot) } else { None })
    }

    /// Whether it has a value everywhere.
    pub fn is_total(&self) -> bool {
        let is_partial = |function| matches!(function, Unary::Ln | Unary::Sqrt | Unary::Reciprocal);
        !self.operations.iter().any(|it| matches!(*it, Operation::Apply { function, .. } if is_partial(function)))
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

    fn values<T: Number>(&self, slots: &[T], like: &T) -> Vec<T> {
        let mut values: Vec<T> = Vec::with_capacity(self.operations.len());
        for operation in &self.operations {
            values.push(match *operation {
                Operation::Slot(slot) => slots[slot].clone(),
                Operation::Sum(ref terms, constant) => {
                    let mut sum = like.constant(constant);
                    terms.iter().for_each(|&(factor, term)| sum.add_scaled(factor, &values[term]));
                    sum
                }
                Operation::Product(a, b) if a == b => values[a].square(),
                Operation::Product(a, b) => values[a].times(&values[b]),
                Operation::Truncate(a) => match whole_parts(values[a].range()) {
                    whole if whole.width() == 0.0 => like.constant(whole),
                    wholes => slots.first().unwrap_or(like).erratic(wholes),
                },
                Operation::Apply { function, argument, .. } => values[argument].apply(function),
                Operation::Select { test, positive, negative } => match branch(values[test].range()) {
                    Some(is_positive) => values[if is_positive { positive } else { negative }].clone(),
                    None => {
                        slots.first().unwrap_or(like).erratic(values[positive].range().hull(values[negative].range()))
                    }
                },
            });
        }
        values
    }

    /// A tape without selections that agrees with this one on the box. A selection that the box does not decide
    /// becomes a further slot, whose range is returned.
    pub fn smoothed(&self, slots: &[Interval]) -> (Cow<'_, Self>, Vec<Interval>) {
        if !self
            .operations
            .iter()
            .any(|operation| matches!(operation, Operation::Select { .. } | Operation::Truncate(_)))
        {
            return (Cow::Borrowed(self), Vec::new());
        }
        let (values, mut tape, mut further) = (self.values(slots, &Interval::ZERO), self.clone(), Vec::new());
        for (operation, &value) in tape.operations.iter_mut().zip(&values) {
            let decided = match *operation {
                Operation::Select { test, positive, negative } => {
                    let taken = branch(values[test]).map(|is_positive| if is_positive { positive } else { negative });
                    taken.map(|taken| Operation::Sum(vec![(Interval::ONE, taken)], Interval::ZERO))
                }
                Operation::Truncate(_) => (value.width() == 0.0).then(|| Operation::Sum(Vec::new(), value)),
                _ => continue,
            };
            *operation = decided.unwrap_or_else(|| {
                further.push(value);
                Operation::Slot(slots.len() + further.len() - 1)
            });
        }
        (Cow::Owned(tape), further)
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

fn whole_parts(range: Interval) -> Interval {
    Interval::new(range.low.trunc(), range.high.trunc())
}

fn branch(test: Interval) -> Option<bool> {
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
        Operation::Select { .. } | Operation::Truncate(_) => return sum.constant(Interval::ENTIRE),
    }
    sum
}
