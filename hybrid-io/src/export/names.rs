//! Names that the target accepts: distinct ASCII identifiers, none of them a keyword.

use hybrid_core::model::{ComponentId, LabelId, LocationId, Network, VarId};
use rustc_hash::FxHashSet;

/// The names that are taken in one scope.
#[derive(Clone)]
pub struct Namespace {
    taken: FxHashSet<String>,
    reserved_prefixes: Vec<&'static str>,
}

impl Namespace {
    /// Keywords are separated by spaces. Some tools ignore their case.
    pub fn new(keywords: &str) -> Self {
        let spellings = |word: &str| [word.into(), word.to_lowercase(), word.to_uppercase()];
        Self { taken: keywords.split_whitespace().flat_map(spellings).collect(), reserved_prefixes: Vec::new() }
    }

    /// No name will start with one of these, which each end in `_`, or be one without its `_`.
    pub fn reserving_prefixes(mut self, prefixes: &[&'static str]) -> Self {
        self.reserved_prefixes.extend(prefixes);
        self
    }

    pub fn reserve(&mut self, name: String) {
        self.taken.insert(name);
    }

    pub fn claim(&mut self, wanted: &str) -> String {
        let words = wanted.split(|it: char| !it.is_ascii_alphanumeric() && it != '_').filter(|word| !word.is_empty());
        let mut stem = words.collect::<Vec<_>>().join("_");
        let numbered = format!("{stem}_");
        let is_reserved = self.reserved_prefixes.iter().any(|prefix| numbered.starts_with(prefix));
        if is_reserved || !stem.starts_with(|it: char| it.is_ascii_alphabetic()) {
            stem.insert(0, 'n');
        }
        let mut name = stem.clone();
        let mut number = 0;
        while !self.taken.insert(name.clone()) {
            number += 1;
            name = format!("{stem}_{number}");
        }
        name
    }
}

pub struct Names {
    variables: Vec<String>,
    labels: Vec<String>,
    components: Vec<String>,
    locations: Vec<Vec<String>>,
    /// For the further names that a writer needs.
    pub space: Namespace,
}

impl Names {
    /// `rate_prefix` is what the target puts before a variable's name to spell its rate.
    pub fn new(network: &Network, keywords: &Namespace, rate_prefix: Option<&str>) -> Self {
        let mut space = keywords.clone();
        let mut variables = vec![String::new(); network.variables.len()];
        // Shorter names go first, so that `dx` gives way to the rate of `x`. A model's own `time` keeps its name.
        let mut order: Vec<_> = network.variable_ids().collect();
        order.sort_by_key(|&id| (id == VarId::TIME, network[id].name.len()));
        for id in order {
            variables[id.index()] = space.claim(&network[id].name);
            rate_prefix.into_iter().for_each(|prefix| space.reserve(format!("{prefix}{}", variables[id.index()])));
        }
        let labels = network.labels.iter().map(|label| space.claim(label)).collect();
        let components = network.components.iter().map(|component| space.claim(&component.name)).collect();
        let locations = network.components.iter().map(|component| {
            let mut own = keywords.clone();
            component.locations.iter().map(|location| own.claim(&location.name)).collect()
        });
        Self { variables, labels, components, locations: locations.collect(), space }
    }

    /// For a target in which `time` is built in.
    pub fn keep_time(&mut self) {
        self.variables[VarId::TIME.index()] = "time".into();
    }

    pub fn variable(&self, id: VarId) -> &str {
        &self.variables[id.index()]
    }

    pub fn variables(&self, ids: impl IntoIterator<Item = VarId>) -> String {
        ids.into_iter().map(|id| self.variable(id)).collect::<Vec<_>>().join(", ")
    }

    pub fn label(&self, id: LabelId) -> &str {
        &self.labels[id.index()]
    }

    pub fn component(&self, id: ComponentId) -> &str {
        &self.components[id.index()]
    }

    pub fn location(&self, component: ComponentId, id: LocationId) -> &str {
        &self.locations[component.index()][id.index()]
    }
}
