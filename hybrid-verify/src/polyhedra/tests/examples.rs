//! Small cases that random sets seldom meet. A row is a constant, and then the factors of `x`, `y` and `z`.

use hybrid_core::expr::Bound::{self, NonNegative, Positive, Zero};

use super::elimination::{holds, is_subset, rows};
use crate::limits::Meter;
use crate::polyhedra::{Constraints, Direction, Polyhedron, Premise, Rates, Relation, Row, Union};

pub fn row(entries: &[i64], bound: Bound) -> Row {
    Row { entries: entries.iter().map(|&entry| entry.into()).collect(), bound }
}

pub fn set(rows: &[Row]) -> Polyhedron {
    Polyhedron::new(&Constraints::new(rows[0].entries.len(), rows), &mut Meter::unlimited()).unwrap().unwrap()
}

fn equal(entries: [i64; 4]) -> Row {
    row(&entries, Zero)
}

fn closed(entries: [i64; 4]) -> Row {
    row(&entries, NonNegative)
}

fn open(entries: [i64; 4]) -> Row {
    row(&entries, Positive)
}

fn point([x, y, z]: [i64; 3]) -> Polyhedron {
    set(&[equal([-x, 1, 0, 0]), equal([-y, 0, 1, 0]), equal([-z, 0, 0, 1])])
}

fn rates(rows: &[Row]) -> Option<Rates> {
    Rates::new(4, rows.to_vec(), &mut Meter::unlimited()).unwrap()
}

#[track_caller]
fn assert_same(found: &[Row], expected: &[Row]) {
    assert!(is_subset(found, expected) && is_subset(expected, found), "{found:?}");
}

#[test]
fn a_tightened_row_has_the_same_whole_solutions_and_touches_them() {
    let points: Vec<[i32; 4]> = (-5..=5).flat_map(|x| (-3..=3).map(move |y| [1, x, y, 0])).collect();
    for (a, b) in [(2, 0), (-3, 0), (2, -4), (4, 6), (0, 1)] {
        for given in (-3..=3).flat_map(|constant| [equal, closed, open].map(|it| it([constant, a, b, 0]))) {
            let tight = given.clone().tightened();
            let solutions =
                |row: Row| points.iter().filter(|it| holds(std::slice::from_ref(&row), it)).collect::<Vec<_>>();
            assert_eq!(solutions(tight.clone()), solutions(given.clone()), "{given:?}");
            assert_eq!(solutions(tight.with(Zero)).is_empty(), solutions(given.clone()).is_empty(), "{given:?}");
        }
    }
}

#[test]
fn each_line_counts_against_an_inclusion() {
    let plane = set(&[equal([0, 0, 0, 1])]);
    for bound in [closed([0, 1, 0, 0]), closed([0, 0, 1, 0])] {
        assert!(!plane.is_within(&Constraints::new(4, [&bound]), &mut Meter::unlimited()).unwrap());
    }
}

#[test]
fn a_ray_does_not_meet_a_plane_that_it_runs_along() {
    let ray = set(&[closed([0, 1, 0, 0]), equal([-1, 0, 1, 0])]);
    for plane in [equal([0, 0, 1, 0]), closed([0, 0, -1, 0])] {
        assert!(!ray.meets(&Constraints::new(4, [&plane]), &mut Meter::unlimited()).unwrap());
    }
}

#[test]
fn a_dimension_is_freed_though_another_is_free_already() {
    let line = set(&[equal([0, 0, 1, 0]), equal([0, 0, 0, 1])]);
    assert_same(&rows(&line.freed(&[1, 2], &mut Meter::unlimited()).unwrap()), &[equal([0, 0, 0, 1])]);
}

#[test]
fn a_union_loses_what_is_subtracted_from_each_part() {
    let mut union = Union::from_iter([set(&[closed([0, 1, 0, 0])]), set(&[closed([0, 0, 1, 0])])]);
    union.subtract(&Constraints::new(4, [&closed([0, 0, 0, 1])]), &mut Meter::unlimited()).unwrap();
    assert_eq!(union.len(), 2);
    assert_same(&rows(&union[0]), &[closed([0, 1, 0, 0]), open([0, 0, 0, -1])]);
    assert_same(&rows(&union[1]), &[closed([0, 0, 1, 0]), open([0, 0, 0, -1])]);
}

#[test]
fn a_set_is_swept_only_if_each_rate_that_it_depends_on_is_closed_and_bounded() {
    let fixed = |column| Row::against(4, column, &1.into(), Zero);
    for column in 1..4 {
        let mut rows: Vec<Row> = (1..4).map(fixed).collect();
        rows[column - 1].bound = NonNegative;
        let rates = rates(&rows).unwrap();
        assert!((1..4).all(|other| rates.can_sweep(&set(&[fixed(other)])) == (other != column)));
    }
}

