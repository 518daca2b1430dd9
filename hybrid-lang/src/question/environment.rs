//! The names that a question can use.

use std::collections::HashMap;
use std::ops::Range;

use crate::check::{Entry, Scope};
use crate::lower::{Binding, Bindings, as_number, truth};
use crate::runtime::Number;
use crate::syntax::Type;
use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::{Kind, Network, Sort};
use hybrid_core::{ModelError, Predicate, Rational};

/// A Rust value that a question uses.
pub enum Captured {
    /// A number, unless it is NaN or an infinity.
    Number(Option<Rational>),
    /// A condition.
    Predicate(Predicate),
}

/// A Rust type whose values a question can use.
#[diagnostic::on_unimplemented(message = "a question can use a number, a `bool` or a `Predicate`, but not `{Self}`")]
pub trait Capture {
    /// The value as it is now.
    fn capture(&self) -> Captured;
}

impl<T: Number> Capture for T {
    fn capture(&self) -> Captured {
        Captured::Number(self.to_exact())
    }
}

impl Capture for bool {
    fn capture(&self) -> Captured {
        let value = *self;
        Captured::Predicate(Predicate::new(&value.to_string(), move |_| Ok(Formula::Constant(value))))
    }
}

#[doc(hidden)]
impl Capture for Predicate {
    fn capture(&self) -> Captured {
        Captured::Predicate(self.clone())
    }
}

#[doc(hidden)]
impl Capture for &Predicate {
    fn capture(&self) -> Captured {
        Predicate::capture(self)
    }
}

/// The types and the meanings of a network's names.
#[derive(Default)]
pub(super) struct Environment {
    pub scope: Scope<'static>,
    pub bindings: Bindings<'static>,
}

impl Environment {
    pub fn of(network: &Network) -> Self {
        let mut environment = Self::default();
        environment.add_locations(network);
        for id in network.variable_ids() {
            environment.add(&network[id].name, Some(network[id].kind), &network[id].sort, Term::value(id));
        }
        for alias in &network.aliases {
            let kind = as_number(&alias.value).is_none().then_some(Kind::Algebraic);
            environment.add(&alias.name, kind, &alias.sort, alias.value.clone());
        }
        network.components.iter().for_each(|component| environment.add_families(&component.name));
        environment
    }

    pub fn capture(&mut self, values: &[Captured], network: &Network) -> Result<(), ModelError> {
        for (position, value) in values.iter().enumerate() {
            let (sort, value) = match value {
                Captured::Number(Some(it)) => (if it.is_integer() { Sort::Int } else { Sort::Real }, it.clone().into()),
                Captured::Number(None) => return Err(ModelError::new("the question uses NaN or an infinity")),
                Captured::Predicate(predicate) => (Sort::Bool, truth(predicate.bind(network)?)),
            };
            self.add(&format!("{{{position}}}"), None, &sort, value);
        }
        Ok(())
    }

    fn add(&mut self, name: &str, kind: Option<Kind>, sort: &Sort, value: Term) {
        let ty = Type::from(sort);
        if let Sort::Enum(enumeration) = sort {
            for variant in &enumeration.variants {
                self.scope.insert(format!("{}::{variant}", enumeration.name), Entry::Constant(ty.clone()));
            }
        }
        self.bindings.bind_variants(sort);
        self.add_families(name);
        self.scope.insert(pattern(name), kind.map_or(Entry::Constant(ty.clone()), |kind| Entry::Variable(kind, ty)));
        self.bindings.bind_value(name, value);
    }

    /// A location goes by its bare name only if no other component has one of that name.
    fn add_locations(&mut self, network: &Network) {
        let mut bare: HashMap<&str, Vec<Term>> = HashMap::new();
        for component in network.component_ids() {
            for location in network[component].location_ids() {
                let name = &network[component][location].name;
                let is_there = truth(Formula::At(component, location));
                self.bindings.bind_value(format!("at({}.{name})", network[component].name), is_there.clone());
                bare.entry(name).or_default().push(is_there);
            }
        }
        for (name, mut meanings) in bare.into_iter().filter(|(_, meanings)| meanings.len() == 1) {
            self.bindings.bind_value(format!("at({name})"), meanings.swap_remove(0));
        }
    }

    /// Learns from the name `p[2].x` that `p` is a family, and that 2 is among its indices.
    fn add_families(&mut self, name: &str) {
        for (bracket, _) in name.match_indices('[').filter(|_| !name.starts_with("at(")) {
            let family = &name[..bracket];
            let rest = &name[bracket + 1..];
            let Some(index) = rest.split(']').next().and_then(|index| index.parse::<u32>().ok()) else { continue };
            let index = index as usize;
            let indices = match self.bindings.get(family) {
                Some(Binding::Family(Range { start, end })) => index.min(*start)..(index + 1).max(*end),
                _ => index..index + 1,
            };
            self.bindings.bind(family, Binding::Family(indices));
            let member = pattern(family) + "[_]";
            if self.scope.get(&member).is_none() {
                self.scope.insert(member, Entry::Other("an instance"));
            }
        }
    }
}

/// `p[_].x` for `p[2].x`.
fn pattern(name: &str) -> String {
    let pieces = name.split('[').map(|piece| piece.find(']').map_or(piece, |bracket| &piece[bracket..]));
    pieces.collect::<Vec<_>>().join("[_")
}
