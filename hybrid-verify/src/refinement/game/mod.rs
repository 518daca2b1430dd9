//! The simulation relation, as the states from which the specification can answer every challenge for ever.
//!
//! The search starts from a set around the states that both sides reach together. That set needs no proof: the
//! answer is yes only if what is left of it in the end answers every challenge from within itself.

mod challenge;

pub use challenge::{Act, Challenge, Phase, Position};

use std::collections::{BTreeSet, VecDeque};
use std::rc::Rc;

use hybrid_lang::charon::open::Control;
use rustc_hash::FxHashMap;

use super::sequences::Sequence;
use super::side::Sides;
use super::space::{Block, Growing, without};
use crate::limits::{Fallible, Meter};
use crate::polyhedra::Polyhedron;

/// The search ends after this many losses, since it need not converge.
const MOST_LOSSES: usize = 1_500;

/// The node before the start.
const ROOT: usize = 0;

pub struct Game<'a> {
    pub sides: &'a Sides<'a>,
    pub nodes: Vec<Node>,
    /// In the order in which they were found, so that every answer to one leads into an earlier one.
    pub losses: Vec<Loss>,
    ids: FxHashMap<Position, usize>,
    sequences: FxHashMap<(Control, Option<String>), Rc<[Sequence]>>,
    /// The nodes whose challenges must be looked at again.
    unsettled: BTreeSet<usize>,
}

pub struct Node {
    pub position: Position,
    /// They are listed when the node is first reached.
    pub challenges: Option<Rc<[Challenge]>>,
    /// The states that are not known to be lost.
    states: Growing,
    predecessors: BTreeSet<usize>,
}

/// Moves of the implementation that have no good answer.
pub struct Loss {
    pub node: usize,
    pub challenge: usize,
    pub moves: Polyhedron,
}

impl<'a> Game<'a> {
    pub fn new(sides: &'a Sides<'a>, meter: &mut Meter<'_>) -> Fallible<Self> {
        let (ids, sequences) = Default::default();
        let mut game =
            Self { sides, nodes: Vec::new(), losses: Vec::new(), ids, sequences, unsettled: BTreeSet::new() };
        game.node(Position::BEFORE_THE_START);
        game.explore(meter)?;
        Ok(game)
    }

    fn node(&mut self, position: Position) -> usize {
        *self.ids.entry(position).or_insert_with_key(|position| {
            let (states, predecessors) = Default::default();
            self.nodes.push(Node { position: position.clone(), challenges: None, states, predecessors });
            self.nodes.len() - 1
        })
    }

    fn explore(&mut self, meter: &mut Meter<'_>) -> Fallible<()> {
        let space = &self.sides.space;
        let mut pending = VecDeque::from([(ROOT, Polyhedron::universe(space.width()))]);
        let mut bytes = 0;
        while let Some((node, reached)) = pending.pop_front() {
            let Some(states) = self.nodes[node].states.add(reached, meter)? else { continue };
            bytes += states.bytes();
            meter.admit(bytes / 4)?;
            self.unsettled.insert(node);
            let challenges = match self.nodes[node].challenges.clone() {
                Some(known) => known,
                None => self.challenges(&self.nodes[node].position.clone(), meter)?.into(),
            };
            for challenge in self.nodes[node].challenges.insert(challenges).clone().iter() {
                let Some(moves) = states.intersection(&challenge.relation, meter)? else { continue };
                for (answer, target) in &challenge.answers {
                    let Some(both) = moves.intersection(answer, meter)? else { continue };
                    self.nodes[*target].predecessors.insert(node);
                    let ends = space.projected(both, Block::After, meter)?;
                    pending.extend(Polyhedron::new(&ends, meter)?.map(|ends| (*target, ends)));
                }
            }
        }
        Ok(())
    }

    pub fn is_lost(&self) -> bool {
        self.nodes[ROOT].states.pieces.is_empty()
    }

    /// Whether what is left is a simulation relation that covers the start.
    pub fn is_won(&self) -> bool {
        self.unsettled.is_empty() && self.losses.iter().all(|loss| loss.node != ROOT)
    }

    /// Removes lost states until no more are, or until `is_enough` holds.
    pub fn shrink(&mut self, is_enough: fn(&Self) -> bool, meter: &mut Meter<'_>) -> Fallible<()> {
        let mut next = 0;
        while self.losses.len() < MOST_LOSSES && !is_enough(self) {
            // The nodes take turns, so that none waits for a cycle of others that never settles.
            let Some(&node) = self.unsettled.range(next..).next().or(self.unsettled.first()) else { break };
            self.unsettled.remove(&node);
            next = node + 1;
            for (position, challenge) in
                self.nodes[node].challenges.clone().iter().flat_map(|all| all.iter()).enumerate()
            {
                for moves in self.unanswered(node, challenge, meter)? {
                    let lost = self.sides.space.projected(moves.clone(), Block::Before, meter)?;
                    let pieces = &mut self.nodes[node].states.pieces;
                    *pieces = without(std::mem::take(pieces), &lost, meter)?;
                    self.losses.push(Loss { node, challenge: position, moves });
                    self.unsettled.extend(&self.nodes[node].predecessors);
                }
            }
        }
        Ok(())
    }

    fn unanswered(&self, node: usize, challenge: &Challenge, meter: &mut Meter<'_>) -> Fallible<Vec<Polyhedron>> {
        let space = &self.sides.space;
        let mut open = Vec::new();
        for piece in &self.nodes[node].states.pieces {
            open.extend(piece.intersection(&challenge.relation, meter)?);
        }
        let hidden = space.columns(Block::After, self.sides.specification.private.clone());
        for (answer, target) in &challenge.answers {
            // Only a predecessor is told when the target shrinks.
            for good in
                self.nodes[*target].states.pieces.iter().filter(|_| self.nodes[*target].predecessors.contains(&node))
            {
                let rescue = answer.and(&space.moved(&good.constraints(), &[(Block::Before, Block::After)]));
                let is_missed = |moves: &Polyhedron| moves.plainly_misses(&rescue, meter).map(usize::from);
                if open.iter().map(is_missed).sum::<Result<usize, _>>()? < open.len()
                    && let Some(answered) = Polyhedron::new(&challenge.relation.and(&rescue), meter)?
                {
                    open = without(open, &answered.freed(&hidden, meter)?.constraints(), meter)?;
                }
            }
        }
        Ok(open.into_iter().filter_map(|moves| space.tightened(moves, meter).transpose()).collect::<Result<_, _>>()?)
    }
}
