//! An affine flow from a set, along chosen directions only, as with support functions (Le Guernic and Girard 2010).
//!
//! For any curve `p` of row vectors, `p(0) z(t) = p(t) z(0) + inputs - ∫ (p' - p A)(s) z(t - s) ds`. So each
//! direction is carried backwards by itself, the start set is used afresh at every step, and nothing wraps.

use super::inputs::InputEffect;
use crate::flowpipe::affine::{Affine, Expansion};
use crate::flowpipe::flow::{Curve, Flow, Segment};
use crate::flowpipe::numeric::{Form, Interval, above, rounding_error, zonotope};
use crate::flowpipe::precision::Precision;
use crate::flowpipe::system::Mode;
use crate::limits::{Fallible, Meter};

const TOLERANCE: f64 = 1e-15;

pub struct SetFlow<'a> {
    affine: &'a Affine,
    step: f64,
    steps: usize,
    start: Vec<Coordinate>,
    generator_count: usize,
    /// The inputs that vary: their slots and radii.
    varying: Vec<(usize, f64)>,
    states: Vec<Direction>,
    observables: Vec<Option<Direction>>,
    /// A bound on `|z|`, and the time up to which it holds.
    extent: (Vec<f64>, f64),
    /// How many steps share an unknown of the drift, and how many such groups there may be.
    group_size: usize,
    most_groups: usize,
}

/// One coordinate of `z(0)`, with the inputs at their middles.
struct Coordinate {
    center: f64,
    weights: Vec<(usize, f64)>,
    radius: f64,
    /// For an input, the largest value that it ever takes.
    magnitude: f64,
}

struct Direction {
    costate: Vec<f64>,
    /// The sum of the defects so far.
    defect: Vec<f64>,
    drift: InputEffect,
}

impl Coordinate {
    fn new(form: &Form) -> Self {
        let weights = form.weights.iter().copied().enumerate().filter(|&(_, weight)| weight != 0.0).collect();
        Self { center: form.center, weights, radius: form.radius, magnitude: form.magnitude() }
    }
}

impl Direction {
    fn new(terms: &[(usize, Interval)], size: usize) -> Self {
        let mut costate = vec![0.0; size];
        let mut defect = vec![0.0; size];
        terms.iter().for_each(|&(slot, factor)| (costate[slot], defect[slot]) = (factor.middle(), factor.radius()));
        Self { costate, defect, drift: InputEffect::default() }
    }
}

impl<'a> SetFlow<'a> {
    pub fn new(
        affine: &'a Affine,
        mode: &Mode,
        set: &[Form],
        inputs: &[Interval],
        precision: Precision,
        needs_states: bool,
    ) -> Self {
        let mut start: Vec<_> = set.iter().map(Coordinate::new).collect();
        let mut varying = Vec::new();
        for (slot, &range) in (set.len()..).zip(inputs) {
            let form = if affine.driving.contains(&slot) { range.into() } else { Form::default() };
            varying.extend((form.radius != 0.0).then_some((slot, form.radius)));
            start.push(Coordinate { radius: 0.0, ..Coordinate::new(&form) });
        }
        start.push(Coordinate::new(&Interval::ONE.into()));
        let direction = |terms: &[(usize, Interval)]| Direction::new(terms, affine.size());
        let observables: Vec<_> =
            mode.atoms.observables.iter().map(|observable| observable.state_terms().map(direction)).collect();
        let needs_states = needs_states || observables.iter().any(Option::is_none);
        let states = (0..set.len()).filter(|_| needs_states).map(|slot| direction(&[(slot, Interval::ONE)])).collect();
        Self {
            affine,
            step: affine.step(precision, !varying.is_empty()),
            steps: 0,
            start,
            generator_count: zonotope::generator_count(set),
            varying,
            states,
            observables,
            extent: (Vec::new(), 0.0),
            group_size: 1,
            most_groups: precision.input_steps().most_groups,
        }
    }

