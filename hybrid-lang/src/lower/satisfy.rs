//! Finds values that satisfy a small linear formula, by Fourier-Motzkin elimination.
//!
//! Macros need this, so it cannot use the checker's polyhedra.

use std::collections::BTreeMap;

use hybrid_core::Rational;
use hybrid_core::expr::{Bound, Constraint, Formula, LinearForm, LinearFormula, Symbol};

/// How many constraints one search may build.
const MAX_WORK: usize = 50_000;
/// How many case splits one search may nest.
const MAX_DEPTH: usize = 200;

pub type Witness = BTreeMap<Symbol, Rational>;

/// The search was given up.
struct TooHard;

/// Values that satisfy the formula. There are none either if it is not linear or if it is too hard.
pub fn witness(formula: &Formula, is_whole: &dyn Fn(Symbol) -> bool) -> Option<Witness> {
    let linear = formula.linearize(&|_| None).ok()?;
    Search { is_whole, work: 0 }.split(Vec::new(), vec![&linear], 0).ok()?
}

/// Whether the linear conjuncts of the formula show that nothing satisfies it.
pub fn is_refuted(formula: &Formula, is_whole: &dyn Fn(Symbol) -> bool) -> bool {
    let linear: Vec<_> = formula.conjuncts().iter().filter_map(|part| part.linearize(&|_| None).ok()).collect();
    matches!(Search { is_whole, work: 0 }.split(Vec::new(), linear.iter().collect(), 0), Ok(None))
}

struct Search<'a> {
    is_whole: &'a dyn Fn(Symbol) -> bool,
    work: usize,
}

type Found = Result<Option<Witness>, TooHard>;

