//! From a relation between old and new values to an update.

use hybrid_core::expr::{Formula, Relation, Symbol, Term};
use hybrid_core::model::{Assignment, Update};
use rustc_hash::FxHashSet;

/// Exactly the variables whose next value is mentioned change.
pub fn to_update(relation: &Formula) -> Update {
    let mut assignments = Vec::new();
    let mut remaining = Vec::new();
    let mut seen = FxHashSet::default();
    for conjunct in relation.conjuncts() {
        match assignment(conjunct) {
            // A second equation for the same variable only constrains.
            Some(assignment) if seen.insert(assignment.variable) => assignments.push(assignment),
            _ => remaining.push(conjunct.clone()),
        }
    }
    let relation = Formula::all(remaining);
    let mut chosen = Vec::new();
    relation.for_each_symbol(&mut |symbol| match symbol {
        Symbol::Next(variable) if seen.insert(variable) => chosen.push(variable),
        _ => {}
    });
    Update { assignments, chosen, relation }
}

fn assignment(conjunct: &Formula) -> Option<Assignment> {
    let Formula::Compare(comparison) = conjunct else { return None };
    let (Term::Symbol(Symbol::Next(variable)), Relation::Equal) = (&comparison.left, comparison.relation) else {
        return None;
    };
    let reads_next = comparison.right.mentions(|symbol| matches!(symbol, Symbol::Next(_)));
    (!reads_next).then(|| Assignment { variable: *variable, value: comparison.right.clone() })
}
