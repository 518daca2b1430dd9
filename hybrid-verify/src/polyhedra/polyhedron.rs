//! The polyhedron that the rest of the checker works with.

use dashu_int::IBig;
use hybrid_core::Rational;
use hybrid_core::expr::Bound;

use super::cone::{Columns, Cone};
use super::integer::{Checked, Integer};
use super::tiered::{Tiered, either, exactly, settled};
use super::{BoundingBox, Constraints, Row};
use crate::limits::{Interrupt, Meter};

/// A convex polyhedron that is not empty. An operation whose result may be empty returns an `Option`.
#[derive(Clone, Debug)]
pub struct Polyhedron(pub(super) Tiered<Cone<i64>, Cone<IBig>>);

impl Polyhedron {
    /// The whole space, whose dimensions are the columns `1..width`.
    pub fn universe(width: usize) -> Self {
        Cone::<i64>::universe(width).into()
    }

    /// The points that satisfy the constraints.
    pub fn new(constraints: &Constraints, meter: &mut Meter<'_>) -> Result<Option<Self>, Interrupt> {
        let width = constraints.width();
        Self::make_room(width, meter)?;
        exactly!(rows = constraints.0 => optional(Cone::universe(width).intersect(rows, meter)))
    }

    /// Counts what any polyhedron of this width costs, since it has a row for each dimension.
    pub fn make_room(width: usize, meter: &mut Meter<'_>) -> Result<(), Interrupt> {
        let entries = width.saturating_mul(width);
        meter.charge(100 + entries / 4)?;
        meter.admit(entries.saturating_mul(size_of::<i64>()))
    }

    pub fn width(&self) -> usize {
        either!(cone = &self.0 => cone.width())
    }

    /// The dimension of the smallest affine space around it.
    pub fn dimension(&self) -> usize {
        either!(cone = &self.0 => cone.dimension())
    }

    /// Whether membership depends on this dimension.
    pub fn constrains(&self, column: usize) -> bool {
        either!(cone = &self.0 => cone.constrains(column))
    }

    /// [`constrains`](Self::constrains), for every column at once.
    pub fn constrained_columns(&self) -> Columns {
        either!(cone = &self.0 => cone.constrained_columns())
    }

    /// Whether an operation on it costs much more than a few tests.
    pub fn has_many_generators(&self) -> bool {
        either!(cone = &self.0 => cone.generators().conic.len() >= 16)
    }

    pub fn bytes(&self) -> usize {
        either!(cone = &self.0 => cone.bytes())
    }

    pub fn constraints(&self) -> Constraints {
        either!(cone = &self.0 => cone.to_conjunction().into())
    }

    pub fn bounding_box(&self, meter: &mut Meter<'_>) -> Result<BoundingBox, Interrupt> {
        meter.charge(50 + self.bytes() / 8)?;
        Ok(either!(cone = &self.0 => BoundingBox::around(cone)))
    }

    pub fn intersection(&self, constraints: &Constraints, meter: &mut Meter<'_>) -> Result<Option<Self>, Interrupt> {
        exactly!(cone = self.0, rows = constraints.0 => match cone.plainly_misses(rows, meter) {
            Ok(true) => Ok(None),
            other => optional(other.and_then(|_| cone.working_copy(meter)?.intersect(rows, meter))),
        })
    }

    /// Like [`intersection`](Self::intersection), but with no copy if every point satisfies the constraints.
    pub fn restricted(self, constraints: &Constraints, meter: &mut Meter<'_>) -> Result<Option<Self>, Interrupt> {
        if self.is_within(constraints, meter)? { Ok(Some(self)) } else { self.intersection(constraints, meter) }
    }

    /// Whether some point satisfies the constraints.
    pub fn meets(&self, constraints: &Constraints, meter: &mut Meter<'_>) -> Result<bool, Interrupt> {
        if constraints.len() <= 1 && either!(cone = &self.0 => cone.is_closed()) {
            return Ok(!self.plainly_misses(constraints, meter)?);
        }
        Ok(self.intersection(constraints, meter)?.is_some())
    }

