//! Formulas without negations, and as unions of convex cases.

use hybrid_core::ModelError;
use hybrid_core::expr::{Constraint, Formula, LinearFormula};
use rustc_hash::FxHashSet;

use super::context::Context;
use super::{Result, linear};
use crate::source::limits;

pub type Case = Vec<Constraint>;

/// The same condition, in which only locations are negated, and whatever is linear is written plainly.
pub fn normal(formula: &Formula) -> Formula {
    signed(formula, true)
}

fn signed(formula: &Formula, holds: bool) -> Formula {
    match formula {
        Formula::Not(inner) => signed(inner, !holds),
        Formula::All(parts) | Formula::Any(parts) => {
            let parts = parts.iter().map(|part| signed(part, holds));
            if matches!(formula, Formula::All(_)) == holds { Formula::all(parts) } else { Formula::any(parts) }
        }
        Formula::Compare(it) => match formula.linearize(&|_| None) {
            Ok(linear) => plain(&if holds { linear } else { !linear }),
            Err(_) if holds => formula.clone(),
            Err(_) => Formula::any(
                it.relation.opposites().iter().map(|&other| it.left.clone().compare(other, it.right.clone())),
            ),
        },
        _ if holds => formula.clone(),
        _ => !formula.clone(),
    }
}

fn plain(formula: &LinearFormula) -> Formula {
    match formula {
        LinearFormula::Constraint(constraint) => linear::to_formula(constraint),
        &LinearFormula::At(component, location, holds) => signed(&Formula::At(component, location), holds),
        LinearFormula::All(parts) => Formula::all(parts.iter().map(plain)),
        LinearFormula::Any(parts) => Formula::any(parts.iter().map(plain)),
    }
}

/// The convex sets whose union is the formula, which tests no location. Most empty ones are left out.
pub fn cases(formula: &Formula) -> Result<Vec<Case>> {
    let linear = formula
        .linearize(&|_| None)
        .map_err(|cause| ModelError::new(format!("an expression is not linear: {cause}")))?;
    multiply(vec![Vec::new()], &linear)
}

/// The intersection of the cases with the formula.
fn multiply(cases: Vec<Case>, formula: &LinearFormula) -> Result<Vec<Case>> {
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
            choices.into_iter().try_fold(with_rows(cases, &rows), multiply)
        }
        LinearFormula::Any(parts) => {
            let mut all = Vec::new();
            for part in parts {
                let narrowed = multiply(cases.clone(), part)?.into_iter().map(linear::tightest);
                all.extend(narrowed.filter(|case| !linear::is_empty(case.clone())));
                if all.len() > limits::CASES {
                    return Err(ModelError::new(format!("a condition has more than {} convex cases", limits::CASES)));
                }
            }
            Ok(all)
        }
    }
}

fn with_rows(mut cases: Vec<Case>, rows: &[&Constraint]) -> Vec<Case> {
    for case in &mut cases {
        let mut seen: FxHashSet<_> = case.iter().collect();
        let new: Vec<_> = rows.iter().copied().filter(|row| seen.insert(row)).cloned().collect();
        case.extend(new);
    }
    cases
}

/// `false` also where it cannot be told.
pub fn is_unsatisfiable(parts: impl IntoIterator<Item = Formula>) -> bool {
    cases(&Formula::all(parts)).is_ok_and(|cases| cases.into_iter().all(linear::is_empty))
}

/// The cases of the formula that meet `context`, without the constraints that it implies.
pub fn cases_within(formula: &Formula, context: &Formula) -> Result<Vec<Case>> {
    let mut found = cases(formula)?;
    let context = Context::new(context);
    found.retain(|case| !context.excludes(&linear::conjunction(case)));
    for case in &mut found {
        case.retain(|row| !context.excludes(&!row.to_formula()));
    }
    Ok(if found.iter().any(Vec::is_empty) { vec![Vec::new()] } else { found })
}

pub fn union(cases: &[Case]) -> Formula {
    Formula::any(cases.iter().map(linear::conjunction))
}

/// The formula as one conjunction, or `false`. What is not linear stays as it is.
pub fn convex(formula: &Formula) -> Option<Formula> {
    let formula = normal(formula);
    if !formula.conjuncts().iter().any(|part| matches!(part, Formula::Any(_))) {
        return Some(formula);
    }
    cases(&formula).ok().filter(|cases| cases.len() <= 1).map(|cases| union(&cases))
}
