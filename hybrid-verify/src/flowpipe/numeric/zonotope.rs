//! Zonotopes, as one affine form for each coordinate. An unknown's weights are a generator.
//!
//! A position among the weights means the same unknown in every coordinate, and radii are independent of each other.
//! Every operation here gives a superset. Reduction is by boxing the generators that lose least (Girard 2005).

use super::{Form, Interval, TINY, above, larger, norm, rounding_error};

/// Merging compares all pairs of generators, so it is left out where that takes more products than this.
const MOST_PRODUCTS_FOR_MERGING: usize = 1 << 21;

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
        let extent = extent(form);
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
        let mut position = 0;
        let mut dropped = 0.0;
        form.weights.retain(|weight| {
            position += 1;
            dropped += if is_kept[position - 1] { 0.0 } else { weight.abs() };
            is_kept[position - 1]
        });
        form.weights.resize(form.weights.len().max(pinned), 0.0);
        form.widen(above(dropped, position));
    }
}

/// Like [`reduce`], but a generator that is nearly parallel to a longer one lengthens that, and only its remainder is
/// boxed. Boxing alone wraps a set that turns a little in each of many steps.
pub fn merge(set: &mut [Form], pinned: usize, most: usize) {
    let count = generator_count(set);
    if count > pinned + most && count * count * set.len() <= MOST_PRODUCTS_FOR_MERGING {
        set.iter_mut().for_each(|form| form.weights.resize(count, 0.0));
        let directions = Directions::of(set);
        let free: Vec<usize> = (pinned..count).filter(|&position| directions.box_loss(position) > 0.0).collect();
        let loss = |position: usize| {
            let longer = free.iter().copied().filter(|&other| directions.is_longer(other, position));
            directions.best_host(position, longer).map_or(directions.box_loss(position), |host| host.loss)
        };
        let mut ranked: Vec<(f64, usize)> = Vec::new();
        if free.len() > most {
            ranked.extend(free.iter().map(|&position| (loss(position), position)));
        }
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        for &(_, guest) in ranked.iter().skip(most) {
            let host = directions.best_host(guest, ranked[..most].iter().map(|&(_, position)| position));
            absorb(set, guest, host);
        }
    }
    reduce(set, pinned, most);
}

/// The generators in coordinates in which the set is about as wide in each.
struct Directions {
    vectors: Vec<Vec<f64>>,
    lengths: Vec<f64>,
    /// A host grows as it absorbs, and each coordinate is measured by this.
    scales: Vec<f64>,
}

struct Host<'a> {
    position: usize,
    /// By how much the sum of the generators' lengths grows.
    loss: f64,
    scales: &'a [f64],
}

impl Directions {
    fn of(set: &[Form]) -> Self {
        let scales: Vec<f64> = set.iter().map(|form| extent(form).recip()).collect();
        let vector =
            |position: usize| set.iter().zip(&scales).map(|(form, scale)| form.weights[position] * scale).collect();
        let vectors: Vec<Vec<f64>> = (0..generator_count(set)).map(vector).collect();
        Self { lengths: vectors.iter().map(|vector| dot(vector, vector).sqrt()).collect(), vectors, scales }
    }

    fn is_longer(&self, position: usize, other: usize) -> bool {
        (self.lengths[position], position) > (self.lengths[other], other)
    }

    fn box_loss(&self, position: usize) -> f64 {
        norm(&self.vectors[position]) - self.lengths[position] * (1.0 + 4.0 * f64::EPSILON)
    }

    /// The most parallel of the candidates, if it loses less than a box.
    fn best_host(&self, guest: usize, candidates: impl Iterator<Item = usize>) -> Option<Host<'_>> {
        let vector = &self.vectors[guest];
        let along = candidates.map(|host| (host, dot(vector, &self.vectors[host]) / self.lengths[host]));
        let (position, along) = along.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        let factor = along / self.lengths[position];
        let rest: f64 = vector.iter().zip(&self.vectors[position]).map(|(own, host)| (own - factor * host).abs()).sum();
        let loss = along.abs() + rest - self.lengths[guest];
        (loss < self.box_loss(guest)).then_some(Host { position, loss, scales: &self.scales })
    }
}

/// For any `a`, `h ξ + g η` is `h (ξ + a η) + (g - a h) η`, and `ξ + a η` is at most `1 + |a|` in size.
fn absorb(set: &mut [Form], guest: usize, host: Option<Host<'_>>) {
    let Some(Host { position, scales, .. }) = host else {
        for form in set {
            let weight = std::mem::take(&mut form.weights[guest]);
            form.widen(weight.abs());
        }
        return;
    };
    let product = |a: usize, b: usize| -> f64 {
        set.iter().zip(scales).map(|(form, scale)| (form.weights[a] * scale) * (form.weights[b] * scale)).sum()
    };
    let factor = Some(product(guest, position) / product(position, position)).filter(|a| a.is_finite()).unwrap_or(0.0);
    let growth = above(1.0 + factor.abs(), 1);
    for form in set {
        let own = std::mem::take(&mut form.weights[guest]);
        let host = form.weights[position];
        form.weights[position] = growth * host;
        form.widen(above((own - factor * host).abs() + rounding_error(own.abs() + 2.0 * growth * host.abs(), 2), 1));
    }
}

/// A zonotope around both. With `m` the mean of two generators and `d` half their difference, each is `m ± d`, and the
/// same holds for the centers (Girard 2005).
pub fn join(left: &[Form], right: &[Form]) -> Vec<Form> {
    let count = generator_count(left).max(generator_count(right));
    let joined = |(a, b): (&Form, &Form)| {
        let halves = |sign: f64| (0..count).map(move |position| (a.weight(position) + sign * b.weight(position)) / 2.0);
        let weights = halves(1.0).chain(halves(-1.0)).chain([(a.center - b.center) / 2.0]).collect();
        let radius = larger(a.radius, b.radius) + rounding_error(a.magnitude() + b.magnitude(), 2);
        Form { center: (a.center + b.center) / 2.0, weights, radius: above(radius, 1) }
    };
    left.iter().zip(right).map(joined).collect()
}

/// Half the width of a coordinate, or the noise in it.
fn extent(form: &Form) -> f64 {
    form.spread() + 1e-12 * form.center.abs() + TINY.sqrt()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
