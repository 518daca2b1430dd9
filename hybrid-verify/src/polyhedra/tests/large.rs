//! Sets with more facets and vertices than a word has bits, and with many facets through each vertex.

use hybrid_core::expr::Bound::{self, NonNegative, Positive, Zero};

use super::elimination::rows;
use super::examples::{row, set};
use super::minimal::assert_extreme_generators;
use crate::limits::Meter;
use crate::polyhedra::{Constraints, Direction, Polyhedron, Rates, Row};

type Vector = [i64; 4];

fn vertex_count(set: &Polyhedron) -> usize {
    set.0.big().generators().conic.len()
}

/// In an order that has nothing to do with their positions. The count must be prime to 37.
fn shuffled<T: Clone>(items: &[T]) -> Vec<T> {
    (0..items.len()).map(|index| items[index * 37 % items.len()].clone()).collect()
}

/// Finds the vertices from the constraints, and the facets from the vertices.
#[track_caller]
fn assert_polytope(constraints: &[Row], vertices: &[Vec<i64>], facets: usize) {
    let meter = &mut Meter::unlimited();
    let width = constraints[0].entries.len();
    let point = |vertex: &Vec<i64>| {
        let fix = |column: usize| Row::against(width, column, &vertex[column - 1].into(), Zero);
        set(&(1..width).map(fix).collect::<Vec<_>>())
    };
    let hull = shuffled(vertices).iter().map(point).reduce(|hull, it| hull.convex_hull(&it, meter).unwrap()).unwrap();
    let cut = set(&shuffled(constraints));
    for (ours, other) in [(&hull, &cut), (&cut, &hull)] {
        assert_eq!(vertex_count(ours), vertices.len());
        assert_eq!(rows(ours).iter().filter(|row| row.bound != Zero).count(), facets);
        assert!(ours.is_within(&other.constraints(), meter).unwrap());
    }
}

fn unit(length: usize, position: usize, value: i64) -> Vec<i64> {
    (0..length).map(|it| if it == position { value } else { 0 }).collect()
}

/// The vectors of zeros and ones.
fn corners(length: usize) -> impl Iterator<Item = Vec<i64>> {
    (0..1 << length).map(move |bits| (0..length).map(|it| bits >> it & 1).collect())
}

fn with_constant(constant: i64, factors: &[i64], bound: Bound) -> Row {
    row(&[&[constant], factors].concat(), bound)
}

#[test]
fn a_cube_and_a_cross_polytope_are_each_others_duals() {
    let signs: Vec<Vec<i64>> = corners(7).map(|corner| corner.iter().map(|it| 2 * it - 1).collect()).collect();
    let axes: Vec<Vec<i64>> = (0..7).flat_map(|axis| [unit(7, axis, 1), unit(7, axis, -1)]).collect();
    for (normals, vertices) in [(&axes, &signs), (&signs, &axes)] {
        let constraints: Vec<Row> = normals.iter().map(|normal| with_constant(1, normal, NonNegative)).collect();
        assert_polytope(&constraints, vertices, normals.len());
    }
}

#[test]
fn a_slice_of_a_cube_has_a_vertex_for_each_choice_of_four_among_eight() {
    let sides =
        (0..8).flat_map(|axis| [(0, 1), (1, -1)].map(|(at, it)| with_constant(at, &unit(8, axis, it), NonNegative)));
    let halves = [with_constant(-4, &[1; 8], NonNegative), with_constant(4, &[-1; 8], NonNegative)];
    let vertices: Vec<Vec<i64>> = corners(8).filter(|corner| corner.iter().sum::<i64>() == 4).collect();
    assert_polytope(&sides.chain(halves).collect::<Vec<_>>(), &vertices, 16);
}

/// The tangent plane of `z = x² + y²` at a whole point. Four such planes meet in each vertex.
fn tangent(i: i64, j: i64) -> Vector {
    [i * i + j * j, -2 * i, -2 * j, 1]
}

/// For each face of the bowl over 9 by 9 planes, a row that is zero on just that face: facets, edges and vertices.
fn faces() -> impl Iterator<Item = Vector> {
    let halves = || (-8i64..=8).map(|twice| (twice.div_euclid(2), (twice + 1).div_euclid(2)));
    halves().flat_map(move |(i, k)| {
        halves().map(move |(j, l)| std::array::from_fn(|column| tangent(i, j)[column] + tangent(k, l)[column]))
    })
}

