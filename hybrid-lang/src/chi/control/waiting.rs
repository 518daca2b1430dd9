//! How a state lets time pass.

use super::State;
use crate::chi::graph::{Equations, Graph, Node, NodeId};
use hybrid_core::expr::Formula;

/// What limits the delays of a state, apart from its urgent moves. Each part holds under the guards around it.
#[derive(Default)]
pub struct Waiting<'a> {
    pub equations: Vec<(Formula, &'a Equations<'a>)>,
    /// The deadlocks, and the offers that cannot wait.
    pub stops: Vec<(Formula, NodeId)>,
}

impl State {
    pub fn waiting<'a>(&self, graph: &'a Graph<'a>) -> Waiting<'a> {
        let mut waiting = Waiting::default();
        waiting.add(self, &Formula::TRUE, graph);
        waiting
    }
}

impl<'a> Waiting<'a> {
    fn add(&mut self, state: &State, guard: &Formula, graph: &'a Graph<'a>) {
        match state {
            State::Atom(node) => match &graph[*node] {
                Node::Equations(equations) => self.equations.push((guard.clone(), equations)),
                Node::Deadlock => self.stops.push((guard.clone(), *node)),
                Node::Offer(offer) if !offer.can_wait => self.stops.push((guard.clone(), *node)),
                _ => {}
            },
            State::Inside(node, inner) => match &graph[*node] {
                Node::AnyDelay(_) => {}
                Node::Guard(own, ..) => self.add(inner, &Formula::all([guard.clone(), own.clone()]), graph),
                _ => self.add(inner, guard, graph),
            },
            State::Choice(parts) | State::Parallel(parts) => parts.iter().for_each(|part| self.add(part, guard, graph)),
            State::Done | State::Unentered(_) | State::Released(_) | State::Delaying(..) => {}
        }
    }
}
