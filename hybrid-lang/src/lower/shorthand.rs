//! Short forms for the variables and edges that a lowering makes up.

use std::sync::Arc;

use hybrid_core::Rational;
use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::{Assignment, Edge, LocationId, Origin, Update, Urgency, VarId};

/// A whole number.
pub fn number(value: usize) -> Term {
    Rational::from(value).into()
}

/// `variable == value`.
pub fn is(variable: VarId, value: usize) -> Formula {
    Term::value(variable).equals(number(value))
}

/// `variable := value`.
pub fn set(variable: VarId, value: usize) -> Assignment {
    assign(variable, number(value))
}

/// `variable := value`.
pub fn assign(variable: VarId, value: Term) -> Assignment {
    Assignment { variable, value }
}

/// An edge without a label.
pub fn edge(urgency: Urgency, guard: Formula, assignments: Vec<Assignment>, target: usize, origin: &Origin) -> Edge {
    let update = Arc::new(Update { assignments, ..Update::default() });
    Edge { guard, label: None, urgency, update, target: LocationId::new(target), origin: origin.clone() }
}
