//! Transitions, and the directions of the points that they join.

use super::DefinitionChecker;
use crate::charon::Interface;
use crate::charon::syntax::{DEFAULT, Definition, Point, Role, Transition};
use crate::check::{Position, TypeChecker, unknown};

impl DefinitionChecker<'_> {
    pub(super) fn check_transitions(&mut self) {
        let name = &self.definition.name;
        let body = &self.definition.body;
        for Transition { source, target, guard, actions, .. } in &body.transitions {
            self.check_point(source, true);
            self.check_point(target, false);
            guard
                .iter()
                .for_each(|guard| TypeChecker::new(&self.scope, Position::State, self.diagnostics).condition(guard));
            actions.iter().for_each(|(name, values)| self.check_assignment(name, values));
        }
        if let Some(first) = body.instances.first().filter(|_| self.only_resumes() && body.entries.is_empty()) {
            let advice = format!("add `trans from default to {}`", first.name);
            self.diagnostics.error(name.span, format!("nothing leads into the submodes of `{name}`; {advice}"));
        }
        body.transitions.iter().for_each(|transition| self.check_resumption(&transition.target));
    }

    pub(super) fn only_resumes(&self) -> bool {
        let Definition { role, body, .. } = self.definition;
        *role == Role::Mode
            && !body.instances.is_empty()
            && !body.transitions.iter().any(|it| it.source.first.text == DEFAULT)
    }

    /// A transition that can never be taken would silently hide all that lies behind it.
    fn check_resumption(&mut self, target: &Point) {
        let body = &self.definition.body;
        let name = &target.first;
        let (Some(submode), None) = body.locate(target) else { return };
        let is_started = self.links.reach_entry(submode);
        let child = self.children[submode].as_ref().filter(|child| child.only_resumes && !is_started);
        if let Some(entry) = child.and_then(|child| child.entries.first()) {
            let cause = format!("`{name}` has no transition from `default`, and nothing gives it a history to resume");
            self.diagnostics.error(name.span, format!("{cause}; go to `{name}.{entry}`"));
        }
    }

    fn check_point(&mut self, point: &Point, is_source: bool) {
        let body = &self.definition.body;
        let (submode, Some(name)) = body.locate(point) else {
            if let Some(second) = point.second.as_ref().filter(|_| point.first.text == DEFAULT) {
                self.diagnostics.error(second.span, "`default` is a point, not a submode");
            }
            return;
        };
        let submodes = body.instances.iter().map(|it| it.name.text.as_str());
        let (owner, entries, exits): (_, Vec<&str>, Vec<&str>) = match submode {
            None if point.second.is_some() => {
                return self.diagnostics.error(name.span, unknown("submode", &name.text, submodes));
            }
            None => {
                let [entries, exits] =
                    [&body.entries, &body.exits].map(|points| points.iter().map(|name| name.text.as_str()).collect());
                (&self.definition.name, entries, exits)
            }
            Some(position) => {
                let Some(child) = &self.children[position] else { return };
                let [entries, exits] =
                    [&child.entries, &child.exits].map(|points| points.iter().map(String::as_str).collect());
                (&point.first, entries, exits)
            }
        };
        // Control comes in by the mode's own entries and by its submodes' exits.
        let (right, wrong, what) = match is_source == submode.is_none() {
            true => (entries, exits, "an exit"),
            false => (exits, entries, "an entry"),
        };
        let message = match name.text.as_str() {
            text if right.contains(&text) => return,
            text if wrong.contains(&text) => {
                let verb = if is_source { "leave from" } else { "go to" };
                let side = submode.map_or("inside", |_| "outside");
                format!("`{name}` is {what} point of `{owner}`, so a transition {side} `{owner}` cannot {verb} it")
            }
            text if submode.is_some() => unknown("control point", text, right),
            text => unknown("submode or control point", text, right.into_iter().chain(submodes).chain([DEFAULT])),
        };
        self.diagnostics.error(name.span, message);
    }

    /// Whether a step can end in this submode.
    pub(super) fn can_rest_in(&self, submode: usize, child: &Interface) -> bool {
        self.definition.role == Role::Agent
            || self.links.reach_default(Some(submode))
            || child.rests_after_entry && self.links.reach_entry(submode)
    }

    /// Whether a step can end in this mode with none of its submodes active.
    pub(super) fn can_rest_outside_submodes(&self) -> bool {
        self.definition.body.instances.is_empty() || self.links.reach_default(None)
    }

    pub(super) fn rests_after_entry(&self) -> bool {
        let body = &self.definition.body;
        !body.instances.is_empty()
            || self.links.reach_default(None)
            || body.entries.iter().any(|entry| self.links.leaving(None, &entry.text).is_empty())
    }
}
