//! The initial states.

use hybrid_core::choices::for_each_choice;
use hybrid_core::expr::Symbol;

use super::System;
use super::analysis::{Ranges, values_in};
use super::layout::Mode;
use crate::limits::{Fallible, Meter, Stop};
use crate::polyhedra::Constraints;

impl System {
    /// The states that satisfy the initial conditions, in modes that fix everything. The invariants are not applied.
    pub(super) fn find_starts(&self, meter: &mut Meter<'_>) -> Fallible<Vec<(Mode, Constraints)>> {
        let components = &self.network().components;
        let options: Vec<Vec<usize>> = components.iter().map(|owner| (0..owner.starts.len()).collect()).collect();
        let mut starts = Vec::new();
        for_each_choice(&options, &mut |choice: &[usize]| {
            meter.charge(100 + 10 * choice.len())?;
            let mut mode = self.layout.open_mode();
            let mut clauses = self.catalog.initial.clone();
            for (index, &start) in choice.iter().enumerate() {
                mode[index] = components[index].starts[start].location.index() as u32;
                clauses.extend_from_slice(&self.catalog.starts[index][start]);
            }
            clauses.retain(|&clause| self.is_kept(clause));
            let ranges = Ranges::of(&clauses, &self.catalog);
            let mut candidates = Vec::new();
            for (_, variable) in self.layout.explicit() {
                let range = ranges.get(Symbol::Value(variable));
                let declaration = &self.network()[variable];
                let unbounded =
                    || Stop::unsupported(Some(&declaration.origin), "the variable has too many initial values");
                let values = values_in(&range, &declaration.sort).ok_or_else(unbounded)?;
                candidates.push(values.iter().map(|value| self.layout.number(value)).collect::<Vec<_>>());
            }
            for_each_choice(&candidates, &mut |values: &[u32]| {
                mode[components.len()..].copy_from_slice(values);
                meter.charge(100 * (1 + clauses.len()))?;
                for set in self.sets(clauses.iter().copied(), &mode)? {
                    meter.admit(starts.len() * (set.bytes() + 4 * mode.len()))?;
                    starts.push((mode.clone(), set));
                }
                Ok::<(), Stop>(())
            })
        })?;
        Ok(starts)
    }
}
