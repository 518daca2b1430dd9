//! Zonotopes, as one affine form for each coordinate. An unknown's weights are a generator.
//!
//! A position among the weights means the same unknown in every coordinate, and radii are independent of each other.
//! Every operation here gives a superset. Reduction is by boxing the generators that lose least (Girard 2005).

use super::{Form, Interval, TINY};

pub fn generator_count(set: &[Form]) -> usize {
    set.iter().map(|form| form.weights.len()).max().unwrap_or(0)
}

pub fn of_box(ranges: &[Interval]) -> Vec<Form> {
    ranges.iter().enumerate().map(|(position, &range)| Form::spanning(range, position)).collect()
}

/// Turns each radius into a generator, so that a linear map does not wrap it.
pub fn absorb_radii(set: &mut [Form]) {
    let count = generator_count(set);
    let dimension = set.len();
    for (index, form) in set.iter_mut().enumerate() {
        debug_assert!(form.radius >= 0.0 || form.radius.is_nan(), "a radius is never negative");
        form.weights.resize(count + dimension, 0.0);
        form.weights[count + index] = std::mem::take(&mut form.radius);
    }
}

/// For each generator, its entries as shares of the set's extent in each coordinate: their sum and their largest.
pub fn shares(set: &[Form]) -> Vec<(f64, f64)> {
    let mut shares = vec![(0.0, 0.0); generator_count(set)];
    for form in set {
        let extent = form.spread() + 1e-12 * form.center.abs() + TINY.sqrt();
        for ((sum, largest), weight) in shares.iter_mut().zip(&form.weights) {
            let share = weight.abs() / extent;
            (*sum, *largest) = (*sum + share, share.max(*largest));
        }
    }
    shares
}

/// Keeps the first `pinned` generators and at most `most` others. Those that a box encloses best go into the radii.
pub fn reduce(set: &mut [Form], pinned: usize, most: usize) {
    let shares = shares(set);
    let loss = |position: usize| shares[position].0 - shares[position].1;
    let mut ranked: Vec<usize> = (pinned..shares.len()).filter(|&position| loss(position) > 0.0).collect();
    ranked.sort_by(|&a, &b| loss(b).total_cmp(&loss(a)));
    let mut is_kept: Vec<bool> = (0..shares.len()).map(|position| position < pinned).collect();
    ranked.iter().take(most).for_each(|&position| is_kept[position] = true);
    for form in set {
        let (mut position, mut dropped) = (0, 0.0);
        form.weights.retain(|weight| {
            position += 1;
            dropped += if is_kept[position - 1] { 0.0 } else { weight.abs() };
            is_kept[position - 1]
        });
        form.weights.resize(form.weights.len().max(pinned), 0.0);
        form.widen(super::above(dropped, position));
    }
}