/// The bowl with a lid, less every `period`th face.
fn bowl(period: usize) -> Vec<(Vector, Bound)> {
    let facets = (-4..=4).flat_map(|i| (-4..=4).map(move |j| (tangent(i, j), NonNegative)));
    let missing = faces().step_by(period).map(|face| (face, Positive));
    shuffled(&facets.chain(missing).chain([([60, 0, 0, -1], NonNegative)]).collect::<Vec<_>>())
}

/// A point inside each face of the bowl, with the divisor 4.
fn surface() -> impl Iterator<Item = Vector> {
    let height = |x: i64| (-4..=4).map(|i| 2 * i * x - 4 * i * i).max().unwrap();
    (-8..=8).flat_map(move |x| (-8..=8).map(move |y| [4, 2 * x, 2 * y, height(2 * x) + height(2 * y)]))
}

fn dot(a: &Vector, b: &Vector) -> i64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3]
}

fn admits(rows: &[(Vector, Bound)], point: &Vector) -> bool {
    rows.iter().all(|(row, bound)| bound.relation().accepts(dot(row, point).cmp(&0)))
}

/// Whether `point - t * direction` satisfies the inequalities for some `t >= earliest`. Quotients of such small
/// numbers compare exactly.
fn is_reached(rows: &[(Vector, Bound)], point: &Vector, direction: &Vector, earliest: f64) -> bool {
    let mut low = (earliest, 0);
    let mut high = (f64::INFINITY, 0);
    for (row, bound) in rows {
        let value = dot(row, point);
        let slope = dot(row, direction);
        let margin = i64::from(*bound == Positive);
        let limit = (value as f64 / slope as f64, -slope.signum() * margin);
        match slope.signum() {
            0 if value < margin => return false,
            1 if limit < high => high = limit,
            -1 if limit > low => low = limit,
            _ => {}
        }
    }
    low <= high
}

fn polyhedron(rows: &[(Vector, Bound)]) -> Polyhedron {
    set(&rows.iter().map(|(entries, bound)| row(entries, *bound)).collect::<Vec<_>>())
}

fn in_words(set: &Polyhedron) -> Vec<(Vector, Bound)> {
    rows(set).iter().map(|row| (std::array::from_fn(|it| (&row.entries[it]).try_into().unwrap()), row.bound)).collect()
}

#[test]
fn a_bowl_lacks_just_the_faces_that_were_taken_out() {
    let given = bowl(7);
    let meter = &mut Meter::unlimited();
    let set = polyhedron(&given);
    // There are 8 by 8 vertices below, and the lid meets the 32 edges that lead outwards.
    assert_eq!(vertex_count(&set), 96);
    let found = in_words(&set);
    for (face, point) in faces().zip(surface()) {
        let is_in = admits(&given, &point);
        assert_eq!(admits(&found, &point), is_in, "{point:?}");
        assert_eq!(set.is_within(&Constraints::new(4, [&row(&face, Positive)]), meter).unwrap(), !is_in, "{point:?}");
    }
}

#[test]
fn a_bowl_that_moves_covers_what_its_points_do() {
    let meter = &mut Meter::unlimited();
    let moves =
        [(5, [0, 1, 0, 0], true), (7, [0, 0, 0, 1], false), (3, [0, 1, 0, 1], false), (11, [0, 0, 1, 2], false)];
    for (period, direction, both_ways) in moves {
        let given = bowl(period);
        let rates = (1..4).map(|column| Row::against(4, column, &direction[column].into(), Zero)).collect();
        let moved = match (polyhedron(&given), Rates::new(4, rates, meter).unwrap().unwrap()) {
            (set, _) if both_ways => set.freed(&[1], meter).unwrap(),
            (set, rates) => rates.sweep(&set, Direction::Forward, meter).unwrap(),
        };
        // A cut shows whether the move has left the two descriptions in step.
        let parts = moved.difference(&Constraints::new(4, [&row(&[1, 4, 4, 0], Zero)]), meter).unwrap();
        parts.iter().for_each(|part| assert_extreme_generators(part, &format!("{direction:?}")));
        let parts: Vec<_> = parts.iter().map(in_words).collect();
        let earliest = if both_ways { f64::NEG_INFINITY } else { 0.0 };
        for (start, (length, depth)) in surface().flat_map(|it| [(0, 0), (2, 0), (2, 1)].map(|shift| (it, shift))) {
            let mut point: Vector = std::array::from_fn(|it| start[it] + length * direction[it]);
            point[3] -= depth;
            let count = parts.iter().filter(|part| admits(part, &point)).count();
            assert_eq!(count, usize::from(is_reached(&given, &point, &direction, earliest)), "{direction:?} {point:?}");
        }
    }
}
