//! From the names in groups to variables.

use hybrid_core::ModelError;
use hybrid_core::expr::{Formula, Symbol, Term};
use hybrid_core::model::{Component, Kind, Network};

/// An error lists at most this many of the model's components.
const LISTED_NAMES: usize = 6;

/// For each variable, the group that has it. A variable's own name counts before that of a component.
pub fn resolve(network: &Network, groups: &[Vec<String>]) -> Result<Vec<Option<usize>>, ModelError> {
    if let Some(empty) = groups.iter().position(Vec::is_empty) {
        return Err(ModelError::new(format!("group {} of the split is empty", empty + 1)));
    }
    let variables = || network.variables.iter().map(|variable| &variable.name);
    let all_names = || variables().chain(network.components.iter().map(|component| &component.name));
    if let Some(name) = groups.iter().flatten().find(|name| !all_names().any(|full| covers(name, full))) {
        return Err(unknown(name, network));
    }
    let mut found = variables().map(|name| group_of(name, groups)).collect::<Result<Vec<_>, _>>()?;
    for component in &network.components {
        if let Some(group) = group_of(&component.name, groups)? {
            for_each_defined(component, network, &mut |variable| _ = found[variable].get_or_insert(group));
        }
    }
    Ok(found)
}

fn covers(name: &str, full_name: &str) -> bool {
    full_name.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
}

fn group_of(full_name: &str, groups: &[Vec<String>]) -> Result<Option<usize>, ModelError> {
    let mut found = (0..groups.len()).filter(|&group| groups[group].iter().any(|name| covers(name, full_name)));
    match (found.next(), found.next()) {
        (Some(first), Some(second)) => {
            Err(ModelError::new(format!("`{full_name}` is in groups {} and {} of the split", first + 1, second + 1)))
        }
        (only, _) => Ok(only),
    }
}

fn unknown(name: &str, network: &Network) -> ModelError {
    let mut known: Vec<_> =
        network.components.iter().take(LISTED_NAMES).map(|component| format!("`{}`", component.name)).collect();
    known.extend((network.components.len() > LISTED_NAMES).then(|| "and more".into()));
    let model = &network.name;
    let known = known.join(", ");
    ModelError::new(format!("the split names `{name}`, which is no component or variable of `{model}`: it has {known}"))
}

fn for_each_defined(component: &Component, network: &Network, visit: &mut dyn FnMut(usize)) {
    let mut pending: Vec<_> =
        component.locations.iter().flat_map(|location| [&location.flow, &location.invariant]).collect();
    while let Some(formula) = pending.pop() {
        match formula {
            Formula::Not(inner) => pending.push(inner),
            Formula::All(parts) | Formula::Any(parts) => pending.extend(parts.iter()),
            Formula::Compare(comparison) => match comparison.left {
                Term::Symbol(Symbol::Rate(id)) => visit(id.index()),
                Term::Symbol(Symbol::Value(id)) if network[id].kind == Kind::Algebraic => visit(id.index()),
                _ => formula.for_each_symbol(&mut |symbol| {
                    if let Symbol::Rate(id) = symbol {
                        visit(id.index());
                    }
                }),
            },
            Formula::Constant(_) | Formula::At(..) => {}
        }
    }
}
