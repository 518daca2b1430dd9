//! A polyhedron over one type of integers: its closure as a homogeneous cone, less some faces.

mod conversion;
mod entailment;
mod hull;
mod strict;

use hybrid_core::expr::Bound;
use smallvec::SmallVec;

use self::conversion::{Conversion, Side};
use super::bits::BitMatrix;
use super::constraints::Conjunction;
use super::integer::{Checked, Integer};
use super::matrix::Matrix;
use super::tiered::Holds;
use crate::limits::Meter;

/// A flag for each column.
pub type Columns = SmallVec<[bool; 64]>;

/// A polyhedron that is not empty.
///
/// A generator with a positive divisor is a vertex of the closure, and one with divisor zero is a ray or a line.
#[derive(Clone, Debug)]
pub struct Cone<N> {
    /// Minimal. They imply that the divisor is not negative.
    constraints: Side<N>,
    /// Minimal.
    generators: Side<N>,
    /// For each vertex and ray, the inequalities that it does not saturate.
    slack: BitMatrix,
    /// Rows that are not negative on the closure, and positive on the polyhedron. Each is zero on a face that has
    /// a vertex, and none of these faces holds another.
    strict: Matrix<N>,
}

impl<N: Integer> Cone<N> {
    pub fn universe(width: usize) -> Self {
        let mut origin = Matrix::new(width);
        let mut lines = Matrix::filled(width, width - 1, N::ZERO);
        origin.push_filled(N::ZERO)[0] = N::ONE;
        lines.rows_mut().enumerate().for_each(|(index, line)| line[index + 1] = N::ONE);
        Self {
            constraints: Side { linear: Matrix::new(width), conic: origin.clone() },
            generators: Side { linear: lines, conic: origin },
            slack: BitMatrix::filled(1, 1, 1),
            strict: Matrix::new(width),
        }
    }

    /// The invariants that take one pass over the generators.
    pub fn is_well_formed(&self) -> bool {
        let Side { linear: lines, conic } = &self.generators;
        let mut has_vertex = false;
        // A plain loop, since users' unoptimised tests run this for every polyhedron.
        for generator in conic.rows() {
            match generator[0].sign() {
                ..0 => return false,
                sign => has_vertex |= sign > 0,
            }
        }
        has_vertex
            && self.slack.len() == conic.len()
            && conic.width() == self.constraints.conic.width()
            && lines.rows().all(|line| line[0].is_zero())
    }

    pub fn width(&self) -> usize {
        self.strict.width()
    }

    pub fn generators(&self) -> &Side<N> {
        &self.generators
    }

    /// The dimension of the smallest affine space around the polyhedron.
    pub fn dimension(&self) -> usize {
        self.width() - 1 - self.constraints.linear.len()
    }

    pub fn is_closed(&self) -> bool {
        self.strict.is_empty()
    }

    pub fn constrains(&self, column: usize) -> bool {
        self.constraints.linear.rows().chain(self.constraints.conic.rows()).any(|row| !row[column].is_zero())
    }

    pub fn constrained_columns(&self) -> Columns {
        let mut columns = Columns::from_elem(false, self.width());
        for row in self.constraints.linear.rows().chain(self.constraints.conic.rows()) {
            columns.iter_mut().zip(row).for_each(|(is_constrained, entry)| *is_constrained |= !entry.is_zero());
        }
        columns[0] = false;
        columns
    }

    pub fn bytes(&self) -> usize {
        let constraints = &self.constraints;
        let generators = &self.generators;
        let matrices = [&constraints.linear, &constraints.conic, &generators.linear, &generators.conic, &self.strict];
        size_of::<Self>()
            + matrices.map(|matrix| N::bytes(matrix.entries())).iter().sum::<usize>()
            + 8 * self.slack.entries().len()
    }

    pub fn to_conjunction(&self) -> Conjunction<N> {
        let mut conjunction = Conjunction::with_capacity(self.width(), self.constraints.len() + self.strict.len());
        self.rows().for_each(|(row, bound)| _ = conjunction.push(row, bound));
        conjunction
    }

    /// The constraints, without the bound on the divisor and without those that a strict row repeats.
    fn rows(&self) -> impl Iterator<Item = (&[N], Bound)> {
        let is_needed = |row: &&[N]| {
            row[1..].iter().any(|entry| !entry.is_zero()) && !self.strict.rows().any(|strict| strict == *row)
        };
        let equalities = self.constraints.linear.rows().map(|row| (row, Bound::Zero));
        let inequalities = self.constraints.conic.rows().filter(is_needed).map(|row| (row, Bound::NonNegative));
        equalities.chain(inequalities).chain(self.strict.rows().map(|row| (row, Bound::Positive)))
    }

