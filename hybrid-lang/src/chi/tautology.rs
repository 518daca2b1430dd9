//! Recognises conditions that hold in every state, such as `x < 1 || x >= 1`.
//!
//! Each comparison is read as a bound on one quantity, and different quantities are taken as independent. So the
//! answer "yes" is always right, and a "no" may miss a subtler tautology.

use std::collections::HashMap;

use hybrid_core::Rational;
use hybrid_core::expr::{Comparison, Formula, Symbol};
use hybrid_core::model::{Network, Sort};

const MAX_CASES: usize = 4096;

/// The left side of a comparison, scaled so that proportional sides are equal.
#[derive(PartialEq)]
enum Quantity<'a> {
    Linear(Vec<(Symbol, Rational)>),
    Difference(&'a Comparison),
}

/// A comparison as `sign * (quantity - threshold)` against 0.
struct Reading {
    quantity: usize,
    threshold: Rational,
    is_reversed: bool,
}

pub fn always_holds(formula: &Formula, network: &Network) -> bool {
    let mut quantities: Vec<(Quantity<'_>, Vec<Rational>)> = Vec::new();
    let mut readings = HashMap::new();
    for comparison in formula.comparisons() {
        let (quantity, threshold, is_reversed) = read(comparison);
        let position = quantities.iter().position(|(other, _)| is_same(other, &quantity)).unwrap_or(quantities.len());
        if position == quantities.len() {
            quantities.push((quantity, Vec::new()));
        }
        quantities[position].1.push(threshold.clone());
        readings.insert(comparison, Reading { quantity: position, threshold, is_reversed });
    }
    let samples: Vec<_> =
        quantities.into_iter().map(|(quantity, thresholds)| samples(&quantity, thresholds, network)).collect();
    let cases = samples.iter().try_fold(1_usize, |cases, values| cases.checked_mul(values.len()));
    cases.filter(|cases| *cases <= MAX_CASES).is_some_and(|cases| {
        (0..cases).all(|mut case| {
            let mut digit = |base: usize| {
                let last = case % base;
                case /= base;
                last
            };
            let values: Vec<_> = samples.iter().map(|values| &values[digit(values.len())]).collect();
            holds(formula, &|comparison| {
                let Reading { quantity, threshold, is_reversed } = &readings[comparison];
                let ordering = values[*quantity].cmp(threshold);
                comparison.relation.accepts(if *is_reversed { ordering.reverse() } else { ordering })
            })
        })
    })
}

fn is_same(a: &Quantity<'_>, b: &Quantity<'_>) -> bool {
    match (a, b) {
        (Quantity::Difference(a), Quantity::Difference(b)) => (&a.left, &a.right) == (&b.left, &b.right),
        _ => a == b,
    }
}

fn holds(formula: &Formula, compare: &dyn Fn(&Comparison) -> bool) -> bool {
    match formula {
        Formula::Constant(value) => *value,
        Formula::At(..) => false,
        Formula::Compare(comparison) => compare(comparison),
        Formula::Not(inner) => !holds(inner, compare),
        Formula::All(parts) => parts.iter().all(|part| holds(part, compare)),
        Formula::Any(parts) => parts.iter().any(|part| holds(part, compare)),
    }
}

fn read(comparison: &Comparison) -> (Quantity<'_>, Rational, bool) {
    let linear = || {
        let form = comparison.difference().as_linear()?;
        let scale = Rational::ONE.checked_div(&form.terms().first()?.1)?;
        let form = form.scaled(&scale);
        Some((Quantity::Linear(form.terms().to_vec()), -form.constant(), scale.is_negative()))
    };
    linear().unwrap_or((Quantity::Difference(comparison), Rational::ZERO, false))
}

/// A value of the quantity at each threshold and in each gap between them, wherever it has one.
fn samples(quantity: &Quantity<'_>, mut thresholds: Vec<Rational>, network: &Network) -> Vec<Rational> {
    let sort = match quantity {
        Quantity::Linear(terms) if terms.len() == 1 => &network[terms[0].0.variable()].sort,
        _ => &Sort::Real,
    };
    thresholds.sort();
    let middles = thresholds.windows(2).filter_map(|pair| (&pair[0] + &pair[1]).checked_div(&2.into()));
    let neighbours =
        thresholds.iter().flat_map(|it| [it.ceil() - Rational::ONE, it.clone(), it.floor() + Rational::ONE]);
    let mut values: Vec<_> = middles.chain(neighbours).chain([Rational::ZERO]).filter(|it| sort.admits(it)).collect();
    values.sort();
    values.dedup();
    values
}

#[cfg(test)]
mod tests {
    use super::*;
    use hybrid_core::expr::Relation::{AtLeast, AtMost, Equal, Greater, Less};
    use hybrid_core::expr::{Relation, Term};
    use hybrid_core::model::{Kind, Origin, Variable};

    /// Whether the bounds `factor * x relation value` cover every value of the sort.
    fn covers(sort: Sort, bounds: &[(i32, Relation, i32)]) -> bool {
        let origin = Origin::new("", 1);
        let number = |value: i32| Term::from(Rational::from(value));
        let mut network = Network::new("", origin.clone());
        let x = Term::value(network.add_variable(Variable { name: "x".into(), kind: Kind::Discrete, sort, origin }));
        let parts = bounds
            .iter()
            .map(|&(factor, relation, value)| (number(factor) * x.clone()).compare(relation, number(value)));
        always_holds(&Formula::any(parts), &network)
    }

    #[test]
    fn finds_exactly_the_gaps_that_the_sort_has() {
        assert!(covers(Sort::Real, &[(1, Less, 1), (-2, AtMost, -2)]));
        assert!(!covers(Sort::Real, &[(1, Less, 1), (1, Greater, 1)]));
        assert!(!covers(Sort::Real, &[(1, AtMost, 1), (1, AtLeast, 2)]));
        assert!(covers(Sort::Int, &[(1, AtMost, 1), (1, AtLeast, 2)]));
        assert!(!covers(Sort::Int, &[(2, AtMost, 1), (2, AtLeast, 3)]));
        assert!(covers(Sort::Bool, &[(1, Equal, 0), (1, Equal, 1)]));
        assert!(!covers(Sort::Int, &[(1, Equal, 0), (1, Equal, 1)]));
        assert!(!covers(Sort::Bool, &[(1, Equal, 5)]));
    }
}
