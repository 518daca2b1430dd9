//! How each set of a search came from an earlier one.

use crate::exact::system::Edges;

/// Sets are numbered in the order in which they are found.
pub type NodeId = usize;

pub struct Node {
    pub parent: Option<NodeId>,
    /// The jump between the parent and this set.
    pub edges: Edges,
    /// The number of its mode.
    pub mode: usize,
}

#[derive(Default)]
pub struct Lineage {
    nodes: Vec<Node>,
}

impl Lineage {
    pub fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn mode_of(&self, node: NodeId) -> usize {
        self.nodes[node].mode
    }

    /// The node, its parent, and so on.
    pub fn ancestry(&self, node: Option<NodeId>) -> impl Iterator<Item = &Node> {
        let get = |node: Option<NodeId>| node.map(|node| &self.nodes[node]);
        std::iter::successors(get(node), move |node| get(node.parent))
    }

    pub fn bytes(&self) -> usize {
        self.nodes.capacity() * size_of::<Node>()
    }
}
