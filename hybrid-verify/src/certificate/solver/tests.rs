//! Compares the solver with Fourier-Motzkin elimination on plain integers, and with enumeration.

use hybrid_core::expr::Bound;
use hybrid_core::model::VarId;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::simplex::Simplex;
use super::*;

const UNKNOWNS: usize = 3;

/// The coefficients and, last, the constant.
type Row = ([i128; UNKNOWNS + 1], Bound);

fn unknown(index: usize) -> Unknown {
    Unknown::Value(VarId::new(index))
}

fn number(value: i128) -> Number {
    Number::from(&value.into())
}

fn atom((numbers, bound): &Row) -> Atom {
    let mut form = Form::from(number(numbers[UNKNOWNS]));
    (0..UNKNOWNS).for_each(|index| form.add_term(number(numbers[index]), unknown(index)));
    Atom { form, bound: *bound }
}

/// A conjunction of disjunctions.
fn goal(clauses: &[Vec<Row>]) -> Goal {
    let bounded = |Atom { form, bound }| Goal::bounded(form, bound);
    Goal::all(clauses.iter().map(|clause| Goal::any(clause.iter().map(atom).map(bounded))))
}

fn has_real_solution(rows: &[Row]) -> bool {
    let mut rows: Vec<_> = (rows.iter())
        .flat_map(|&(row, bound)| {
            let opposite = (bound == Bound::Zero).then(|| (row.map(|it| -it), false));
            [(row, bound == Bound::Positive)].into_iter().chain(opposite)
        })
        .collect();
    for index in 0..UNKNOWNS {
        let with_sign = |sign| rows.iter().filter(move |(row, _)| row[index].signum() == sign);
        let combined = with_sign(1).flat_map(|(a, a_strict)| {
            with_sign(-1).map(move |(b, b_strict)| {
                (std::array::from_fn(|it| a[it] * -b[index] + b[it] * a[index]), *a_strict || *b_strict)
            })
        });
        rows = with_sign(0).copied().chain(combined).collect();
    }
    rows.iter().all(|(row, strict)| row[UNKNOWNS] >= i128::from(*strict))
}

fn some_choice_has_real_solution(clauses: &[Vec<Row>], chosen: &[Row]) -> bool {
    let Some((clause, rest)) = clauses.split_first() else { return has_real_solution(chosen) };
    clause.iter().any(|row| some_choice_has_real_solution(rest, &[chosen, &[*row]].concat()))
}

fn holds_at(clauses: &[Vec<Row>], point: [i128; UNKNOWNS]) -> bool {
    let value = |row: &[i128]| point.iter().zip(row).map(|(a, b)| a * b).sum::<i128>() + row[UNKNOWNS];
    clauses.iter().all(|clause| clause.iter().any(|(row, bound)| bound.accepts(&value(row).into())))
}

fn is_satisfiable(goal: Goal, is_whole: bool) -> bool {
    match Solver::new(Goal::constant(true), &|_| is_whole, &|| false).refute(goal.clone(), &[]) {
        Ok(()) => false,
        Err(Failure::Solution(point)) => goal.holds(&point, false) || panic!("{point:?} is no solution"),
        Err(failure) => panic!("{failure:?}"),
    }
}

/// Small numbers make ties and degenerate corners common.
fn rows() -> impl Strategy<Value = Row> {
    let bounds = [Bound::Zero, Bound::NonNegative, Bound::NonNegative, Bound::Positive, Bound::Positive];
    (prop::array::uniform(-2..=2i128), prop::sample::select(bounds.to_vec()))
}

fn clauses() -> impl Strategy<Value = Vec<Vec<Row>>> {
    prop::collection::vec(prop::collection::vec(rows(), 1..=2), 3..8)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 500, rng_seed: RngSeed::Fixed(7), ..ProptestConfig::default() })]

    #[test]
    fn the_simplex_agrees_with_elimination(script in prop::collection::vec((rows(), 0..24usize), 1..24)) {
        let mut simplex = Simplex::default();
        let mut stack = Vec::new();
        for (row, keep) in script {
            stack.truncate(keep.min(6));
            simplex.truncate(stack.len());
            stack.push(row);
            simplex.push(atom(&row));
            match simplex.solve() {
                Ok(()) => prop_assert!(
                    has_real_solution(&stack) && stack.iter().all(|row| simplex.point().satisfies(&atom(row)))
                ),
                Err(conflict) => {
                    prop_assert!(!has_real_solution(&conflict.iter().map(|it| stack[*it]).collect::<Vec<_>>()));
                }
            }
        }
    }

    #[test]
    fn case_splits_agree_with_trying_every_choice(clauses in clauses()) {
        prop_assert_eq!(is_satisfiable(goal(&clauses), false), some_choice_has_real_solution(&clauses, &[]));
    }

    #[test]
    fn nested_disjunctions_agree_too(one in clauses(), other in clauses(), common in clauses()) {
        let [one, other] = [one, other].map(|it| [&it[..3], &common[..3]].concat());
        let nested = Goal::all([Goal::any([goal(&one[..3]), goal(&other[..3])]), goal(&common[..3])]);
        let expected = some_choice_has_real_solution(&one, &[]) || some_choice_has_real_solution(&other, &[]);
        prop_assert_eq!(is_satisfiable(nested, false), expected);
    }

    #[test]
    fn whole_unknowns_agree_with_enumeration(clauses in clauses()) {
        let points = (0..125).map(|it| [it % 5 - 2, it / 5 % 5 - 2, it / 25 - 2]);
        let in_box = (0..UNKNOWNS).flat_map(|index| {
            [Goal::at_least(&unknown(index).into(), number(-2)), Goal::at_most(&unknown(index).into(), number(2))]
        });
        let expected = points.into_iter().any(|point| holds_at(&clauses, point));
        prop_assert_eq!(is_satisfiable(Goal::all(in_box.chain([goal(&clauses)])), true), expected);
    }

    #[test]
    fn a_projection_holds_where_some_value_satisfies_the_goal(clauses in clauses(), is_whole: bool) {
        let clauses = &clauses[..3];
        let mut cases = Vec::new();
        let projection = exists(unknown(0), &goal(clauses), &|_| is_whole);
        for (y, z) in (0..9).map(|it| (it % 3 - 1, it / 3 - 1)) {
            let expected = if is_whole {
                (-8..=8).any(|x| holds_at(clauses, [x, y, z]))
            } else {
                some_choice_has_real_solution(clauses, &[([0, 1, 0, -y], Bound::Zero), ([0, 0, 1, -z], Bound::Zero)])
            };
            let value = |it| point::Value { real: number(it), deltas: Number::ZERO };
            let point = Point::from_iter([(unknown(1), value(y)), (unknown(2), value(z))]);
            cases.push((projection.holds(&point, false), expected, projection.holds(&point, true)));
        }
        prop_assert!(!projection.mentions(unknown(0)));
        for (surely, expected, possibly) in cases {
            prop_assert!(surely <= expected && expected <= possibly && (is_whole || surely == possibly));
        }
    }
}