impl Search<'_> {
    fn split(&mut self, mut known: Vec<Constraint>, mut pending: Vec<&LinearFormula>, depth: usize) -> Found {
        let mut choices = Vec::new();
        while let Some(formula) = pending.pop() {
            match formula {
                LinearFormula::Constraint(constraint) => known.push(constraint.clone()),
                LinearFormula::All(parts) => pending.extend(parts),
                LinearFormula::Any(_) | LinearFormula::At(..) => choices.push(formula),
            }
        }
        let Some(found) = self.solve(known.clone())? else { return Ok(None) };
        let fraction = found.iter().find(|(symbol, value)| (self.is_whole)(**symbol) && !value.is_integer());
        let sides;
        let cases = match (choices.pop(), fraction) {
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
            if let Some(found) = self.split(known.clone(), [&choices[..], &[case]].concat(), depth + 1)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// A real solution. Whole symbols are eliminated last, so that their values are chosen first.
    fn solve(&mut self, mut constraints: Vec<Constraint>) -> Found {
        let mut eliminated = Vec::new();
        let symbols = constraints.iter().flat_map(|it| it.form.terms()).map(|it| ((self.is_whole)(it.0), it.0));
        for (_, symbol) in symbols.collect::<std::collections::BTreeSet<_>>() {
            self.spend(constraints.len())?;
            let about: Vec<_> = constraints.extract_if(.., |it| factor(&it.form, symbol).is_some()).collect();
            let mut bounds: Vec<_> = about.iter().filter_map(|it| Limit::of(it, symbol)).collect();
            if let Some(equation) = bounds.iter().position(|it| it.bound == Bound::Zero) {
                let equation = bounds.swap_remove(equation);
                constraints.extend(bounds.iter().map(|other| other.at(&equation.value, other.bound)));
                bounds = vec![equation];
            } else {
                for low in bounds.iter().filter(|it| it.is_lower) {
                    self.spend(bounds.len())?;
                    let highs = bounds.iter().filter(|it| !it.is_lower);
                    constraints.extend(highs.map(|high| high.at(&low.value, high.bound.max(low.bound))));
                }
            }
            eliminated.push((symbol, bounds));
        }
        if !constraints.iter().all(|it| it.bound.accepts(it.form.constant())) {
            return Ok(None);
        }
        let mut found = Witness::new();
        for (symbol, bounds) in eliminated.iter().rev() {
            found.insert(*symbol, simplest(bounds, &found));
        }
        Ok(Some(found))
    }

    fn spend(&mut self, work: usize) -> Result<(), TooHard> {
        self.work += work;
        if self.work > MAX_WORK { Err(TooHard) } else { Ok(()) }
    }
}

fn factor(form: &LinearForm, symbol: Symbol) -> Option<&Rational> {
    form.terms().iter().find(|(other, _)| *other == symbol).map(|(_, factor)| factor)
}

/// A constraint, solved for one symbol.
struct Limit {
    value: LinearForm,
    is_lower: bool,
    bound: Bound,
}

impl Limit {
    fn of(Constraint { form, bound }: &Constraint, symbol: Symbol) -> Option<Self> {
        let factor = factor(form, symbol)?;
        let value = form.scaled(&-Rational::ONE.checked_div(factor)?).plus(&symbol.into());
        Some(Self { value, is_lower: factor.is_positive(), bound: *bound })
    }

    /// The constraint with a form in the symbol's place.
    fn at(&self, form: &LinearForm, bound: Bound) -> Constraint {
        let above = form.plus(&self.value.negated());
        Constraint { form: if self.is_lower { above } else { above.negated() }, bound }
    }
}

/// A value within limits that leave room for one: 0, or else a whole number if there is one.
fn simplest(limits: &[Limit], found: &Witness) -> Rational {
    let value = |form: &LinearForm| {
        let terms = form.terms().iter().filter_map(|(symbol, factor)| Some(found.get(symbol)? * factor));
        terms.sum::<Rational>() + form.constant().clone()
    };
    let end = |is_lower| limits.iter().filter(move |it| it.is_lower == is_lower).map(|it| value(&it.value));
    let (low, high) = (end(true).max(), end(false).min());
    let whole = low.iter().flat_map(|it| [it.ceil(), it.floor() + Rational::ONE]);
    let whole = whole.chain(high.iter().flat_map(|it| [it.floor(), it.ceil() - Rational::ONE]));
    let middle = low.as_ref().zip(high.as_ref()).and_then(|(low, high)| (low + high).checked_div(&2.into()));
    let fits = |candidate: &Rational| {
        limits.iter().all(|it| it.bound.accepts(&value(&it.at(&candidate.clone().into(), it.bound).form)))
    };
    let fitting = [Rational::ZERO].into_iter().chain(whole).find(fits);
    fitting.or(middle).or(low).or(high).unwrap_or(Rational::ZERO)
}

#[cfg(test)]
mod tests {
    use super::*;
    use hybrid_core::expr::{Relation, Term};
    use hybrid_core::model::VarId;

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
            let holds = |x: i32, y: i32| rows.iter().all(|(a, b, it, c)| it.accepts((a * x + b * y).cmp(c)));
            let formula = Formula::all(rows.map(|(a, b, it, c)| compare(a, b, it, c)).into_iter().chain(sides.clone()));
            let exists = (-3..=3).any(|x| (-3..=3).any(|y| holds(x, y)));
            assert_eq!(is_refuted(&formula, &|_| true), !exists, "{rows:?}");
            let found = witness(&formula, &|_| true);
            let point = found.map(|it| it.values().map(|it| it.to_i64().unwrap() as i32).collect::<Vec<_>>());
            assert_eq!(point.map(|it| holds(it[0], it[1])), exists.then_some(true), "{rows:?}");
        }
    }

    #[test]
    fn an_open_unit_interval_holds_a_real_but_no_whole_number() {
        let between = Formula::all([compare(1, 0, Relation::Greater, 0), compare(1, 0, Relation::Less, 1)]);
        assert_eq!(witness(&between, &|_| false).unwrap().into_values().next(), Rational::new(1, 2));
        assert!(is_refuted(&between, &|_| true));
    }
}
