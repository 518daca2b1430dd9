//! The actions of a state.

use super::State;
use crate::chi::graph::{Graph, Node, NodeId, Pair};

/// One thing that a state can do.
#[derive(Clone)]
pub struct Move {
    pub step: Step,
    /// The guard nodes that must hold.
    pub guards: Vec<NodeId>,
    /// Whether time stops where they hold. It says nothing about an offer: a pair is urgent wherever it meets.
    pub is_urgent: bool,
    /// What remains, before anything in it is entered.
    pub next: State,
}

#[derive(Clone, Copy)]
pub enum Step {
    Action(NodeId),
    /// A delay ends, with the position of its timer.
    Timeout(NodeId, usize),
    /// A delay or a scope under a guard starts. That resolves no choice and lifts no guard.
    Release(NodeId),
    /// Half of a communication.
    Offer(NodeId),
    Exchange(Pair),
}

impl Step {
    /// The node that gives the step its span.
    pub fn node(self) -> NodeId {
        match self {
            Self::Action(node) | Self::Timeout(node, _) | Self::Release(node) | Self::Offer(node) => node,
            Self::Exchange(pair) => pair.sender,
        }
    }
}

impl State {
    /// What it can do, in the order of the text.
    pub fn moves(&self, graph: &Graph<'_>) -> Vec<Move> {
        let only = |step, next| vec![Move { step, guards: Vec::new(), is_urgent: true, next }];
        match self {
            Self::Done | Self::Released(_) => Vec::new(),
            Self::Unentered(node) => only(Step::Release(*node), Self::Released(*node)),
            Self::Delaying(node, timer) => only(Step::Timeout(*node, *timer), Self::Done),
            Self::Atom(node) => match graph[*node] {
                Node::Action(..) => only(Step::Action(*node), Self::Done),
                Node::Offer(_) => only(Step::Offer(*node), Self::Done),
                _ => Vec::new(),
            },
            Self::Inside(node, inner) => inner.moves(graph).into_iter().map(|step| step.inside(*node, graph)).collect(),
            Self::Choice(parts) => {
                let each = parts.iter().enumerate().flat_map(|(position, part)| {
                    part.moves(graph).into_iter().map(move |taken| match taken.step {
                        Step::Release(_) => {
                            Move { next: Self::Choice(replaced(parts, [(position, taken.next)])), ..taken }
                        }
                        _ => taken,
                    })
                });
                each.collect()
            }
            Self::Parallel(parts) => parallel_moves(parts, graph),
        }
    }
}

impl Move {
    fn inside(mut self, node: NodeId, graph: &Graph<'_>) -> Self {
        match graph[node] {
            Node::Guard(..) => self.guards.insert(0, node),
            Node::AnyDelay(_) => self.is_urgent = false,
            _ => {}
        }
        let is_release = matches!(self.step, Step::Release(_));
        self.next = match (&graph[node], self.next) {
            (Node::Then(_, rest), State::Done) => State::Unentered(*rest),
            (_, State::Done) => State::Done,
            (Node::Guard(..) | Node::AnyDelay(_), next) if !is_release => next,
            (_, next) => State::Inside(node, next.into()),
        };
        self
    }
}

fn parallel_moves(parts: &[State], graph: &Graph<'_>) -> Vec<Move> {
    let rest = |parts: Vec<State>| {
        if parts.iter().all(|it| *it == State::Done) { State::Done } else { State::Parallel(parts) }
    };
    let each = parts
        .iter()
        .enumerate()
        .flat_map(|(position, part)| part.moves(graph).into_iter().map(move |step| (position, step)));
    let own: Vec<(usize, Move)> = each.collect();
    let mut moves = Vec::new();
    for (position, first) in &own {
        moves.push(Move { next: rest(replaced(parts, [(*position, first.next.clone())])), ..first.clone() });
        for (other, second) in own.iter().filter(|(other, _)| other > position) {
            if let (Step::Offer(a), Step::Offer(b)) = (first.step, second.step)
                && let Some(pair) = graph.pair(a, b)
            {
                let next = rest(replaced(parts, [(*position, first.next.clone()), (*other, second.next.clone())]));
                let guards = [first.guards.as_slice(), &second.guards].concat();
                moves.push(Move { step: Step::Exchange(pair), guards, is_urgent: true, next });
            }
        }
    }
    moves
}

fn replaced<const N: usize>(parts: &[State], changes: [(usize, State); N]) -> Vec<State> {
    let mut parts = parts.to_vec();
    for (position, state) in changes {
        parts[position] = state;
    }
    parts
}
