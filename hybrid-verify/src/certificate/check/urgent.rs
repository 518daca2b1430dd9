//! Offers the checker's urgency conditions to another solver, which is to confirm them before it uses them.

use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::{EdgeId, Network, Urgency};

use super::semantics::Semantics;
use crate::certificate::Invariant;
use crate::certificate::solver::{Atom, Goal, Number, State, Unknown};

/// Each jump that is due when it is enabled, with a formula over the state that implies that it is enabled.
pub fn enabling_conditions(network: &Network, invariant: &Invariant) -> Vec<(Vec<EdgeId>, Formula)> {
    let semantics = Semantics::new(network, invariant);
    if !semantics.joints.has_urgent_edge() {
        return Vec::new();
    }
    let state = State::before(network, []);
    let is_state = semantics.is_state(&state);
    let offered = semantics.edges_from(&state);
    let jumps = semantics.joints.jumps(&offered).filter(|edges| semantics.urgency(edges) == Urgency::WhenEnabled);
    let with_condition = |edges: Vec<EdgeId>| {
        let condition = formula(network, &semantics.is_due(&edges, &state, &is_state));
        (edges, condition)
    };
    jumps.map(with_condition).collect()
}

fn formula(network: &Network, goal: &Goal) -> Formula {
    match goal {
        Goal::Atom(atom) => comparison(network, atom).unwrap_or(Formula::FALSE),
        Goal::Opaque(_) => Formula::FALSE,
        Goal::All(parts) => Formula::all(parts.iter().map(|part| formula(network, part))),
        Goal::Any(cases) => Formula::any(cases.iter().map(|case| formula(network, case))),
    }
}

fn comparison(network: &Network, Atom { form, bound }: &Atom) -> Option<Formula> {
    if let [(Unknown::Location(component), coefficient)] = form.terms() {
        let locations = network[*component].location_ids().filter(|location| {
            bound.relation().accepts((&(coefficient * &Number::from(location.index())) + &form.constant).sign())
        });
        return Some(Formula::any(locations.map(|location| Formula::At(*component, location))));
    }
    let terms = form.terms().iter().map(|(unknown, coefficient)| match unknown {
        Unknown::Value(variable) => Some(Term::from(coefficient.to_rational()) * Term::value(*variable)),
        _ => None,
    });
    Some(Term::Sum(terms.collect::<Option<_>>()?).compare(bound.relation(), (-form.constant.to_rational()).into()))
}
