//! Values for the unknowns. A strict bound is met by a margin of δ, a positive number smaller than any other
//! (Dutertre and de Moura, 2006).

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::{Atom, Form, Number, Unknown};

/// `real + deltas * δ`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Value {
    pub real: Number,
    pub deltas: Number,
}

impl Value {
    const ZERO: Self = Self { real: Number::ZERO, deltas: Number::ZERO };

    /// How the value compares with zero.
    pub fn sign(&self) -> Ordering {
        self.real.sign().then(self.deltas.sign())
    }

    /// The number, if δ has no part in it.
    pub fn as_number(&self) -> Option<&Number> {
        self.deltas.is_zero().then_some(&self.real)
    }

    /// The largest whole number that is not above the value.
    pub fn floor(&self) -> Number {
        let is_just_below = self.real.is_whole() && self.deltas.sign().is_lt();
        if is_just_below { &self.real - &Number::ONE } else { self.real.floor() }
    }

    fn add(&mut self, factor: &Number, other: &Value) {
        self.real = &self.real + &(factor * &other.real);
        self.deltas = &self.deltas + &(factor * &other.deltas);
    }
}

/// A value for each unknown. Those that were never moved are zero.
#[derive(Clone, Debug, Default)]
pub struct Point(FxHashMap<Unknown, Value>);

impl Point {
    pub fn get(&self, unknown: Unknown) -> &Value {
        self.0.get(&unknown).unwrap_or(&Value::ZERO)
    }

    /// The unknowns that may not be zero.
    pub fn iter(&self) -> impl Iterator<Item = (Unknown, &Value)> {
        self.0.iter().map(|(unknown, value)| (*unknown, value))
    }

    /// Adds `factor * amount` to an unknown.
    pub fn shift(&mut self, unknown: Unknown, factor: &Number, amount: &Value) {
        self.0.entry(unknown).or_insert(Value::ZERO).add(factor, amount);
    }

    pub fn evaluate(&self, form: &Form) -> Value {
        let mut sum = Value { real: form.constant.clone(), deltas: Number::ZERO };
        for (unknown, coefficient) in form.terms() {
            sum.add(coefficient, self.get(*unknown));
        }
        sum
    }

    /// How the form's value plus `deltas * δ` compares with zero.
    pub fn sign(&self, form: &Form, deltas: &Number) -> Ordering {
        let terms = || form.terms().iter().map(|(unknown, coefficient)| (coefficient, self.get(*unknown)));
        Number::sign_of_sum(&form.constant, terms().map(|(coefficient, value)| (coefficient, &value.real)))
            .then_with(|| Number::sign_of_sum(deltas, terms().map(|(coefficient, value)| (coefficient, &value.deltas))))
    }

    pub fn satisfies(&self, atom: &Atom) -> bool {
        atom.bound.relation().accepts(self.sign(&atom.form, &Number::ZERO))
    }

    /// The point with a number in place of δ.
    pub fn with_delta(&self, delta: &Number) -> Point {
        let plain = |value: &Value| Value { real: &value.real + &(&value.deltas * delta), deltas: Number::ZERO };
        self.iter().map(|(unknown, value)| (unknown, plain(value))).collect()
    }
}

impl FromIterator<(Unknown, Value)> for Point {
    fn from_iter<I: IntoIterator<Item = (Unknown, Value)>>(values: I) -> Self {
        Self(values.into_iter().collect())
    }
}
