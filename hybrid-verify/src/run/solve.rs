//! Finds exact values that satisfy a small formula, and prefers low and plain ones.

use std::collections::BTreeMap;

use dashu_int::IBig;
use hybrid_core::Rational;
use hybrid_core::algebra::{Branch, End, Range};
use hybrid_core::expr::{Bound, Constraint, Formula, Known, LinearFormula, Symbol};
use hybrid_core::model::{Network, Sort};

use super::interval::{plainest, range_of, whole_numbers};
use crate::limits::{Interrupt, Meter};
use crate::polyhedra::{Constraints, Polyhedron, Row, independent_constraints};

/// How many values are tried for a whole number.
const MOST_TRIALS: usize = 64;

pub enum Solution {
    Found(Values),
    None,
    /// The formula is not linear, or the search for whole numbers gave up.
    Undecided,
}

#[derive(Default)]
pub struct Values(BTreeMap<Symbol, Rational>);

impl Values {
    /// A symbol that the formula leaves free is zero.
    pub fn get(&self, symbol: Symbol) -> Rational {
        self.0.get(&symbol).cloned().unwrap_or(Rational::ZERO)
    }

    fn satisfy(&self, formula: &LinearFormula) -> bool {
        match formula {
            LinearFormula::Constraint(Constraint { form, bound }) => {
                bound.accepts(&form.value(|symbol| self.0.get(&symbol)))
            }
            LinearFormula::All(parts) => parts.iter().all(|part| self.satisfy(part)),
            LinearFormula::Any(parts) => parts.iter().any(|part| self.satisfy(part)),
            LinearFormula::At(..) => false,
        }
    }
}

/// Solves for the symbols that are not known, earlier ones first. A variable that the network lacks is real.
pub fn solve(
    network: &Network,
    formula: &Formula,
    known: Known<'_>,
    meter: &mut Meter<'_>,
) -> Result<Solution, Interrupt> {
    let Ok(linear) = formula.linearize(known) else { return Ok(Solution::Undecided) };
    let mut solver = Solver { network, meter, has_given_up: false };
    let mut branches = vec![Branch::new(vec![&linear])];
    while let Some(mut branch) = branches.pop() {
        if branch.choices.iter().any(|choice| matches!(choice, LinearFormula::At(..))) {
            return Ok(Solution::Undecided);
        }
        let Some(values) = solver.conjunction(&branch.constraints)? else { continue };
        let Some(open) = branch.choices.iter().position(|choice| !values.satisfy(choice)) else {
            return Ok(Solution::Found(values));
        };
        if let LinearFormula::Any(parts) = branch.choices.swap_remove(open) {
            branches.extend(parts.iter().rev().map(|part| branch.with(part)));
        }
    }
    Ok(if solver.has_given_up { Solution::Undecided } else { Solution::None })
}

struct Solver<'a, 'b> {
    network: &'a Network,
    meter: &'a mut Meter<'b>,
    has_given_up: bool,
}

impl Solver<'_, '_> {
    fn conjunction(&mut self, constraints: &[&Constraint]) -> Result<Option<Values>, Interrupt> {
        let mut values = Values::default();
        for (symbols, rows) in independent_constraints(constraints, self.meter)? {
            let point = match symbols[..] {
                [only] => self.trials(only, &range_of(&rows)).into_iter().next().map(|value| vec![value]),
                _ => match Polyhedron::new(&Constraints::new(symbols.len() + 1, &rows), self.meter)? {
                    Some(set) => self.point(&set, &symbols)?,
                    None => None,
                },
            };
            let Some(point) = point else { return Ok(None) };
            values.0.extend(symbols.into_iter().zip(point));
        }
        Ok(Some(values))
    }

    /// Fixes one dimension after the other, whole ones first since only they can fail.
    fn point(&mut self, set: &Polyhedron, symbols: &[Symbol]) -> Result<Option<Vec<Rational>>, Interrupt> {
        let mut order: Vec<usize> = (0..symbols.len()).collect();
        order.sort_by_key(|&position| !self.is_whole(symbols[position]));
        let mut point = vec![Rational::ZERO; symbols.len()];
        Ok(self.fix(set, symbols, &order, &mut point)?.then_some(point))
    }

    fn fix(
        &mut self,
        set: &Polyhedron,
        symbols: &[Symbol],
        order: &[usize],
        point: &mut [Rational],
    ) -> Result<bool, Interrupt> {
        let Some((&position, later)) = order.split_first() else { return Ok(true) };
        let mut end = |sign: i32| {
            let mut entries = vec![IBig::ZERO; set.width()];
            entries[position + 1] = sign.into();
            let least = set.infimum(&entries, self.meter)?;
            Ok::<_, Interrupt>(
                least.map(|(value, is_attained)| End { value: value * Rational::from(sign), is_strict: !is_attained }),
            )
        };
        let range = Range { low: end(1)?, high: end(-1)? };
        for value in self.trials(symbols[position], &range) {
            let fixed = Constraints::new(set.width(), [&Row::against(set.width(), position + 1, &value, Bound::Zero)]);
            point[position] = value;
            if let Some(slice) = set.intersection(&fixed, self.meter)?
                && self.fix(&slice, symbols, later, point)?
            {
                return Ok(true);
            }
        }
        self.has_given_up |= self.is_whole(symbols[position]) && whole_numbers(&range).nth(MOST_TRIALS).is_some();
        Ok(false)
    }

    fn trials(&self, symbol: Symbol, range: &Range) -> Vec<Rational> {
        match self.is_whole(symbol) {
            true => whole_numbers(range).take(MOST_TRIALS).collect(),
            false => plainest(range).into_iter().collect(),
        }
    }

    fn is_whole(&self, symbol: Symbol) -> bool {
        let variable = self.network.variables.get(symbol.variable().index());
        !matches!(symbol, Symbol::Rate(_)) && variable.is_some_and(|variable| variable.sort != Sort::Real)
    }
}
