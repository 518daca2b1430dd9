//! One partner's part of a block that several compute together.

use std::ops::Range;

use super::{Block, Graph, Node, NodeId, Slot, Step};

pub struct Portion {
    /// This partner's variables, and the steps that they need. Its affine rates keep the rows of the whole block.
    pub own: Block,
    /// The positions of all the block's states, and all its algebraic variables, each partner's after the last's.
    pub states: Vec<usize>,
    pub algebraic: Vec<usize>,
    own_states: Range<usize>,
}

impl Portion {
    /// `owners` gives a partner for each variable.
    pub fn of(block: &Block, graph: &Graph, owners: &[usize], partner: usize) -> Self {
        let owner_of_state = |state: usize| owners[block.states[state].0];
        let mut states: Vec<_> = (0..block.states.len()).collect();
        let mut algebraic = block.algebraic.clone();
        states.sort_by_key(|&state| owner_of_state(state));
        algebraic.sort_by_key(|&variable| owners[variable]);
        let start_of = |partner| states.partition_point(|&state| owner_of_state(state) < partner);
        let own_states = start_of(partner)..start_of(partner + 1);

        let mut own = Block {
            states: states[own_states.clone()].iter().map(|&state| block.states[state]).collect(),
            algebraic: algebraic.iter().copied().filter(|&variable| owners[variable] == partner).collect(),
            affine: block.affine.as_ref().map(|rates| rates.only(|state| owner_of_state(state) == partner)),
            ..Block::default()
        };
        let mut is_needed = vec![false; graph.nodes.len()];
        own.states.iter().for_each(|&(_, rate)| is_needed[rate] = true);
        own.algebraic.iter().for_each(|&variable| is_needed[Slot::value(variable).node()] = true);
        own.steps = block.steps.iter().rev().filter(|step| demand(step, graph, &mut is_needed)).cloned().collect();
        own.steps.reverse();
        own.inputs = block.inputs.iter().copied().filter(|slot| is_needed[slot.node()]).collect();
        Self { own, states, algebraic, own_states }
    }

    pub fn own_states(&self) -> &[usize] {
        &self.states[self.own_states.clone()]
    }
}

/// Whether the step gives something that is needed. If so, what it reads is needed too.
fn demand(step: &Step, graph: &Graph, is_needed: &mut [bool]) -> bool {
    let gives_needed = match step {
        Step::Compute(node) => is_needed[*node] || matches!(graph.nodes[*node], Node::Sine(_)) && is_needed[node + 1],
        Step::Define(slot, _) => is_needed[slot.node()],
        Step::Solve(implicit) => implicit.slots.iter().any(|slot| is_needed[slot.node()]),
    };
    let mut need = |node: NodeId| is_needed[node] = true;
    match step {
        _ if !gives_needed => {}
        Step::Compute(node) => graph.nodes[*node].for_each_operand(need),
        Step::Define(_, node) => need(*node),
        Step::Solve(implicit) => {
            implicit.nodes.iter().for_each(|&node| graph.nodes[node].for_each_operand(&mut need));
            implicit.residuals.iter().copied().for_each(need);
        }
    }
    gives_needed
}
