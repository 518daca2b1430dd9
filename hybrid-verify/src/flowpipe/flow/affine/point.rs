//! One solution of an affine flow. Its error is the sum of the defects, times a bound on the exponential.

use crate::flowpipe::affine::{Affine, Expansion};
use crate::flowpipe::flow::{Curve, Flow, Segment};
use crate::flowpipe::numeric::{Form, Interval, above};
use crate::flowpipe::precision::Precision;
use crate::flowpipe::system::Mode;
use crate::limits::{Fallible, Meter};

const TOLERANCE: f64 = 1e-19;

pub struct PointFlow<'a> {
    affine: &'a Affine,
    step: f64,
    steps: usize,
    state_count: usize,
    point: Vec<f64>,
    defect: Vec<f64>,
    /// The error holds while the defect and the time stay below these.
    allowed: (Vec<f64>, f64),
    error: Vec<f64>,
}

impl<'a> PointFlow<'a> {
    pub fn new(affine: &'a Affine, mode: &Mode, start: &[Interval], precision: Precision) -> Self {
        let padded = |part: fn(Interval) -> f64, last: f64| {
            start.iter().copied().map(part).chain(mode.inputs.iter().map(|_| 0.0)).chain([last]).collect()
        };
        Self {
            affine,
            step: affine.step(precision, !affine.driving.is_empty()),
            steps: 0,
            state_count: start.len(),
            point: padded(Interval::middle, 1.0),
            defect: padded(Interval::radius, 0.0),
            allowed: (Vec::new(), 0.0),
            error: Vec::new(),
        }
    }
}

impl Flow for PointFlow<'_> {
    fn step(&self) -> f64 {
        self.step
    }

    fn advance(&mut self, inputs: &[Interval], meter: &mut Meter<'_>) -> Fallible<Option<Segment>> {
        let (start, matrix) = (self.steps as f64 * self.step, &self.affine.transposed);
        let mut radii = vec![0.0; self.point.len()];
        for &slot in &self.affine.driving {
            let input = inputs[slot - self.state_count];
            (self.point[slot], radii[slot]) = (input.middle(), input.radius());
        }
        let (expansion, pushes) =
            (Expansion::new(matrix, &self.point, self.step, TOLERANCE), matrix.absolute_product(&radii));
        // The inputs and the constant are not integrated, so they have no defect.
        for ((sum, defect), push) in self.defect.iter_mut().zip(&expansion.defect).zip(&pushes).take(self.state_count) {
            *sum = above(*sum + defect + above(self.step * push, matrix.depth + 12), 2);
        }
        let is_covered = self.defect.iter().zip(&self.allowed.0).all(|(defect, allowed)| defect <= allowed);
        if start + self.step > self.allowed.1 || !is_covered {
            let reach = self.affine.growth.reach(start + self.step);
            self.allowed = (self.defect.iter().map(|defect| 2.0 * defect).collect(), reach);
            self.error = self.affine.growth.bound(&self.allowed.0, reach, meter)?;
        }
        let curve = |state: usize| {
            let mut forms: Vec<Form> =
                expansion.coefficients.iter().map(|row| Form { center: row[state], ..Form::default() }).collect();
            forms[0].radius = self.error[state];
            Curve::new(forms)
        };
        let segment = Segment::of_states(start, self.step, (0..self.state_count).map(curve).collect(), inputs);
        meter.charge(expansion.cost(matrix) + 20 * self.state_count * expansion.coefficients.len())?;
        (self.point, self.steps) = (expansion.end, self.steps + 1);
        Ok(segment.is_finite().then_some(segment))
    }
}
