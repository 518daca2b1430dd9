//! Sorts a mode's equations into an order of evaluation, and into blocks that take their own steps. Both are
//! strongly connected components, as in the block triangular form of Duff and Reid (1978).

use std::rc::Rc;

use hybrid_core::ModelError;
use hybrid_core::graph::{Lists, groups_in_order};

use super::location::Expression;
use super::{AffineRates, Compiler, ConstraintId, NodeId, Slot, SwitchId};

/// Variables that all depend on each other, and so share their steps.
#[derive(Default)]
pub struct Block {
    /// The variables that have a rate, and the node that holds it.
    pub states: Vec<(usize, NodeId)>,
    /// The variables that have a value.
    pub algebraic: Vec<usize>,
    /// The slots that it reads from outside.
    pub inputs: Vec<Slot>,
    pub steps: Vec<Step>,
    pub switches: Vec<SwitchId>,
    /// Whether it uses `%`, so that even an exact solution ends somewhere.
    pub has_breaks: bool,
    /// Whether it calls a Rust function, so that it has no series.
    pub is_sampled: bool,
    pub affine: Option<AffineRates>,
}

impl Block {
    /// The states, then the others. There is at least one.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.states.iter().map(|&(variable, _)| variable).chain(self.algebraic.iter().copied())
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> {
        let nodes = self.steps.iter().flat_map(|step| match step {
            Step::Compute(node) => std::slice::from_ref(node),
            Step::Define(..) => &[],
            Step::Solve(implicit) => &implicit.nodes,
        });
        nodes.copied()
    }

    pub fn first_variable(&self) -> usize {
        self.variables().next().unwrap_or_default()
    }
}

#[derive(Clone)]
pub enum Step {
    Compute(NodeId),
    Define(Slot, NodeId),
    Solve(Box<Loop>),
}

/// Slots that must be solved for numerically, so that the residuals are zero.
#[derive(Clone, Default)]
pub struct Loop {
    pub slots: Vec<Slot>,
    pub residuals: Vec<NodeId>,
    pub nodes: Vec<NodeId>,
}

impl Compiler<'_> {
    /// Each definition is a slot and the equation that gives it.
    pub(super) fn blocks(&mut self, definitions: &[(Slot, ConstraintId)]) -> Result<Vec<Block>, ModelError> {
        let mut definition_of = vec![None; self.network.variables.len()];
        definitions.iter().enumerate().for_each(|(index, (slot, _))| definition_of[slot.variable()] = Some(index));
        let solve = |&(slot, id): &(Slot, ConstraintId)| match self.solved(id, Some(slot)) {
            Some(explicit) => Some((explicit, true)),
            None => Some((self.solved(id, None)?, false)),
        };
        let solved: Vec<(Rc<Expression>, bool)> = definitions.iter().filter_map(solve).collect();

        // A definition needs those of the slots that it reads at once, and those of the states in the long run.
        let mut at_once = Lists::default();
        let mut over_time = Lists::default();
        let mut is_read = vec![false; definitions.len()];
        for (expression, _) in &solved {
            let sources =
                || expression.program.reads.iter().filter_map(|slot| Some((*slot, definition_of[slot.variable()]?)));
            let direct = sources().filter(|&(slot, index)| definitions[index].0 == slot).map(|(_, index)| index);
            at_once.push(direct.inspect(|&index| is_read[index] = true));
            over_time.push(sources().map(|(_, index)| index));
        }
        let mut block_of = vec![0; definitions.len()];
        let mut blocks: Vec<Block> = Vec::new();
        for (position, group) in groups_in_order(&over_time).iter().enumerate() {
            if self.multirate || position == 0 {
                blocks.push(Block::default());
            }
            group.iter().for_each(|&index| block_of[index] = blocks.len() - 1);
        }

        // The last block that computed, or listed as an input, each node.
        let mut listed_in = vec![usize::MAX; self.graph.nodes.len()];
        for group in groups_in_order(&at_once).iter() {
            let position = block_of[group[0]];
            let block = &mut blocks[position];
            let mut is_new = |node: NodeId| std::mem::replace(&mut listed_in[node], position) != position;
            let mut implicit = (group.len() > 1 || !solved[group[0]].1).then(Loop::default);
            for &index in group {
                let (slot, equation) = definitions[index];
                let expression = implicit.as_ref().and_then(|_| self.solved(equation, None));
                let Expression { root, program, .. } = &**expression.as_ref().unwrap_or(&solved[index].0);
                for &read in &program.reads {
                    match definition_of[read.variable()].filter(|&source| block_of[source] == position) {
                        Some(source) if read.is_rate() && !definitions[source].0.is_rate() => {
                            return Err(self.needs_index_reduction(read));
                        }
                        Some(_) => {}
                        None => block.inputs.extend(is_new(read.node()).then_some(read)),
                    }
                }
                block.switches.extend(&program.switches);
                block.has_breaks |= program.has_breaks;
                block.is_sampled |= program.is_sampled;
                if let Some(implicit) = &mut implicit {
                    implicit.slots.push(slot);
                    implicit.residuals.push(*root);
                    implicit.nodes.extend(&program.nodes);
                } else {
                    block
                        .steps
                        .extend(program.nodes.iter().filter(|&&node| is_new(node)).map(|&node| Step::Compute(node)));
                    if !slot.is_rate() || is_read[index] {
                        self.graph.require_range(*root);
                        block.steps.push(Step::Define(slot, *root));
                    }
                }
                if slot.is_rate() {
                    block.states.push((slot.variable(), if implicit.is_some() { slot.node() } else { *root }));
                } else {
                    block.algebraic.push(slot.variable());
                }
            }
            block.steps.extend(implicit.map(|implicit| Step::Solve(Box::new(implicit))));
        }
        blocks.iter_mut().for_each(|block| block.affine = AffineRates::of(block, &self.graph, &mut listed_in));
        Ok(blocks)
    }

    fn needs_index_reduction(&self, rate: Slot) -> ModelError {
        let variable = &self.network.variables[rate.variable()];
        let name = &variable.name;
        let message =
            format!("`{name}` is defined by an equation that depends on `der({name})`; give it a rate instead");
        ModelError::new(message).at(&variable.origin)
    }
}
