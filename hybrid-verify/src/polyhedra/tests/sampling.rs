//! Judges results at sample points, and by elimination.

use std::collections::BTreeSet;

use hybrid_core::Rational;
use hybrid_core::expr::Bound;

use super::cases::{Generator, WIDTH, claims};
use super::elimination::{holds, is_empty, is_subset, project, rows};
use crate::limits::{Interrupt, Limits, Meter};
use crate::polyhedra::{Constraints, Direction, Polyhedron, Premise, Relation, Row};

/// Halves and whole numbers, which the faces of the random sets often pass through.
fn grid() -> impl Iterator<Item = [i32; WIDTH]> {
    let axis = || [-4, -2, -1, 0, 2, 3].into_iter();
    axis().flat_map(move |x| axis().flat_map(move |y| axis().map(move |z| [2, x, y, z])))
}

#[test]
fn operations_hold_just_the_sample_points_that_they_should() {
    let mut seen = BTreeSet::new();
    for (seed, claim) in claims(120) {
        let expected: Vec<_> = claim.cases.iter().map(|case| project(case, WIDTH)).collect();
        let found: Vec<_> = claim.result.iter().map(rows).collect();
        assert!(!found.iter().any(|it| is_empty(it)), "seed {seed}: {} is empty", claim.operation);
        for point in grid() {
            let is_expected = expected.iter().any(|it| holds(it, &point));
            let count = found.iter().filter(|it| holds(it, &point)).count();
            assert_eq!(count, usize::from(is_expected), "seed {seed}: {} at {point:?}", claim.operation);
            seen.insert((claim.operation, is_expected));
        }
    }
    for operation in ["intersection", "difference", "freed", "image", "sweep", "advance"] {
        assert!(seen.contains(&(operation, true)) && seen.contains(&(operation, false)), "{operation} was not tried");
    }
}

#[test]
fn tests_agree_with_elimination() {
    let meter = &mut Meter::unlimited();
    for seed in 0..400 {
        let mut generator = Generator::new(seed);
        let set = generator.polyhedron();
        // Sums of a set's own rows touch its faces, where strictness decides.
        let own = rows(&set);
        let touching = own.iter().zip(own.iter().cycle().skip(usize::from(seed % 2))).flat_map(|(a, b)| {
            let sum =
                Row { entries: a.entries.iter().zip(&b.entries).map(|(a, b)| a + b).collect(), bound: Bound::Positive };
            [vec![sum.opposite(Bound::NonNegative)], vec![sum.with(Bound::Zero)], vec![sum]]
        });
        for other in touching.chain([generator.rows(WIDTH, 1), generator.rows(WIDTH, 3)]) {
            let constraints = Constraints::new(WIDTH, &other);
            let misses = is_empty(&[&own[..], &other].concat());
            assert_eq!(set.is_within(&constraints, meter).unwrap(), is_subset(&own, &other), "seed {seed}");
            assert_eq!(set.meets(&constraints, meter).unwrap(), !misses, "seed {seed}");
            assert!(misses || !set.plainly_misses(&constraints, meter).unwrap(), "seed {seed}");
            let entailed: Vec<Row> = other.into_iter().filter(|it| is_subset(&own, std::slice::from_ref(it))).collect();
            let found = set.entailed(&constraints, meter).unwrap();
            assert_eq!((found.is_empty(), found.to_rows()), (entailed.is_empty(), entailed), "seed {seed}");
        }
    }
}

