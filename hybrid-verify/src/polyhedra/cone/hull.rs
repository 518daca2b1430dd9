//! Convex sets around two polyhedra.

use hybrid_core::expr::Bound;

use super::conversion::Conversion;
use super::{Cone, strict};
use crate::limits::Meter;
use crate::polyhedra::constraints::Conjunction;
use crate::polyhedra::integer::{Checked, Integer, Pattern, negate};
use crate::polyhedra::matrix::Matrix;

impl<N: Integer> Cone<N> {
    /// The closed convex hull, less each facet that neither polyhedron touches.
    pub fn convex_hull(&self, other: &Self, meter: &mut Meter<'_>) -> Checked<Self> {
        let mut hull = self.working_copy(meter)?;
        meter.charge(hull.slack.len() * hull.constraints.conic.len())?;
        let mut slack = hull.slack.transposed(hull.constraints.conic.len());
        let mut conversion = Conversion::new(&mut hull.generators, &mut hull.constraints, &mut slack);
        for (generators, is_linear) in [(&other.generators.linear, true), (&other.generators.conic, false)] {
            generators.rows().try_for_each(|generator| conversion.insert(generator, is_linear, meter))?;
        }
        conversion.finish(meter)?;
        hull.slack = slack.transposed(hull.generators.conic.len());
        hull.strict = Matrix::new(self.width());
        if !(self.is_closed() && other.is_closed()) {
            let mut pattern = Pattern::default();
            for row in self.strict.rows().chain(other.strict.rows()).chain(hull.constraints.conic.rows()) {
                if self.entails(row, Bound::Positive, &mut pattern, meter)?
                    && other.entails(row, Bound::Positive, &mut pattern, meter)?
                {
                    hull.strict.push(row);
                }
            }
            strict::keep_maximal(&mut hull.strict, &hull.generators, meter)?;
        }
        Ok(hull)
    }

    /// Each constraint of either polyhedron, moved outwards just far enough to hold for the other one too.
    pub fn constraint_hull(&self, other: &Self, meter: &mut Meter<'_>) -> Checked<Conjunction<N>> {
        let mut hull = Conjunction::new(self.width());
        for (owner, guest) in [(self, other), (other, self)] {
            for (row, bound) in owner.rows() {
                if guest.entails(row, bound, &mut Pattern::default(), meter)? {
                    hull.push(row, bound);
                    continue;
                }
                guest.loosen(row.to_vec(), &mut hull, meter)?;
                if bound == Bound::Zero {
                    let mut opposite = row.to_vec();
                    negate(&mut opposite)?;
                    guest.loosen(opposite, &mut hull, meter)?;
                }
            }
        }
        Ok(hull)
    }

    /// Adds the row to `hull`, with its constant raised until this polyhedron satisfies it, if that can be done.
    fn loosen(&self, mut row: Vec<N>, hull: &mut Conjunction<N>, meter: &mut Meter<'_>) -> Checked<()> {
        let Some((shortfall, divisor)) = self.infimum(&row, meter)? else { return Ok(()) };
        let mut bound = Bound::NonNegative;
        if shortfall.sign() < 0 {
            row.iter_mut().try_for_each(|entry| entry.times(&divisor).map(|scaled| *entry = scaled))?;
            row[0] = row[0].plus(&shortfall.negated()?)?;
            N::normalize(&mut row);
            if self.entails(&row, Bound::Positive, &mut Pattern::default(), meter)? {
                bound = Bound::Positive;
            }
        }
        hull.push(&row, bound);
        Ok(())
    }
}
