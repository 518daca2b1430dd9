//! Linear forms over the unknowns of an obligation, and their comparisons with zero.

use hybrid_core::expr::Bound;
use hybrid_core::model::{ComponentId, VarId};

use super::Number;

/// A number that the solver may choose.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Unknown {
    /// The position of a component's location before a step.
    Location(ComponentId),
    /// A variable's value before a step.
    Value(VarId),
    /// A variable's value after a step.
    Next(VarId),
    /// A variable's derivative.
    Rate(VarId),
    /// The length of a delay.
    Duration,
    /// The integral of a variable over a delay.
    Integral(VarId),
    /// A signal's value just after the start of a delay.
    Early(VarId),
    /// A signal's value just before the end of a delay.
    Late(VarId),
}

/// Tells the unknowns that range over the whole numbers.
pub type IsWhole<'a> = &'a dyn Fn(Unknown) -> bool;

/// `constant + sum of coefficient * unknown`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Form {
    /// Sorted, with no unknown twice and no zero coefficient.
    terms: Vec<(Unknown, Number)>,
    pub constant: Number,
}

impl Form {
    pub const ZERO: Self = Self { terms: Vec::new(), constant: Number::ZERO };

    pub fn terms(&self) -> &[(Unknown, Number)] {
        &self.terms
    }

    pub fn unknowns(&self) -> impl Iterator<Item = Unknown> {
        self.terms.iter().map(|(unknown, _)| *unknown)
    }

    pub fn as_constant(&self) -> Option<&Number> {
        self.terms.is_empty().then_some(&self.constant)
    }

    /// The coefficient, unless it is zero.
    pub fn coefficient(&self, unknown: Unknown) -> Option<&Number> {
        self.position(unknown).ok().map(|position| &self.terms[position].1)
    }

    fn position(&self, unknown: Unknown) -> Result<usize, usize> {
        self.terms.binary_search_by_key(&unknown, |(key, _)| *key)
    }

    /// Adds `coefficient * unknown`.
    pub fn add_term(&mut self, coefficient: Number, unknown: Unknown) {
        match self.position(unknown) {
            Ok(position) => match &self.terms[position].1 + &coefficient {
                sum if sum.is_zero() => drop(self.terms.remove(position)),
                sum => self.terms[position].1 = sum,
            },
            Err(_) if coefficient.is_zero() => {}
            Err(position) => self.terms.insert(position, (unknown, coefficient)),
        }
    }

    /// Adds `factor * other`.
    pub fn add(&mut self, factor: &Number, other: &Form) {
        for (unknown, coefficient) in &other.terms {
            self.add_term(factor * coefficient, *unknown);
        }
        self.constant = &self.constant + &(factor * &other.constant);
    }

    /// `self + factor * other`.
    pub fn plus(&self, factor: &Number, other: &Form) -> Form {
        let mut sum = self.clone();
        sum.add(factor, other);
        sum
    }

    pub fn minus(&self, other: &Form) -> Form {
        self.plus(&Number::MINUS_ONE, other)
    }

    pub fn scaled(&self, factor: &Number) -> Form {
        Self::ZERO.plus(factor, self)
    }

    /// Replaces, all at once, the unknowns for which `replacement` gives a form.
    pub fn substitute<F: std::borrow::Borrow<Form>>(&self, replacement: impl Fn(Unknown) -> Option<F>) -> Form {
        let mut result = Form::from(self.constant.clone());
        for (unknown, coefficient) in &self.terms {
            match replacement(*unknown) {
                Some(form) => result.add(coefficient, form.borrow()),
                None => result.add_term(coefficient.clone(), *unknown),
            }
        }
        result
    }

    /// Whether the form plainly takes only whole values.
    pub fn is_whole(&self, is_whole: IsWhole<'_>) -> bool {
        self.constant.is_whole() && self.terms.iter().all(|(unknown, factor)| factor.is_whole() && is_whole(*unknown))
    }
}

impl From<Number> for Form {
    fn from(constant: Number) -> Self {
        Self { terms: Vec::new(), constant }
    }
}

impl From<Unknown> for Form {
    fn from(unknown: Unknown) -> Self {
        Self { terms: vec![(unknown, Number::ONE)], constant: Number::ZERO }
    }
}

/// A form compared with zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Atom {
    pub form: Form,
    pub bound: Bound,
}

impl Atom {
    /// An atom with the same solutions. If all its unknowns are whole, its bound is moved onto the nearest
    /// solution, so `2n > 1` becomes `n >= 1`.
    pub fn tightened(mut self, is_whole: IsWhole<'_>) -> Atom {
        if self.form.terms.is_empty() || !self.form.unknowns().all(is_whole) {
            return self;
        }
        let step = self.form.terms.iter().fold(Number::ZERO, |step, (_, factor)| common_divisor(step, factor.abs()));
        self.form = self.form.scaled(&step.inverse());
        let constant = &self.form.constant;
        (self.form.constant, self.bound) = match (self.bound, constant.is_whole()) {
            (Bound::Zero, true) => return self,
            (Bound::Zero, false) => return Atom { form: Form::ZERO, bound: Bound::Positive },
            (Bound::Positive, true) => (constant - &Number::ONE, Bound::NonNegative),
            (Bound::Positive, false) | (Bound::NonNegative, _) => (constant.floor(), Bound::NonNegative),
        };
        self
    }
}

/// The greatest fraction of which both are whole multiples. Neither may be negative.
fn common_divisor(mut a: Number, mut b: Number) -> Number {
    while !b.is_zero() {
        let remainder = &a - &(&(&a * &b.inverse()).floor() * &b);
        (a, b) = (b, remainder);
    }
    a
}
