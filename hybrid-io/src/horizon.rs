//! How far in time a file asks to look.

use std::sync::Arc;

use hybrid_core::Rational;
use hybrid_core::expr::{Formula, Relation, Term};
use hybrid_core::model::{Assignment, Kind, Network, Sort, VarId, Variable};

use crate::source::Diagnostic;

#[derive(Clone, Debug)]
pub enum Horizon {
    Total(Rational),
    /// SpaceEx's bounds: on each delay, and perhaps on the number of jumps. `length` stands in for the total time,
    /// which leaves runs out.
    EachDelay {
        length: Rational,
        jumps: Option<Rational>,
        warning: Diagnostic,
    },
}

/// Adds a clock for the present delay and a counter of jumps, and gives the condition that a run has kept to the
/// bounds so far. Both have a `#` in their names, so that no run shows them.
///
/// The counter is in no guard or invariant. There it would disable urgent edges, and so let more time pass.
pub fn impose(network: &mut Network, length: &Rational, jumps: Option<&Rational>) -> Formula {
    let delay = add_variable(network, "#delay", Kind::Clock);
    network.invariant = Formula::all([network.invariant.clone(), at_most(delay, length)]);
    let mut assignments = vec![Assignment { variable: delay, value: Rational::ZERO.into() }];
    let mut kept = Formula::TRUE;
    if let Some(most) = jumps {
        let count = add_variable(network, "#jumps", Kind::Discrete);
        assignments.push(Assignment { variable: count, value: Term::value(count) + Rational::ONE.into() });
        kept = at_most(count, most);
    }
    let locations = network.components.iter_mut().flat_map(|component| &mut component.locations);
    for edge in locations.flat_map(|location| &mut location.edges) {
        Arc::make_mut(&mut edge.update).assignments.extend_from_slice(&assignments);
    }
    kept
}

/// It starts at 0.
fn add_variable(network: &mut Network, name: &str, kind: Kind) -> VarId {
    let origin = network[VarId::TIME].origin.clone();
    let id = network.add_variable(Variable { name: name.into(), kind, sort: Sort::Real, origin });
    network.require_initially(Term::value(id).equals(Rational::ZERO.into()));
    id
}

fn at_most(variable: VarId, bound: &Rational) -> Formula {
    Term::value(variable).compare(Relation::AtMost, bound.clone().into())
}