    /// By variation of constants, `|z(t)| <= G (|z(0)| + t |B| radii)` if `G` bounds the exponential up to `t`.
    fn extend(&mut self, time: f64, meter: &mut Meter<'_>) -> Fallible<()> {
        let reach = self.affine.growth.reach(time);
        let mut radii = vec![0.0; self.start.len()];
        self.varying.iter().for_each(|&(slot, radius)| radii[slot] = radius);
        let pushes = self.affine.transposed.absolute_product(&radii);
        let size = |(start, push): (&Coordinate, &f64)| above(start.magnitude + reach * push, radii.len() + 12);
        let sizes: Vec<f64> = self.start.iter().zip(&pushes).map(size).collect();
        self.extent = (self.affine.growth.bound(&sizes, reach, meter)?, reach);
        Ok(())
    }

    fn curve(&self, direction: &mut Direction, meter: &mut Meter<'_>) -> Fallible<Curve> {
        let expansion = Expansion::new(&self.affine.matrix, &direction.costate, self.step, TOLERANCE);
        let mut error = 0.0;
        for ((sum, defect), extent) in direction.defect.iter_mut().zip(&expansion.defect).zip(&self.extent.0) {
            *sum = above(*sum + defect, 1);
            error += *sum * extent;
        }
        let mut coefficients: Vec<Form> = expansion.coefficients.iter().map(|row| self.applied(row)).collect();
        coefficients[0].widen(above(error, self.start.len() + 1));
        let group = self.steps / self.group_size;
        let members = self.steps % self.group_size;
        for (index, &(slot, radius)) in self.varying.iter().enumerate() {
            let integral: Vec<f64> = expansion.coefficients.iter().map(|row| row[slot]).collect();
            direction.drift.add(&integral, radius, group * self.varying.len() + index, members);
        }
        let weights: usize = self.start.iter().map(|start| 2 + start.weights.len()).sum();
        meter.charge(expansion.cost(&self.affine.matrix) + coefficients.len() * weights)?;
        direction.costate = expansion.end;
        Ok(Curve::new(coefficients).drifting(direction.drift.form.clone(), direction.drift.bound))
    }

    /// The row vector times `z(0)`.
    fn applied(&self, row: &[f64]) -> Form {
        let mut form = Form { weights: vec![0.0; self.generator_count], ..Form::default() };
        let mut magnitude = 0.0;
        for (&factor, start) in row.iter().zip(&self.start).filter(|(factor, _)| **factor != 0.0) {
            form.center += factor * start.center;
            start.weights.iter().for_each(|&(position, weight)| form.weights[position] += factor * weight);
            form.radius += factor.abs() * start.radius;
            magnitude += factor.abs() * start.magnitude;
        }
        form.radius = above(form.radius + rounding_error(magnitude, row.len() + 1), row.len() + 2);
        form
    }
}

impl Flow for SetFlow<'_> {
    fn step(&self) -> f64 {
        self.step
    }

    fn advance(&mut self, inputs: &[Interval], meter: &mut Meter<'_>) -> Fallible<Option<Segment>> {
        let start = self.steps as f64 * self.step;
        if start + self.step > self.extent.1 {
            self.extend(start + self.step, meter)?;
        }
        let mut states = std::mem::take(&mut self.states);
        let mut observables = std::mem::take(&mut self.observables);
        if !self.varying.is_empty() && self.steps == self.most_groups * self.group_size {
            states
                .iter_mut()
                .chain(observables.iter_mut().flatten())
                .for_each(|direction| direction.drift.coarsen(self.varying.len()));
            self.group_size *= 2;
        }
        let state_curves = states.iter_mut().map(|direction| self.curve(direction, meter)).collect::<Fallible<_>>()?;
        let observable_curves = observables
            .iter_mut()
            .map(|direction| direction.as_mut().map(|direction| self.curve(direction, meter)).transpose());
        let observable_curves = observable_curves.collect::<Fallible<_>>()?;
        (self.states, self.observables, self.steps) = (states, observables, self.steps + 1);
        let segment =
            Segment { observables: observable_curves, ..Segment::of_states(start, self.step, state_curves, inputs) };
        Ok(segment.is_finite().then_some(segment))
    }
}
