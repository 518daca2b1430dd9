//! Assigns the blocks and atoms of a mode to members. Every member computes the same assignment.

use std::rc::Rc;

use super::weight;
use crate::simulator::compile::{AtomId, Block, Graph, Mode, Portion, Slot};

/// Unless named groups divide it, a block is cut only if it weighs this much, and this many fair shares.
const LIGHTEST_CUT: usize = 500;
const OVERLOAD: f64 = 1.25;

/// One member's view of a block.
pub struct Task {
    /// The members that compute it, in rising order.
    pub members: Vec<usize>,
    /// The member whose record of a step counts here: this one if it can be.
    pub source: usize,
    /// This member's part, if it has partners.
    pub portion: Option<Portion>,
    /// Whether it reads a block that this member does not compute.
    pub has_foreign_input: bool,
    /// Whether this member computes or reads it.
    pub is_followed: bool,
    /// Whether a member reads it that does not compute it.
    pub is_shared: bool,
}

#[derive(Default)]
pub struct Partition {
    pub mode: Rc<Mode>,
    /// For each of the mode's blocks.
    pub tasks: Vec<Task>,
    /// For each atom, the member that watches it.
    pub watchers: Vec<usize>,
}

impl Partition {
    /// `group_of` has the named group of each variable.
    pub fn new(mode: &Rc<Mode>, graph: &Graph, group_of: &[Option<usize>], (member, count): (usize, usize)) -> Self {
        let mut block_of = vec![None; group_of.len()];
        for (position, block) in mode.blocks.iter().enumerate() {
            block.variables().for_each(|variable| block_of[variable] = Some(position));
        }
        // An atom goes with the last block that it reads, so that it makes nobody wait for a later block.
        let anchor = |atom: AtomId| {
            let variables = graph.atoms[atom].program.reads.iter().map(|slot| slot.variable());
            variables.filter_map(|variable| Some((block_of[variable]?, variable))).max()
        };
        let mut weights: Vec<_> = mode.blocks.iter().map(|block| weight::of_block(block, graph)).collect();
        for (&atom, (position, _)) in mode.atoms.iter().filter_map(|atom| Some((atom, anchor(*atom)?))) {
            weights[position] += weight::of_atom(&graph.atoms[atom], graph);
        }
        let owners = choose_owners(&mode.blocks, &weights, group_of, count);

        let mut tasks: Vec<_> = mode.blocks.iter().map(|block| Task::new(block, graph, &owners, member)).collect();
        let sources = |slots: &[Slot]| slots.iter().filter_map(|slot| block_of[slot.variable()]).collect::<Vec<_>>();
        for (position, block) in mode.blocks.iter().enumerate() {
            let (earlier, [task, ..]) = tasks.split_at_mut(position) else { break };
            for source in sources(&block.inputs) {
                task.members.iter().for_each(|&reader| earlier[source].note_reader(reader, member));
                task.has_foreign_input |= earlier[source].source != member;
            }
        }
        let mut watchers = vec![0; graph.atoms.len()];
        for &atom in &mode.atoms {
            let watcher = anchor(atom).map_or(0, |(_, variable)| owners[variable]);
            sources(&graph.atoms[atom].program.reads)
                .into_iter()
                .for_each(|source| tasks[source].note_reader(watcher, member));
            watchers[atom] = watcher;
        }
        Self { mode: mode.clone(), tasks, watchers }
    }
}

impl Task {
    fn new(block: &Block, graph: &Graph, owners: &[usize], member: usize) -> Self {
        let mut members: Vec<_> = block.variables().map(|variable| owners[variable]).collect();
        members.sort_unstable();
        members.dedup();
        let is_own = members.contains(&member);
        Self {
            source: if is_own { member } else { members[0] },
            portion: (is_own && members.len() > 1).then(|| Portion::of(block, graph, owners, member)),
            members,
            has_foreign_input: false,
            is_followed: is_own,
            is_shared: false,
        }
    }

    fn note_reader(&mut self, reader: usize, member: usize) {
        self.is_followed |= reader == member;
        self.is_shared |= !self.members.contains(&reader);
    }
}

/// The member of each variable. The blocks are laid end to end in their order, and that line is cut into equal
/// shares, so curves only travel from lower members to higher ones.
fn choose_owners(blocks: &[Block], weights: &[usize], group_of: &[Option<usize>], count: usize) -> Vec<usize> {
    let share = weights.iter().sum::<usize>() as f64 / count as f64;
    let mut owners = vec![0; group_of.len()];
    let mut start = 0.0;
    for (block, &weight) in blocks.iter().zip(weights) {
        let member_at = |fraction: f64| (((start + fraction * weight as f64) / share) as usize).min(count - 1);
        // Only series can be computed jointly, and only those of states.
        let is_divisible = !block.is_sampled && !block.states.is_empty();
        let mut variables: Vec<_> = block.variables().collect();
        if let Some(first) = variables.iter().find_map(|&variable| group_of[variable]) {
            variables.into_iter().for_each(|variable| {
                owners[variable] = group_of[variable].filter(|_| is_divisible).unwrap_or(first) % count
            });
        } else if is_divisible && weight >= LIGHTEST_CUT && weight as f64 > OVERLOAD * share {
            // Neighbours are mostly declared in order, be it one component or one family of variables after another.
            let (states, algebraic) = variables.split_at_mut(block.states.len());
            for family in [states, algebraic] {
                family.sort_unstable();
                let fraction = |index: usize| (index as f64 + 0.5) / family.len() as f64;
                family.iter().enumerate().for_each(|(index, &variable)| owners[variable] = member_at(fraction(index)));
            }
        } else {
            variables.into_iter().for_each(|variable| owners[variable] = member_at(0.5));
        }
        start += weight as f64;
    }
    owners
}