#[test]
fn rates_that_contradict_each_other_are_found_behind_unbounded_ones() {
    assert!(rates(&[closed([0, 1, 0, 0]), closed([-1, 0, 1, 0]), closed([0, 0, -1, 0])]).is_none());
}

#[test]
fn a_rate_is_bounded_through_those_of_free_dimensions() {
    // x' >= y' >= z' >= 1, in either order, takes x = 0 to x > 0.
    let mut chain = [closed([0, 1, -1, 0]), closed([0, 0, 1, -1]), closed([-1, 0, 0, 1])];
    for _ in 0..2 {
        let later =
            rates(&chain).unwrap().advance(&set(&[equal([0, 1, 0, 0])]), Direction::Forward, &mut Meter::unlimited());
        assert_same(&rows(&later.unwrap().unwrap()), &[open([0, 1, 0, 0])]);
        chain.reverse();
    }
}

#[test]
fn a_premise_weighs_each_row_of_the_goal_and_each_changed_dimension() {
    let origin = point([0, 0, 0]);
    let meter = &mut Meter::unlimited();
    let any_x_and_y = Relation::new(4, vec![1, 2], &[]);
    let landing = Constraints::new(4, [&closed([0, 1, 0, 0])]);
    let mut leads_into = |goal: &[Row]| {
        Premise::new(&origin).surely_leads_into(&Constraints::new(4, goal), &any_x_and_y, &landing, meter).unwrap()
    };
    let x = closed([0, 1, 0, 0]);
    let y = closed([0, 0, 1, 0]);
    let z = closed([0, 0, 0, 1]);
    assert!(leads_into(&[x.clone(), z.clone()]));
    assert!(!leads_into(std::slice::from_ref(&y)) && !leads_into(&[x, y.clone()]) && !leads_into(&[z, y]));
}

#[test]
fn a_hidden_value_may_be_any() {
    // The new x is at least some h >= y + 1.
    let link = [row(&[0, 0, 0, 0, 1, -1], NonNegative), row(&[-1, 0, -1, 0, 0, 1], NonNegative)];
    let image = Relation::new(4, vec![1], &link).image(&point([0, 2, 0]), Direction::Forward, &mut Meter::unlimited());
    assert_same(&rows(&image.unwrap().unwrap()), &[closed([-3, 1, 0, 0]), equal([-2, 0, 1, 0]), equal([0, 0, 0, 1])]);
}

#[test]
fn hulls_keep_the_strict_bounds_that_both_sets_satisfy() {
    let meter = &mut Meter::unlimited();
    // 0 < x < 1 at y = 0, and 1/2 <= x < 5/2 at y = 1.
    let low = set(&[open([0, 1, 0, 0]), open([1, -1, 0, 0]), equal([0, 0, 1, 0])]);
    let high = set(&[closed([-1, 2, 0, 0]), open([5, -2, 0, 0]), equal([-1, 0, 1, 0])]);
    let strip = [closed([0, 0, 1, 0]), closed([1, 0, -1, 0]), open([0, 1, 0, 0])];
    for (one, other) in [(&low, &high), (&high, &low)] {
        let sides = [closed([0, 2, -1, 0]), open([2, -2, 3, 0])];
        assert_same(&rows(&one.convex_hull(other, meter).unwrap()), &[&strip[..], &sides].concat());
        let found = one.constraint_hull(other, meter).unwrap().to_rows();
        assert_same(&found, &[&strip[..], &[open([5, -2, 0, 0])]].concat());
    }
}

#[test]
fn a_box_lies_within_another_just_if_its_ranges_do() {
    let ends =
        [(Some(-3), Some(-1)), (Some(-3), Some(2)), (Some(1), Some(2)), (Some(1), None), (None, Some(2)), (None, None)];
    let boxes = ends.iter().flat_map(|&y| ends.map(|z| [y, z])).map(|ranges| {
        let bounds = ranges.iter().zip(2..).flat_map(|(&(low, high), column)| {
            let against = |end: i64| Row::against(4, column, &end.into(), NonNegative);
            low.map(against).into_iter().chain(high.map(|it| against(it).opposite(NonNegative)))
        });
        let set = set(&bounds.chain([equal([-1, 2, 0, 0])]).collect::<Vec<_>>());
        let reach = ranges.map(|(low, high)| [low.map_or(9, |it| -it), high.unwrap_or(9)]).concat();
        (reach, set.bounding_box(&mut Meter::unlimited()).unwrap())
    });
    let boxes: Vec<_> = boxes.collect();
    for ((ours, small), (theirs, large)) in boxes.iter().flat_map(|one| boxes.iter().map(move |other| (one, other))) {
        assert_eq!(small.is_within(large), ours.iter().zip(theirs).all(|(a, b)| a <= b), "{ours:?} {theirs:?}");
    }
}
