//! Terms and formulas at one point, with a first-order bound on their rounding.

use hybrid_core::expr::{Comparison, Formula, Function, Relation, Symbol, Term};
use hybrid_core::model::LocationId;

use crate::simulator::numeric::{Estimate, ROUNDING, Sign};

pub type Point<'a> = &'a dyn Fn(Symbol) -> Estimate;

/// The result is NaN where the term is undefined.
pub fn evaluate(term: &Term, point: Point<'_>) -> Estimate {
    match term {
        Term::Number(value) => Estimate::rounded(value.to_f64()),
        Term::Symbol(symbol) => point(*symbol),
        Term::Negation(inner) => evaluate(inner, point).scaled(-1.0),
        Term::Sum(terms) => terms.iter().fold(Estimate::default(), |sum, term| sum.plus(evaluate(term, point))),
        Term::Product(pair) => {
            let a = evaluate(&pair[0], point);
            let b = evaluate(&pair[1], point);
            Estimate { value: a.value * b.value, noise: a.noise * b.value.abs() + b.noise * a.value.abs() }
        }
        Term::Quotient(pair) => {
            let a = evaluate(&pair[0], point);
            let b = evaluate(&pair[1], point);
            let value = a.value / b.value;
            Estimate { value, noise: (a.noise + b.noise * value.abs()) / b.value.abs() }
        }
        Term::Call(Function::Extern(call), arguments) => {
            let values: Vec<_> = arguments.iter().map(|term| evaluate(term, point).value).collect();
            Estimate::rounded((call.function.body)(&values))
        }
        Term::Call(function, arguments) => {
            let argument = |index| arguments.get(index).map_or_else(Estimate::default, |term| evaluate(term, point));
            apply(*function, argument(0), argument(1))
        }
        Term::If(parts) => match truth(&parts.0, point) {
            Some(condition) => evaluate(if condition { &parts.1 } else { &parts.2 }, point),
            None => Estimate::rounded(f64::NAN),
        },
    }
}

/// Applies a built-in function. One of one argument ignores the second.
pub fn apply(function: Function, first: Estimate, second: Estimate) -> Estimate {
    let a = first.value;
    let b = second.value;
    let (value, slope) = match function {
        _ if a.is_nan() || b.is_nan() => (f64::NAN, 0.0),
        Function::Extern(_) => (f64::NAN, 0.0),
        Function::Sin => (a.sin(), 1.0),
        Function::Cos => (a.cos(), 1.0),
        Function::Tan => (a.tan(), 1.0 + a.tan().powi(2)),
        Function::Exp => (a.exp(), a.exp()),
        Function::Ln => (a.ln(), 1.0 / a),
        Function::Sqrt if first.sign() == Sign::Zero => (a.max(0.0).sqrt(), 0.0),
        Function::Sqrt => (a.sqrt(), 0.5 / a.sqrt()),
        Function::Abs => (a.abs(), 1.0),
        Function::Min => return if a <= b { first } else { second },
        Function::Max => return if a >= b { first } else { second },
        Function::Pow => (a.powf(b), if a == 0.0 { 0.0 } else { b * a.powf(b - 1.0) }),
        Function::Remainder if a.fract() == 0.0 && b.fract() == 0.0 => (a % b, 0.0),
        Function::Remainder if (a - b * (a / b).round()).abs() <= first.noise => (0.0, 1.0),
        Function::Remainder => (a % b, 1.0),
    };
    Estimate { value, noise: slope.abs() * first.noise + ROUNDING * value.abs() }
}

pub fn difference(comparison: &Comparison, point: Point<'_>) -> Estimate {
    evaluate(&comparison.left, point).minus(evaluate(&comparison.right, point))
}

/// The truth value, with numbers within rounding of each other taken as equal. `None` if NaN leaves it open.
pub fn truth(formula: &Formula, point: Point<'_>) -> Option<bool> {
    let connect = |parts: &[Formula], decisive: bool| {
        let mut outcome = Some(!decisive);
        for value in parts.iter().map(|part| truth(part, point)) {
            if value == Some(decisive) {
                return value;
            }
            outcome = outcome.and(value);
        }
        outcome
    };
    match formula {
        Formula::Constant(value) => Some(*value),
        Formula::Compare(it) => Some(it.relation.accepts(difference(it, point).sign().ordering()?)),
        Formula::At(..) => None,
        Formula::Not(inner) => truth(inner, point).map(|value| !value),
        Formula::All(parts) => connect(parts, false),
        Formula::Any(parts) => connect(parts, true),
    }
}

/// Whether the formula holds, or would after a change as small as rounding.
pub fn holds_nearly(formula: &Formula, point: Point<'_>) -> bool {
    distance(formula, true, point, &[]) == 0.0
}

/// How far the point is from where the formula holds, as the search for a violation sees it.
pub fn margin(formula: &Formula, point: Point<'_>, locations: &[LocationId]) -> f64 {
    distance(formula, true, point, locations)
}

/// A wrong location is further away than any likely difference of values.
const LOCATION_DISTANCE: f64 = 1e6;

fn distance(formula: &Formula, wanted: bool, point: Point<'_>, locations: &[LocationId]) -> f64 {
    let miss = |value: bool| if value == wanted { 0.0 } else { LOCATION_DISTANCE };
    let inner = |part| distance(part, wanted, point, locations);
    match (formula, wanted) {
        (Formula::Constant(value), _) => miss(*value),
        (Formula::At(component, location), _) => miss(locations.get(component.index()) == Some(location)),
        (Formula::Not(inner), _) => distance(inner, !wanted, point, locations),
        (Formula::All(parts), true) | (Formula::Any(parts), false) => parts.iter().map(inner).sum(),
        (Formula::All(parts) | Formula::Any(parts), _) => parts.iter().map(inner).fold(f64::INFINITY, f64::min),
        (Formula::Compare(it), _) => {
            let difference = difference(it, point);
            match difference.sign().ordering() {
                None => miss(false),
                Some(order) if it.relation.accepts(order) == wanted => 0.0,
                Some(_) if it.relation == Relation::Equal && !wanted => 1.0,
                Some(order) if order.is_eq() => 0.0,
                Some(_) => difference.value.abs(),
            }
        }
    }
}
