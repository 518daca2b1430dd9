//! Enters the nodes that a step has reached.

use super::State;
use crate::check::Diagnostic;
use crate::chi::graph::{Graph, Node, NodeId};
use crate::lower::Lowered;

/// Limits on what remains of a process at one time, which modes that call modes can blow up.
const MAX_DEPTH: usize = 200;
const MAX_SIZE: usize = 10_000;

/// Something that starts on entry.
#[derive(Clone, Copy)]
pub enum Entered {
    Scope(NodeId),
    /// With the position of its timer.
    Delay(NodeId, usize),
}

impl Entered {
    pub fn node(self) -> NodeId {
        let (Self::Scope(node) | Self::Delay(node, _)) = self;
        node
    }
}

impl State {
    /// The location that this state settles in, and what starts on the way, in order.
    pub fn enter(self, graph: &Graph<'_>) -> Lowered<(State, Vec<Entered>)> {
        let timers = self.timers();
        let enclosures = self.enclosures();
        let mut entry = Entry { graph, timers, enclosures, entered: Vec::new(), size: 0 };
        Ok((entry.settle(self, false, 0)?, entry.entered))
    }
}

struct Entry<'a> {
    graph: &'a Graph<'a>,
    timers: Vec<usize>,
    enclosures: Vec<NodeId>,
    entered: Vec<Entered>,
    size: usize,
}

impl Entry<'_> {
    fn settle(&mut self, state: State, is_guarded: bool, depth: usize) -> Lowered<State> {
        let mut each = |parts: Vec<State>| {
            parts.into_iter().map(|it| self.settle(it, is_guarded, depth + 1)).collect::<Lowered<_>>()
        };
        Ok(match state {
            State::Choice(parts) => State::Choice(each(parts)?),
            State::Parallel(parts) => State::Parallel(each(parts)?),
            State::Unentered(node) if is_guarded && self.starts_something(node) => state,
            State::Unentered(node) => self.open(node, is_guarded, depth)?,
            State::Released(node) => self.open(node, false, depth)?,
            State::Inside(node, inner) => {
                let is_guarded = is_guarded || matches!(self.graph[node], Node::Guard(..));
                let inner = self.settle(*inner, is_guarded, depth + 1)?;
                // A mode that has passed control to another has been left.
                let is_mode = |node: NodeId| matches!(self.graph[node], Node::Mode(..));
                let is_tail_call = is_mode(node) && matches!(inner, State::Inside(callee, _) if is_mode(callee));
                if is_tail_call { inner } else { State::Inside(node, inner.into()) }
            }
            State::Done | State::Atom(_) | State::Delaying(..) => state,
        })
    }

    fn starts_something(&self, node: NodeId) -> bool {
        match &self.graph[node] {
            Node::Scope(scope) => !scope.variables.is_empty(),
            other => matches!(other, Node::Delay(_)),
        }
    }

    fn open(&mut self, node: NodeId, is_guarded: bool, depth: usize) -> Lowered<State> {
        let error = |message: &str| Err(Diagnostic::new(self.graph.span(node), message));
        self.size += 1;
        if depth > MAX_DEPTH || self.size > MAX_SIZE {
            return error("too many processes and modes are active here at once");
        }
        let unentered = |parts: &[NodeId]| parts.iter().copied().map(State::Unentered).collect();
        let inside = |inner: NodeId| State::Inside(node, State::Unentered(inner).into());
        let opened = match &self.graph[node] {
            Node::Equations(_) | Node::Deadlock | Node::Action(..) | Node::Offer(_) => State::Atom(node),
            Node::Delay(_) => {
                let timer =
                    (0..self.timers.len()).find(|timer| !self.timers.contains(timer)).unwrap_or(self.timers.len());
                self.timers.push(timer);
                self.entered.push(Entered::Delay(node, timer));
                State::Delaying(node, timer)
            }
            Node::Scope(scope) if scope.variables.is_empty() => State::Unentered(scope.body),
            Node::Scope(_) if self.enclosures.contains(&node) => {
                return error("a choice enters this scope twice, but its variables exist only once; use a `proc`");
            }
            Node::Scope(scope) => {
                self.enclosures.push(node);
                self.entered.push(Entered::Scope(node));
                inside(scope.body)
            }
            Node::Mode(None, body) => State::Unentered(*body),
            Node::Guard(.., inner) | Node::AnyDelay(inner) | Node::Then(inner, _) | Node::Mode(_, inner) => {
                inside(*inner)
            }
            Node::Choice(parts) => State::Choice(unentered(parts)),
            Node::Parallel(parts) => State::Parallel(unentered(parts)),
        };
        self.settle(
            opened,
            is_guarded,
            depth + usize::from(matches!(self.graph[node], Node::Scope(_) | Node::Mode(..))),
        )
    }
}
