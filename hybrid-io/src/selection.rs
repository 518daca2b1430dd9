//! The variables that a trace or a plot shows.

use hybrid_core::ModelError;
use hybrid_core::model::{Network, VarId};

/// The variable with this full name.
pub fn variable(network: &Network, name: &str) -> Result<VarId, ModelError> {
    network.variable_named(name).ok_or_else(|| {
        let names = network.variables.iter().map(|variable| &variable.name);
        let closest = names.min_by_key(|known| strsim::damerau_levenshtein(name, known));
        let hint = closest.map_or(String::new(), |known| format!("; the closest name is `{known}`"));
        ModelError::new(format!("`{}` has no variable `{name}`{hint}", network.name))
    })
}

pub(crate) fn variables(network: &Network, names: &[String]) -> Result<Vec<VarId>, ModelError> {
    names.iter().map(|name| variable(network, name)).collect()
}

/// The variables that the user wrote. Those that lowering made up have a `#` in their names.
pub(crate) fn written(network: &Network) -> impl Iterator<Item = VarId> {
    network.variable_ids().filter(|&id| id != VarId::TIME && !network[id].name.contains('#'))
}

pub(crate) fn owned(names: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    names.into_iter().map(|name| name.as_ref().into()).collect()
}
