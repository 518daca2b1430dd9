//! Decides at which times linear constraints with polynomial coefficients have a solution.
//!
//! Fourier-Motzkin elimination at one instant looks only at the signs of some polynomials. So its answer holds
//! wherever those keep their signs, and finitely many instants stand for all time.

use hybrid_core::Rational;
use hybrid_core::algebra::bound_pairs;
use hybrid_core::expr::Relation;

use super::instants::{Instant, Timeline};
use super::polynomial::Polynomial;
use crate::flowpipe::system::Signs;
use crate::limits::{Fallible, Meter};

/// `coefficients[0] + coefficients[1] p₁ + ...` is positive, or not negative.
#[derive(Clone, PartialEq)]
pub struct Row {
    pub coefficients: Vec<Polynomial>,
    pub is_strict: bool,
}

/// One time from each instant or interval at which the rows have a solution. `None` stands for an irrational time.
pub fn solvable_times(rows: &[Row], meter: &mut Meter<'_>) -> Fallible<Vec<Option<Rational>>> {
    let mut consulted = Vec::new();
    loop {
        let timeline = Timeline::new(&consulted, meter)?;
        let count = consulted.len();
        let mut solvable = Vec::new();
        for instant in &timeline.instants {
            solvable.extend(is_solvable(rows.to_vec(), instant, &mut consulted, meter)?.then_some(instant));
        }
        if consulted.len() == count {
            return Ok(solvable.into_iter().map(|instant| timeline.time(instant)).collect());
        }
    }
}

/// The answer counts only if no polynomial was added to those `consulted`.
fn is_solvable(
    mut rows: Vec<Row>,
    instant: &Instant,
    consulted: &mut Vec<Polynomial>,
    meter: &mut Meter<'_>,
) -> Fallible<bool> {
    let mut sign = |polynomial: &Polynomial, meter: &mut Meter<'_>| -> Fallible<Signs> {
        meter.charge(100 + polynomial.cost() * (1 + polynomial.degree()))?;
        let normalized = polynomial.normalized();
        if normalized.degree() > 0 && !consulted.contains(&normalized) {
            consulted.push(normalized);
        }
        Ok(instant.sign(polynomial))
    };
    while rows.first().is_some_and(|row| row.coefficients.len() > 1) {
        let mut bounds = Vec::new();
        for mut row in std::mem::take(&mut rows) {
            let factor = row.coefficients.pop().unwrap_or_default();
            let relation = if row.is_strict { Relation::Greater } else { Relation::AtLeast };
            match sign(&factor, meter)? {
                Signs::POSITIVE => bounds.push((relation, (factor, row))),
                Signs::NEGATIVE => bounds.push((relation.mirrored(), (factor.negated(), row))),
                _ => rows.push(row),
            }
        }
        for ((a, first), relation, (b, second)) in bound_pairs(&bounds) {
            let pairs = first.coefficients.iter().zip(&second.coefficients);
            let coefficients: Vec<Polynomial> = pairs.map(|(x, y)| x.times(b).plus(&y.times(a))).collect();
            meter.charge(
                200 + rows.len() + coefficients.iter().map(Polynomial::cost).sum::<usize>() * (2 + a.degree()),
            )?;
            let row = Row { coefficients, is_strict: relation.is_strict() };
            if !rows.contains(&row) {
                rows.push(row);
            }
        }
    }
    for row in &rows {
        let signs = sign(&row.coefficients[0], meter)?;
        if signs == Signs::NEGATIVE || signs == Signs::ZERO && row.is_strict {
            return Ok(false);
        }
    }
    Ok(true)
}