    /// Whether one of the constraints alone shows that no point satisfies them. If not, there may still be none.
    pub fn plainly_misses(&self, constraints: &Constraints, meter: &mut Meter<'_>) -> Result<bool, Interrupt> {
        exactly!(cone = self.0, rows = constraints.0 => cone.plainly_misses(rows, meter))
    }

    /// Whether every point satisfies the constraints.
    pub fn is_within(&self, constraints: &Constraints, meter: &mut Meter<'_>) -> Result<bool, Interrupt> {
        exactly!(cone = self.0, rows = constraints.0 => cone.is_within(rows, meter))
    }

    /// Those of the constraints that every point satisfies.
    pub fn entailed(&self, constraints: &Constraints, meter: &mut Meter<'_>) -> Result<Constraints, Interrupt> {
        exactly!(cone = self.0, rows = constraints.0 => cone.entailed(rows, meter).map(Constraints::from))
    }

    /// The polyhedron with any value in these dimensions.
    pub fn freed(self, columns: &[usize], meter: &mut Meter<'_>) -> Result<Self, Interrupt> {
        if !columns.iter().any(|&column| self.constrains(column)) {
            return Ok(self);
        }
        exactly!(cone = self.0 => cone.working_copy(meter).and_then(|copy| copy.free(columns, meter)).map(Self::from))
    }

    /// A polyhedron around both, whose closure is their closed convex hull.
    pub fn convex_hull(&self, other: &Self, meter: &mut Meter<'_>) -> Result<Self, Interrupt> {
        exactly!(ours = self.0, theirs = other.0 => ours.convex_hull(theirs, meter).map(Self::from))
    }

    /// Constraints that both satisfy, in the directions of their own constraints.
    pub fn constraint_hull(&self, other: &Self, meter: &mut Meter<'_>) -> Result<Constraints, Interrupt> {
        exactly!(ours = self.0, theirs = other.0 => ours.constraint_hull(theirs, meter).map(Constraints::from))
    }

    /// The infimum of the row's value, and whether a point attains it, unless there is no lower bound.
    pub fn infimum(&self, entries: &[IBig], meter: &mut Meter<'_>) -> Result<Option<(Rational, bool)>, Interrupt> {
        let Some((numerator, divisor)) = settled(self.0.big().infimum(entries, meter))? else { return Ok(None) };
        let mut above = Row { entries: entries.iter().map(|entry| entry * &divisor).collect(), bound: Bound::Positive };
        above.entries[0] -= &numerator;
        let is_attained = !self.is_within(&Constraints::new(self.width(), [&above]), meter)?;
        Ok(Rational::from_parts(numerator, divisor).map(|value| (value, is_attained)))
    }

    /// The points that do not satisfy the constraints, as disjoint polyhedra.
    pub fn difference(&self, constraints: &Constraints, meter: &mut Meter<'_>) -> Result<Vec<Self>, Interrupt> {
        if !self.meets(constraints, meter)? {
            return Ok(vec![self.clone()]);
        }
        let only = |row: &Row| Constraints::new(self.width(), [row]);
        let mut pieces = Vec::new();
        let mut rest = self.clone();
        for row in constraints.to_rows() {
            for negation in row.negations() {
                pieces.extend(rest.intersection(&only(&negation), meter)?);
            }
            let Some(inside) = rest.restricted(&only(&row), meter)? else { break };
            rest = inside;
        }
        Ok(pieces)
    }
}

pub(super) fn optional<N: Integer>(cone: Checked<Option<Cone<N>>>) -> Checked<Option<Polyhedron>>
where
    Polyhedron: From<Cone<N>>,
{
    Ok(cone?.map(Polyhedron::from))
}

impl From<Cone<i64>> for Polyhedron {
    fn from(small: Cone<i64>) -> Self {
        debug_assert!(small.is_well_formed());
        Self(Tiered::Small(small))
    }
}

impl From<Cone<IBig>> for Polyhedron {
    fn from(big: Cone<IBig>) -> Self {
        debug_assert!(big.is_well_formed());
        Self(Tiered::narrowest(big))
    }
}
