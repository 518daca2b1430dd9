//! Convex relations between old and new values, and the images of polyhedra under them.

use super::cone::Cone;
use super::constraints::Conjunction;
use super::integer::{Checked, Integer};
use super::polyhedron::optional;
use super::tiered::exactly;
use super::{Constraints, Direction, Polyhedron, Row};
use crate::limits::{Interrupt, Meter};

/// A convex relation that changes some dimensions and keeps the rest.
#[derive(Clone, Debug)]
pub struct Relation {
    /// The constraints on old values alone.
    pub(super) guard: Constraints,
    pub(super) changed: Vec<usize>,
    /// The other constraints. If none has the old value of a changed dimension, the new values take those columns.
    /// Otherwise they follow the old ones, and hidden values follow them.
    link: Constraints,
}

impl Relation {
    /// In each row, the `width` columns of old values are followed by the new values of the `changed` columns, and
    /// then by any hidden values, which are existentially quantified.
    pub fn new(width: usize, changed: Vec<usize>, rows: &[Row]) -> Self {
        let (guard, link): (Vec<_>, Vec<_>) = rows.iter().partition(|row| row.columns().all(|column| column < width));
        let guard: Vec<Row> = guard.iter().map(|row| row.moved(width, |column| column)).collect();
        let needs_room = |column: usize| changed.contains(&column) || column >= width + changed.len();
        let link = match link.iter().find(|row| row.columns().any(needs_room)) {
            Some(row) => Constraints::new(row.entries.len(), link),
            None => {
                let in_place = |column: usize| column.checked_sub(width).map_or(column, |new| changed[new]);
                Constraints::new(width, &link.iter().map(|row| row.moved(width, in_place)).collect::<Vec<_>>())
            }
        };
        Self { guard: Constraints::new(width, &guard), changed, link }
    }

    pub fn bytes(&self) -> usize {
        self.guard.bytes() + self.link.bytes() + size_of_val(&self.changed[..])
    }

    /// Forward, the new values for old ones in the set. Backward, the old values for new ones in the set.
    pub fn image(
        &self,
        set: &Polyhedron,
        direction: Direction,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Polyhedron>, Interrupt> {
        exactly!(cone = set.0, guard = self.guard.0, link = self.link.0 => optional(match direction {
            Direction::Forward => self.after(cone, guard, link, meter),
            Direction::Backward => self.before(cone, guard, link, meter),
        }))
    }

    fn after<N: Integer>(
        &self,
        cone: &Cone<N>,
        guard: &Conjunction<N>,
        link: &Conjunction<N>,
        meter: &mut Meter<'_>,
    ) -> Checked<Option<Cone<N>>> {
        if cone.plainly_misses(guard, meter)? {
            return Ok(None);
        }
        let Some(enabled) = cone.working_copy(meter)?.intersect(guard, meter)? else { return Ok(None) };
        if self.link.width() == cone.width() {
            enabled.free(&self.changed, meter)?.intersect(link, meter)
        } else {
            self.through_both(&enabled, link, Direction::Forward, meter)
        }
    }

    fn before<N: Integer>(
        &self,
        cone: &Cone<N>,
        guard: &Conjunction<N>,
        link: &Conjunction<N>,
        meter: &mut Meter<'_>,
    ) -> Checked<Option<Cone<N>>> {
        let sources = if self.link.width() != cone.width() {
            self.through_both(cone, link, Direction::Backward, meter)?
        } else if cone.plainly_misses(link, meter)? {
            None
        } else {
            let landed = cone.working_copy(meter)?.intersect(link, meter)?;
            landed.map(|landed| landed.free(&self.changed, meter)).transpose()?
        };
        sources.map_or(Ok(None), |sources| sources.intersect(guard, meter))
    }

    /// Works in the space of old and new values together, and projects out the side that the set was given on.
    fn through_both<N: Integer>(
        &self,
        cone: &Cone<N>,
        link: &Conjunction<N>,
        direction: Direction,
        meter: &mut Meter<'_>,
    ) -> Checked<Option<Cone<N>>> {
        let width = cone.width();
        let old: Vec<usize> = (0..width).collect();
        let mut new = old.clone();
        self.changed.iter().enumerate().for_each(|(position, &column)| new[column] = width + position);
        let (given, wanted) = if direction == Direction::Forward { (old, new) } else { (new, old) };

        let mut sources = vec![None; self.link.width()];
        given.iter().enumerate().for_each(|(column, &joint)| sources[joint] = Some(column));
        let Some(joint) = cone.select_columns(&sources, meter)?.intersect(link, meter)? else { return Ok(None) };

        let hidden = width + self.changed.len()..self.link.width();
        let unwanted: Vec<usize> = self.changed.iter().map(|&column| given[column]).chain(hidden).collect();
        let wanted: Vec<_> = wanted.into_iter().map(Some).collect();
        joint.free(&unwanted, meter)?.select_columns(&wanted, meter).map(Some)
    }
}
