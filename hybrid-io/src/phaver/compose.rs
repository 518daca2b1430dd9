//! From the automata of a system to a network.

use std::collections::BTreeMap;

use hybrid_core::expr::Symbol;
use hybrid_core::model::{Kind, LabelId, Network, Sort, VarId, Variable};
use rustc_hash::FxHashSet;

use super::Result;
use super::automaton::{Automaton, Declaration, Names, Role, SILENT};
use super::renumbering::Renumbering;
use crate::source::Span;

/// Builds the network, and tells how it numbers the variables.
pub fn compose(name: Span<'_>, mut members: Vec<Automaton<'_>>, names: &Names<'_>) -> Result<(Network, Renumbering)> {
    if let Some(&silent) = names.labels.get(SILENT) {
        unsynchronise(&mut members, silent);
    }
    let mut network = Network::new(name.text(), name.origin());
    let mut renumbering = Renumbering::default();
    let declarations = deciding_declarations(&members)?;
    let has_inputs = declarations.values().any(|declaration| declaration.role == Role::Input);
    let with_rate = if has_inputs { variables_with_rate(&members) } else { FxHashSet::default() };
    for (old, declaration) in declarations {
        let kind = match declaration.role {
            Role::Parameter => Kind::Parameter,
            Role::Input if !with_rate.contains(&old) => Kind::Input,
            Role::Input | Role::Controlled => Kind::Continuous,
        };
        let name = declaration.name.text().into();
        let origin = declaration.origin.clone();
        let new = network.add_variable(Variable { name, kind, sort: Sort::Real, origin });
        if new != old {
            renumbering.variables.insert(old, new);
        }
    }

    let used: FxHashSet<_> = members.iter().flat_map(|member| &member.component.alphabet).collect();
    let labels = names.labels.iter().filter(|(_, label)| used.contains(label));
    for (old, name) in labels.map(|(name, label)| (*label, &**name)).collect::<BTreeMap<_, _>>() {
        let new = network.add_label(name);
        if new != old {
            renumbering.labels.insert(old, new);
        }
    }

    for Automaton { mut component, .. } in members {
        renumbering.apply(&mut component);
        network.add_component(component);
    }
    Ok((network, renumbering))
}

/// Takes the label off every edge, unless only one automaton has it, which then waits for no other anyway.
fn unsynchronise(members: &mut [Automaton<'_>], label: LabelId) {
    if members.iter().filter(|member| member.component.alphabet.contains(&label)).count() < 2 {
        return;
    }
    for Automaton { component, .. } in members {
        component.alphabet.retain(|&other| other != label);
        for edge in component.locations.iter_mut().flat_map(|location| &mut location.edges) {
            edge.label.take_if(|own| *own == label);
        }
    }
}

/// For each variable, the declaration that settles its kind. It is an input only if it is one to every automaton.
fn deciding_declarations<'m, 'a>(members: &'m [Automaton<'a>]) -> Result<BTreeMap<VarId, &'m Declaration<'a>>> {
    let mut deciding = BTreeMap::new();
    for declaration in members.iter().flat_map(|member| &member.declarations) {
        let earlier: &mut &Declaration<'_> = deciding.entry(declaration.variable).or_insert(declaration);
        let conflict = match (earlier.role, declaration.role) {
            _ if std::ptr::eq(*earlier, declaration) => continue,
            (_, Role::Input) | (Role::Parameter, Role::Parameter) => continue,
            (Role::Input, _) => {
                *earlier = declaration;
                continue;
            }
            (Role::Controlled, Role::Controlled) => "is controlled by two automata",
            _ => "is a parameter of one automaton and controlled by another",
        };
        let help = format!("it is also declared at {}; make it an `input_var` in one of them", earlier.origin);
        return Err(declaration.name.error(format!("`{}` {conflict}", declaration.name.text())).with_help(help));
    }
    Ok(deciding)
}

/// A flow may bound the rate of an input, which must then move continuously.
fn variables_with_rate(members: &[Automaton<'_>]) -> FxHashSet<VarId> {
    let mut found = FxHashSet::default();
    for location in members.iter().flat_map(|member| &member.component.locations) {
        location.flow.for_each_symbol(&mut |symbol| {
            if let Symbol::Rate(variable) = symbol {
                found.insert(variable);
            }
        });
    }
    found
}
