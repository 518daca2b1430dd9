//! Nonlinear flows by Taylor models (Berz and Makino 1998; Chen, Ábrahám and Sankaranarayanan 2012).
//!
//! A state is a polynomial in the unknowns of the start set, plus a point of a small zonotope, the cloud. The Taylor
//! series in time is applied to the polynomial, and its Jacobian to the cloud, so that errors do not wrap
//! (Lohner 1987).

mod bound;
mod edge;
mod polynomial;

pub use edge::EdgeFlow;

use std::sync::Arc;

use self::bound::Bound;
use self::polynomial::{Basis, Polynomial};
use super::{Curve, Flow, Segment};
use crate::flowpipe::function::{Dual, Number, Tape};
use crate::flowpipe::numeric::{Form, Interval, power_of_two, zonotope};
use crate::flowpipe::precision::{Precision, TaylorSteps};
use crate::limits::{Fallible, Meter};

const MOST_UNKNOWNS: usize = 16;
/// A generator with a smaller share of every coordinate goes into the cloud.
const LEAST_SHARE: f64 = 0.02;
/// The shortest step, as a share of the longest.
const SHORTEST_STEP: f64 = 1.0 / (1u64 << 32) as f64;

pub struct TaylorFlow<'a> {
    tape: &'a Tape,
    basis: Arc<Basis>,
    polynomials: Vec<Polynomial>,
    cloud: Vec<Form>,
    /// Which generators of the start set are the polynomials' unknowns, and how many generators it has.
    positions: Vec<usize>,
    width: usize,
    tuning: TaylorSteps,
    /// Whether a solution must be proved to exist, and not only be enclosed if it does.
    needs_existence: bool,
    time: f64,
    step: f64,
}

impl<'a> TaylorFlow<'a> {
    pub fn of_set(tape: &'a Tape, set: &[Form], precision: Precision) -> Self {
        let shares = zonotope::shares(set);
        let is_wide =
            |position: usize| set.iter().any(|form| form.weight(position).abs() > 1e-9 * form.magnitude() + 1e-60);
        let mut positions: Vec<usize> =
            (0..shares.len()).filter(|&position| shares[position].1 >= LEAST_SHARE && is_wide(position)).collect();
        positions.sort_by(|&a, &b| shares[b].0.total_cmp(&shares[a].0));
        positions.truncate(MOST_UNKNOWNS.min(set.len() + 2));
        Self::new(tape, set, positions, precision.taylor_steps_of_set(set.len()))
    }

    pub fn of_point(tape: &'a Tape, point: &[Form], precision: Precision) -> Self {
        let flow = Self::new(tape, point, Vec::new(), precision.taylor_steps_of_point(point.len()));
        Self { width: 0, needs_existence: true, ..flow }
    }

    fn new(tape: &'a Tape, set: &[Form], positions: Vec<usize>, tuning: TaylorSteps) -> Self {
        let basis = Arc::new(Basis::new(positions.len(), tuning.highest_degree, tuning.product_cost));
        let polynomial = |form: &Form| {
            Polynomial::linear(&basis, form.center, positions.iter().map(|&position| form.weight(position)))
        };
        let rest = |form: &Form| {
            let weights = form
                .weights
                .iter()
                .enumerate()
                .map(|(position, &weight)| if positions.contains(&position) { 0.0 } else { weight });
            Form { center: 0.0, weights: weights.collect(), radius: form.radius }
        };
        Self {
            tape,
            polynomials: set.iter().map(polynomial).collect(),
            cloud: set.iter().map(rest).collect(),
            basis,
            positions,
            width: zonotope::generator_count(set),
            time: 0.0,
            step: tuning.longest_step,
            tuning,
            needs_existence: false,
        }
    }