    /// A copy that is about to change.
    pub fn working_copy(&self, meter: &mut Meter<'_>) -> Checked<Self> {
        meter.charge(150 + (self.constraints.len() + self.generators.len()) * self.width() / 4)?;
        let copy = |side: &Side<N>| Side { linear: side.linear.with_room(2), conic: side.conic.with_room(6) };
        Ok(Self {
            constraints: copy(&self.constraints),
            generators: copy(&self.generators),
            slack: self.slack.with_room(6),
            strict: self.strict.clone(),
        })
    }

    /// The part that satisfies the constraints, unless it is empty.
    pub fn intersect(mut self, constraints: &Conjunction<N>, meter: &mut Meter<'_>) -> Checked<Option<Self>> {
        let mut conversion = Conversion::new(&mut self.constraints, &mut self.generators, &mut self.slack);
        // Equalities go first, because they only ever lower the number of vertices.
        for equalities in [true, false] {
            for (row, bound) in constraints.iter().filter(|(_, bound)| (*bound == Bound::Zero) == equalities) {
                conversion.insert(row, equalities, meter)?;
                if conversion.dual.conic.rows().all(|generator| generator[0].is_zero()) {
                    return Ok(None);
                }
                if bound == Bound::Positive {
                    self.strict.push(row);
                }
            }
        }
        conversion.finish(meter)?;
        Ok(strict::keep_maximal(&mut self.strict, &self.generators, meter)?.then_some(self))
    }

    /// Moves every point by any positive multiple of the directions, or by any multiple if `both_ways`.
    pub fn extend(mut self, directions: &Matrix<N>, both_ways: bool, meter: &mut Meter<'_>) -> Checked<Self> {
        debug_assert!(directions.rows().all(|direction| direction[0].is_zero()));
        if directions.is_empty() {
            return Ok(self);
        }
        meter.charge(100 + self.slack.len() * self.constraints.conic.len())?;
        let mut slack = self.slack.transposed(self.constraints.conic.len());
        let old_generators = (!self.is_closed()).then(|| self.generators.clone());
        let mut conversion = Conversion::new(&mut self.generators, &mut self.constraints, &mut slack);
        directions.rows().try_for_each(|direction| conversion.insert(direction, both_ways, meter))?;
        conversion.finish(meter)?;
        self.slack = slack.transposed(self.generators.conic.len());
        if let Some(old_generators) = old_generators {
            self.strict = strict::after_extension(&self.strict, &old_generators, &self.constraints.conic, meter)?;
            strict::keep_maximal(&mut self.strict, &self.generators, meter)?;
        }
        Ok(self)
    }

    /// Lets these dimensions take any value.
    pub fn free(self, columns: &[usize], meter: &mut Meter<'_>) -> Checked<Self> {
        let mut lines = Matrix::new(self.width());
        for &column in columns.iter().filter(|&&column| self.constrains(column)) {
            lines.push_filled(N::ZERO)[column] = N::ONE;
        }
        self.extend(&lines, true, meter)
    }

    /// The polyhedron whose dimension `j` is dimension `sources[j]` of this one, or is new and free. Column 0 stays,
    /// and the dimensions that are left out must be free.
    pub fn select_columns(&self, sources: &[Option<usize>], meter: &mut Meter<'_>) -> Checked<Self> {
        debug_assert!(sources[0] == Some(0));
        debug_assert!((1..self.width()).all(|column| sources.contains(&Some(column)) || !self.constrains(column)));
        meter.charge(150 + (self.constraints.len() + self.generators.len()) * sources.len())?;
        let select = |matrix: &Matrix<N>| matrix.select_columns(sources, &N::ZERO);
        let side = |side: &Side<N>| Side { linear: select(&side.linear), conic: select(&side.conic) };
        let mut generators = side(&self.generators);
        if sources.iter().flatten().count() < self.width() {
            generators.reduce(meter)?;
        }
        for column in (0..sources.len()).filter(|&column| sources[column].is_none()) {
            generators.linear.push_filled(N::ZERO)[column] = N::ONE;
        }
        Ok(Self {
            constraints: side(&self.constraints),
            generators,
            slack: self.slack.clone(),
            strict: select(&self.strict),
        })
    }
}

impl<N: Integer> Holds<N> for Cone<N> {
    type With<M: Integer> = Cone<M>;

    fn try_map<M: Integer, E>(&self, convert: fn(&N) -> Result<M, E>) -> Result<Cone<M>, E> {
        let side =
            |side: &Side<N>| Ok(Side { linear: side.linear.try_map(convert)?, conic: side.conic.try_map(convert)? });
        Ok(Cone {
            constraints: side(&self.constraints)?,
            generators: side(&self.generators)?,
            slack: self.slack.clone(),
            strict: self.strict.try_map(convert)?,
        })
    }
}
