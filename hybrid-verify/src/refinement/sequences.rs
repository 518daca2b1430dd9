//! The sequences of steps at one instant by which the specification can answer one step.

use std::collections::VecDeque;

use hybrid_lang::charon::open::{Control, Event};
use rustc_hash::FxHashMap;

use super::side::{Jump, Side};
use super::space::{Block, Growing};
use crate::limits::{Fallible, Interrupt, Meter};
use crate::polyhedra::{Constraints, Polyhedron};

/// How many sequences of more than one step are kept as certain.
const MOST_LONGER: usize = 24;

#[derive(Clone)]
pub struct Sequence {
    /// Between its start, which is in the block before, and its end.
    pub relation: Polyhedron,
    pub target: Control,
    pub exit: Option<String>,
    length: usize,
}

impl Side<'_> {
    /// Some of the sequences, each of which the side can take in any surroundings.
    pub fn certain_sequences(
        &self,
        source: &Control,
        entry: Option<&String>,
        meter: &mut Meter<'_>,
    ) -> Fallible<Vec<Sequence>> {
        let still = self.space.unchanged(self.globals.clone());
        let mut found: Vec<_> =
            self.empty_sequence(source, &Constraints::none(self.space.width()), meter)?.into_iter().collect();
        let mut next = 0;
        let mut longer = 0;
        while let Some(sequence) = found.get(next).filter(|_| next == 0 || longer < MOST_LONGER).cloned() {
            next += 1;
            for jump in &self.moves(&sequence.target, meter)?.jumps {
                let Some(exit) = sequence.continuation(jump, entry).filter(|_| jump.event != Event::FirstSteps) else {
                    continue;
                };
                // Between two steps the surroundings compute their algebraic values anew, from what they then see.
                let is_exposed = sequence.length > 0 && (jump.reads_feedback || exit.is_some());
                let before = if is_exposed {
                    sequence.relation.intersection(&still, meter)?
                } else {
                    Some(sequence.relation.clone())
                };
                let Some(before) = before.filter(|_| !is_exposed || entry.is_none()) else { continue };
                for step in &jump.certain {
                    // An entry may be a first step, and those of other agents see the values at which it ends.
                    let step = &if sequence.length > 0 && entry.is_some() { step.and(&still) } else { step.clone() };
                    let Some(relation) = self.followed_by(&before, step, meter)? else { continue };
                    let new = Sequence {
                        relation,
                        target: jump.target.clone(),
                        exit: exit.clone(),
                        length: sequence.length + 1,
                    };
                    if !new.is_among(&found[usize::from(entry.is_some())..], meter)? {
                        longer += usize::from(new.length > 1);
                        found.push(new);
                    }
                }
            }
        }
        found.retain(|sequence| sequence.length > 0 || entry.is_none());
        Ok(found)
    }

    /// All the sequences from the states, and perhaps more. The first steps count as any other.
    pub fn possible_sequences(
        &self,
        source: &Control,
        states: &Constraints,
        entry: Option<&String>,
        meter: &mut Meter<'_>,
    ) -> Fallible<Vec<Sequence>> {
        let mut pending: VecDeque<_> = self.empty_sequence(source, states, meter)?.into_iter().collect();
        let mut found: Vec<_> = pending.iter().filter(|_| entry.is_none()).cloned().collect();
        let mut known: FxHashMap<_, Growing> = FxHashMap::default();
        while let Some(sequence) = pending.pop_front() {
            for jump in &self.moves(&sequence.target, meter)?.jumps {
                let Some(exit) = sequence.continuation(jump, entry) else { continue };
                let Some(relation) = self.followed_by(&sequence.relation, &jump.relation, meter)? else { continue };
                let Some(relation) = self.space.tightened(relation, meter)? else { continue };
                let union = known.entry((jump.target.clone(), exit.clone())).or_default();
                let Some(relation) = union.add(relation, meter)? else { continue };
                let new = Sequence { relation, target: jump.target.clone(), exit, length: sequence.length + 1 };
                pending.push_back(new.clone());
                found.push(new);
            }
        }
        Ok(found)
    }

    fn empty_sequence(
        &self,
        source: &Control,
        states: &Constraints,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Sequence>, Interrupt> {
        let relation = Polyhedron::new(&states.and(&self.space.unchanged(self.slots())), meter)?;
        Ok(relation.map(|relation| Sequence { relation, target: source.clone(), exit: None, length: 0 }))
    }

    fn followed_by(
        &self,
        first: &Polyhedron,
        second: &Constraints,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Polyhedron>, Interrupt> {
        let second = self.space.moved(second, &[(Block::Before, Block::After), (Block::After, Block::Later)]);
        let Some(both) = first.intersection(&second, meter)? else { return Ok(None) };
        let ends = both.freed(&self.space.columns(Block::After, self.slots()), meter)?;
        Polyhedron::new(&self.space.moved(&ends.constraints(), &[(Block::Later, Block::After)]), meter)
    }
}

impl Sequence {
    /// The exit of the jump, if it can come next in a sequence with this entry.
    fn continuation(&self, jump: &Jump, entry: Option<&String>) -> Option<Option<String>> {
        let wanted = entry.filter(|_| self.length == 0);
        match &jump.event {
            Event::Step { entry, exit } if self.exit.is_none() && entry.as_ref() == wanted => Some(exit.clone()),
            Event::FirstSteps => Some(None),
            _ => None,
        }
    }

    fn is_among(&self, others: &[Self], meter: &mut Meter<'_>) -> Result<bool, Interrupt> {
        for other in others.iter().filter(|other| other.target == self.target && other.exit == self.exit) {
            if self.relation.is_within(&other.relation.constraints(), meter)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
