//! The plainest exact method there is, as a judge of the kernel.

use dashu_int::IBig;
use hybrid_core::Rational;
use hybrid_core::expr::Bound;

use super::cases::{WIDE, WIDTH, as_result};
use crate::polyhedra::{Polyhedron, Row};

/// Fourier-Motzkin elimination of the columns from `first` on.
pub fn project(rows: &[Row], first: usize) -> Vec<Row> {
    let mut rows = rows.to_vec();
    for column in first..WIDE {
        let combine = |a: &Row, b: &Row| {
            let of_a = &b.entries[column] * b.entries[column].signum();
            let of_b = &a.entries[column] * b.entries[column].signum();
            let entries: Vec<Rational> =
                a.entries.iter().zip(&b.entries).map(|(a, b)| Rational::from_whole(a * &of_a - b * &of_b)).collect();
            Row::new(WIDE, entries.iter().enumerate(), a.bound.max(b.bound))
        };
        let (mut kept, involved): (Vec<Row>, Vec<Row>) =
            rows.into_iter().partition(|row| row.entries[column].is_zero());
        match involved.iter().find(|row| row.bound == Bound::Zero) {
            Some(equality) => kept.extend(involved.iter().map(|row| combine(row, equality))),
            None => {
                let (lower, upper): (Vec<_>, Vec<_>) =
                    involved.iter().partition(|row| row.entries[column] > IBig::ZERO);
                kept.extend(lower.iter().flat_map(|a| upper.iter().map(|b| combine(a, b))));
            }
        }
        rows = indexmap::IndexSet::<Row>::from_iter(kept).into_iter().collect();
    }
    rows
}

pub fn is_empty(rows: &[Row]) -> bool {
    !holds(&project(&as_result(rows), 1), &[1, 0, 0, 0])
}

pub fn holds(rows: &[Row], point: &[i32; WIDTH]) -> bool {
    rows.iter()
        .all(|row| row.bound.accepts(&Rational::from_whole(row.entries.iter().zip(point).map(|(a, b)| a * b).sum())))
}

pub fn is_subset(small: &[Row], large: &[Row]) -> bool {
    large.iter().flat_map(Row::negations).all(|outside| is_empty(&[small, &[outside]].concat()))
}

pub fn rows(set: &Polyhedron) -> Vec<Row> {
    set.constraints().to_rows()
}
