//! Convex sets of rates, and time elapse (Halbwachs, Proy and Roumanoff, 1997).

use dashu_int::IBig;
use hybrid_core::Rational;
use hybrid_core::expr::Bound;

use super::cone::Cone;
use super::integer::{Checked, Integer, add_to, negate};
use super::matrix::Matrix;
use super::row::common_denominator;
use super::tiered::{Holds, Tiered, exactly};
use super::{Constraints, Direction, Polyhedron, Relation, Row, independent_blocks};
use crate::limits::{Interrupt, Meter};

/// A convex set of rates that is not empty.
///
/// It is kept as a product of independent blocks, because `n` ranges have `2^n` corners, and only the blocks that a
/// set depends on have to be multiplied out.
#[derive(Clone, Debug)]
pub struct Rates {
    rows: Vec<Row>,
    /// For each column, the block of its rate if that block is closed and bounded.
    block_of: Vec<Option<usize>>,
    corners: Tiered<Corners<i64>, Corners<IBig>>,
}

/// The vertices of the closed and bounded blocks, all scaled by one positive factor.
#[derive(Clone, Debug)]
struct Corners<N> {
    /// Block 0 joins all those that have one vertex.
    blocks: Vec<Matrix<N>>,
}

/// A vertex of a block, as the rate of each of its columns.
type Vertex = Vec<(usize, Rational)>;

impl Rates {
    /// The rates that satisfy the rows, if there are any.
    pub fn new(width: usize, rows: Vec<Row>, meter: &mut Meter<'_>) -> Result<Option<Self>, Interrupt> {
        let mut block_of = vec![None; width];
        let mut blocks: Vec<Vec<Vertex>> = vec![vec![Vec::new()]];
        for (columns, members) in independent_blocks(width, &rows) {
            let Some(block) = Polyhedron::new(&Constraints::new(columns.len() + 1, &members), meter)? else {
                return Ok(None);
            };
            let Some(mut vertices) = vertices(&block.0.big(), &columns) else { continue };
            let index = if vertices.len() == 1 { 0 } else { blocks.len() };
            columns.iter().for_each(|&column| block_of[column] = Some(index));
            if index == 0 { blocks[0][0].append(&mut vertices[0]) } else { blocks.push(vertices) }
        }
        let scale = common_denominator(blocks.iter().flatten().flatten().map(|(_, rate)| rate));
        let scaled = |vertices: &Vec<Vertex>| {
            let mut matrix = Matrix::filled(width, vertices.len(), IBig::ZERO);
            for (row, vertex) in matrix.rows_mut().zip(vertices) {
                vertex
                    .iter()
                    .for_each(|(column, rate)| row[*column] = rate.numerator() * (&scale / rate.denominator()));
            }
            matrix
        };
        let corners = Tiered::narrowest(Corners { blocks: blocks.iter().map(scaled).collect() });
        Ok(Some(Self { rows, block_of, corners }))
    }

    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// Whether the set and all that it reaches are one polyhedron, which [`sweep`](Self::sweep) computes.
    ///
    /// With an open or unbounded set of rates, a delay of zero is not the limit of short delays.
    pub fn can_sweep(&self, set: &Polyhedron) -> bool {
        (1..set.width()).all(|column| self.block_of[column].is_some() || !set.constrains(column))
    }

    /// The points reached after any delay, zero included. Requires [`can_sweep`](Self::can_sweep).
    pub fn sweep(
        &self,
        set: &Polyhedron,
        direction: Direction,
        meter: &mut Meter<'_>,
    ) -> Result<Polyhedron, Interrupt> {
        debug_assert!(self.can_sweep(set));
        exactly!(cone = set.0, corners = self.corners => {
            let rays = corners.rays(cone, &self.block_of, direction, meter);
            rays.and_then(|rays| cone.working_copy(meter)?.extend(&rays, false, meter)).map(Polyhedron::from)
        })
    }

    /// The points reached after a delay above zero.
    pub fn advance(
        &self,
        set: &Polyhedron,
        direction: Direction,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Polyhedron>, Interrupt> {
        let width = set.width();
        // A dimension that the set leaves free matters only if its rate is tied to another's.
        let mut moves = set.constrained_columns();
        self.rows.iter().filter(|row| row.columns().count() > 1).flat_map(Row::columns).for_each(|at| moves[at] = true);
        let changed: Vec<usize> = (0..width).filter(|&column| moves[column]).collect();
        let duration = width + changed.len();
        meter.charge(20 * (self.rows.len() + 1) * duration)?;

        let mut rows = vec![Row::against(duration + 1, duration, &Rational::ZERO, Bound::Positive)];
        for rate in self.rows.iter().filter(|row| row.columns().any(|column| moves[column])) {
            let mut entries = vec![IBig::ZERO; duration + 1];
            entries[duration] = rate.entries[0].clone();
            for (position, &column) in changed.iter().enumerate() {
                (entries[width + position], entries[column]) = (rate.entries[column].clone(), -&rate.entries[column]);
            }
            rows.push(Row { entries, bound: rate.bound });
        }
        Relation::new(width, changed, &rows).image(set, direction, meter)
    }
}

/// The vertices of a block, if it is their convex hull.
fn vertices(block: &Cone<IBig>, columns: &[usize]) -> Option<Vec<Vertex>> {
    if !block.is_closed() || !block.generators().linear.is_empty() {
        return None;
    }
    let rate =
        |generator: &[IBig], position: usize| Rational::from_parts(generator[position].clone(), generator[0].clone());
    let vertex =
        |generator| columns.iter().zip(1..).map(|(&column, at)| Some((column, rate(generator, at)?))).collect();
    block.generators().conic.rows().map(vertex).collect()
}

impl<N: Integer> Corners<N> {
    /// The corners of the whole set of rates, in the dimensions that the cone depends on.
    fn rays(
        &self,
        cone: &Cone<N>,
        block_of: &[Option<usize>],
        direction: Direction,
        meter: &mut Meter<'_>,
    ) -> Checked<Matrix<N>> {
        let matters = cone.constrained_columns();
        let mut rays = self.blocks[0].clone();
        for (index, block) in self.blocks.iter().enumerate().skip(1) {
            if !block_of.iter().zip(&matters).any(|(block, matters)| *matters && *block == Some(index)) {
                continue;
            }
            meter.charge(block.len() * rays.entries().len())?;
            meter.admit(block.len() * size_of_val(rays.entries()))?;
            let mut product = Matrix::new(cone.width()).with_room(rays.len() * block.len());
            for vertex in block.rows() {
                rays.rows().try_for_each(|ray| add_to(product.push(ray), vertex))?;
            }
            rays = product;
        }
        for ray in rays.rows_mut() {
            ray.iter_mut().zip(&matters).filter(|(_, matters)| !**matters).for_each(|(entry, _)| *entry = N::ZERO);
            N::normalize(ray);
            if direction == Direction::Backward {
                negate(ray)?;
            }
        }
        Ok(rays)
    }
}

impl<N: Integer> Holds<N> for Corners<N> {
    type With<M: Integer> = Corners<M>;

    fn try_map<M: Integer, E>(&self, convert: fn(&N) -> Result<M, E>) -> Result<Corners<M>, E> {
        Ok(Corners { blocks: self.blocks.iter().map(|block| block.try_map(convert)).collect::<Result<_, E>>()? })
    }
}
