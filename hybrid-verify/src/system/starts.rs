//! The initial states.

use hybrid_core::expr::Symbol;

use super::System;
use super::analysis::Ranges;
use super::layout::Place;
use crate::budget::Meter;
use crate::choices::for_each_choice;
use crate::polyhedra::Constraints;
use crate::stop::{Fallible, Stop};

impl System {
    /// The states that satisfy the initial conditions, in places that fix everything. The invariants are not applied.
    pub(super) fn find_starts(&self, meter: &mut Meter<'_>) -> Fallible<Vec<(Place, Constraints)>> {
        let components = &self.network().components;
        let options: Vec<Vec<usize>> = components.iter().map(|it| (0..it.starts.len()).collect()).collect();
        let mut starts = Vec::new();
        for_each_choice(&options, &mut |choice: &[usize]| {
            meter.charge(100 + 10 * choice.len())?;
            let mut place = self.layout.open_place();
            let mut clauses = self.catalog.initial.clone();
            for (index, &start) in choice.iter().enumerate() {
                place[index] = components[index].starts[start].location.index() as u32;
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
                let values = range.values(&declaration.sort).ok_or_else(unbounded)?;
                candidates.push(values.iter().map(|value| self.layout.number(value)).collect::<Vec<_>>());
            }
            for_each_choice(&candidates, &mut |values: &[u32]| {
                place[components.len()..].copy_from_slice(values);
                meter.charge(100 * (1 + clauses.len()))?;
                for set in self.sets(clauses.iter().copied(), &place)? {
                    meter.admit(starts.len() * (set.bytes() + 4 * place.len()))?;
                    starts.push((place.clone(), set));
                }
                Ok::<(), Stop>(())
            })
        })?;
        Ok(starts)
    }
}
