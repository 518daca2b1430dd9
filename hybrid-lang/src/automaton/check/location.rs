//! Checks of an automaton's locations and edges.

use std::collections::{BTreeMap, BTreeSet};

use super::{Body, check_clauses};
use crate::automaton::syntax::{Definition, Edge, Edges, Location};
use crate::check::{Diagnostics, Entry, Position, Scope, TypeChecker, check_urgent_guards, unknown};
use crate::syntax::{Path, Segment, Type, Values};
use hybrid_core::model::Kind;

impl Body<'_> {
    pub(super) fn check_locations(&mut self, diagnostics: &mut Diagnostics) {
        let Definition { name, locations, .. } = self.definition;
        diagnostics.check_distinct("location", locations.iter().map(|location| &location.name));
        if !locations.iter().any(|location| location.is_initial) {
            diagnostics.error(name.span, format!("`{name}` has no initial location; mark one with `initial loc`"));
        }
        let names: BTreeSet<&str> = locations.iter().map(|location| location.name.text.as_str()).collect();
        let mut governed_everywhere: Option<BTreeSet<String>> = None;
        for location in locations {
            check_clauses(&location.clauses, &self.scope, diagnostics);
            if let Some(condition) = location.clauses.initial.first().filter(|_| !location.is_initial) {
                diagnostics.error(condition.span, format!("`init` has no effect: `{}` is not initial", location.name));
            }
            let labels = &mut self.interface.labels;
            EdgeChecker { locations: &names, labels, diagnostics }.check_all(&location.edges, &self.scope);
            if lets_time_pass(location) {
                let governed = self.governed_by(&location.clauses);
                self.check_governed(location, &governed, diagnostics);
                self.check_first_instants(location, diagnostics);
                governed_everywhere = Some(governed_everywhere.map_or(governed.clone(), |so_far| &so_far & &governed));
            }
        }
        self.interface.governed.extend(governed_everywhere.unwrap_or_default());
        self.interface.locations = names.into_iter().map(String::from).collect();
    }

    fn check_governed(&self, location: &Location, governed: &BTreeSet<String>, diagnostics: &mut Diagnostics) {
        for variable in self.own_variables() {
            let x = variable.pattern();
            let here = &location.name;
            let message = match variable.kind {
                _ if governed.contains(&x) || self.interface.governed.contains(&x) => continue,
                Kind::Continuous => format!(
                    "`{x}` has no rate in `{here}`, where time can pass; add `flow der({x}) == 0;`, or `== any` if it is free"
                ),
                Kind::Algebraic => format!("the algebraic `{x}` has no value in `{here}`; add `inv {x} == ...;`"),
                _ => continue,
            };
            diagnostics.error(here.span, message);
        }
    }

    fn check_first_instants(&self, location: &Location, diagnostics: &mut Diagnostics) {
        // With a label, another component's guard may decide the instant.
        let edges = flatten(&location.edges).into_iter().filter(|edge| edge.is_urgent && edge.label.is_none());
        let guards: Vec<_> = edges.filter_map(|edge| edge.guard.as_ref()).collect();
        let flows: Vec<_> = location.clauses.flow.iter().chain(&self.definition.clauses.flow).collect();
        let kind_of = |path: &Path| match self.scope.get(&path.pattern()) {
            Some(Entry::Variable(kind, _)) => Some(*kind),
            _ => None,
        };
        check_urgent_guards(&guards, &flows, &kind_of, diagnostics);
    }
}

fn lets_time_pass(location: &Location) -> bool {
    let is_always_due = |edges: &Edges| match edges {
        Edges::One(it) => {
            it.is_urgent && it.label.is_none() && it.guard.as_ref().is_none_or(|guard| guard.is_literal(true))
        }
        Edges::Each(..) => false,
    };
    let has_false_flow = location.clauses.flow.iter().any(|flow| flow.is_literal(false));
    !(location.is_urgent || has_false_flow || location.edges.iter().any(is_always_due))
}

fn flatten(edges: &[Edges]) -> Vec<&Edge> {
    let each = edges.iter().map(|edges| match edges {
        Edges::One(edge) => vec![&**edge],
        Edges::Each(_, _, inner) => flatten(inner),
    });
    each.flatten().collect()
}

struct EdgeChecker<'a> {
    locations: &'a BTreeSet<&'a str>,
    labels: &'a mut BTreeMap<String, bool>,
    diagnostics: &'a mut Diagnostics,
}

impl EdgeChecker<'_> {
    fn check_all(&mut self, edges: &[Edges], scope: &Scope<'_>) {
        for edges in edges {
            match edges {
                Edges::One(edge) => self.check_edge(edge, scope),
                Edges::Each(index, domain, inner) => {
                    TypeChecker::new(scope, Position::Fixed, self.diagnostics).domain(domain);
                    let mut scope = scope.child();
                    scope.declare(index, false, Entry::Constant(Type::Int), self.diagnostics);
                    self.check_all(inner, &scope);
                }
            }
        }
    }

    fn check_edge(&mut self, edge: &Edge, scope: &Scope<'_>) {
        let mut checker = TypeChecker::new(scope, Position::State, self.diagnostics);
        edge.guard.iter().for_each(|guard| checker.condition(guard));
        for (target, values) in &edge.updates {
            let ty = checker.assignable(target);
            checker.values(values, &ty);
        }
        checker.distinct_targets(&edge.updates.iter().map(|(target, _)| target).collect::<Vec<_>>());
        if let Some(relation) = &edge.relation {
            TypeChecker::new(scope, Position::Jump, self.diagnostics).condition(relation);
            if edge.updates.iter().all(|(_, values)| matches!(values, Values::Exactly(_))) {
                let message = "`where` limits a choice, but this edge has none; add `x := any` for what it may change";
                self.diagnostics.error(relation.span, message);
            }
        }
        edge.label.iter().for_each(|label| self.check_label(label, scope));
        if !self.locations.contains(edge.target.text.as_str()) {
            let message = || unknown("location", &edge.target.text, self.locations.iter().copied());
            self.diagnostics.error_with(edge.target.span, message);
        }
    }

    fn check_label(&mut self, Segment { name, index }: &Segment, scope: &Scope<'_>) {
        if let Some(index) = index {
            TypeChecker::new(scope, Position::Fixed, self.diagnostics).expect(index, &Type::Int);
        }
        if *self.labels.entry(name.text.clone()).or_insert(index.is_some()) != index.is_some() {
            self.diagnostics.error(name.span, format!("the label `{name}` is used both with and without an index"));
        }
    }
}
