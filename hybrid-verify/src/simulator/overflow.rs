//! Refuses exact constants that floating point cannot hold.

use hybrid_core::ModelError;
use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::{Network, Origin, VarId};

/// Checks the model, and the conditions that the user has added to it.
pub fn check(network: &Network, conditions: [&Formula; 3]) -> Result<(), ModelError> {
    if conditions.into_iter().any(overflows) {
        return Err(error("a condition of the simulation"));
    }
    let refuse = |is_faulty: bool, part: &str, origin: &Origin| {
        if is_faulty { Err(error(part).at(origin)) } else { Ok(()) }
    };
    let origin = &network[VarId::TIME].origin;
    refuse(overflows(&network.initial), "the initial condition", origin)?;
    refuse(overflows(&network.invariant), "the model's invariant", origin)?;
    for component in &network.components {
        for start in &component.starts {
            refuse(overflows(&start.condition), "the initial condition", &component[start.location].origin)?;
        }
        for location in &component.locations {
            refuse(overflows(&location.invariant), "the invariant", &location.origin)?;
            refuse(overflows(&location.flow), "the flow", &location.origin)?;
            for edge in &location.edges {
                let assigns = edge.update.assignments.iter().any(|assignment| fold(&assignment.value).is_err());
                refuse(
                    assigns || overflows(&edge.guard) || overflows(&edge.update.relation),
                    "the edge",
                    &edge.origin,
                )?;
            }
        }
    }
    Ok(())
}

fn error(part: &str) -> ModelError {
    ModelError::new(format!("a constant in {part} overflows: simulated numbers end at {:.1e}", f64::MAX))
}

fn overflows(formula: &Formula) -> bool {
    formula.comparisons().iter().any(|sides| fold(&sides.left).is_err() || fold(&sides.right).is_err())
}

struct Overflow;

/// The term's value if it is a product of numbers, and else NaN.
fn fold(term: &Term) -> Result<f64, Overflow> {
    let others = |terms: &[Term]| terms.iter().try_for_each(|term| fold(term).map(drop)).map(|()| f64::NAN);
    let value = match term {
        Term::Number(number) => number.to_f64(),
        Term::Symbol(_) => f64::NAN,
        Term::Negation(inner) => -fold(inner)?,
        Term::Product(pair) => fold(&pair[0])? * fold(&pair[1])?,
        Term::Quotient(pair) => others(&pair[..])?,
        Term::Sum(terms) | Term::Call(_, terms) => others(terms)?,
        Term::If(parts) if overflows(&parts.0) => return Err(Overflow),
        Term::If(parts) => fold(&parts.1).and(fold(&parts.2)).map(|_| f64::NAN)?,
    };
    if value.is_infinite() { Err(Overflow) } else { Ok(value) }
}