    /// Halves the step until it is accurate. Returns the step taken, and leaves the one to try next.
    fn choose_step(
        &mut self,
        start: &[Interval],
        inputs: &[Interval],
        meter: &mut Meter<'_>,
    ) -> Fallible<Option<(Bound, f64)>> {
        let TaylorSteps { order, tolerance, input_tolerance, longest_step, .. } = self.tuning;
        while self.step >= longest_step * SHORTEST_STEP {
            let step = self.step;
            meter.charge(20 * self.tape.cost(order + 3))?;
            let Some(bound) = Bound::new(self.tape, start, inputs, step, order) else {
                self.step /= 2.0;
                continue;
            };
            let largest = bound.sizes.iter().fold(1e-100, |most: f64, &size| most.max(size));
            let worst = |errors: &mut dyn Iterator<Item = f64>| {
                errors.zip(&bound.sizes).fold(0.0, |most: f64, (error, size)| most.max(error / (size + largest / 64.0)))
            };
            let truncation = worst(&mut bound.remainder.iter().map(|range| range.radius())) / tolerance;
            let deviation = worst(&mut bound.deviation.iter().copied()) / input_tolerance;
            // A set that starts at zero is all deviation, however short the step.
            let is_short = !bound.is_rough && step <= longest_step * input_tolerance
                || step <= longest_step * input_tolerance / 16.0;
            if truncation > 1.0 || deviation > 1.0 && !is_short {
                self.step /= 2.0;
                continue;
            }
            if truncation * power_of_two(order as i32 + 2) < 1.0 && deviation < 0.25 {
                self.step = (2.0 * step).min(longest_step);
            }
            return Ok((bound.has_solutions || !self.needs_existence).then_some((bound, step)));
        }
        Ok(None)
    }

    /// The gradient of a coefficient, applied to the cloud.
    fn carried(&self, jacobian: &Dual) -> Form {
        Form::combine(jacobian.gradient.iter().copied().zip(&self.cloud), Interval::ZERO)
    }

    fn curve(&self, series: &[Polynomial], jacobians: &[Dual], remainder: Interval, deviation: f64) -> Curve {
        let coefficient = |(polynomial, jacobian): (&Polynomial, &Dual)| {
            let mut form = polynomial.flattened(&self.positions, self.width);
            let cloud = self.carried(jacobian);
            form.weights.extend(cloud.weights);
            form.widen(cloud.radius);
            form
        };
        let mut coefficients: Vec<Form> =
            series.iter().zip(jacobians).map(coefficient).chain([remainder.into()]).collect();
        coefficients[1].widen(deviation);
        Curve::new(coefficients)
    }
}

impl Flow for TaylorFlow<'_> {
    fn step(&self) -> f64 {
        self.step
    }

    fn advance(&mut self, inputs: &[Interval], meter: &mut Meter<'_>) -> Fallible<Option<Segment>> {
        zonotope::reduce(&mut self.cloud, 0, self.tuning.most_generators);
        zonotope::absorb_radii(&mut self.cloud);
        let flat = |polynomial: &Polynomial| polynomial.flattened(&self.positions, self.width).range();
        let start: Vec<Interval> = self
            .polynomials
            .iter()
            .zip(&self.cloud)
            .map(|(polynomial, cloud)| flat(polynomial) + cloud.range())
            .collect();
        let Some((bound, step)) = self.choose_step(&start, inputs, meter)? else { return Ok(None) };
        let order = self.tuning.order;
        let like = Polynomial::linear(&self.basis, 0.0, std::iter::empty());
        let generators = zonotope::generator_count(&self.cloud);
        meter.charge(
            bound.field.cost(order) * (self.basis.cost + 20 * start.len()) + order * start.len().pow(2) * generators,
        )?;

        let slots: Vec<_> =
            self.polynomials.iter().cloned().chain(bound.inputs.iter().map(|&input| like.constant(input))).collect();
        let series = bound.field.series(&slots, &like, step, order);
        let mut slots = Dual::variables(&start);
        slots.extend(bound.inputs.iter().map(|&input| Dual::default().constant(input)));
        let jacobians = bound.field.series(&slots, &Dual::default(), step, order);

        let mut curves = Vec::new();
        let mut cloud = Vec::new();
        for (state, (series, jacobians)) in series.iter().zip(&jacobians).enumerate() {
            curves.push(self.curve(series, jacobians, bound.remainder[state], bound.deviation[state]));
            let mut end = like.constant(bound.remainder[state]);
            let mut jacobian = Dual::default();
            series.iter().rev().for_each(|term| end.add_scaled(Interval::ONE, term));
            jacobians.iter().rev().for_each(|term| jacobian.add_scaled(Interval::ONE, term));
            let mut error = self.carried(&jacobian);
            error.widen(std::mem::take(&mut end.radius));
            error.widen(bound.deviation[state]);
            cloud.push(error);
            self.polynomials[state] = end;
        }
        let segment = Segment::of_states(self.time, step, curves, inputs);
        let time = Interval::point(self.time) + Interval::point(step);
        (self.cloud, self.time) = (cloud, time.high);
        Ok((segment.is_finite() && time.width() == 0.0).then_some(segment))
    }
}
