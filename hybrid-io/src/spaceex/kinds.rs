//! How each variable moves. The format has no declaration for an input or an output, so use decides.

use std::sync::Arc;

use hybrid_core::Rational;
use hybrid_core::expr::{Formula, Relation, Symbol, Term};
use hybrid_core::model::{Assignment, Kind, Network, VarId};
use rustc_hash::FxHashSet;

use super::xml::Element;
use crate::source::{Budget, Cost, Diagnostic, Result, limits};

/// What the declarations of a variable say.
pub struct Role<'a> {
    pub declaration: Element<'a>,
    /// By any declaration.
    pub is_constant: bool,
    /// By any automaton.
    pub is_controlled: bool,
}

/// What the automata do with a variable.
#[derive(Clone, Default)]
struct Usage {
    has_rate: bool,
    may_move: bool,
    is_in_equation: bool,
    /// How many automata assign it, and the last of them.
    writers: (usize, Option<usize>),
}

pub fn assign(
    network: &mut Network,
    roles: &[Role<'_>],
    warnings: &mut Vec<Diagnostic>,
    budget: &Budget,
) -> Result<()> {
    let usages = usages(network);
    let edge_count: usize = network.components.iter().flat_map(|it| &it.locations).map(|it| it.edges.len()).sum();
    let mut warn = |role: &Role<'_>, text: String| {
        if warnings.len() < limits::WARNINGS {
            warnings.push(role.declaration.error(text).into_warning());
        }
    };
    let mut uncontrolled = Vec::new();
    for ((id, role), usage) in network.variable_ids().skip(1).zip(roles).zip(&usages[1..]) {
        let (name, is_assigned) = (&network[id].name, usage.writers.0 > 0);
        let kind = if role.is_constant {
            if usage.may_move {
                return Err(role.declaration.error(format!("`{name}` is declared `const`, but a flow moves it")));
            }
            if is_assigned { Kind::Discrete } else { Kind::Parameter }
        } else if usage.has_rate || is_assigned {
            Kind::Continuous
        } else if usage.is_in_equation || !role.is_controlled && edge_count > 0 {
            Kind::Algebraic
        } else {
            Kind::Input
        };
        if kind == Kind::Continuous && !usage.has_rate {
            warn(role, format!("no flow gives `{name}` a rate, so it moves freely within the invariants"));
        }
        if kind == Kind::Continuous && !role.is_controlled && edge_count > 0 {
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
    let is_idle = |it: &Assignment| it.value == Term::value(it.variable) && usages[it.variable.index()].writers.0 == 1;
    for edge in network.components.iter_mut().flat_map(|it| &mut it.locations).flat_map(|it| &mut it.edges) {
        let update = Arc::make_mut(&mut edge.update);
        let changed: FxHashSet<_> = update.changed().collect();
        update.chosen.extend(uncontrolled.iter().filter(|id| !changed.contains(id)));
        update.assignments.retain(|it| !is_idle(it) || uncontrolled.binary_search(&it.variable).is_ok());
    }
}

fn usages(network: &Network) -> Vec<Usage> {
    let mut usages = vec![Usage::default(); network.variables.len()];
    for (position, component) in network.components.iter().enumerate() {
        for location in &component.locations {
            for conjunct in location.flow.conjuncts() {
                conjunct.for_each_symbol(&mut |symbol| {
                    if let Symbol::Rate(variable) = symbol {
                        let usage = &mut usages[variable.index()];
                        usage.has_rate = true;
                        usage.may_move |= *conjunct != Term::rate(variable).equals(Rational::ZERO.into());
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
