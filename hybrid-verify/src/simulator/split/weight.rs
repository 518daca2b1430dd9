//! About what one step costs, counted in terms of a sum.

use crate::simulator::compile::{Atom, Block, Graph, Node, NodeId};

/// A product of two series, for which each coefficient needs all lower ones.
const PRODUCT: usize = 6;
/// Keeping a variable's curve, or shifting that of an input.
const CURVE: usize = 6;
/// Isolating the roots of an atom.
const ROOTS: usize = 12;

pub fn of_block(block: &Block, graph: &Graph) -> usize {
    let curves = block.states.len() + block.algebraic.len() + block.inputs.len();
    CURVE * curves + block.nodes().map(|node| of_node(node, graph)).sum::<usize>()
}

pub fn of_atom(atom: &Atom, graph: &Graph) -> usize {
    let nodes = atom.program.nodes.iter().map(|&node| of_node(node, graph));
    ROOTS + CURVE * atom.program.reads.len() + nodes.sum::<usize>()
}

fn of_node(node: NodeId, graph: &Graph) -> usize {
    match &graph.nodes[node] {
        Node::Linear(sum) => sum.terms.len(),
        Node::Given | Node::Whole(_) | Node::Select(..) => 1,
        Node::Sine(_) => 2 * PRODUCT,
        _ => PRODUCT,
    }
}
