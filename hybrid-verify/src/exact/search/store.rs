//! The sets that a search has seen, indexed for the question whether one of them holds a new set.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::lineage::NodeId;
use crate::exact::system::{ANY, Mode};
use crate::limits::{Interrupt, Meter};
use crate::polyhedra::{BoundingBox, Constraints, Polyhedron};

/// A set that others are tested against. Its generators are not kept.
pub struct Stored {
    pub bounds: BoundingBox,
    pub constraints: Constraints,
    pub node: NodeId,
}

impl Stored {
    fn bytes(&self) -> usize {
        self.bounds.bytes() + self.constraints.bytes() + 64
    }
}

#[derive(Default)]
pub struct Store {
    modes: IndexSet<Mode, FxBuildHasher>,
    /// The sets of each mode, oldest first.
    by_mode: Vec<Vec<Stored>>,
    /// Present if a mode can be a part of another, more open one.
    nesting: Option<ModeTrie>,
    bytes: usize,
}

impl Store {
    pub fn with_nested_modes() -> Self {
        Self { nesting: Some(ModeTrie::default()), ..Self::default() }
    }

    pub fn mode(&self, number: usize) -> &Mode {
        &self.modes[number]
    }

    /// The mode's number, which is new if the mode is.
    pub fn number(&mut self, mode: Mode) -> usize {
        let (number, is_new) = self.modes.insert_full(mode);
        if is_new {
            self.nesting.iter_mut().for_each(|trie| trie.insert(&self.modes[number], number));
            self.bytes += 96 + if self.nesting.is_some() { 24 } else { 4 } * self.modes[number].len();
            self.by_mode.push(Vec::with_capacity(1));
        }
        number
    }

    /// The sets of just this mode, newest first.
    pub fn newest_in<'a>(&'a self, mode: &Mode) -> impl Iterator<Item = &'a Constraints> + use<'a> {
        let bucket = self.modes.get_index_of(mode).map_or(&[][..], |number| &self.by_mode[number]);
        bucket.iter().rev().map(|stored| &stored.constraints)
    }

    /// Whether one set, among those of the nodes from `since` on, holds the given one.
    pub fn covers(
        &self,
        (mode, set, bounds): (&Mode, &Polyhedron, &BoundingBox),
        since: NodeId,
        meter: &mut Meter<'_>,
    ) -> Result<bool, Interrupt> {
        let bucket_covers = |number: usize, meter: &mut Meter<'_>| {
            for stored in self.by_mode[number].iter().rev().take_while(|stored| stored.node >= since) {
                meter.charge(4)?;
                if bounds.is_within(&stored.bounds) && set.is_within(&stored.constraints, meter)? {
                    return Ok(true);
                }
            }
            Ok(false)
        };
        meter.charge(50 + 4 * mode.len())?;
        match &self.nesting {
            Some(trie) => trie.any_around(mode, meter, bucket_covers),
            None => self.modes.get_index_of(mode).map_or(Ok(false), |number| bucket_covers(number, meter)),
        }
    }

    /// Adds a set, and drops those of the same mode, from node `since` on, for which `is_obsolete` holds.
    pub fn insert(
        &mut self,
        number: usize,
        new: Stored,
        since: NodeId,
        mut is_obsolete: impl FnMut(&Stored, &Stored) -> Result<bool, Interrupt>,
    ) -> Result<(), Interrupt> {
        let bucket = &mut self.by_mode[number];
        for index in (bucket.partition_point(|stored| stored.node < since)..bucket.len()).rev() {
            if is_obsolete(&bucket[index], &new)? {
                self.bytes -= bucket.remove(index).bytes();
            }
        }
        self.bytes += new.bytes();
        bucket.push(new);
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn sets(&self) -> impl Iterator<Item = (&Mode, &Constraints)> {
        self.modes
            .iter()
            .zip(&self.by_mode)
            .flat_map(|(mode, bucket)| bucket.iter().map(move |stored| (mode, &stored.constraints)))
    }

    pub fn into_sets(self) -> Vec<(Mode, Constraints)> {
        let by_mode = self.modes.into_iter().zip(self.by_mode);
        by_mode
            .flat_map(|(mode, bucket)| bucket.into_iter().map(move |stored| (mode.clone(), stored.constraints)))
            .collect()
    }
}

/// Modes as paths of their fixed slots, so that those which fix a subset of another's are quick to find.
#[derive(Default)]
struct ModeTrie {
    /// From a node, a slot and its content to the next node. The root is 0.
    children: FxHashMap<(u32, u32, u32), u32>,
    /// The number of the mode that ends in a node.
    ends: FxHashMap<u32, usize>,
}

impl ModeTrie {
    fn insert(&mut self, mode: &Mode, number: usize) {
        let mut node = 0;
        for (slot, content) in fixed_slots(mode, 0) {
            let fresh = self.children.len() as u32 + 1;
            node = *self.children.entry((node, slot, content)).or_insert(fresh);
        }
        self.ends.insert(node, number);
    }

    /// Whether `test` holds for a stored mode that has this one as a part.
    fn any_around(
        &self,
        mode: &Mode,
        meter: &mut Meter<'_>,
        test: impl Fn(usize, &mut Meter<'_>) -> Result<bool, Interrupt>,
    ) -> Result<bool, Interrupt> {
        let mut pending = vec![(0, 0)];
        while let Some((node, first_slot)) = pending.pop() {
            if self.ends.get(&node).map_or(Ok(false), |&number| test(number, meter))? {
                return Ok(true);
            }
            for (slot, content) in fixed_slots(mode, first_slot) {
                meter.charge(15)?;
                pending.extend(self.children.get(&(node, slot, content)).map(|&child| (child, slot + 1)));
            }
        }
        Ok(false)
    }
}

fn fixed_slots(mode: &Mode, first: u32) -> impl Iterator<Item = (u32, u32)> {
    (first..).zip(mode[first as usize..].iter().copied()).filter(|&(_, content)| content != ANY)
}
