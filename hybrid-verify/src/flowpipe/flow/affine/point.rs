//! One solution of an affine flow, from somewhere in a small zonotope.
//!
//! The center and each generator are integrated by themselves, so that the uncertainty of the start does not wrap. The
//! further error is the sum of their defects, times a bound on the exponential.

use crate::flowpipe::affine::{Affine, Expansion};
use crate::flowpipe::flow::{Curve, Flow, Segment};
use crate::flowpipe::numeric::{Form, Interval, above, zonotope};
use crate::flowpipe::precision::Precision;
use crate::limits::{Fallible, Meter};

const TOLERANCE: f64 = 1e-19;
/// Generators are errors themselves, and need few digits.
const TOLERANCE_OF_GENERATORS: f64 = 1e-8;

pub struct PointFlow<'a> {
    affine: &'a Affine,
    step: f64,
    steps: usize,
    state_count: usize,
    point: Vec<f64>,
    generators: Vec<Vec<f64>>,
    defect: Vec<f64>,
    /// The error holds while the defect and the time stay below these.
    allowed: (Vec<f64>, f64),
    error: Vec<f64>,
}

impl<'a> PointFlow<'a> {
    pub fn new(affine: &'a Affine, start: &[Form], precision: Precision) -> Self {
        let padded = |part: &dyn Fn(&Form) -> f64, last: f64| -> Vec<f64> {
            start.iter().map(part).chain((start.len() + 1..affine.size()).map(|_| 0.0)).chain([last]).collect()
        };
        let generator = |position: usize| padded(&|form| form.weight(position), 0.0);
        Self {
            affine,
            step: affine.step(precision, !affine.driving.is_empty()),
            steps: 0,
            state_count: start.len(),
            point: padded(&|form| form.center, 1.0),
            generators: (0..zonotope::generator_count(start)).map(generator).collect(),
            defect: padded(&|form| form.radius, 0.0),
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
        let start = self.steps as f64 * self.step;
        let matrix = &self.affine.transposed;
        let mut radii = vec![0.0; self.point.len()];
        for &slot in &self.affine.driving {
            let input = inputs[slot - self.state_count];
            self.point[slot] = input.middle();
            radii[slot] = input.radius();
        }
        let center = Expansion::new(matrix, &self.point, self.step, TOLERANCE);
        let expand = |generator: &Vec<f64>| Expansion::new(matrix, generator, self.step, TOLERANCE_OF_GENERATORS);
        let generators: Vec<Expansion> = self.generators.iter().map(expand).collect();
        let expansions = || generators.iter().chain([&center]);
        let pushes = matrix.absolute_product(&radii);
        // The inputs and the constant are not integrated, so they have no defect.
        for (state, (sum, push)) in self.defect.iter_mut().zip(&pushes).take(self.state_count).enumerate() {
            let defect: f64 = expansions().map(|expansion| expansion.defect[state]).sum();
            *sum = above(*sum + defect + above(self.step * push, matrix.depth + 12), generators.len() + 3);
        }
        let is_covered = self.defect.iter().zip(&self.allowed.0).all(|(defect, allowed)| defect <= allowed);
        if start + self.step > self.allowed.1 || !is_covered {
            let reach = self.affine.growth.reach(start + self.step);
            self.allowed = (self.defect.iter().map(|defect| 2.0 * defect).collect(), reach);
            self.error = self.affine.growth.bound(&self.allowed.0, reach, meter)?;
        }
        let length = expansions().map(|expansion| expansion.coefficients.len()).max().unwrap_or(0);
        let curve = |state: usize| {
            let coefficient = |order: usize| {
                let entry = |expansion: &Expansion| expansion.coefficients.get(order).map_or(0.0, |row| row[state]);
                let radius = if order == 0 { self.error[state] } else { 0.0 };
                Form { center: entry(&center), weights: generators.iter().map(entry).collect(), radius }
            };
            Curve::new((0..length).map(coefficient).collect())
        };
        let segment = Segment::of_states(start, self.step, (0..self.state_count).map(curve).collect(), inputs);
        meter.charge(
            expansions().map(|expansion| expansion.cost(matrix)).sum::<usize>() + 20 * self.state_count * length,
        )?;
        self.point = center.end;
        self.generators = generators.into_iter().map(|expansion| expansion.end).collect();
        self.steps += 1;
        Ok(segment.is_finite().then_some(segment))
    }
}
