//! A base component: locations and transitions.

use std::sync::Arc;

use hybrid_core::expr::{Formula, Symbol};
use hybrid_core::model::{Component, Edge, Location, LocationId, Network, Update, Urgency};
use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::{Place, Scope};
use super::xml::Element;
use crate::infix::to_update;
use crate::source::{Cost, Result};

pub fn read(template: Element<'_>, name: &str, scope: &mut Scope<'_, '_>, network: &mut Network) -> Result<Component> {
    template.allow(&["id"], &["param", "location", "transition"])?;
    let mut locations = Vec::new();
    let mut ids = FxHashMap::default();
    let mut names = FxHashSet::default();
    for element in template.children("location") {
        element.allow(&["id", "name"], &["invariant", "flow"])?;
        let id = element.required("id")?;
        let name = element.required("name")?;
        scope.budget.spend(Cost::declaration(name), |cause| element.error(cause))?;
        if ids.insert(id, LocationId::new(locations.len())).is_some() {
            return Err(element.error(format!("two locations have the id `{id}`")));
        }
        if !names.insert(name) {
            return Err(element.error(format!("two locations are called `{name}`")));
        }
        locations.push(Location {
            name: name.into(),
            invariant: scope.condition(element.child("invariant")?, Place::State)?,
            flow: scope.condition(element.child("flow")?, Place::Flow)?,
            edges: Vec::new(),
            origin: element.origin(),
        });
    }
    if locations.is_empty() {
        return Err(template.error("the component has neither a location nor a `<bind>`"));
    }
    for element in template.children("transition") {
        let end = |attribute| {
            let id = element.required(attribute)?;
            ids.get(id).copied().ok_or_else(|| element.error(format!("no location has the id `{id}`")))
        };
        locations[end("source")?.index()].edges.push(edge(element, end("target")?, scope, network)?);
    }

    let mut alphabet: Vec<_> = scope.labels.values().copied().collect();
    alphabet.sort();
    alphabet.dedup();
    Ok(Component { name: name.into(), alphabet, locations, starts: Vec::new(), origin: template.origin() })
}

fn edge(element: Element<'_>, target: LocationId, scope: &mut Scope<'_, '_>, network: &mut Network) -> Result<Edge> {
    element.allow(&["source", "target", "asap", "timedriven"], &["label", "guard", "assignment"])?;
    scope.budget.spend(Cost::EDGE.times(3), |cause| element.error(cause))?;
    if element.flag("timedriven")? == Some(true) {
        return Err(element.error("a `timedriven` transition is not supported"));
    }
    let label = match element.child("label")? {
        Some(label) if !label.text()?.trim().is_empty() => Some(scope.label(label, network)?),
        _ => None,
    };
    Ok(Edge {
        guard: scope.condition(element.child("guard")?, Place::State)?,
        label,
        urgency: if element.flag("asap")? == Some(true) { Urgency::WhenEnabled } else { Urgency::Lazy },
        update: Arc::new(
            element.child("assignment")?.map(|assignment| update(assignment, scope)).transpose()?.unwrap_or_default(),
        ),
        target,
        origin: element.origin(),
    })
}

fn update(element: Element<'_>, scope: &Scope<'_, '_>) -> Result<Update> {
    let relation = scope.condition(Some(element), Place::Assignment)?;
    // Some tools read `x == 0` here as a reset, and others as a guard.
    if relation.conjuncts().iter().any(|conjunct| *conjunct != Formula::FALSE && !mentions_next(conjunct)) {
        let help = "write a reset as `x := 0` or `x' == 0`, and move a condition to the guard";
        return Err(element.error("a part of this assignment changes no variable").with_help(help));
    }
    Ok(to_update(&relation))
}

fn mentions_next(formula: &Formula) -> bool {
    formula.mentions(|symbol| matches!(symbol, Symbol::Next(_)))
}
