//! Fills the fields of a generated state.

use super::Family;
use hybrid_core::Snapshot;
use hybrid_core::expr::{Symbol, Term};

/// Reads what a snapshot holds under one full name.
pub struct StateReader<'a> {
    snapshot: &'a Snapshot,
    name: String,
}

impl<'a> StateReader<'a> {
    /// A reader for the whole model.
    pub fn new(snapshot: &'a Snapshot) -> Self {
        Self { snapshot, name: String::new() }
    }

    /// A reader for a variable or an instance inside this one.
    #[must_use]
    pub fn field(&self, name: &str) -> Self {
        let name = if self.name.is_empty() { name.into() } else { format!("{}.{name}", self.name) };
        Self { snapshot: self.snapshot, name }
    }

    /// Reads each member of the family that has this name.
    pub fn family<T>(&self, read: impl Fn(&Self) -> T) -> Family<T> {
        let network = self.snapshot.parts().0.network();
        let names = network.variables.iter().map(|it| &it.name).chain(network.components.iter().map(|it| &it.name));
        let index = |name: &String| name.strip_prefix(&self.name)?.strip_prefix('[')?.split_once(']')?.0.parse().ok();
        let indices: Vec<usize> = names.filter_map(index).collect();
        let indices = indices.iter().min().zip(indices.iter().max()).map_or(0..0, |(first, last)| *first..last + 1);
        Family::new(indices, |index| read(&Self { snapshot: self.snapshot, name: format!("{}[{index}]", self.name) }))
    }

    /// The value of a `real` variable. It is NaN in a snapshot of another model.
    pub fn real(&self) -> f64 {
        let (model, _, values) = self.snapshot.parts();
        let aliased = || match model.network().aliases.iter().find(|alias| alias.name == self.name)?.value {
            Term::Symbol(Symbol::Value(variable)) => Some(values[variable.index()]),
            _ => None,
        };
        self.snapshot.value(&self.name).or_else(aliased).unwrap_or(f64::NAN)
    }

    /// The value of an `int` variable.
    pub fn int(&self) -> i64 {
        self.real().round() as i64
    }

    /// The value of a `bool` variable.
    pub fn bool(&self) -> bool {
        self.int() == 1
    }

    /// The value of a variable of the enum with these variants, of which there is at least one.
    pub fn variant<T: Copy>(&self, variants: &[T]) -> T {
        *variants.get(self.int() as usize).unwrap_or(&variants[0])
    }

    /// The location of the component that has this name. That of the whole model is its first component's.
    pub fn location(&self) -> String {
        let first = self.snapshot.parts().0.network().components.first().filter(|_| self.name.is_empty());
        self.snapshot.location(first.map_or(&self.name, |component| &component.name)).unwrap_or_default().into()
    }
}
