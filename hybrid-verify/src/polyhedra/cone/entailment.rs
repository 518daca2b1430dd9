//! What a polyhedron's generators say about a constraint.

use hybrid_core::expr::Bound;

use super::{Cone, strict};
use crate::limits::Meter;
use crate::polyhedra::bits;
use crate::polyhedra::constraints::Conjunction;
use crate::polyhedra::integer::{Checked, Integer, Pattern};
use crate::polyhedra::matrix::Matrix;

impl<N: Integer> Cone<N> {
    /// Whether every point satisfies all the constraints.
    pub fn is_within(&self, constraints: &Conjunction<N>, meter: &mut Meter<'_>) -> Checked<bool> {
        let mut pattern = Pattern::default();
        for (row, bound) in constraints.iter() {
            if !self.entails(row, bound, &mut pattern, meter)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Those of the constraints that every point satisfies.
    pub fn entailed(&self, constraints: &Conjunction<N>, meter: &mut Meter<'_>) -> Checked<Conjunction<N>> {
        let mut entailed = Conjunction::new(self.width());
        let mut pattern = Pattern::default();
        for (row, bound) in constraints.iter() {
            if self.entails(row, bound, &mut pattern, meter)? {
                entailed.push(row, bound);
            }
        }
        Ok(entailed)
    }

    pub fn entails(&self, row: &[N], bound: Bound, pattern: &mut Pattern, meter: &mut Meter<'_>) -> Checked<bool> {
        pattern.load(row);
        meter.charge(20 + row.len() + self.generators.len() * (pattern.len() + 1) * N::cost(row))?;
        for line in self.generators.linear.rows() {
            if !pattern.dot(row, line)?.is_zero() {
                return Ok(false);
            }
        }
        let mut touches = false;
        for generator in self.generators.conic.rows() {
            match pattern.dot(row, generator)?.sign() {
                0 => touches |= !generator[0].is_zero(),
                1 if bound != Bound::Zero => {}
                _ => return Ok(false),
            }
        }
        if bound == Bound::Positive && touches { self.lacks_face(row, meter) } else { Ok(true) }
    }

    /// Whether the face of the closure on which the row is zero lies outside the polyhedron.
    fn lacks_face(&self, row: &[N], meter: &mut Meter<'_>) -> Checked<bool> {
        if self.strict.is_empty() {
            return Ok(false);
        }
        if self.strict.rows().any(|strict| strict == row) {
            return Ok(true);
        }
        let mut face = Matrix::new(self.width());
        face.push(row);
        let face = strict::slacks(&face, &self.generators, meter)?;
        let missing = strict::slacks(&self.strict, &self.generators, meter)?;
        Ok(missing.rows().any(|missing| bits::is_subset(missing, &face[0])))
    }

    /// Whether one of the constraints alone shows that no point satisfies them. If not, there may still be none.
    pub fn plainly_misses(&self, constraints: &Conjunction<N>, meter: &mut Meter<'_>) -> Checked<bool> {
        let mut pattern = Pattern::default();
        'rows: for (row, bound) in constraints.iter() {
            pattern.load(row);
            meter.charge(10 + row.len() + self.generators.len() * (pattern.len() + 1) * N::cost(row) / 2)?;
            let mut above = false;
            let mut below = bound != Bound::Zero;
            for generator in self.generators.conic.rows() {
                let sign = pattern.dot(row, generator)?.sign();
                let touches = sign == 0 && bound != Bound::Positive && !generator[0].is_zero();
                (above, below) = (above || sign > 0, below || sign < 0);
                if touches || above && below {
                    continue 'rows;
                }
            }
            for line in self.generators.linear.rows() {
                if !pattern.dot(row, line)?.is_zero() {
                    continue 'rows;
                }
            }
            return Ok(true);
        }
        Ok(false)
    }

    /// The infimum of the row, as a numerator and a positive denominator, unless there is none.
    pub fn infimum(&self, row: &[N], meter: &mut Meter<'_>) -> Checked<Option<(N, N)>> {
        let mut pattern = Pattern::default();
        pattern.load(row);
        meter.charge(50 + self.generators.len() * (pattern.len() + 3) * N::cost(row))?;
        for line in self.generators.linear.rows() {
            if !pattern.dot(row, line)?.is_zero() {
                return Ok(None);
            }
        }
        let mut least: Option<(N, N)> = None;
        for generator in self.generators.conic.rows() {
            let value = pattern.dot(row, generator)?;
            let divisor = &generator[0];
            match &least {
                _ if divisor.is_zero() && value.sign() < 0 => return Ok(None),
                _ if divisor.is_zero() => {}
                Some((top, bottom)) if top.times(divisor)? <= value.times(bottom)? => {}
                _ => least = Some((value, divisor.clone())),
            }
        }
        Ok(least)
    }
}
