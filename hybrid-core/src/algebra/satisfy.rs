//! Finds values that satisfy a small linear formula, by elimination and by branch and bound (Land and Doig 1960).
//!
//! Macros need this, so it cannot use the checker's polyhedra.

use std::collections::{BTreeMap, BTreeSet};

use super::eliminate::eliminate;
use super::{Branch, Range};
use crate::Rational;
use crate::expr::{Bound, Constraint, Formula, LinearForm, LinearFormula, Symbol};

/// How many constraints one search may build.
const MAX_WORK: usize = 50_000;
/// How many case splits one search may nest.
const MAX_DEPTH: usize = 200;

type Witness = BTreeMap<Symbol, Rational>;

/// The search was given up.
struct TooHard;

/// Values that satisfy the formula. There are none either if it is not linear or if it is too hard.
pub fn witness(formula: &Formula, is_whole: &dyn Fn(Symbol) -> bool) -> Option<Witness> {
    let linear = formula.linearize(&|_| None).ok()?;
    Search { is_whole, work: 0 }.split(Branch::new(vec![&linear]), 0).ok()?
}

/// Whether the linear conjuncts of the formula show that nothing satisfies it.
pub fn is_refuted(formula: &Formula, is_whole: &dyn Fn(Symbol) -> bool) -> bool {
    let linear: Vec<_> = formula.conjuncts().iter().filter_map(|part| part.linearize(&|_| None).ok()).collect();
    matches!(Search { is_whole, work: 0 }.split(Branch::new(linear.iter().collect()), 0), Ok(None))
}

struct Search<'a> {
    is_whole: &'a dyn Fn(Symbol) -> bool,
    work: usize,
}

type Found = Result<Option<Witness>, TooHard>;

impl Search<'_> {
    fn split(&mut self, mut branch: Branch<'_>, depth: usize) -> Found {
        let Some(found) = self.solve(branch.constraints.iter().copied().cloned().collect())? else { return Ok(None) };
        let fraction = found.iter().find(|(symbol, value)| (self.is_whole)(**symbol) && !value.is_integer());
        let sides;
        let cases = match (branch.choices.pop(), fraction) {
            (None, None) => return Ok(Some(found)),
            (Some(LinearFormula::Any(cases)), _) if depth < MAX_DEPTH => &cases[..],
            (None, Some((symbol, value))) if depth < MAX_DEPTH => {
                let above = |end: Rational| LinearForm::new([(*symbol, Rational::ONE)], -end);
                sides = [above(value.floor()).negated(), above(value.ceil())]
                    .map(|form| LinearFormula::bounded(form, Bound::NonNegative));
                &sides[..]
            }
            _ => return Err(TooHard),
        };
        for case in cases {
            if let Some(found) = self.split(branch.with(case), depth + 1)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// A real solution. Whole symbols are eliminated last, so that their values are chosen first.
    fn solve(&mut self, mut constraints: Vec<Constraint>) -> Found {
        let mut eliminated = Vec::new();
        let symbols = constraints.iter().flat_map(|row| row.form.terms()).map(|(symbol, _)| *symbol);
        for (_, symbol) in symbols.map(|symbol| ((self.is_whole)(symbol), symbol)).collect::<BTreeSet<_>>() {
            self.spend(constraints.len())?;
            let mut about: Vec<_> = constraints.extract_if(.., |row| row.form.coefficient(symbol).is_some()).collect();
            eliminated.push((symbol, about.clone()));
            let admit = |lower, upper| self.spend(lower * (lower + upper)).is_ok();
            let consequences = eliminate(&mut about, symbol, admit).ok_or(TooHard)?;
            constraints.extend(about.into_iter().chain(consequences));
        }
        if !constraints.iter().all(|row| row.bound.accepts(row.form.constant())) {
            return Ok(None);
        }
        let mut found = Witness::new();
        for (symbol, about) in eliminated.iter().rev() {
            let mut range = Range::default();
            for (relation, bound) in about.iter().filter_map(|row| row.bound_on(*symbol)) {
                range.restrict(relation, bound.value(|other| found.get(&other)));
            }
            found.insert(*symbol, simplest(&range));
        }
        Ok(Some(found))
    }

    fn spend(&mut self, work: usize) -> Result<(), TooHard> {
        self.work += work;
        if self.work > MAX_WORK { Err(TooHard) } else { Ok(()) }
    }
}

/// A member of a range that has one: 0, or else a whole number if there is one.
fn simplest(range: &Range) -> Rational {
    let [low, high] = range.ends();
    let above = low.into_iter().flat_map(|low| [low.ceil(), low.floor() + Rational::ONE]);
    let below = high.into_iter().flat_map(|high| [high.floor(), high.ceil() - Rational::ONE]);
    let mut candidates = [Rational::ZERO].into_iter().chain(above).chain(below);
    candidates.find(|value| range.contains(value)).or_else(|| range.middle()).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::expr::{Relation, Term};
    use crate::model::VarId;

    fn compare(x: i32, y: i32, relation: Relation, constant: i32) -> Formula {
        let times = |factor: i32, index| Term::from(Rational::from(factor)) * Term::value(VarId::new(index));
        (times(x, 0) + times(y, 1)).compare(relation, Rational::from(constant).into())
    }

    #[test]
    fn agrees_with_a_search_of_a_whole_grid() {
        let relations = [Relation::Less, Relation::AtMost, Relation::Equal, Relation::AtLeast, Relation::Greater];
        let sides = [(1, 0), (-1, 0), (0, 1), (0, -1)].map(|(x, y)| compare(x, y, Relation::AtMost, 3));
        let mut seed = 1_u32;
        let mut draw = |count: u32| {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            ((seed >> 16) % count) as i32
        };
        for _ in 0..300 {
            let rows = [(); 3].map(|()| (draw(7) - 3, draw(7) - 3, relations[draw(5) as usize], draw(9) - 4));
            let holds =
                |x: i32, y: i32| rows.iter().all(|(a, b, relation, c)| relation.accepts((a * x + b * y).cmp(c)));
            let formula = Formula::all(
                rows.map(|(a, b, relation, c)| compare(a, b, relation, c)).into_iter().chain(sides.clone()),
            );
            let exists = (-3..=3).any(|x| (-3..=3).any(|y| holds(x, y)));
            assert_eq!(is_refuted(&formula, &|_| true), !exists, "{rows:?}");
            let found = witness(&formula, &|_| true);
            let point =
                found.map(|values| values.values().map(|value| value.to_i64().unwrap() as i32).collect::<Vec<_>>());
            assert_eq!(point.map(|point| holds(point[0], point[1])), exists.then_some(true), "{rows:?}");
        }
    }

    #[test]
    fn an_open_unit_interval_holds_a_real_but_no_whole_number() {
        let between = Formula::all([compare(1, 0, Relation::Greater, 0), compare(1, 0, Relation::Less, 1)]);
        assert_eq!(witness(&between, &|_| false).unwrap().into_values().next(), Rational::new(1, 2));
        assert!(is_refuted(&between, &|_| true));
    }
}
