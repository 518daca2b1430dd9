//! What a definition shows to those that use it, in the same macro call or in another.

use nanoserde::{DeBin, SerBin};

use super::syntax::{Role, Variable};
use crate::check::{Entry, Shape};
use crate::syntax::{Enum, Parameter, Type};
use hybrid_core::model::Kind;

/// What one macro call learns about a name that another has defined.
#[derive(Debug, SerBin, DeBin)]
pub struct Import {
    /// The enum of that name, or the enums that the definition of that name needs.
    pub enums: Vec<Enum>,
    /// The definition, unless the name is an enum's.
    pub interface: Option<Interface>,
}

/// All that the checks need to know about a definition in order to check an instance of it.
#[derive(Clone, Debug, Default, SerBin, DeBin)]
pub struct Interface {
    pub(super) role: Role,
    pub(super) parameters: Vec<Parameter>,
    pub(super) globals: Vec<Variable>,
    pub(super) entries: Vec<String>,
    pub(super) exits: Vec<String>,
    /// Each parameter and variable at any depth: its path, its type, and whether it is a variable.
    pub(super) values: Vec<(String, Type, bool)>,
    /// The names that `at` accepts.
    pub(super) modes: Vec<String>,
    /// For each agent with a top-level mode, the path of that mode.
    pub(super) top_modes: Vec<String>,
    /// The analog globals that a `diff` constrains in some submode.
    pub(super) differential: Vec<String>,
    /// The analog globals that an `alge` constrains in some submode.
    pub(super) algebraic: Vec<String>,
    /// The written analog globals that nothing constrains in some submode, each with a dot and that submode's path.
    pub(super) loose: Vec<(String, String)>,
    /// Whether control can stay in it after coming in by a named entry point.
    pub(super) rests_after_entry: bool,
    /// Whether it has submodes but no transition from `default`, so that its default entry can only resume.
    pub(super) only_resumes: bool,
    /// How many levels of instances it has.
    pub(super) depth: usize,
}

impl Interface {
    /// Its names. An enum for which `is_visible` fails has no Rust type here, so its values are whole numbers.
    pub fn shape(&self, is_visible: &dyn Fn(&str) -> bool) -> Shape {
        let mut shape = Shape::default();
        for (path, ty, is_variable) in &self.values {
            let ty = if matches!(ty, Type::Enum(name) if !is_visible(&name.text)) { Type::Int } else { ty.clone() };
            shape.add(path, &if *is_variable { Entry::Variable(Kind::Discrete, ty) } else { Entry::Constant(ty) });
        }
        self.modes.iter().for_each(|path| shape.add_mode(path));
        self.top_modes.iter().for_each(|path| shape.add_location(path));
        shape
    }

    /// What another macro call needs in order to use the definition, given the enums of this one.
    pub fn export(&self, enums: &[Enum]) -> Import {
        let is_used = |tree: &&Enum| self.values.iter().any(|(_, ty, _)| *ty == Type::Enum(tree.name.clone()));
        Import { enums: enums.iter().filter(is_used).cloned().collect(), interface: Some(self.clone()) }
    }
}

/// The last names of those paths whose last name no other has, so that a mode can go by it alone.
pub(super) fn short_names<'a>(paths: impl Iterator<Item = &'a str>) -> impl Iterator<Item = (&'a str, &'a str)> {
    let mut meanings = std::collections::BTreeMap::new();
    for path in paths {
        let last = path.rsplit('.').next().unwrap_or(path);
        meanings.entry(last).and_modify(|meaning| *meaning = None).or_insert(Some(path));
    }
    meanings.into_iter().filter_map(|(last, path)| Some((last, path.filter(|path| *path != last)?)))
}
