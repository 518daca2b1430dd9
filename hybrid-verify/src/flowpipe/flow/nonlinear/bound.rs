//! What must be known about a step before its series can be trusted: an a priori enclosure by Picard's operator,
//! and Lagrange's remainder (Nedialkov, Jackson and Corliss 1999).

use crate::flowpipe::function::{Dual, Tape};
use crate::flowpipe::numeric::{Interval, above};

const ITERATIONS: usize = 12;

/// The solutions from a box over one step.
pub struct Bound {
    /// The field, smooth on the step. Its slots after the states are held at `inputs`.
    pub field: Tape,
    pub inputs: Vec<Interval>,
    /// Lagrange's coefficient of the series with the inputs held.
    pub remainder: Vec<Interval>,
    /// How far the true inputs can lead a solution from there. It grows at most linearly over the step.
    pub deviation: Vec<f64>,
    /// Whether the field switches between branches on the step.
    pub is_rough: bool,
    /// Whether solutions are known to exist. At a step of the field there may be none.
    pub has_solutions: bool,
    /// How much a solution can change, for scale.
    pub sizes: Vec<f64>,
}

impl Bound {
    /// `None` if the step is too long, or the field is not defined.
    pub fn new(tape: &Tape, start: &[Interval], inputs: &[Interval], step: f64, order: usize) -> Option<Self> {
        let (trial, mut enclosure) = picard(tape, start, inputs, step)?;
        let slots = [&trial, inputs].concat();
        let (field, further) = tape.smoothed(&slots);
        let ranges = [inputs, &further].concat();
        if !further.is_empty() {
            // The smooth field has solutions that the true one lacks, such as the one with its inputs held.
            enclosure = picard(&field, start, &ranges, step)?.1;
        }
        let held: Vec<Interval> = ranges.iter().map(|range| Interval::point(range.middle())).collect();
        let series = field.series(&[&enclosure[..], &held].concat(), &Interval::ZERO, step, order + 1);
        let remainder: Vec<Interval> = series.iter().map(|series| series[order + 1]).collect();
        let varies = field.slots().any(|slot| slot >= start.len() && ranges[slot - start.len()].width() > 0.0);
        let deviation = if varies { deviation(&field, &enclosure, &ranges, step)? } else { vec![0.0; start.len()] };
        let sizes = enclosure.iter().map(|range| range.magnitude()).collect();
        let bound = Self {
            field: field.into_owned(),
            inputs: held,
            remainder,
            deviation,
            is_rough: !further.is_empty(),
            has_solutions: further.is_empty() || !tape.has_steps || tape.crosses_its_steps(&slots),
            sizes,
        };
        bound.remainder.iter().all(|range| range.is_finite()).then_some(bound)
    }
}

/// A box whose interior holds `start + [0, step] f(box)`, so that no solution leaves it, and that smaller box.
fn picard(tape: &Tape, start: &[Interval], inputs: &[Interval], step: f64) -> Option<(Vec<Interval>, Vec<Interval>)> {
    let mut trial = start.to_vec();
    for _ in 0..ITERATIONS {
        let rates = tape.evaluate(&[&trial, inputs].concat(), &Interval::ZERO);
        let image: Vec<Interval> =
            start.iter().zip(rates).map(|(&x, rate)| x + Interval::new(0.0, step) * rate).collect();
        if !image.iter().all(|range| range.is_finite()) {
            return None;
        }
        let is_inside = |outer: &Interval, inner: &Interval| outer.low < inner.low && inner.high < outer.high;
        if trial.iter().zip(&image).all(|(trial, image)| is_inside(trial, image)) {
            return Some((trial, image));
        }
        for ((trial, image), start) in trial.iter_mut().zip(image).zip(start).filter(|((a, b), _)| !is_inside(a, b)) {
            *trial = image.widened((image.width() - start.width()).abs() / 4.0 + 1e-14 * image.magnitude() + 1e-140);
        }
    }
    None
}

/// A `z` with `step (|∂f/∂u| radii + |∂f/∂x| z) < z`.
fn deviation(field: &Tape, enclosure: &[Interval], inputs: &[Interval], step: f64) -> Option<Vec<f64>> {
    let rates = field.evaluate(&Dual::variables(&[enclosure, inputs].concat()), &Dual::default());
    let mut radii: Vec<f64> = enclosure.iter().map(|_| 0.0).chain(inputs.iter().map(|input| input.radius())).collect();
    for _ in 0..4 * ITERATIONS {
        let push = |rate: &Dual| {
            let terms = rate.gradient.iter().zip(&radii).filter(|(partial, _)| **partial != Interval::ZERO);
            above(step * terms.map(|(partial, radius)| partial.magnitude() * radius).sum::<f64>(), radii.len() + 2)
        };
        let next: Vec<f64> = rates.iter().map(push).collect();
        if next.iter().zip(&radii).all(|(next, radius)| next < radius) {
            return Some(next);
        }
        radii.iter_mut().zip(next).for_each(|(radius, next)| *radius = 1.0625 * next);
    }
    None
}
