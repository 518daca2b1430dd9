//! What names mean to the type checker.

use std::collections::BTreeMap;

use super::Diagnostics;
use crate::syntax::{Enum, Name, Type};
use hybrid_core::model::Kind;

/// What a name stands for.
#[derive(Clone, Debug, PartialEq)]
pub enum Entry {
    /// A parameter, an index or a variant: a value that is fixed when the model is lowered.
    Constant(Type),
    /// A variable.
    Variable(Kind, Type),
    /// A function of the language's own, with the types of its arguments and of its result.
    Function(Vec<Type>, Type),
    /// An enum type.
    Enum,
    /// Something that is no value, as a message calls it: "a label".
    Other(&'static str),
}

/// The names that are visible at one place, by their [patterns](crate::syntax::Path::pattern).
#[derive(Clone, Debug, Default)]
pub struct Scope<'a> {
    parent: Option<&'a Scope<'a>>,
    entries: BTreeMap<String, Entry>,
}

impl Scope<'_> {
    /// The outermost scope, which has `time` and the enums.
    pub fn root(enums: &[Enum], diagnostics: &mut Diagnostics) -> Self {
        let mut scope = Self::default();
        scope.insert("time", Entry::Variable(Kind::Clock, Type::Real));
        for Enum { name, variants } in enums {
            scope.declare(name, false, Entry::Enum, diagnostics);
            diagnostics.check_distinct("variant", variants);
            if variants.is_empty() {
                diagnostics.error(name.span, format!("the enum `{name}` has no variant"));
            }
            for variant in variants {
                scope.insert(format!("{name}::{variant}"), Entry::Constant(Type::Enum(name.clone())));
            }
        }
        scope
    }

    /// An empty scope inside this one. Its names hide those outside.
    pub fn child(&self) -> Scope<'_> {
        Scope { parent: Some(self), entries: BTreeMap::new() }
    }

    /// Adds a name, or reports that this scope has it already.
    pub fn declare(&mut self, name: &Name, is_family: bool, entry: Entry, diagnostics: &mut Diagnostics) {
        let family = format!("{name}[_]");
        if name.text == "time" {
            diagnostics.error(name.span, "`time` is the built-in clock; choose another name");
        } else if self.entries.contains_key(&name.text) || self.entries.contains_key(&family) {
            diagnostics.error(name.span, format!("`{name}` is declared twice"));
        } else {
            self.insert(if is_family { family } else { name.text.clone() }, entry);
        }
    }

    /// Adds a pattern without any check.
    pub fn insert(&mut self, pattern: impl Into<String>, entry: Entry) {
        self.entries.insert(pattern.into(), entry);
    }

    /// The innermost meaning of a pattern.
    pub fn get(&self, pattern: &str) -> Option<&Entry> {
        self.entries.get(pattern).or_else(|| self.parent?.get(pattern))
    }

    /// Whether there is an enum of this name, also where a variable hides it.
    pub(super) fn has_enum(&self, name: &str) -> bool {
        self.entries.get(name) == Some(&Entry::Enum) || self.parent.is_some_and(|parent| parent.has_enum(name))
    }

    /// What this scope itself declares.
    pub fn own_entries(&self) -> impl ExactSizeIterator<Item = (&str, &Entry)> {
        self.entries.iter().map(|(pattern, entry)| (pattern.as_str(), entry))
    }

    /// The visible patterns whose entries are of interest.
    pub fn patterns(&self, select: impl Fn(&Entry) -> bool) -> Vec<&str> {
        let scopes = std::iter::successors(Some(self), |scope| scope.parent);
        scopes.flat_map(Scope::own_entries).filter(|(_, entry)| select(entry)).map(|(pattern, _)| pattern).collect()
    }
}
