//! Jumps that are taken here, but that some versions of SpaceEx block.
//!
//! Here a jump may change any variable that it assigns. There a constant never changes, and an automaton holds each
//! variable that it controls and does not itself assign.

use hybrid_core::expr::Term;
use hybrid_core::model::{Component, ComponentId, Edge, LabelId, Network, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::kinds::Role;
use crate::source::{Budget, Cost, Result, Warnings};
use crate::translate::usage;

/// Gives at most one warning for each variable.
pub fn warn(network: &Network, roles: &[Role<'_>], warnings: &Warnings, budget: &Budget) -> Result<()> {
    let mut takers = FxHashMap::<LabelId, Vec<_>>::default();
    for id in network.component_ids() {
        for (label, assigned) in always_assigned(&network[id]) {
            takers.entry(label).or_default().push((id, assigned));
        }
    }
    let mut warned = FxHashSet::default();
    for writer in network.component_ids() {
        let mut seen = FxHashSet::default();
        let writes = usage::edges(&network[writer]).flat_map(|edge| moved(edge).map(move |id| (edge, id)));
        for (edge, variable) in writes.filter(|(edge, variable)| seen.insert((edge.label, *variable))) {
            let role = &roles[variable.index() - 1];
            let partners = edge.label.map_or(&[][..], |label| &takers[&label]);
            budget.spend(Cost::steps(partners.len()), |cause| role.declaration.error(cause))?;
            let cause = match holder(writer, variable, role, partners) {
                _ if role.is_constant => "it is `const`".into(),
                Some(holder) => format!("`{}` controls it and does not assign it", network[holder].name),
                None => continue,
            };
            if warned.insert(variable) {
                let name = &network[variable].name;
                let line = edge.origin.line();
                let text =
                    format!("the transition at line {line} changes `{name}`, but SpaceEx may block it, since {cause}");
                warnings.add(role.declaration.span(), &text);
            }
        }
    }
    Ok(())
}

/// Another automaton that controls the variable, and may leave it alone when the writer changes it.
fn holder(
    writer: ComponentId,
    variable: VarId,
    role: &Role<'_>,
    partners: &[(ComponentId, FxHashSet<VarId>)],
) -> Option<ComponentId> {
    let controls = |id: ComponentId| role.controllers.binary_search(&id).is_ok();
    let mut holders =
        partners.iter().filter(|(id, assigned)| *id != writer && controls(*id) && !assigned.contains(&variable));
    // One that takes no part in the jump holds only the variables that the jump's automata do not control.
    let is_foreign = !controls(writer) && !partners.iter().any(|(id, _)| controls(*id));
    holders.next().map(|(id, _)| *id).or(role.controllers.first().copied().filter(|_| is_foreign))
}

/// For each label of the automaton's edges, the variables that all those edges assign.
fn always_assigned(automaton: &Component) -> FxHashMap<LabelId, FxHashSet<VarId>> {
    let mut found = FxHashMap::<_, FxHashSet<_>>::default();
    for edge in usage::edges(automaton) {
        let Some(label) = edge.label else { continue };
        let earlier = found.remove(&label);
        let is_common = |id: &VarId| earlier.as_ref().is_none_or(|earlier| earlier.contains(id));
        found.insert(label, edge.update.changed().filter(is_common).collect());
    }
    found
}

/// The variables that the edge changes, apart from those of an `x := x`.
fn moved(edge: &Edge) -> impl Iterator<Item = VarId> {
    let assignments =
        edge.update.assignments.iter().filter(|assignment| assignment.value != Term::value(assignment.variable));
    assignments.map(|assignment| assignment.variable).chain(edge.update.chosen.iter().copied())
}
