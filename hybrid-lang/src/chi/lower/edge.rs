//! The edges of one location.
//!
//! A label of the model joins every component that knows it, but a channel joins just two. So each matching pair of
//! offers in different components gets a label of its own, named after the channel.

use std::sync::Arc;

use super::Lowering;
use super::component::Exploration;
use crate::chi::control::{Move, State, Step};
use crate::chi::graph::{Node, NodeId, Pair, Start};
use crate::lower::Lowered;
use hybrid_core::Rational;
use hybrid_core::expr::{Formula, Relation, Term};
use hybrid_core::model::{Edge, LabelId, LocationId, Update, Urgency};

/// One way to take a move.
struct Variant {
    label: Option<LabelId>,
    /// All that the action itself changes.
    update: Update,
    /// Whether another component's edge carries the assignments.
    is_sender: bool,
}

impl Lowering<'_> {
    pub(super) fn edges(
        &mut self,
        state: &State,
        own: LocationId,
        exploration: &mut Exploration,
    ) -> Lowered<Vec<Edge>> {
        let mut edges = Vec::new();
        let timers = state.timers();
        for taken in state.moves(self.graph) {
            self.grow(1 + taken.next.leaves().len(), exploration.branch)?;
            let guard = Formula::all([self.graph.guard(&taken.guards), self.expiry(taken.step, exploration.branch)]);
            let variants = if guard == Formula::FALSE { Vec::new() } else { self.variants(taken.step, exploration) };
            for variant in variants {
                edges.push(self.edge(&timers, &taken, guard.clone(), variant, exploration)?);
            }
        }
        // An urgent edge that is never taken stops time. A flow of `false` would look like termination.
        for (guard, node) in state.waiting(self.graph).stops {
            let update = Arc::new(Update { relation: Formula::FALSE, ..Update::default() });
            let origin = self.builder.origin(self.graph.span(node));
            edges.push(Edge { guard, label: None, urgency: Urgency::WhenGuarded, update, target: own, origin });
        }
        Ok(edges)
    }

    fn expiry(&mut self, step: Step, branch: usize) -> Formula {
        match (step, &self.graph[step.node()]) {
            (Step::Timeout(_, timer), Node::Delay(duration)) => {
                Term::value(self.timer(branch, timer)).compare(Relation::AtLeast, self.timer_span(duration).1)
            }
            _ => Formula::TRUE,
        }
    }

    fn variants(&mut self, step: Step, exploration: &mut Exploration) -> Vec<Variant> {
        let graph = self.graph;
        let (name, update) = match (step, &graph[step.node()]) {
            (Step::Offer(offer), _) => {
                let pairs = self.pairs(offer, exploration.branch);
                let variant = |pair: Pair| Variant {
                    label: Some(self.pair_label(pair)),
                    update: graph.exchange(pair).1,
                    is_sender: pair.sender == offer,
                };
                return pairs.into_iter().map(variant).collect();
            }
            (Step::Exchange(pair), _) => (Some(graph.exchange(pair).0), graph.exchange(pair).1),
            (Step::Action(_), Node::Action(update, name)) => (*name, update.clone()),
            _ => (None, Update::default()),
        };
        let labels = &mut exploration.action_labels;
        let label = name.map(|name| *labels.entry(name.into()).or_insert_with(|| self.builder.network.add_label(name)));
        vec![Variant { label, update, is_sender: false }]
    }

    /// The matches of an offer in the other components.
    fn pairs(&self, offer: NodeId, branch: usize) -> Vec<Pair> {
        let others = self.branches.iter().enumerate().filter(|(other, _)| *other != branch);
        others.flat_map(|(_, other)| &other.offers).filter_map(|other| self.graph.pair(offer, *other)).collect()
    }

    fn pair_label(&mut self, pair: Pair) -> LabelId {
        *self.pair_labels.entry(pair).or_insert_with(|| self.builder.network.add_label(self.graph.exchange(pair).0))
    }

    /// The labels of all the communications that need the branch, including those that it never gets to.
    pub(super) fn communications(&mut self, branch: usize) -> Lowered<Vec<LabelId>> {
        let mut labels = Vec::new();
        for offer in self.branches[branch].offers.clone() {
            let pairs = self.pairs(offer, branch);
            self.budget.grow(pairs.len(), self.graph.span(offer))?;
            labels.extend(pairs.into_iter().map(|pair| self.pair_label(pair)));
        }
        Ok(labels)
    }

    fn edge(
        &mut self,
        timers: &[usize],
        taken: &Move,
        guard: Formula,
        variant: Variant,
        exploration: &mut Exploration,
    ) -> Lowered<Edge> {
        let Variant { label, mut update, is_sender } = variant;
        let span = self.graph.span(taken.step.node());
        self.grow(10, exploration.branch)?;
        let received: Vec<_> = if is_sender { update.changed().collect() } else { Vec::new() };
        if !matches!(taken.step, Step::Release(_)) {
            let unchanged = self.graph.jumping.iter().filter(|id| update.changed().all(|other| other != **id));
            update.chosen.extend(unchanged.collect::<Vec<_>>());
        }
        let (next, entered) = taken.next.clone().enter(self.graph)?;
        let running = next.timers();
        for stopped in timers.iter().copied().filter(|timer| !running.contains(timer)) {
            let timer = self.timer(exploration.branch, stopped);
            self.then_start(&mut update, timer, &Start::Exactly(Rational::ZERO.into()));
        }
        for (variable, start) in self.starts(exploration.branch, &entered) {
            self.then_start(&mut update, variable, &start);
        }
        update.assignments.retain(|assignment| !received.contains(&assignment.variable));
        let is_urgent = taken.is_urgent || matches!(taken.step, Step::Offer(_));
        let urgency = if is_urgent { Urgency::WhenGuarded } else { Urgency::Lazy };
        let target = self.location_id(next, exploration);
        let origin = self.builder.origin(span);
        Ok(Edge { guard, label, urgency, update: Arc::new(update), target, origin })
    }
}
