//! One instance of an automaton.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::labels::Labels;
use super::{Frame, Lowering};
use crate::automaton::syntax::{self, Definition, Edges};
use crate::check::Diagnostic;
use crate::lower::{Bindings, Lowered};
use crate::syntax::Values;
use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::{
    Assignment, Component, Edge, Kind, LabelId, Location, LocationId, Start, Update, Urgency, VarId,
};

/// What the edges of one component need, and what they add to it.
struct EdgeContext<'a> {
    labels: &'a Labels,
    location_ids: HashMap<&'a str, LocationId>,
    alphabet: BTreeSet<LabelId>,
    edges: Vec<Edge>,
}

impl Lowering<'_> {
    pub(super) fn add_component(&mut self, definition: &Definition, frame: &Frame<'_>) -> Lowered<()> {
        let Frame { prefix, bindings, labels } = frame;
        let names = definition.locations.iter().map(|location| location.name.text.as_str());
        let location_ids = names.zip((0..).map(LocationId::new)).collect();
        let mut context = EdgeContext { labels, location_ids, alphabet: BTreeSet::new(), edges: Vec::new() };
        for label in definition.labels() {
            context.alphabet.extend(labels.members(label, bindings)?.into_iter().map(|name| self.label_id(name)));
        }
        let mut locations = Vec::new();
        let mut starts = Vec::new();
        for syntax::Location { name, is_initial, is_urgent, clauses, edges } in &definition.locations {
            if *is_initial {
                let condition = bindings.conjunction(&clauses.initial)?;
                starts.push(Start { location: LocationId::new(locations.len()), condition });
            }
            self.add_edges(edges, bindings, &mut context)?;
            locations.push(Location {
                name: name.text.clone(),
                invariant: bindings.conjunction(&clauses.invariant)?,
                flow: if *is_urgent { Formula::FALSE } else { bindings.conjunction(&clauses.flow)? },
                edges: std::mem::take(&mut context.edges),
                origin: self.builder.origin(name.span),
            });
        }
        let name = prefix.strip_suffix('.').unwrap_or(&definition.name.text).to_owned();
        let alphabet = context.alphabet.into_iter().collect();
        let origin = self.builder.origin(definition.name.span);
        self.builder.network.add_component(Component { name, alphabet, locations, starts, origin });
        Ok(())
    }

    fn label_id(&mut self, full_name: String) -> LabelId {
        *self.label_ids.entry(full_name).or_insert_with_key(|name| self.builder.network.add_label(name))
    }

    fn add_edges(&mut self, edges: &[Edges], bindings: &Bindings<'_>, context: &mut EdgeContext<'_>) -> Lowered<()> {
        edges.iter().try_for_each(|edges| match edges {
            Edges::One(edge) => self.add_edge(edge, bindings, context),
            Edges::Each(index, domain, inner) => {
                bindings.each(index, domain)?.try_for_each(|case| self.add_edges(inner, &case, context))
            }
        })
    }

    fn add_edge(&mut self, edge: &syntax::Edge, bindings: &Bindings<'_>, context: &mut EdgeContext<'_>) -> Lowered<()> {
        bindings.grow(1, edge.span)?;
        let guard = bindings.conjunction(&edge.guard)?;
        let label = match edge.label.as_ref().map(|label| context.labels.resolve(label, bindings)).transpose() {
            Err(_) if guard == Formula::FALSE => None,
            label => label?.map(|name| self.label_id(name)),
        };
        // An edge that the parameters switch off is left out, but it still blocks its label.
        context.alphabet.extend(label);
        if guard != Formula::FALSE {
            context.edges.push(Edge {
                guard,
                label,
                urgency: if edge.is_urgent { Urgency::WhenGuarded } else { Urgency::Lazy },
                update: Arc::new(self.update(edge, bindings)?),
                target: context.location_ids[edge.target.text.as_str()],
                origin: self.builder.origin(edge.span),
            });
        }
        Ok(())
    }

    fn update(&self, edge: &syntax::Edge, bindings: &Bindings<'_>) -> Lowered<Update> {
        let network = &self.builder.network;
        let mut update = Update::default();
        let mut conditions = Vec::new();
        let mut changed = BTreeSet::new();
        for (target, values) in &edge.updates {
            let variable = bindings.variable(target)?;
            if !changed.insert(variable) {
                let message = format!("`{}` is assigned twice in one jump", network[variable].name);
                return Err(Diagnostic::new(target.span(), message));
            }
            if let Values::Exactly(value) = values {
                update.assignments.push(Assignment { variable, value: bindings.term(value)? });
            } else {
                update.chosen.push(variable);
                conditions.push(bindings.among(&Term::next(variable), values)?);
            }
        }
        let may_change = |variable: VarId| match network[variable].kind {
            Kind::Parameter | Kind::Input => false,
            Kind::Algebraic => true,
            _ => edge.label.is_some() || changed.contains(&variable),
        };
        conditions.extend(edge.relation.as_ref().map(|relation| bindings.relation(relation, &may_change)).transpose()?);
        Ok(Update { relation: Formula::all(conditions), ..update })
    }
}
