//! The operational semantics of a [`Graph`], without values: what remains of a process, and what it can do next.

mod entry;
mod moves;
mod waiting;

pub use entry::Entered;
pub use moves::{Move, Step};

use super::graph::NodeId;

/// What remains of a process. Each one that can be reached is a location.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum State {
    /// It has terminated.
    Done,
    /// A node that has not been entered. Only a delay or a scope under a guard stays so in a location.
    Unentered(NodeId),
    /// Such a node, once its guard has held.
    Released(NodeId),
    /// Equations, a deadlock, an action or an offer.
    Atom(NodeId),
    /// A running delay, with the position of its timer among those of the component.
    Delaying(NodeId, usize),
    /// The inside of a guard, of `[ ]`, of the left of `;`, of a scope or of a mode, with that node.
    Inside(NodeId, Box<State>),
    Choice(Vec<State>),
    Parallel(Vec<State>),
}

impl State {
    /// Calls `visit` on this state and on every one inside it, outermost first.
    pub fn walk(&self, visit: &mut dyn FnMut(&State)) {
        visit(self);
        match self {
            Self::Inside(_, inner) => inner.walk(visit),
            Self::Choice(parts) | Self::Parallel(parts) => parts.iter().for_each(|part| part.walk(visit)),
            _ => {}
        }
    }

    /// The nodes that it is inside.
    pub fn enclosures(&self) -> Vec<NodeId> {
        self.collect(|state| if let Self::Inside(node, _) = state { Some(*node) } else { None })
    }

    /// The timers that are running.
    pub fn timers(&self) -> Vec<usize> {
        self.collect(|state| if let Self::Delaying(_, timer) = state { Some(*timer) } else { None })
    }

    /// The nodes at which it stands.
    pub fn leaves(&self) -> Vec<NodeId> {
        self.collect(|state| match state {
            Self::Unentered(node) | Self::Atom(node) | Self::Delaying(node, _) => Some(*node),
            _ => None,
        })
    }

    fn collect<T>(&self, select: fn(&State) -> Option<T>) -> Vec<T> {
        let mut found = Vec::new();
        self.walk(&mut |state| found.extend(select(state)));
        found
    }
}
