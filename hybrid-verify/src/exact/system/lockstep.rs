//! The combinations of locations that the labels allow, where they are few.
//!
//! Components that move in lockstep have far fewer than the product of their locations. A backward search cannot see
//! that, and would visit all the others too.

use hybrid_core::model::EdgeId;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{ANY, Edges, Mode, System};
use crate::limits::{Interrupt, Meter};

const MOST_COMBINATIONS: usize = 64;
const MOST_JUMPS: u64 = 1024;

/// Combinations of locations, each with the jumps that enter it from another combination.
pub type Combinations = IndexMap<Mode, Vec<Edges>, FxBuildHasher>;

impl System {
    /// The combinations of locations that may be reachable, if they are far fewer than all combinations.
    pub fn lockstep(&self) -> Option<&Combinations> {
        let all = self.network().components.iter().fold(1usize, |all, next| all.saturating_mul(next.locations.len()));
        let find = || self.combinations().filter(|reached| reached.len() * 8 <= all);
        self.lockstep.get_or_init(|| (self.layout.components > 1).then(find).flatten()).as_ref()
    }

    /// The mode with its locations alone.
    pub fn locations_of(&self, mode: &Mode) -> Mode {
        let mut locations = mode.clone();
        locations[self.layout.components..].fill(ANY);
        locations
    }

    fn combinations(&self) -> Option<Combinations> {
        let mut reached: Combinations =
            self.starts.iter().map(|(mode, _)| (self.locations_of(mode), Vec::new())).collect();
        let mut next = 0;
        let meter = &mut Meter::new(self.limits, MOST_JUMPS, None);
        while let Some(source) = reached.get_index(next).map(|(mode, _)| mode.clone()) {
            let visit = |edges: &[EdgeId], meter: &mut Meter<'_>| {
                let mut target = source.clone();
                edges
                    .iter()
                    .for_each(|&edge| target[edge.component.index()] = self.network()[edge].target.index() as u32);
                reached.entry(target).or_default().push(edges.into());
                Ok(if reached.len() > MOST_COMBINATIONS { Err(Interrupt::Allowance) } else { meter.charge(1) }?)
            };
            self.product.for_each_jump_from(self.network(), &source, meter, |_, _| Ok(true), visit).ok()?;
            next += 1;
        }
        Some(reached)
    }
}
