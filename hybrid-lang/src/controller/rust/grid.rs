//! Finds the `real` variables whose values all lie on a grid, so that they can be kept as integers.
//!
//! In floating point ten periods of 0.1 fall short of 1, and a clock would fire one step later than in the model.

use dashu_int::ops::Gcd;

use crate::controller::ir::{ControllerIr, Role};
use hybrid_core::Rational;
use hybrid_core::expr::{Function, Term};
use hybrid_core::model::Sort;

/// The finest grid. It leaves an `i64` room for values of 9e9.
const MAX_SCALE: u64 = 1_000_000_000;

/// For each variable, a number that makes all of its values whole when they are multiplied by it.
pub struct Grid(pub Vec<Option<u64>>);

impl Grid {
    pub fn of(ir: &ControllerIr) -> Self {
        let is_sent = |id| ir.events(true).any(|event| event.value.is_some_and(|value| value.index() == id));
        let first = ir.slots.iter().enumerate().map(|(id, slot)| match slot.sort {
            Sort::Real if slot.role == Role::Input || is_sent(id) => None,
            Sort::Real => denominator(&slot.start),
            _ => Some(1),
        });
        let mut grid = Self(first.collect());
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for it in ir.assignments().filter(|assignment| ir.slots[assignment.variable.index()].sort == Sort::Real) {
                let scale = common([grid.0[it.variable.index()], grid.scale(&it.value)]);
                has_changed |= std::mem::replace(&mut grid.0[it.variable.index()], scale) != scale;
            }
        }
        grid
    }

    /// A number that makes each value of the term whole.
    pub fn scale(&self, term: &Term) -> Option<u64> {
        let times = |a: Option<u64>, b: Option<u64>| a?.checked_mul(b?).filter(|scale| *scale <= MAX_SCALE);
        match term {
            Term::Number(value) => denominator(value),
            Term::Symbol(symbol) => self.0[symbol.variable().index()],
            Term::Negation(inner) => self.scale(inner),
            Term::Product(pair) => times(self.scale(&pair[0]), self.scale(&pair[1])),
            Term::Quotient(_) | Term::Call(Function::Pow, _) => self.scale(&as_product(term)?),
            Term::If(parts) => common([self.scale(&parts.1), self.scale(&parts.2)]),
            Term::Sum(terms)
            | Term::Call(Function::Abs | Function::Min | Function::Max | Function::Remainder, terms) => {
                common(terms.iter().map(|term| self.scale(term)))
            }
            Term::Call(..) => None,
        }
    }
}

/// A quotient by a constant, or a small whole power, as a product.
pub fn as_product(term: &Term) -> Option<Term> {
    match term {
        Term::Quotient(pair) => match &pair[1] {
            Term::Number(divisor) => Some(pair[0].clone() * Rational::ONE.checked_div(divisor)?.into()),
            _ => None,
        },
        Term::Call(Function::Pow, pair) => {
            let Term::Number(exponent) = &pair[1] else { return None };
            let factors = (0..exponent.to_i64().filter(|power| (0..64).contains(power))?).map(|_| pair[0].clone());
            Some(factors.reduce(|product, factor| product * factor).unwrap_or(Rational::ONE.into()))
        }
        _ => None,
    }
}

fn denominator(value: &Rational) -> Option<u64> {
    u64::try_from(value.denominator()).ok().filter(|scale| *scale <= MAX_SCALE)
}

/// The least common multiple.
pub fn common(scales: impl IntoIterator<Item = Option<u64>>) -> Option<u64> {
    let multiple = |a: u64, b: u64| (a / a.gcd(b)).checked_mul(b).filter(|scale| *scale <= MAX_SCALE);
    scales.into_iter().try_fold(1, |so_far, scale| multiple(so_far, scale?))
}
