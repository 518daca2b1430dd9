//! What the text formats require of the expressions that remain after the rewrites.

use hybrid_core::ModelError;
use hybrid_core::expr::{Formula, Function, Term};
use hybrid_core::model::{Component, Location, Network, Origin};

use crate::translate::cases::{convex, normal};
use crate::translate::{Result, Task, usage};

pub fn convex_flow(location: &Location) -> Result<Formula> {
    convex(&location.flow).ok_or_else(|| not_convex("flow", location))
}

pub fn convex_invariant(location: &Location) -> Result<Formula> {
    convex(&location.invariant).ok_or_else(|| not_convex("invariant", location))
}

fn not_convex(part: &str, location: &Location) -> ModelError {
    ModelError::new(format!("the {part} of `{}` is not convex", location.name)).at(&location.origin)
}

/// Refuses the first formula of a location or an edge for which `fault` gives a cause.
pub fn require(network: &Network, fault: fn(&Formula) -> Option<String>) -> Result<()> {
    fn placed(component: &Component) -> impl Iterator<Item = (Formula, &Origin)> {
        let locations = component.locations.iter().flat_map(|location| {
            [(location.invariant.clone(), &location.origin), (location.flow.clone(), &location.origin)]
        });
        let starts = component.starts.iter().map(|start| (start.condition.clone(), &component.origin));
        let edges = usage::edges(component)
            .flat_map(|edge| [(edge.guard.clone(), &edge.origin), (edge.update.to_formula(), &edge.origin)]);
        locations.chain(starts).chain(edges)
    }
    let mut all =
        network.components.iter().flat_map(placed).chain([(network.initial.clone(), &network.components[0].origin)]);
    all.try_for_each(|(formula, origin)| fault(&formula).map_or(Ok(()), |cause| Err(ModelError::new(cause).at(origin))))
}

pub fn nonlinear(formula: &Formula) -> Option<String> {
    formula.linearize(&|_| None).err().map(|cause| format!("an expression is not linear: {cause}"))
}

/// An `if` or a `%` that cannot be turned into linear cases, or a call of a Rust function.
pub fn branching(formula: &Formula) -> Option<String> {
    let mut is_branch = |term: &Term| matches!(term, Term::If(_) | Term::Call(Function::Remainder, _));
    calls_rust(formula)
        .or_else(|| normal(formula).any_term(&mut is_branch).then(|| "a nonlinear expression uses `if` or `%`".into()))
}

pub fn calls_rust(formula: &Formula) -> Option<String> {
    formula
        .any_term(&mut |term| matches!(term, Term::Call(Function::Extern(_), _)))
        .then(|| "an expression calls a Rust function".into())
}

/// The forbidden states, unless `fault` gives a cause.
pub fn question(forbidden: &Option<Formula>, fault: fn(&Formula) -> Option<String>) -> Result<Option<Formula>> {
    match forbidden.as_ref().and_then(fault) {
        Some(cause) => Err(ModelError::new(format!("in the forbidden states, {cause}"))),
        None => Ok(forbidden.as_ref().map(normal)),
    }
}

/// The initial states as one condition on locations and values.
pub fn initial_states(task: &Task) -> Formula {
    let starts = task.network.component_ids().map(|id| {
        let each = task.network[id].starts.iter();
        Formula::any(each.map(|start| Formula::all([Formula::At(id, start.location), start.condition.clone()])))
    });
    normal(&Formula::all(starts.chain([task.initial()])))
}
