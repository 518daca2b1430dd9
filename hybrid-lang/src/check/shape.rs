//! The names of a model, as a tree.

use std::collections::{BTreeMap, BTreeSet};

use super::Entry;
use crate::syntax::Type;

/// The names that a model or one of its instances shows. The macros turn it into the type of a simulated state,
/// and into the type that questions are checked against.
#[derive(Clone, Debug, Default)]
pub struct Shape {
    /// Its parameters, variables and instances.
    pub fields: BTreeMap<String, Field>,
    /// What `at` accepts.
    pub locations: Vec<String>,
    /// Whether it is one component of the network, so that a state can tell its location.
    pub is_component: bool,
    known_locations: BTreeSet<String>,
}

/// One name of a [`Shape`].
#[derive(Clone, Debug)]
pub struct Field {
    /// Whether it takes an index.
    pub is_family: bool,
    /// What it names.
    pub content: Content,
}

/// What a [`Field`] names.
#[derive(Clone, Debug)]
pub enum Content {
    /// A parameter. Questions can use it, but it is no part of a state.
    Constant,
    /// A variable.
    Variable(Type),
    /// An instance.
    Part(Shape),
}

impl Shape {
    /// Adds a pattern such as `p[_].x`, if its entry is a value.
    pub fn add(&mut self, pattern: &str, entry: &Entry) {
        let content = match entry {
            Entry::Constant(_) => Content::Constant,
            Entry::Variable(_, ty) => Content::Variable(ty.clone()),
            _ => return,
        };
        let (owner, last) = self.owner(pattern);
        owner.field(last, content);
    }

    /// Adds the pattern of a location, such as `p[_].idle`.
    pub fn add_location(&mut self, pattern: &str) {
        self.owner(pattern).0.is_component = true;
        self.add_mode(pattern);
    }

    /// Adds the pattern of a mode, which the network has as an alias `at(..)`.
    pub fn add_mode(&mut self, pattern: &str) {
        let (owner, last) = self.owner(pattern);
        if owner.known_locations.insert(last.into()) {
            owner.locations.push(last.into());
        }
    }

    /// The shape that the pattern's last segment belongs to, and that segment.
    fn owner<'p>(&mut self, pattern: &'p str) -> (&mut Shape, &'p str) {
        let Some((first, rest)) = pattern.split_once('.') else { return (self, pattern) };
        let content = &mut self.field(first, Content::Part(Shape::default())).content;
        if !matches!(content, Content::Part(_)) {
            *content = Content::Part(Shape::default());
        }
        let Content::Part(part) = content else { unreachable!("it has just been made a part") };
        part.owner(rest)
    }

    fn field(&mut self, segment: &str, content: Content) -> &mut Field {
        let (name, is_family) = segment.split_once('[').map_or((segment, false), |(name, _)| (name, true));
        self.fields.entry(name.into()).or_insert(Field { is_family, content })
    }
}
