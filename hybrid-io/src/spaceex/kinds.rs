//! How each variable moves. The format has no declaration for an input or an output, so use decides.

use std::sync::Arc;

use hybrid_core::Rational;
use hybrid_core::expr::{Formula, Relation, Symbol, Term};
use hybrid_core::model::{Assignment, ComponentId, Kind, Network, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::xml::Element;
use crate::source::{Budget, Cost, Result, Warnings};

/// What the declarations of a variable say.
pub struct Role<'a> {
    pub declaration: Element<'a>,
    /// What its own declaration says, which is the outermost.
    pub is_constant: bool,
    /// A `const` parameter that is mapped to it, if it is not constant itself.
    pub inner_constant: Option<Element<'a>>,
    /// The automata that control it, in order.
    pub controllers: Vec<ComponentId>,
}

/// What the automata do with a variable.
#[derive(Clone, Default)]
struct Usage {
    has_rate: bool,
    may_move: bool,
    /// Whether some automaton gives it the rate 0 in every location.
    is_held: bool,
    is_in_equation: bool,
    /// How many automata assign it, and the last of them.
    writers: (usize, Option<usize>),
}

pub fn assign(network: &mut Network, roles: &[Role<'_>], warnings: &Warnings, budget: &Budget) -> Result<()> {
    let usages = usages(network);
    let edge_count: usize =
        network.components.iter().flat_map(|component| &component.locations).map(|location| location.edges.len()).sum();
    let warn = |role: &Role<'_>, text: String| warnings.add(role.declaration.span(), &text);
    let mut uncontrolled = Vec::new();
    for ((id, role), usage) in network.variable_ids().skip(1).zip(roles).zip(&usages[1..]) {
        let name = &network[id].name;
        let is_assigned = usage.writers.0 > 0;
        let is_controlled = !role.controllers.is_empty();
        let stands_still = usage.is_held && !usage.may_move && (is_controlled || edge_count == 0);
        if let Some(inner) = role.inner_constant.filter(|_| !stands_still) {
            let cause = format!(
                "`const` has no effect here: in SpaceEx the outermost declaration decides, and that of `{name}` is not `const`"
            );
            warnings.add(inner.span(), &cause);
        }
        let kind = if role.is_constant || role.inner_constant.is_some() && stands_still {
            if usage.may_move {
                return Err(role.declaration.error(format!("`{name}` is declared `const`, but a flow moves it")));
            }
            if is_assigned { Kind::Discrete } else { Kind::Parameter }
        } else if usage.has_rate || is_assigned {
            Kind::Continuous
        } else if usage.is_in_equation || !is_controlled && edge_count > 0 {
            Kind::Algebraic
        } else {
            Kind::Input
        };
        if kind == Kind::Continuous && !usage.has_rate {
            warn(role, format!("no flow gives `{name}` a rate, so it moves freely within the invariants"));
        }
        if kind == Kind::Continuous && !is_controlled && edge_count > 0 {
            warn(role, format!("no automaton controls `{name}`, so a jump that does not assign it gives it any value"));
            uncontrolled.push(id);
            let refuse = |cause| role.declaration.error(format!("every jump may change `{name}`, so {cause}"));
            budget.spend(Cost::bytes(2 * size_of::<VarId>()).times(edge_count), refuse)?;
        }
        network.variables[id.index()].kind = kind;
    }
    complete_updates(network, &usages, &uncontrolled);
    Ok(())
}

/// Frees the uncontrolled variables, and drops each `x := x` that no other automaton can contradict.
fn complete_updates(network: &mut Network, usages: &[Usage], uncontrolled: &[VarId]) {
    let is_idle = |assignment: &Assignment| {
        assignment.value == Term::value(assignment.variable) && usages[assignment.variable.index()].writers.0 == 1
    };
    for edge in network
        .components
        .iter_mut()
        .flat_map(|component| &mut component.locations)
        .flat_map(|location| &mut location.edges)
    {
        let update = Arc::make_mut(&mut edge.update);
        let changed: FxHashSet<_> = update.changed().collect();
        update.chosen.extend(uncontrolled.iter().filter(|id| !changed.contains(id)));
        update
            .assignments
            .retain(|assignment| !is_idle(assignment) || uncontrolled.binary_search(&assignment.variable).is_ok());
    }
}

fn usages(network: &Network) -> Vec<Usage> {
    let mut usages = vec![Usage::default(); network.variables.len()];
    for (position, component) in network.components.iter().enumerate() {
        // For each variable, the number of locations from the first on that give it the rate 0.
        let mut held = FxHashMap::default();
        for (number, location) in component.locations.iter().enumerate() {
            for conjunct in location.flow.conjuncts() {
                conjunct.for_each_symbol(&mut |symbol| {
                    if let Symbol::Rate(variable) = symbol {
                        let usage = &mut usages[variable.index()];
                        usage.has_rate = true;
                        let is_zero = *conjunct == Term::rate(variable).equals(Rational::ZERO.into());
                        let count: &mut usize = held.entry(variable).or_default();
                        *count += usize::from(is_zero && *count == number);
                        usage.is_held |= *count == component.locations.len();
                        usage.may_move |= !is_zero;
                    }
                });
            }
            for_each_equation(&location.invariant, &mut |symbol| {
                usages[symbol.variable().index()].is_in_equation = true
            });
            for variable in location.edges.iter().flat_map(|edge| edge.update.changed()) {
                let (count, last) = &mut usages[variable.index()].writers;
                *count += usize::from(last.replace(position) != Some(position));
            }
        }
    }
    usages
}

fn for_each_equation(formula: &Formula, visit: &mut dyn FnMut(Symbol)) {
    match formula {
        Formula::Compare(comparison) if comparison.relation == Relation::Equal => formula.for_each_symbol(visit),
        Formula::All(parts) | Formula::Any(parts) => parts.iter().for_each(|part| for_each_equation(part, visit)),
        _ => {}
    }
}
