//! Whether two parts can stand in for each other, and where they differ.

use std::collections::{BTreeMap, BTreeSet};

use super::Part;
use crate::charon::Subject;
use crate::charon::elaborate::elaborate;
use crate::charon::part::{Child, Variable};
use crate::charon::syntax::Access;
use crate::syntax::Type;
use hybrid_core::ModelError;
use hybrid_core::model::Sort;

impl Part {
    /// The definition with its parameters' values, of which none may be a range.
    pub fn of(subject: &Subject<'_>) -> Result<Self, ModelError> {
        let (part, network) = elaborate(subject)?;
        let Some(free) = network.variables.get(1) else { return Ok(part) };
        let message = format!("refinement needs one value for the parameter `{}`, not a range", free.name);
        Err(ModelError::new(message).at(&free.origin))
    }

    /// Checks that both have the same global variables and the same control points.
    pub fn check_compatible(&self, other: &Self) -> Result<(), ModelError> {
        for (ours, theirs) in [(self, other), (other, self)] {
            if let Some(missing) = ours.signature().difference(&theirs.signature()).next() {
                let a = &ours.name;
                let b = &theirs.name;
                let message =
                    format!("`{}` and `{}` are not compatible: `{a}` {missing}, unlike `{b}`", self.name, other.name);
                return Err(ModelError::new(message).at(&ours.origin));
            }
        }
        Ok(())
    }

    /// What compatible parts have in common, as phrases.
    fn signature(&self) -> BTreeSet<String> {
        let globals = self.behaviour.variables.iter().filter(|it| it.access != Access::Private);
        let points = [("entry", &self.behaviour.entries), ("exit", &self.behaviour.exits)];
        let points =
            points.into_iter().flat_map(|(word, names)| names.iter().map(move |name| format!("has `{word} {name}`")));
        globals.map(describe).chain(points).chain([format!("begins with `{}`", self.behaviour.role)]).collect()
    }

    /// The instances of both, each pair with its name, if the two differ in nothing else and each pair is compatible.
    pub fn paired_instances<'a>(&'a self, other: &'a Self) -> Option<Vec<(&'a str, &'a Self, &'a Self)>> {
        let pairs = self.children.iter().zip(&other.children);
        let fits = |(a, b): (&Child, &Child)| wiring(a) == wiring(b) && a.part.check_compatible(&b.part).is_ok();
        let is_alike = self.behaviour == other.behaviour && self.children.len() == other.children.len();
        (is_alike && pairs.clone().all(fits)).then(|| pairs.map(|(a, b)| (a.name.as_str(), &a.part, &b.part)).collect())
    }
}

fn describe(Variable { name, access, is_analog, sort, .. }: &Variable) -> String {
    let access = if *access == Access::Read { "read" } else { "write" };
    let variants = if let Sort::Enum(it) = sort { format!(" of {}", it.variants.join(", ")) } else { String::new() };
    format!("has `{access} {} {} {name}`{variants}", if *is_analog { "analog" } else { "discrete" }, Type::from(sort))
}

fn wiring(child: &Child) -> BTreeMap<&str, usize> {
    let variables = child.part.behaviour.variables.iter().zip(&child.wiring);
    variables.filter_map(|(inner, outer)| Some((inner.name.as_str(), (*outer)?))).collect()
}
