//! Exact evaluation in one state.

use std::fmt;

use super::{Formula, Function, RustCall, Symbol, Term};
use crate::Rational;
use crate::ids::{ComponentId, LocationId};

/// The most bits that `pow` may produce, so that a tower of powers cannot fill the memory.
const MAX_POWER_BITS: usize = 1 << 16;
/// The same for a product, since a value that is squared again and again grows as fast.
const MAX_PRODUCT_BITS: usize = 1 << 18;

/// The values that an expression is evaluated on.
pub trait Valuation {
    /// The symbol's value, if it has one here.
    fn number(&self, symbol: Symbol) -> Option<Rational>;
    /// The component's location, if it has one here.
    fn location(&self, component: ComponentId) -> Option<LocationId>;
}

/// The valuation under which only constants have a value.
pub struct NoValues;

impl Valuation for NoValues {
    fn number(&self, _: Symbol) -> Option<Rational> {
        None
    }

    fn location(&self, _: ComponentId) -> Option<LocationId> {
        None
    }
}

/// Why an expression is beyond exact linear arithmetic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NotExact {
    /// It uses a symbol or a location that has no value here.
    Unbound,
    /// It divides by zero.
    DivisionByZero,
    /// It multiplies or divides by something that is not constant.
    Nonlinear,
    /// It calls a function whose result is not linear, or not rational.
    Call(Function),
    /// Its `if`, `abs`, `min` and `max` make too many cases.
    TooManyCases,
    /// A product has too many digits.
    TooLarge,
}

impl fmt::Display for NotExact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unbound => f.write_str("it uses a value that is not defined here"),
            Self::DivisionByZero => f.write_str("it divides by zero"),
            Self::Nonlinear => f.write_str("it multiplies or divides by a variable"),
            Self::Call(Function::Extern(RustCall { function, line })) => {
                write!(f, "it calls the Rust function `{}` at {}:{line}", function.name, function.file)
            }
            Self::Call(function) => write!(f, "it uses `{}`, which has no exact linear form here", function.name()),
            Self::TooLarge => f.write_str("it makes a number with too many digits"),
            Self::TooManyCases => f.write_str("it splits into too many cases"),
        }
    }
}

impl Term {
    /// The exact value.
    pub fn evaluate(&self, state: &dyn Valuation) -> Result<Rational, NotExact> {
        Ok(match self {
            Self::Number(value) => (**value).clone(),
            Self::Symbol(symbol) => state.number(*symbol).ok_or(NotExact::Unbound)?,
            Self::Negation(inner) => -inner.evaluate(state)?,
            Self::Sum(terms) => terms.iter().map(|term| term.evaluate(state)).sum::<Result<_, _>>()?,
            Self::Product(pair) => modest(pair[0].evaluate(state)? * pair[1].evaluate(state)?)?,
            Self::Quotient(pair) => divide(&pair[0].evaluate(state)?, &pair[1].evaluate(state)?)?,
            Self::Call(function, arguments) => {
                let arguments: Result<Vec<_>, _> = arguments.iter().map(|term| term.evaluate(state)).collect();
                function.apply(&arguments?)?
            }
            Self::If(parts) => if parts.0.evaluate(state)? { &parts.1 } else { &parts.2 }.evaluate(state)?,
        })
    }
}

impl Formula {
    /// The exact truth value. Parts are evaluated from the left, and only as far as needed.
    pub fn evaluate(&self, state: &dyn Valuation) -> Result<bool, NotExact> {
        let first_that_is = |parts: &[Formula], decisive: bool| {
            let mut values = parts.iter().map(|part| part.evaluate(state));
            values.find(|value| *value != Ok(!decisive)).unwrap_or(Ok(!decisive))
        };
        match self {
            Self::Constant(value) => Ok(*value),
            Self::Compare(sides) => {
                Ok(sides.relation.accepts(sides.left.evaluate(state)?.cmp(&sides.right.evaluate(state)?)))
            }
            Self::At(component, location) => Ok(state.location(*component).ok_or(NotExact::Unbound)? == *location),
            Self::Not(inner) => Ok(!inner.evaluate(state)?),
            Self::All(parts) => first_that_is(parts, false),
            Self::Any(parts) => first_that_is(parts, true),
        }
    }
}

impl Function {
    /// The exact result, where it is rational.
    pub fn apply(self, arguments: &[Rational]) -> Result<Rational, NotExact> {
        match (self, arguments) {
            (Self::Abs, [value]) => Ok(value.abs()),
            (Self::Min, [a, b]) => Ok(a.min(b).clone()),
            (Self::Max, [a, b]) => Ok(a.max(b).clone()),
            (Self::Pow, [base, exponent]) => power(base, exponent),
            (Self::Remainder, [a, b]) => {
                let quotient = divide(a, b)?;
                let whole = if quotient.is_negative() { quotient.ceil() } else { quotient.floor() };
                Ok(a - &(whole * b))
            }
            _ => Err(NotExact::Call(self)),
        }
    }
}

pub(super) fn is_modest(product: &Rational) -> bool {
    product.bits() <= MAX_PRODUCT_BITS
}

pub(super) fn modest(product: Rational) -> Result<Rational, NotExact> {
    if is_modest(&product) { Ok(product) } else { Err(NotExact::TooLarge) }
}

pub(super) fn divide(dividend: &Rational, divisor: &Rational) -> Result<Rational, NotExact> {
    dividend.checked_div(divisor).ok_or(NotExact::DivisionByZero)
}

fn power(base: &Rational, exponent: &Rational) -> Result<Rational, NotExact> {
    let count = exponent.abs().to_i64().and_then(|count| usize::try_from(count).ok());
    let count = count.filter(|count| count.saturating_mul(base.bits()) <= MAX_POWER_BITS);
    let count = count.ok_or(NotExact::Call(Function::Pow))?;
    let top = base.numerator().pow(count);
    let bottom = base.denominator().pow(count).into();
    let (top, bottom) = if exponent.is_negative() { (bottom, top) } else { (top, bottom) };
    Rational::from_parts(top, bottom).ok_or(NotExact::DivisionByZero)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn apply(function: Function, a: &str, b: &str) -> Result<String, NotExact> {
        function.apply(&[a.parse().unwrap(), b.parse().unwrap()]).map(|value| value.to_string())
    }

    #[test]
    fn the_remainder_is_rusts() {
        assert_eq!(apply(Function::Remainder, "-7", "3").unwrap(), (-7 % 3).to_string());
        assert_eq!(apply(Function::Remainder, "7", "-3").unwrap(), (7 % -3).to_string());
        assert_eq!(apply(Function::Remainder, "7", "0"), Err(NotExact::DivisionByZero));
    }

    #[test]
    fn only_whole_and_modest_powers_are_exact() {
        assert_eq!(apply(Function::Pow, "-2/3", "-3").unwrap(), "-3.375");
        assert_eq!(apply(Function::Pow, "0", "-1"), Err(NotExact::DivisionByZero));
        assert_eq!(apply(Function::Pow, "2", "0.5"), Err(NotExact::Call(Function::Pow)));
        assert_eq!(apply(Function::Pow, "2", "1e12"), Err(NotExact::Call(Function::Pow)));
    }
}
