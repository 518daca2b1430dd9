//! Assignments that may have no value, such as `y := 1 / x`.
//!
//! The engines let such an assignment give any value, so a proof holds whatever it gives. But a simulation or a
//! controller fails there, and the user must hear of that.

use hybrid_core::expr::{Formula, Function, NoValues, Relation, Term};
use hybrid_core::model::{EdgeId, Network, Urgency, VarId};
use hybrid_core::{Model, Rational};

use super::engines;
use crate::engine::{Budget, Claim};
use crate::verdict::{Cause, Reason, Verdict};

const WORK: u64 = 1 << 26;

/// An assignment, and the states in which its edge is open although it has no value.
struct Hazard {
    edge: EdgeId,
    variable: VarId,
    states: Formula,
}

/// Adds a note to a proof if such a state may be reachable, and makes it Unknown if a run must take such an edge.
pub fn qualify(mut verdict: Verdict, model: &Model, horizon: Option<&Rational>, budget: Budget<'_>) -> Verdict {
    let Verdict::Safe(proof) = &mut verdict else { return verdict };
    let network = model.network();
    let hazards = hazards(network);
    let Some(first) = hazards.first() else { return verdict };
    let states = Formula::any(hazards.iter().map(|hazard| hazard.states.clone()));
    let claim = Claim { bad: &states, horizon };
    let reached = engines::decide(model, claim, budget.uncertified().with_work_limit(WORK)).1.verdict;
    if reached.is_safe() {
        return verdict;
    }
    // The values of a flowpipe's run are rounded, so they may miss the condition. Its locations are exact.
    let met = reached.counterexample().and_then(|run| {
        let end = run.end();
        let exact = hazards.iter().find(|hazard| hazard.states.evaluate(end) == Ok(true));
        let is_here = |hazard: &&Hazard| end.locations[hazard.edge.component.index()] == hazard.edge.source;
        Some((exact.or_else(|| hazards.iter().find(is_here))?, end.time()))
    });
    let hazard = met.map_or(first, |(hazard, _)| hazard);
    let edge = &network[hazard.edge];
    let name = &network[hazard.variable].name;
    if let Some((_, time)) = met.filter(|_| edge.urgency != Urgency::Lazy && edge.label.is_none()) {
        let message = format!("at time {time} the urgent edge at {} is due, but gives `{name}` no value", edge.origin);
        let advice = "guard the edge or the assignment, so that it is defined wherever the edge is due";
        return Verdict::Unknown(Reason::new(Cause::Inconclusive, message).advising(advice));
    }
    let origin = &edge.origin;
    proof.notes.push(format!("the edge at {origin} may give `{name}` no value; the proof holds for any value there"));
    verdict
}

fn hazards(network: &Network) -> Vec<Hazard> {
    let locations = network.component_ids().flat_map(|id| network[id].location_ids().map(move |source| (id, source)));
    let mut hazards = Vec::new();
    for edge in locations.flat_map(|(component, source)| network.edges_from(component, source)) {
        for assignment in &network[edge].update.assignments {
            let undefined = undefined_where(&assignment.value);
            if undefined != Formula::FALSE {
                let is_open = [Formula::At(edge.component, edge.source), network[edge].guard.clone()];
                let states = Formula::all(is_open.into_iter().chain([undefined]));
                hazards.push(Hazard { edge, variable: assignment.variable, states });
            }
        }
    }
    hazards
}

fn undefined_where(term: &Term) -> Formula {
    match term {
        Term::Number(_) | Term::Symbol(_) => Formula::FALSE,
        Term::Negation(inner) => undefined_where(inner),
        Term::Sum(terms) => Formula::any(terms.iter().map(undefined_where)),
        Term::Product(pair) => Formula::any(pair.iter().map(undefined_where)),
        Term::Quotient(pair) => {
            Formula::any(pair.iter().map(undefined_where).chain([sign_test(&pair[1], Relation::Equal)]))
        }
        Term::Call(function, arguments) => {
            Formula::any(arguments.iter().map(undefined_where).chain([outside_domain(*function, arguments)]))
        }
        Term::If(parts) => {
            let (condition, then, otherwise) = &**parts;
            let in_then = Formula::all([condition.clone(), undefined_where(then)]);
            Formula::any([in_then, Formula::all([!condition.clone(), undefined_where(otherwise)])])
        }
    }
}

fn outside_domain(function: Function, arguments: &[Term]) -> Formula {
    match (function, arguments) {
        (Function::Sqrt, [argument]) => sign_test(argument, Relation::Less),
        (Function::Ln, [argument]) => sign_test(argument, Relation::AtMost),
        (Function::Tan, _) => sign_test(&Term::Call(Function::Cos, arguments.into()), Relation::Equal),
        (Function::Remainder, [_, divisor]) => sign_test(divisor, Relation::Equal),
        (Function::Pow, [base, exponent]) => {
            let fraction = Term::Call(Function::Remainder, [exponent.clone(), Rational::ONE.into()].into());
            let is_root = Formula::all([sign_test(base, Relation::Less), !sign_test(&fraction, Relation::Equal)]);
            let is_pole = Formula::all([sign_test(base, Relation::Equal), sign_test(exponent, Relation::Less)]);
            Formula::any([is_root, is_pole])
        }
        _ => Formula::FALSE,
    }
}

/// `term relation 0`, decided if the term is a constant.
fn sign_test(term: &Term, relation: Relation) -> Formula {
    let test = term.clone().compare(relation, Rational::ZERO.into());
    test.evaluate(&NoValues).map_or(test, Formula::Constant)
}
