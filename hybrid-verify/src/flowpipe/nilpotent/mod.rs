//! The first delay of a nilpotent linear flow, decided exactly (Lafferriere, Pappas and Yovine 2001).
//!
//! There each linear observable is a polynomial in time and linear in the parameters of the start. This settles what no
//! enclosure can: a bound that runs just touch.

mod eliminate;
mod instants;
mod polynomial;

use hybrid_core::Rational;
use hybrid_core::expr::{Bound, Formula, LinearForm, Relation, Term};

use self::eliminate::{Row, solvable_times};
use self::instants::{Instant, Timeline};
use self::polynomial::Polynomial;
use super::function::{slot, substituted};
use super::system::{Atom, Signs, Start, System};
use super::witness;
use crate::limits::{Fallible, Meter};
use crate::run::Counterexample;

const MOST_STATES: usize = 32;

/// A quantity along the runs from a start: a polynomial, and one as the factor of each parameter.
type Course = Vec<Polynomial>;

pub struct Nilpotent<'a> {
    start: &'a Start,
    /// Those that are polynomial.
    atoms: Vec<Option<Course>>,
}

impl<'a> Nilpotent<'a> {
    /// `None` if the start is too large to try.
    pub fn new(start: &'a Start) -> Option<Self> {
        let atoms = &start.mode.atoms;
        let atom = |atom: &Atom| {
            course(start, &atoms.observables[atom.observable].function.as_linear()?.plus(&(-&atom.level).into()))
        };
        (start.mode.states.len() <= MOST_STATES).then(|| Self { start, atoms: atoms.list.iter().map(atom).collect() })
    }

