//! A model with its names resolved and its processes inlined. Loops and modes are cycles of the graph.

use std::collections::HashMap;
use std::ops::Index;

use crate::syntax::{Expr, Span};
use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::{Assignment, Update, VarId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(usize);

#[derive(Default)]
pub struct Graph<'a> {
    nodes: Vec<(Node<'a>, Span)>,
    /// The variables that any action may change.
    pub jumping: Vec<VarId>,
    /// The variable that each name in a guard stands for, by the token of the name.
    pub guarded: HashMap<u32, VarId>,
}

pub enum Node<'a> {
    Equations(Equations<'a>),
    Deadlock,
    /// With its label, unless that is `tau`.
    Action(Update, Option<&'a str>),
    Delay(Term),
    Offer(Offer),
    /// With the guard's text, unless lowering made it up.
    Guard(Formula, Option<&'a Expr>, NodeId),
    AnyDelay(NodeId),
    Then(NodeId, NodeId),
    Choice(Vec<NodeId>),
    Parallel(Vec<NodeId>),
    Scope(Scope),
    /// A mode with its full name, or the head of a loop.
    Mode(Option<String>, NodeId),
}

pub struct Equations<'a> {
    pub formula: Formula,
    /// The variables whose rates they mention, even as `any`, and the algebraic ones that they constrain.
    pub governed: Vec<VarId>,
    pub text: &'a [Expr],
}

pub struct Offer {
    pub channel: usize,
    pub channel_name: String,
    pub message: Message,
    pub can_wait: bool,
}

pub enum Message {
    Send(Vec<Term>),
    Receive(Vec<VarId>),
}

pub struct Scope {
    /// The full name of the instance, if the scope is that of a `proc`.
    pub instance: Option<String>,
    /// The local variables, with the values that they get on each entry, in order.
    pub variables: Vec<(VarId, Start)>,
    pub body: NodeId,
}

/// The value that a variable gets when its scope is entered.
#[derive(Clone)]
pub enum Start {
    Exactly(Term),
    /// Any value for which the formula holds.
    Such(Formula),
}

impl<'a> Graph<'a> {
    pub fn add(&mut self, node: Node<'a>, span: Span) -> NodeId {
        self.nodes.push((node, span));
        NodeId(self.nodes.len() - 1)
    }

    /// Fills in a node that was added early so that a cycle could refer to it.
    pub fn replace(&mut self, id: NodeId, node: Node<'a>) {
        self.nodes[id.0].0 = node;
    }

    pub fn span(&self, id: NodeId) -> Span {
        self.nodes[id.0].1
    }

    /// The nodes that can be reached from one, in order.
    pub fn reachable(&self, root: NodeId) -> Vec<NodeId> {
        let mut seen = std::collections::BTreeSet::new();
        let mut pending = vec![root];
        while let Some(id) = pending.pop() {
            match &self[id] {
                _ if !seen.insert(id) => {}
                Node::Guard(.., inner) | Node::AnyDelay(inner) | Node::Mode(_, inner) => pending.push(*inner),
                Node::Scope(scope) => pending.push(scope.body),
                Node::Then(first, second) => pending.extend([first, second]),
                Node::Choice(parts) | Node::Parallel(parts) => pending.extend(parts),
                _ => {}
            }
        }
        seen.into_iter().collect()
    }

    /// The conjunction of some guard nodes.
    pub fn guard(&self, nodes: &[NodeId]) -> Formula {
        Formula::all(
            nodes.iter().filter_map(|id| if let Node::Guard(it, ..) = &self[*id] { Some(it.clone()) } else { None }),
        )
    }

    /// The variables of the scopes among some nodes.
    pub fn locals(&self, nodes: &[NodeId]) -> Vec<VarId> {
        let scopes = nodes.iter().filter_map(|id| if let Node::Scope(scope) = &self[*id] { Some(scope) } else { None });
        scopes.flat_map(|scope| &scope.variables).map(|(variable, _)| *variable).collect()
    }

    /// The full names of the modes among some nodes.
    pub fn mode_names(&self, nodes: &[NodeId]) -> Vec<&str> {
        nodes
            .iter()
            .filter_map(|id| if let Node::Mode(name, _) = &self[*id] { name.as_deref() } else { None })
            .collect()
    }

    /// The two offers as a sender and a receiver, if they match.
    pub fn pair(&self, a: NodeId, b: NodeId) -> Option<Pair> {
        let (Node::Offer(first), Node::Offer(second)) = (&self[a], &self[b]) else { return None };
        match (&first.message, &second.message) {
            _ if first.channel != second.channel => None,
            (Message::Send(_), Message::Receive(_)) => Some(Pair { sender: a, receiver: b }),
            (Message::Receive(_), Message::Send(_)) => Some(Pair { sender: b, receiver: a }),
            _ => None,
        }
    }

    /// The name of a pair's channel, and the assignment that the pair acts as.
    pub fn exchange(&self, Pair { sender, receiver }: Pair) -> (&str, Update) {
        let (Node::Offer(Offer { message: Message::Send(values), channel_name, .. }), Node::Offer(other)) =
            (&self[sender], &self[receiver])
        else {
            unreachable!("a pair is made of two offers")
        };
        let targets = if let Message::Receive(targets) = &other.message { targets.as_slice() } else { &[] };
        let assignments =
            targets.iter().zip(values).map(|(&variable, value)| Assignment { variable, value: value.clone() });
        (channel_name, Update { assignments: assignments.collect(), ..Update::default() })
    }
}

/// Two offers that match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Pair {
    pub sender: NodeId,
    pub receiver: NodeId,
}

impl<'a> Index<NodeId> for Graph<'a> {
    type Output = Node<'a>;

    fn index(&self, id: NodeId) -> &Node<'a> {
        &self.nodes[id.0].0
    }
}
