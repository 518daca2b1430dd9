//! Formulas in negation normal form, with their constants folded.

use hybrid_core::expr::{Formula, NoValues};

/// The parts of a conjunction, with constants folded and negations pushed inwards. `None` if it is false.
pub fn conjuncts(formula: &Formula) -> Option<Vec<Formula>> {
    Some(folded(formula)).filter(|folded| *folded != Formula::FALSE).map(|folded| folded.conjuncts().to_vec())
}

/// The same formula, in which `Not` is left only around tests of locations.
pub fn folded(formula: &Formula) -> Formula {
    formula.negation_normal(true, &|atom, truth| match (atom.evaluate(&NoValues), atom.as_comparison()) {
        (Ok(holds), _) => Formula::Constant(holds == truth),
        (_, Some(sides)) if sides.left == sides.right => Formula::Constant(sides.relation.is_strict() != truth),
        _ => atom.literal(truth),
    })
}
