//! Shows that an image lies within a set without computing it.

use hybrid_core::expr::Bound;
use rustc_hash::FxHashMap;

use super::constraints::Conjunction;
use super::integer::{Fault, Pattern};
use super::tiered::Tiered::Small;
use super::{Constraints, Polyhedron, Relation};
use crate::limits::{Interrupt, Meter};

/// A polyhedron that many jumps leave, with the rows that it is known to satisfy or not.
pub struct Premise<'a> {
    set: &'a Polyhedron,
    /// By bound, then by row.
    entails: [FxHashMap<Box<[i64]>, bool>; 3],
}

impl<'a> Premise<'a> {
    pub fn new(set: &'a Polyhedron) -> Self {
        Self { set, entails: Default::default() }
    }

    /// Whether each row of `goal` follows from one row of `landing`, or is untouched by the relation and follows from
    /// one row of its guard or from the polyhedron. Then the goal holds all of the image that is in `landing`.
    pub fn surely_leads_into(
        &mut self,
        goal: &Constraints,
        relation: &Relation,
        landing: &Constraints,
        meter: &mut Meter<'_>,
    ) -> Result<bool, Interrupt> {
        let (Small(cone), Small(goal), Small(guard), Small(landing)) =
            (&self.set.0, &goal.0, &relation.guard.0, &landing.0)
        else {
            return Ok(false);
        };
        for (row, bound) in goal.iter() {
            meter.charge(30 + 3 * (guard.len() + landing.len()))?;
            let is_untouched = relation.changed.iter().all(|&column| row[column] == 0);
            if has_stronger(landing, row, bound) || is_untouched && has_stronger(guard, row, bound) {
                continue;
            }
            let known = &mut self.entails[bound as usize];
            let holds = match known.get(row) {
                _ if !is_untouched => false,
                Some(&holds) => holds,
                None => match cone.entails(row, bound, &mut Pattern::default(), meter) {
                    Err(Fault::Interrupted(interrupt)) => return Err(interrupt),
                    result => *known.entry(row.into()).or_insert(result == Ok(true)),
                },
            };
            if !holds {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Whether one of the constraints has the row's direction and implies it.
fn has_stronger(constraints: &Conjunction<i64>, row: &[i64], bound: Bound) -> bool {
    constraints.iter().any(|(other, other_bound)| {
        let is_stronger = match bound {
            Bound::Zero => other_bound == Bound::Zero && other[0] == row[0],
            Bound::NonNegative => other[0] <= row[0],
            Bound::Positive => other[0] < row[0] || other[0] == row[0] && other_bound == Bound::Positive,
        };
        is_stronger && other[1..].iter().eq(&row[1..])
    })
}
