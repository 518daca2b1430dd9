//! Instances: their arguments, and how their global variables meet those of the definition around them.

use std::collections::BTreeMap;

use super::DefinitionChecker;
use crate::charon::Interface;
use crate::charon::syntax::{Access, Instance, Role, Variable};
use crate::check::{Position, TypeChecker, did_you_mean, unknown};
use crate::syntax::{Name, Type};

impl DefinitionChecker<'_> {
    pub(super) fn check_instances(&mut self) {
        for (instance, child) in self.instances() {
            self.check_arguments(instance, &child);
            if self.check_renaming(instance, &child) {
                child.globals.iter().for_each(|global| self.check_global(instance, global));
            }
        }
        if self.definition.role == Role::Agent {
            self.check_top_mode();
            self.check_analog_writers();
        }
    }

    fn check_arguments(&mut self, instance: &Instance, child: &Interface) {
        let Instance { definition, positional, named, .. } = instance;
        if let Some(extra) = positional.get(child.parameters.len()) {
            let message = format!("too many arguments: `{definition}` takes {}", child.parameters.len());
            self.diagnostics.error(extra.span, message);
        }
        for (index, (name, _)) in named.iter().enumerate() {
            let known = child.parameters.iter().map(|it| it.name.text.as_str());
            match child.parameters.iter().position(|it| it.name == *name) {
                None => self.diagnostics.error(name.span, unknown("parameter", &name.text, known)),
                Some(position)
                    if position < positional.len() || named[..index].iter().any(|argument| argument.0 == *name) =>
                {
                    self.diagnostics.error(name.span, format!("`{name}` is given twice"));
                }
                Some(_) => {}
            }
        }
        for (position, parameter) in child.parameters.iter().enumerate() {
            if let Some(value) = instance.argument(position, &parameter.name) {
                TypeChecker::new(&self.scope, Position::Fixed, self.diagnostics).expect(value, &parameter.ty);
            } else if parameter.default.is_none() {
                self.diagnostics
                    .error(definition.span, format!("`{definition}` needs a value for `{}`", parameter.name));
            }
        }
    }

    /// Returns whether each name on the left is that of another global variable.
    fn check_renaming(&mut self, instance: &Instance, child: &Interface) -> bool {
        let mut is_sound = true;
        for (position, (inner, _)) in instance.renaming.iter().enumerate() {
            let message = if !child.globals.iter().any(|global| global.name == *inner) {
                let is_private = child.values.iter().any(|(path, _, is_variable)| *is_variable && *path == inner.text);
                let hint = did_you_mean(&inner.text, child.globals.iter().map(|it| it.name.text.as_str()));
                let hint = if is_private { "; it is private" } else { &hint };
                format!("`{}` has no global variable `{inner}` to rename{hint}", instance.definition)
            } else if instance.renaming[..position].iter().any(|(other, _)| other == inner) {
                format!("`{inner}` is renamed twice")
            } else {
                continue;
            };
            self.diagnostics.error(inner.span, message);
            is_sound = false;
        }
        let mut seen = BTreeMap::new();
        for global in child.globals.iter().filter(|_| is_sound) {
            let outer = outer_name(instance, global);
            if let Some(first) = seen.insert(outer.text.clone(), global)
                && (first.access, global.access) != (Access::Read, Access::Read)
            {
                let message = format!("`{}` and `{}` would both be `{outer}`", first.name, global.name);
                self.diagnostics.error(outer.span, message + ", which only variables that are `read` may be");
            }
        }
        is_sound
    }

    fn check_global(&mut self, instance: &Instance, global: &Variable) {
        let outer = outer_name(instance, global);
        let body = &self.definition.body;
        let parent = &self.definition.name;
        let child = &instance.definition;
        let inner = &global.name;
        let message = match body.variable(&outer.text) {
            None => {
                let hint = did_you_mean(&outer.text, body.variables.iter().map(|it| it.name.text.as_str()));
                match instance.renamed(&inner.text) {
                    Some(_) => format!("`{parent}` has no variable `{outer}`{hint}"),
                    None => format!(
                        "`{child}` has the global variable `{inner}`, which `{parent}` lacks; declare it, or rename it"
                    ),
                }
            }
            Some(ours) if !self.has_same_type(ours, global) => {
                format!("`{inner}` is `{}` in `{child}`, but `{outer}` is `{}` here", describe(global), describe(ours))
            }
            Some(ours) if (ours.access, global.access) == (Access::Read, Access::Write) => {
                format!("`{child}` writes `{inner}`, but `{parent}` declares `{outer}` as `read`")
            }
            Some(_) => return,
        };
        self.diagnostics.error(outer.span, message);
    }

    fn has_same_type(&self, ours: &Variable, theirs: &Variable) -> bool {
        let is_unknown = |ty: &Type| matches!(ty, Type::Enum(name) if !self.enums.iter().any(|it| it.name == *name));
        ours.is_analog == theirs.is_analog && (ours.ty == theirs.ty || is_unknown(&ours.ty) || is_unknown(&theirs.ty))
    }

    fn check_top_mode(&mut self) {
        let agent = &self.definition.name;
        let instances = &self.definition.body.instances;
        if instances.is_empty() {
            self.diagnostics.error(agent.span, format!("`{agent}` does nothing; give it a `mode`, or `agent`s"));
        }
        if let Some(second) = instances.iter().filter(|it| it.role == Role::Mode).nth(1) {
            let message = "an agent has one top-level mode; put the modes inside another, or each in an agent";
            self.diagnostics.error(second.name.span, message);
        }
        for (Instance { definition, .. }, child) in self.instances() {
            if let Some(exit) = child.exits.first() {
                let message = format!("`{definition}` cannot be a top-level mode: nothing follows its exit `{exit}`");
                self.diagnostics.error(definition.span, message);
            }
            if child.entries.len() > 1 && !child.entries.iter().any(|entry| entry == "init") {
                let message = format!("`{definition}` has several entry points; call the one to start at `init`");
                self.diagnostics.error(definition.span, message);
            }
        }
    }

    fn check_analog_writers(&mut self) {
        let mut writers = BTreeMap::new();
        for (instance, child) in self.instances() {
            for global in child.globals.iter().filter(|global| global.is_analog && global.access == Access::Write) {
                let outer = outer_name(instance, global);
                let second = &instance.name;
                let first = *writers.entry(outer.text.clone()).or_insert(second);
                if first != second && self.definition.body.variable(&outer.text).is_some() {
                    let message = format!("the analog variable `{outer}` has two writers, `{first}` and `{second}`");
                    self.diagnostics.error(outer.span, message);
                }
            }
        }
    }
}

/// The name that a global variable has outside, placed in the instance's text.
pub(super) fn outer_name(instance: &Instance, global: &Variable) -> Name {
    let unchanged = || Name { text: global.name.text.clone(), span: instance.definition.span };
    instance.renamed(&global.name.text).map_or_else(unchanged, Name::clone)
}

fn describe(variable: &Variable) -> String {
    format!("{} {}", if variable.is_analog { "analog" } else { "discrete" }, variable.ty)
}
