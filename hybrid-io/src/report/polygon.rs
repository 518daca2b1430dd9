//! Convex sets in the plane. They are cut out exactly, so that a segment or a point is not lost to rounding.

use hybrid_core::Rational;
use hybrid_core::expr::{Bound, Constraint, LinearForm, Symbol};
use hybrid_core::model::VarId;

pub type Point = [Rational; 2];

/// The corners of the part of the set's closure that lies in the rectangle from `low` to `high`.
pub fn corners(set: &[Constraint], axes: [VarId; 2], [low, high]: &[Point; 2]) -> Vec<Point> {
    let rectangle = [(low, low), (high, low), (high, high), (low, high)].map(|(x, y)| [x[0].clone(), y[1].clone()]);
    let sides =
        set.iter().flat_map(|row| [Some(row.form.clone()), (row.bound == Bound::Zero).then(|| row.form.negated())]);
    sides.flatten().fold(rectangle.into(), |polygon, side| cut(&polygon, &side, axes))
}

/// Keeps the part in which the form is not negative.
fn cut(polygon: &[Point], form: &LinearForm, axes: [VarId; 2]) -> Vec<Point> {
    let height = |point: &Point| {
        let terms =
            form.terms().iter().map(|(symbol, factor)| factor * &point[usize::from(*symbol != Symbol::Value(axes[0]))]);
        terms.sum::<Rational>() + form.constant()
    };
    let mut kept = Vec::new();
    for (from, to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let start = height(from);
        let end = height(to);
        if !start.is_negative() {
            kept.push(from.clone());
        }
        if let Some(share) = start.checked_div(&(&start - &end)).filter(|_| (&start * &end).is_negative()) {
            kept.push([0, 1].map(|side| (&to[side] - &from[side]) * &share + &from[side]));
        }
    }
    kept.dedup();
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_keeps_its_ends_in_the_rectangle() {
        let axes = [1, 2].map(VarId::new);
        let form =
            LinearForm::new([(Symbol::Value(axes[0]), 1.into()), (Symbol::Value(axes[1]), (-3).into())], 0.into());
        let point = |x: &str, y: &str| [x, y].map(|it| it.parse::<Rational>().unwrap());
        let found = corners(&[Constraint { form, bound: Bound::Zero }], axes, &[point("0", "0"), point("1", "1")]);
        assert_eq!(found, [point("0", "0"), point("1", "1/3")]);
    }
}
