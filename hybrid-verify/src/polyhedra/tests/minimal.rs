//! Both descriptions are minimal. The test for adjacency relies on that, and would lose vertices without it.

use dashu_int::IBig;
use dashu_int::ops::Gcd;
use hybrid_core::expr::Bound;

use super::cases::{DIMENSIONS, Generator, claims};
use super::elimination::{is_subset, rows};
use crate::limits::Meter;
use crate::polyhedra::{Polyhedron, Row};

fn dot(row: &[IBig], generator: &[IBig]) -> IBig {
    row.iter().zip(generator).map(|(a, b)| a * b).sum()
}

/// Each generator satisfies the constraints, is in lowest terms, and is tight on a set of them that is in no other's.
#[track_caller]
pub fn assert_extreme_generators(set: &Polyhedron, context: &str) {
    let cone = set.0.big();
    let rows = rows(set);
    let lines = &cone.generators().linear;
    let conic = &cone.generators().conic;
    assert!(lines.rows().all(|line| rows.iter().all(|row| dot(&row.entries, line).is_zero())), "{context}");
    let signs = |generator: &[IBig]| -> Vec<i8> {
        let values = rows.iter().map(|row| dot(&row.entries, generator)).chain([generator[0].clone()]);
        values.map(|value| value.cmp(&IBig::ZERO) as i8).collect()
    };
    let signs: Vec<Vec<i8>> = conic.rows().map(signs).collect();
    for (index, ours) in signs.iter().enumerate() {
        assert!(ours.iter().all(|&sign| sign >= 0), "{context}");
        let is_tighter = |theirs: &Vec<i8>| theirs.iter().zip(ours).all(|(theirs, ours)| theirs <= ours);
        assert_eq!(signs.iter().filter(|it| is_tighter(it)).count(), 1, "{context}: generator {index} is redundant");
    }
    for generator in lines.rows().chain(conic.rows()) {
        let entries = generator.iter().filter(|entry| !entry.is_zero());
        assert!(entries.fold(IBig::ZERO, |divisor, it| divisor.gcd(it).into()).is_one(), "{context}: {generator:?}");
    }
}

#[track_caller]
fn assert_minimal(set: &Polyhedron, context: &str) {
    assert_extreme_generators(set, context);
    let rows = rows(set);
    let count = |bound| rows.iter().filter(|row| row.bound == bound).count();
    assert_eq!(set.dimension(), DIMENSIONS - count(Bound::Zero), "{context}");
    assert!(set.0.big().generators().linear.len() <= set.dimension(), "{context}");
    for (index, row) in rows.iter().enumerate() {
        let others: Vec<Row> = [&rows[..index], &rows[index + 1..]].concat();
        // A strict row may cut off a whole facet, whose own row stays.
        if row.bound == Bound::Positive || count(Bound::Positive) == 0 {
            assert!(!is_subset(&others, std::slice::from_ref(row)), "{context}: row {index} is redundant");
        }
        if row.bound == Bound::NonNegative {
            assert!(!is_subset(&rows, &[row.with(Bound::Zero)]), "{context}: row {index} is an equality");
        }
    }
}

#[test]
fn every_result_is_minimal() {
    for (seed, claim) in claims(80) {
        claim.result.iter().for_each(|set| assert_minimal(set, &format!("seed {seed}: {}", claim.operation)));
    }
    for seed in 0..80 {
        let mut generator = Generator::new(seed);
        let hull = generator.polyhedron().convex_hull(&generator.polyhedron(), &mut Meter::unlimited()).unwrap();
        assert_minimal(&hull, &format!("seed {seed}: hull"));
    }
}