#[test]
fn an_infimum_is_a_bound_that_points_come_close_to() {
    let meter = &mut Meter::unlimited();
    for seed in 0..300 {
        let mut generator = Generator::new(seed);
        let set = generator.polyhedron();
        let form = generator.rows(WIDTH, 1).remove(0);
        let goes_below = |limit: &Rational, bound: Bound| {
            let entries: Vec<_> = form.entries.iter().map(|entry| Rational::from_whole(-entry)).collect();
            !is_empty(
                &[rows(&set), vec![Row::new(WIDTH, entries.iter().enumerate().chain([(0, limit)]), bound)]].concat(),
            )
        };
        match set.infimum(&form.entries, meter).unwrap() {
            None => assert!(goes_below(&"-1e300".parse().unwrap(), Bound::Positive), "seed {seed}"),
            Some((least, is_attained)) => {
                assert!(!goes_below(&least, Bound::Positive), "seed {seed}");
                assert_eq!(goes_below(&least, Bound::NonNegative), is_attained, "seed {seed}");
                assert!(goes_below(&(least + "1e-300".parse::<Rational>().unwrap()), Bound::Positive), "seed {seed}");
            }
        }
    }
}

#[test]
fn hulls_hold_both_sets_and_boxes_keep_inclusions() {
    let meter = &mut Meter::unlimited();
    for seed in 0..300 {
        let mut generator = Generator::new(seed);
        let sets = [generator.polyhedron(), generator.polyhedron()];
        let convex = sets[0].convex_hull(&sets[1], meter).unwrap();
        let by_constraints = sets[0].constraint_hull(&sets[1], meter).unwrap().to_rows();
        for set in &sets {
            assert!(is_subset(&rows(set), &rows(&convex)) && is_subset(&rows(set), &by_constraints), "seed {seed}");
            assert!(set.bounding_box(meter).unwrap().is_within(&convex.bounding_box(meter).unwrap()), "seed {seed}");
        }
    }
}

#[test]
fn a_premise_never_claims_too_much() {
    let meter = &mut Meter::unlimited();
    let mut claimed = 0;
    for seed in 0..200 {
        let mut generator = Generator::new(seed);
        let set = generator.polyhedron();
        let guard = generator.rows(WIDTH, 2);
        let landing = generator.rows(WIDTH, 2);
        let relation = Relation::new(WIDTH, vec![1], &guard);
        let image = relation.image(&set, Direction::Forward, meter).unwrap();
        let landed = image.map(|image| [rows(&image), landing.clone()].concat());
        let mut premise = Premise::new(&set);
        let landing_rows = Constraints::new(WIDTH, &landing);
        for (row, shift) in [rows(&set), guard, landing].concat().iter().flat_map(|row| [-1, 0, 1].map(|it| (row, it)))
        {
            for bound in [Bound::Zero, Bound::NonNegative, Bound::Positive] {
                let mut goal = row.with(bound);
                goal.entries[0] += shift;
                if premise
                    .surely_leads_into(&Constraints::new(WIDTH, [&goal]), &relation, &landing_rows, meter)
                    .unwrap()
                {
                    claimed += 1;
                    assert!(landed.as_ref().is_none_or(|landed| is_subset(landed, &[goal])), "seed {seed}");
                }
            }
        }
    }
    assert!(claimed > 1000);
}

#[test]
fn one_long_operation_stops_at_each_limit() {
    // A cube in 40 dimensions has more corners than any machine holds.
    let side = |column| Row::against(41, column, &1.into(), Bound::NonNegative).opposite(Bound::NonNegative);
    let rows: Vec<Row> =
        (1..=40).flat_map(|it| [Row::against(41, it, &0.into(), Bound::NonNegative), side(it)]).collect();
    let stop = |timeout, memory, allowance| {
        let meter = &mut Meter::new(Limits::starting_now(timeout, memory), allowance, None);
        Polyhedron::new(&Constraints::new(41, &rows), meter).err()
    };
    let at_once = std::time::Duration::ZERO;
    let never = std::time::Duration::MAX;
    assert_eq!(stop(at_once, usize::MAX, u64::MAX), Some(Interrupt::Timeout));
    assert_eq!(stop(never, 1 << 20, u64::MAX), Some(Interrupt::StepMemory));
    assert_eq!(stop(never, usize::MAX, 100_000), Some(Interrupt::Allowance));
}
