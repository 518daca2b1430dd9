//! A linear formula as a union of convex cases: all of them at once, or one branch of a search at a time.

use rustc_hash::FxHashSet;

use super::eliminate::{is_empty, tightest};
use crate::ModelError;
use crate::expr::{Constraint, LinearFormula};

/// A node of a search through the cases of a formula: the conjunction of its constraints and its choices.
pub struct Branch<'a> {
    /// What holds in every case below this node.
    pub constraints: Vec<&'a Constraint>,
    /// The disjunctions that are not split yet, and the tests of locations.
    pub choices: Vec<&'a LinearFormula>,
}

impl<'a> Branch<'a> {
    /// The root of a search through the conjunction of the formulas.
    pub fn new(formulas: Vec<&'a LinearFormula>) -> Self {
        Self::open(Vec::new(), formulas)
    }

    /// The child in which this formula holds too. It is one part of a choice that the caller has taken out.
    pub fn with(&self, part: &'a LinearFormula) -> Self {
        Self::open(self.constraints.clone(), [&self.choices[..], &[part]].concat())
    }

    fn open(mut constraints: Vec<&'a Constraint>, mut pending: Vec<&'a LinearFormula>) -> Self {
        let mut choices = Vec::new();
        while let Some(formula) = pending.pop() {
            match formula {
                LinearFormula::Constraint(constraint) => constraints.push(constraint),
                LinearFormula::All(parts) => pending.extend(parts),
                LinearFormula::Any(_) | LinearFormula::At(..) => choices.push(formula),
            }
        }
        Self { constraints, choices }
    }
}

type Cases = Vec<Vec<Constraint>>;

/// The convex sets whose union is the formula, if there are at most so many. Most empty ones are left out.
pub fn convex_cases(formula: &LinearFormula, most: usize) -> Result<Cases, ModelError> {
    intersect(vec![Vec::new()], formula, most)
}

fn intersect(cases: Cases, formula: &LinearFormula, most: usize) -> Result<Cases, ModelError> {
    match formula {
        LinearFormula::Constraint(row) => Ok(with_rows(cases, &[row])),
        LinearFormula::At(..) => Err(ModelError::new("a location is tested where only values can be")),
        LinearFormula::All(parts) => {
            let mut rows = Vec::new();
            let mut choices = Vec::new();
            for part in parts {
                match part {
                    LinearFormula::Constraint(row) => rows.push(row),
                    _ => choices.push(part),
                }
            }
            choices.into_iter().try_fold(with_rows(cases, &rows), |cases, choice| intersect(cases, choice, most))
        }
        LinearFormula::Any(parts) => {
            let mut all = Vec::new();
            for part in parts {
                let narrowed = intersect(cases.clone(), part, most)?.into_iter().map(tightest);
                all.extend(narrowed.filter(|case| !is_empty(case.clone())));
                if all.len() > most {
                    return Err(ModelError::new(format!("a condition has more than {most} convex cases")));
                }
            }
            Ok(all)
        }
    }
}

fn with_rows(mut cases: Cases, rows: &[&Constraint]) -> Cases {
    for case in &mut cases {
        let mut seen: FxHashSet<_> = case.iter().collect();
        let new: Vec<_> = rows.iter().copied().filter(|row| seen.insert(row)).cloned().collect();
        case.extend(new);
    }
    cases
}
