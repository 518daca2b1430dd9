//! Formulas without negations, and as unions of convex cases.

use hybrid_core::expr::{Constraint, Formula};
use hybrid_core::{ModelError, algebra};

use super::context::Context;
use super::{Result, linear};
use crate::source::limits;

pub type Case = Vec<Constraint>;

/// The same condition, in which only locations are negated, and whatever is linear is written plainly.
pub fn normal(formula: &Formula) -> Formula {
    formula.negation_normal(true, &|atom, truth| match atom.linearize(&|_| None) {
        Ok(linear) => if truth { linear } else { !linear }.to_formula(&linear::to_formula),
        Err(_) => atom.literal(truth),
    })
}

/// The convex sets whose union is the formula, which tests no location. Most empty ones are left out.
pub fn cases(formula: &Formula) -> Result<Vec<Case>> {
    let linear = formula
        .linearize(&|_| None)
        .map_err(|cause| ModelError::new(format!("an expression is not linear: {cause}")))?;
    algebra::convex_cases(&linear, limits::CASES)
}

/// Whether the parts have no common solution. It is `false` also where that cannot be decided.
pub fn is_unsatisfiable(parts: impl IntoIterator<Item = Formula>) -> bool {
    cases(&Formula::all(parts)).is_ok_and(|cases| cases.into_iter().all(algebra::is_empty))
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
