//! Declarations, start values, and who may write a variable.

use std::collections::HashSet;

use super::DefinitionChecker;
use crate::charon::syntax::{Access, DEFAULT, Role};
use crate::check::{Entry, Position, TypeChecker};
use crate::syntax::{Name, Type, Values};
use hybrid_core::model::Kind;

impl DefinitionChecker<'_> {
    pub(super) fn declare_members(&mut self) {
        let body = &self.definition.body;
        for variable in &body.variables {
            let name = &variable.name;
            let ty = self.scope.check_type(&variable.ty, self.diagnostics);
            if variable.is_analog && !matches!(ty, Type::Real | Type::Unknown) {
                let message = format!("`{name}` is analog, so it is `real`; only a discrete variable is `{ty}`");
                self.diagnostics.error(name.span, message);
            }
            let kind = if variable.is_analog { Kind::Continuous } else { Kind::Discrete };
            self.scope.declare(name, false, Entry::Variable(kind, ty), self.diagnostics);
        }
        let instances = body
            .instances
            .iter()
            .map(|instance| (&instance.name, if instance.role == Role::Mode { "a mode" } else { "an agent" }));
        let points = body.entries.iter().chain(&body.exits).map(|name| (name, "a control point"));
        for (name, what) in instances.chain(points) {
            if name.text == DEFAULT {
                self.diagnostics.error(name.span, "`default` names the default entry and exit; choose another name");
            }
            self.scope.declare(name, false, Entry::Other(what), self.diagnostics);
        }
    }

    pub(super) fn check_starts(&mut self) {
        let body = &self.definition.body;
        let mut started = HashSet::new();
        for (name, values) in &body.starts {
            self.check_assignment(name, values);
            if !started.insert(&name.text) {
                self.diagnostics.error(name.span, format!("`{name}` has two start values"));
            }
            let is_global = body.variable(&name.text).is_some_and(|variable| variable.access == Access::Write);
            if is_global && self.definition.role == Role::Mode {
                let advice = "give it in the agent's `init`, or assign it on an entry transition";
                self.diagnostics
                    .error(name.span, format!("a mode cannot give the global `{name}` a start value; {advice}"));
            }
        }
    }

    pub(super) fn check_assignment(&mut self, name: &Name, values: &Values) {
        self.check_written(name, "assign to");
        let mut checker = TypeChecker::new(&self.scope, Position::State, self.diagnostics);
        let ty = checker.assignable(&name.clone().into());
        checker.values(values, &ty);
    }

    pub(super) fn check_written(&mut self, name: &Name, action: &str) {
        if self.definition.body.variable(&name.text).is_some_and(|variable| variable.access == Access::Read) {
            let message = format!("cannot {action} `{name}`: `{}` declares it `read`", self.definition.name);
            self.diagnostics.error(name.span, message);
        }
    }
}
