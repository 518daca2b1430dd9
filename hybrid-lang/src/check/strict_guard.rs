//! The warning about an urgent guard that has no first instant.
//!
//! Under `urgent ... x > 5` a rising `x` stops time at 5, where the guard does not hold yet. Strict comparisons
//! have many good uses, though, so one is reported only if time itself can make it true, no closed comparison
//! beside it decides the instant, and no other guard takes over on the boundary.

use super::Diagnostics;
use crate::syntax::{Comparator, Expr, ExprKind, Factor, Path, Span};
use hybrid_core::Rational;
use hybrid_core::model::Kind;

/// Warns about the urgent guards of one location, given its flows and the kinds of the variables.
pub fn check_urgent_guards(
    guards: &[&Expr],
    flows: &[&Expr],
    kind_of: &dyn Fn(&Path) -> Option<Kind>,
    diagnostics: &mut Diagnostics,
) {
    let motion = Motion { flows: flows.iter().flat_map(|flow| flow.conjuncts()).collect(), kind_of };
    let mut closed = Vec::new();
    let suspects: Vec<_> = guards.iter().flat_map(|guard| motion.suspects(guard, true, &mut closed)).collect();
    for Inequality { smaller, larger, span, advice } in suspects {
        if !closed.iter().any(|&sides| sides == (smaller, larger) || sides == (larger, smaller)) {
            let message = "this urgent guard has no first instant, so time stops just before it holds";
            diagnostics.warning(span, format!("{message}; {advice}"));
        }
    }
}

/// `smaller < larger`.
struct Inequality<'a> {
    smaller: &'a Expr,
    larger: &'a Expr,
    span: Span,
    advice: &'static str,
}

/// The directions in which a number may move as time passes.
#[derive(Clone, Copy, PartialEq)]
struct Drift {
    up: bool,
    down: bool,
}

impl Drift {
    const STILL: Self = Self { up: false, down: false };
    const ANY: Self = Self { up: true, down: true };

    fn at_rate(rate: &Rational) -> Self {
        Self { up: rate.is_positive(), down: rate.is_negative() }
    }

    fn reversed(self) -> Self {
        Self { up: self.down, down: self.up }
    }

    fn plus(self, other: Self) -> Self {
        Self { up: self.up || other.up, down: self.down || other.down }
    }
}

struct Motion<'a> {
    flows: Vec<&'a Expr>,
    kind_of: &'a dyn Fn(&Path) -> Option<Kind>,
}

type Sides<'a> = (&'a Expr, &'a Expr);

impl<'a> Motion<'a> {
    /// The strict comparisons that can be the last to make the expression take this value. The closed ones on
    /// moving values are added to `closed`.
    fn suspects(&self, expr: &'a Expr, value: bool, closed: &mut Vec<Sides<'a>>) -> Vec<Inequality<'a>> {
        let closed_before = closed.len();
        let (suspects, is_conjunction): (Vec<_>, _) = match &expr.kind {
            ExprKind::Not(inner) => return self.suspects(inner, !value, closed),
            ExprKind::All(parts) | ExprKind::Any(parts) => {
                let suspects = parts.iter().flat_map(|part| self.suspects(part, value, closed)).collect();
                (suspects, matches!(expr.kind, ExprKind::All(_)) == value)
            }
            ExprKind::Compare(first, rest) => {
                let lefts = [&**first].into_iter().chain(rest.iter().map(|link| &link.1));
                let links = lefts.zip(rest).map(|(left, (comparator, right))| ((left, right), *comparator));
                (links.filter_map(|link| self.suspect(link, value, expr.span, closed)).collect(), value)
            }
            _ => return Vec::new(),
        };
        if is_conjunction && closed.len() > closed_before { Vec::new() } else { suspects }
    }

    fn suspect(
        &self,
        ((left, right), comparator): (Sides<'a>, Comparator),
        value: bool,
        span: Span,
        closed: &mut Vec<Sides<'a>>,
    ) -> Option<Inequality<'a>> {
        let (smaller, larger, advice) = match (comparator, value) {
            (Comparator::Greater, true) => (right, left, "write `>=`"),
            (Comparator::Less, true) => (left, right, "write `<=`"),
            (Comparator::AtMost, false) => (right, left, "wait for `>=`, the opposite of `<`"),
            (Comparator::AtLeast, false) => (left, right, "wait for `<=`, the opposite of `>`"),
            (Comparator::Unequal, true) | (Comparator::Equal, false) => return None,
            _ => {
                if self.drift(left).plus(self.drift(right)) != Drift::STILL {
                    closed.push((left, right));
                }
                return None;
            }
        };
        (self.drift(larger).up || self.drift(smaller).down).then_some(Inequality { smaller, larger, span, advice })
    }

    fn drift(&self, expr: &Expr) -> Drift {
        match &expr.kind {
            ExprKind::Path(path) => match (self.kind_of)(path) {
                None | Some(Kind::Discrete | Kind::Parameter) => Drift::STILL,
                Some(Kind::Clock) => Drift::at_rate(&Rational::ONE),
                Some(_) => self.flows.iter().find_map(|flow| given_drift(flow, path)).unwrap_or(Drift::ANY),
            },
            ExprKind::Negation(inner) => self.drift(inner).reversed(),
            ExprKind::Sum(parts) => parts.iter().map(|part| self.drift(part)).fold(Drift::STILL, Drift::plus),
            ExprKind::Product(first, rest) => match (literal(first), rest.as_slice()) {
                (Some(factor), [(Factor::Times, other)]) if factor.is_positive() => self.drift(other),
                _ => self.unknown_drift(expr),
            },
            _ => self.unknown_drift(expr),
        }
    }

    fn unknown_drift(&self, expr: &Expr) -> Drift {
        if expr.children().into_iter().all(|child| self.drift(child) == Drift::STILL) {
            Drift::STILL
        } else {
            Drift::ANY
        }
    }
}

/// The drift that `der(x) == 2` or `der(x) in 1..=2` gives to `x`.
fn given_drift(flow: &Expr, variable: &Path) -> Option<Drift> {
    let (subject, rates): (_, Vec<&Expr>) = match &flow.kind {
        ExprKind::Compare(first, rest) if matches!(rest[..], [(Comparator::Equal, _)]) => (first, vec![&rest[0].1]),
        ExprKind::In(subject, range) if range.ends().count() == 2 => (subject, range.ends().collect()),
        _ => return None,
    };
    matches!(&subject.kind, ExprKind::Rate(path) if path == variable).then_some(())?;
    rates.into_iter().try_fold(Drift::STILL, |drift, rate| Some(drift.plus(Drift::at_rate(&literal(rate)?))))
}

fn literal(expr: &Expr) -> Option<Rational> {
    match &expr.kind {
        ExprKind::Int(value) | ExprKind::Real(value) => Some(value.clone()),
        ExprKind::Negation(inner) => literal(inner).map(|value| -value),
        _ => None,
    }
}
