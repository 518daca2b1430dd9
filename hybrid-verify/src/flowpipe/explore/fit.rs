//! One zonotope around the states that take a jump at different times.
//!
//! Each state is written as `L ξ + f s + rest`, where `ξ` are the unknowns and `s` is a pivot that measures progress
//! along the flow. That holds for any `L`, `f` and `s`, since the ranges of `s` and of the rest are computed. With
//! the guard as the pivot, `L` is the projection onto it along the flow, and the rest is of second order (Althoff and
//! Krogh 2012).

use std::ops::Range;

use crate::flowpipe::numeric::{Form, Interval, Region};
use crate::flowpipe::system::Signs;
use crate::limits::{Fallible, Meter};

/// A fit that keeps how the variables are related is worth this much more width.
const WORTH_OF_PROJECTION: f64 = 1.25;
const WORTH_OF_ZONOTOPE: f64 = 2.0;

/// The states after a jump from one slab.
pub struct Piece {
    /// The states, and then any further quantities that are to keep their relation to them.
    pub image: Vec<Form>,
    /// A box around the states. It is exact for a constant, and for a variable that stays.
    pub bounds: Vec<Interval>,
    /// A box around the slots before the jump.
    pub before: Vec<Interval>,
    /// The observables before the jump, and last the time since the entry.
    pub pivots: Vec<Form>,
    pub region: Region,
    /// Before the jump.
    pub signs: Vec<Signs>,
}

pub struct Fit {
    pub set: Vec<Form>,
    pub bounds: Vec<Interval>,
}

/// The unknowns in `inputs` and from `offset` on are kept, those of the flow first. The rest differ between pieces.
pub fn fit(pieces: &[Piece], inputs: Range<usize>, offset: usize, meter: &mut Meter<'_>) -> Fallible<Fit> {
    let middle = pieces.len() / 2;
    let reference = pieces[middle..].iter().find(|piece| piece.time().weight(0) != 0.0).unwrap_or(&pieces[middle]);
    let cost: usize = pieces.iter().map(|piece| piece.region.cost()).sum();
    meter.charge(cost * (3 * reference.image.len() + reference.pivots.len()))?;
    let bound = |state: usize| {
        let ranges = pieces.iter().map(|piece| piece.bounds[state].narrowed(piece.region.range(&piece.image[state])));
        ranges.reduce(Interval::hull).unwrap_or(Interval::ENTIRE)
    };
    let bounds: Vec<Interval> = (0..reference.bounds.len()).map(bound).collect();
    let width = reference.image.iter().map(|form| form.weights.len()).max().unwrap_or(0);
    let kept: Vec<usize> = (offset..width).chain(inputs).collect();
    // A reset to a constant is exact in the box, and has the rounding of the largest variable in a form.
    let floor = 1e-12 * bounds.iter().fold(0.0, |most: f64, range| most.max(range.magnitude()));
    let excess = |set: &[Form]| -> f64 {
        let ratio = |(form, bounds): (&Form, &Interval)| {
            let noise = 1e-9 * bounds.magnitude() + 1e-60 + floor;
            (form.range().width() + noise) / (bounds.width() + noise)
        };
        set.iter().zip(&bounds).map(ratio).sum::<f64>() / bounds.len().max(1) as f64
    };

    let time = reference.pivots.len() - 1;
    let mut set = along(pieces, reference, time, &kept);
    let duration = |pivot: usize| pivot_range(pieces, pivot).width() / reference.pivots[pivot].weight(0).abs();
    let durations = (0..time).map(|pivot| (pivot, duration(pivot))).filter(|(_, duration)| duration.is_finite());
    if let Some((pivot, _)) = durations.min_by(|a, b| a.1.total_cmp(&b.1)) {
        let projected = along(pieces, reference, pivot, &kept);
        if excess(&projected) < WORTH_OF_PROJECTION * excess(&set) {
            set = projected;
        }
    }
    let is_worthwhile = excess(&set) < WORTH_OF_ZONOTOPE;
    Ok(Fit { set: if is_worthwhile { set } else { bounds.iter().map(|&range| range.into()).collect() }, bounds })
}

impl Piece {
    pub fn time(&self) -> &Form {
        &self.pivots[self.pivots.len() - 1]
    }

    /// The pivot as an exact function of the unknowns.
    fn pivot(&self, pivot: usize) -> Form {
        Form { radius: 0.0, ..self.pivots[pivot].clone() }
    }
}

fn hull(pieces: &[Piece], form: impl Fn(&Piece) -> Form) -> Interval {
    pieces.iter().map(|piece| piece.region.range(&form(piece))).reduce(Interval::hull).unwrap_or(Interval::ENTIRE)
}

fn pivot_range(pieces: &[Piece], pivot: usize) -> Interval {
    hull(pieces, |piece| piece.pivot(pivot))
}

fn along(pieces: &[Piece], reference: &Piece, pivot: usize, kept: &[usize]) -> Vec<Form> {
    let domain = |&unknown: &usize| {
        let ranges = pieces.iter().map(|piece| piece.region.domain.get(unknown).copied().unwrap_or(Interval::UNIT));
        ranges.reduce(Interval::hull).unwrap_or(Interval::UNIT)
    };
    let domains: Vec<Interval> = kept.iter().map(domain).collect();
    let guide = &reference.pivots[pivot];
    let progress = Form::spanning(pivot_range(pieces, pivot), kept.len());
    let coordinate = |(index, model): (usize, &Form)| {
        let speed = if guide.weight(0) == 0.0 { 0.0 } else { model.weight(0) / guide.weight(0) };
        let weights: Vec<f64> =
            kept.iter().map(|&unknown| model.weight(unknown) - speed * guide.weight(unknown)).collect();
        let mut linear = Form { weights: vec![0.0; kept.iter().max().map_or(0, |last| last + 1)], ..Form::default() };
        kept.iter().zip(&weights).for_each(|(&unknown, &weight)| linear.weights[unknown] = weight);
        let one = Interval::ONE;
        let speed = Interval::point(speed);
        let rest = hull(pieces, |piece| {
            Form::combine([(one, &piece.image[index]), (-one, &linear), (-speed, &piece.pivot(pivot))], Interval::ZERO)
        });
        let linear = Form { weights, ..Form::default() }.restricted(&domains);
        Form::combine([(one, &linear), (speed, &progress)], rest)
    };
    reference.image.iter().enumerate().map(coordinate).collect()
}