    /// Whether no delay from the start leads into the bad set.
    pub fn is_clear(&self, meter: &mut Meter<'_>) -> Fallible<bool> {
        for rows in self.bad_cases() {
            if !solvable_times(&rows, meter)?.is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A delay into the bad set, from a start that gives every variable.
    pub fn refute(&self, system: &System, meter: &mut Meter<'_>) -> Fallible<Option<Counterexample>> {
        let mode = &self.start.mode;
        let states: Option<Vec<Course>> =
            (0..mode.states.len()).map(|state| course(self.start, &slot(state).into())).collect();
        let Some(states) = states.filter(|_| mode.inputs.is_empty() && mode.definitions.always_hold()) else {
            return Ok(None);
        };
        for rows in self.bad_cases() {
            for time in solvable_times(&rows, meter)?.into_iter().flatten() {
                let formula = Formula::all(rows.iter().map(|row| row_at(row, &time)));
                let Some(point) = self.start.solve(system, formula, meter)? else { continue };
                if self.is_run(&point, &time, meter)? {
                    let at = |time: &Rational| states.iter().map(|state| from_point(state, &point).at(time)).collect();
                    let report = witness::single_delay(mode, [at(&Rational::ZERO), at(&time)], time);
                    return report.finish(system, meter).map(Some);
                }
            }
        }
        Ok(None)
    }

    /// Conjunctions that together cover the bad states within the invariant, with the start's constraints.
    fn bad_cases(&self) -> impl Iterator<Item = Vec<Row>> {
        let mode = &self.start.mode;
        let count = self.start.parameters.len();
        let ranges = self
            .start
            .parameters
            .iter()
            .enumerate()
            .flat_map(|(index, parameter)| parameter.range.margins(slot(index)));
        let mut given = Vec::new();
        for constraint in ranges.chain(self.start.constraints.iter().cloned()) {
            let signs = if constraint.bound == Bound::Zero {
                Signs::ZERO
            } else {
                Signs::accepted_by(constraint.bound.relation())
            };
            given.extend(rows(&spread(&[constraint.form], count), signs));
        }
        let at_start = mode.bad.narrow(mode.invariant.narrow(vec![vec![Signs::ANY; self.atoms.len()]]));
        let later = mode.arriving.narrow(at_start.clone()).into_iter().map(|case| (case, Signs::POSITIVE));
        let time = spread(&[LinearForm::default(), Rational::ONE.into()], count);
        at_start.into_iter().map(|case| (case, Signs::ZERO)).chain(later).map(move |(case, when)| {
            let own = self.atoms.iter().zip(case).filter_map(|(atom, signs)| Some(rows(atom.as_ref()?, signs)));
            given.iter().cloned().chain(own.flatten()).chain(rows(&time, when)).collect()
        })
    }

    /// Whether the model allows the whole delay, and it ends in the bad set.
    fn is_run(&self, point: &[Rational], end: &Rational, meter: &mut Meter<'_>) -> Fallible<bool> {
        let mode = &self.start.mode;
        let left = Polynomial::new(vec![end.clone(), -Rational::ONE]);
        let atoms: Vec<Option<Polynomial>> =
            self.atoms.iter().map(|atom| Some(from_point(atom.as_ref()?, point))).collect();
        let polynomials: Vec<Polynomial> = atoms.iter().flatten().chain([&left]).cloned().collect();
        for instant in Timeline::new(&polynomials, meter)?.instants {
            let signs: Vec<Signs> =
                atoms.iter().map(|atom| atom.as_ref().map_or(Signs::ANY, |atom| instant.sign(atom))).collect();
            if !mode.invariant.must_hold(&signs) || instant.sign(&left) == Signs::ZERO {
                return Ok(mode.invariant.must_hold(&signs) && mode.bad.must_hold(&signs));
            }
            if !mode.staying.must_hold(&signs) || !matches!(instant, Instant::Start) && !mode.flowing.must_hold(&signs)
            {
                break;
            }
        }
        Ok(false)
    }
}

/// The Taylor series of a linear form of the states, if it ends.
fn course(start: &Start, form: &LinearForm) -> Option<Course> {
    let mode = &start.mode;
    let mut term = form.clone();
    let mut series = Vec::new();
    let initial: Vec<_> = start.states().collect();
    while term != LinearForm::default() {
        if series.len() > mode.states.len() {
            return None;
        }
        series.push(substituted(&term, |slot| initial.get(slot)?.as_linear())?);
        let moving = LinearForm::new(term.terms().iter().cloned(), Rational::ZERO);
        let derivative = substituted(&moving, |slot| mode.rates.get(slot)?.as_linear())?;
        term = derivative.scaled(&Rational::ONE.checked_div(&series.len().into())?);
    }
    Some(spread(&series, start.parameters.len()))
}

/// A series of linear forms in the parameters, sorted by parameter.
fn spread(series: &[LinearForm], count: usize) -> Course {
    let mut columns = vec![vec![Rational::ZERO; series.len()]; count + 1];
    for (order, form) in series.iter().enumerate() {
        columns[0][order] = form.constant().clone();
        form.terms().iter().for_each(|(symbol, factor)| columns[1 + symbol.variable().index()][order] = factor.clone());
    }
    columns.into_iter().map(Polynomial::new).collect()
}

/// The constraints that follow from having one of the signs.
fn rows(course: &Course, signs: Signs) -> Vec<Row> {
    let is_strict = !signs.meets(Signs::ZERO);
    let above = (!signs.meets(Signs::NEGATIVE)).then(|| course.clone());
    let below = (!signs.meets(Signs::POSITIVE)).then(|| course.iter().map(Polynomial::negated).collect());
    above.into_iter().chain(below).map(|coefficients| Row { coefficients, is_strict }).collect()
}

fn row_at(row: &Row, time: &Rational) -> Formula {
    let terms = row.coefficients[1..].iter().enumerate().map(|(index, factor)| (slot(index), factor.at(time)));
    let relation = if row.is_strict { Relation::Greater } else { Relation::AtLeast };
    LinearForm::new(terms, row.coefficients[0].at(time)).to_term().compare(relation, Term::from(Rational::ZERO))
}

fn from_point(course: &Course, point: &[Rational]) -> Polynomial {
    course[1..].iter().zip(point).fold(course[0].clone(), |sum, (factor, value)| sum.plus(&factor.scaled(value)))
}
