//! A crude but proven bound on `|exp(A t)|`, entry by entry. It multiplies only rounding errors.
//!
//! Any time is a sum of distinct `base * 2^i` and a rest below `base`, so the exponentials of those times suffice.
//! They come from scaling and squaring in interval arithmetic (Goldsztejn and Neumaier 2014).

use std::sync::{Arc, Mutex, PoisonError};

use crate::flowpipe::numeric::{Interval, above, exponent_of, larger, power_of_two, rounding_error};
use crate::limits::{Fallible, Meter};

/// No entry is between zero and this, so no product underflows and a zero is exact.
const SMALLEST: f64 = 1e-140;
const ORDER: usize = 12;
/// Powers cost the cube of the size, so a larger matrix is bounded by a norm where that works.
const MOST_ROWS_FOR_POWERS: usize = 64;

#[derive(Clone, Copy)]
struct Entry {
    column: usize,
    middle: f64,
    radius: f64,
}

/// The rows of an interval matrix, without the entries that are exactly zero.
type Matrix = Vec<Vec<Entry>>;

pub struct Growth {
    rows: Vec<Vec<(usize, f64)>>,
    base: f64,
    /// `exp(A base 2^i)`, as far as they have been needed.
    powers: Mutex<Vec<Arc<Matrix>>>,
}

impl Growth {
    pub fn new(rows: Vec<Vec<(usize, f64)>>, pace: f64) -> Self {
        Self { rows, base: power_of_two(exponent_of((0.25 / pace).clamp(1e-30, 1.0))), powers: Mutex::default() }
    }

    /// A time, no earlier than this one, up to which a bound costs the same.
    pub fn reach(&self, time: f64) -> f64 {
        self.base.max(power_of_two(exponent_of(time) + 1))
    }

    /// A bound on `|exp(A t)| v` for all `t` up to `reach`. The vector is not negative.
    pub fn bound(&self, vector: &[f64], reach: f64, meter: &mut Meter<'_>) -> Fallible<Vec<f64>> {
        if let Some(bound) = self.by_norm(vector, reach).filter(|_| vector.len() > MOST_ROWS_FOR_POWERS) {
            return Ok(bound);
        }
        let mut bound = self.within_base(vector, &mut meter.uncounted())?;
        for level in 0..(exponent_of(reach) - exponent_of(self.base)) as usize {
            let row = |(row, &own): (&Vec<Entry>, &f64)| {
                let sum: f64 = row.iter().map(|entry| (entry.middle.abs() + entry.radius) * bound[entry.column]).sum();
                larger(above(sum, row.len() + 2), own)
            };
            // Whichever task first needs a power computes it, so that work is charged to none.
            let power = self.power(level, &mut meter.uncounted())?;
            meter.charge(power.iter().map(Vec::len).sum())?;
            bound = power.iter().zip(&bound).map(row).collect();
        }
        Ok(bound)
    }

    /// The bound from the logarithmic norm `μ`, if `μ reach <= 1`, as in diffusion. A variable without a rate stays,
    /// and only pushes the others.
    fn by_norm(&self, vector: &[f64], reach: f64) -> Option<Vec<f64>> {
        let mut largest = 0.0;
        let mut push = 0.0;
        for (index, row) in self.rows.iter().enumerate().filter(|(_, row)| !row.is_empty()) {
            let mut rate = 0.0;
            let mut size = 0.0;
            let mut own_push = 0.0;
            for &(column, entry) in row {
                match self.rows[column].is_empty() {
                    true => own_push += entry.abs() * vector[column],
                    false => {
                        (rate, size) = (rate + if column == index { entry } else { entry.abs() }, size + entry.abs())
                    }
                }
            }
            ((rate + rounding_error(size, row.len() + 12)) * reach <= 1.0).then_some(())?;
            (largest, push) = (larger(largest, vector[index]), larger(push, above(own_push, row.len() + 12)));
        }
        let bound = 3.0 * (largest + reach * push);
        Some(self.rows.iter().zip(vector).map(|(row, &own)| if row.is_empty() { own } else { bound }).collect())
    }

    /// A `z` with `v + base |A| z <= z`, which is above the geometric series and so above `exp(base |A|) v`.
    fn within_base(&self, vector: &[f64], meter: &mut Meter<'_>) -> Fallible<Vec<f64>> {
        let mut bound = vector.to_vec();
        let entries: usize = self.rows.iter().map(Vec::len).sum();
        for _ in 0..200 + 2 * vector.len() {
            meter.charge(entries)?;
            let row = |(row, &own): (&Vec<(usize, f64)>, &f64)| {
                let is_zero = own == 0.0 && row.iter().all(|&(column, _)| bound[column] == 0.0);
                let sum: f64 = row.iter().map(|&(column, entry)| entry.abs() * bound[column]).sum();
                if is_zero { 0.0 } else { larger(above(own + self.base * sum, row.len() + 12), SMALLEST) }
            };
            let next: Vec<f64> = self.rows.iter().zip(vector).map(row).collect();
            if next.iter().zip(&bound).all(|(next, bound)| next <= bound) {
                return Ok(next);
            }
            bound = next.iter().map(|entry| entry * 1.125).collect();
        }
        Ok(vec![f64::INFINITY; vector.len()])
    }

    fn power(&self, level: usize, meter: &mut Meter<'_>) -> Fallible<Arc<Matrix>> {
        let mut powers = self.powers.lock().unwrap_or_else(PoisonError::into_inner);
        while powers.len() <= level {
            let next = match powers.last() {
                Some(last) => product(last, last, 0.0, meter)?,
                None => self.exponential(meter)?,
            };
            meter.admit(powers.len() * bytes(&next) / 4)?;
            powers.push(Arc::new(next));
        }
        Ok(powers[level].clone())
    }

    /// `exp(A base)` by Horner's rule, with the tail of the series inside `± exp(base |A|)`.
    fn exponential(&self, meter: &mut Meter<'_>) -> Fallible<Matrix> {
        let mut tail: Matrix = vec![Vec::new(); self.rows.len()];
        for column in 0..self.rows.len() {
            meter.admit(bytes(&tail) / 4)?;
            let unit: Vec<f64> = (0..self.rows.len()).map(|row| if row == column { 1.0 } else { 0.0 }).collect();
            for (row, radius) in
                tail.iter_mut().zip(self.within_base(&unit, meter)?).filter(|(_, radius)| *radius != 0.0)
            {
                row.push(Entry { column, middle: 0.0, radius });
            }
        }
        (1..=ORDER).rev().try_fold(tail, |tail, order| {
            let scaled = |&(column, entry): &(usize, f64)| {
                let entry = Interval::around(entry, entry.abs() * 8.0 * f64::EPSILON);
                let entry = (entry * Interval::point(self.base)).divided(order);
                Entry::new(column, entry.middle(), entry.radius())
            };
            product(&self.rows.iter().map(|row| row.iter().map(scaled).collect()).collect(), &tail, 1.0, meter)
        })
    }
}

impl Entry {
    fn new(column: usize, middle: f64, radius: f64) -> Self {
        let radius = larger(radius, SMALLEST);
        if middle.abs() < SMALLEST {
            Self { column, middle: 0.0, radius: 2.0 * radius }
        } else {
            Self { column, middle, radius }
        }
    }
}

fn bytes(matrix: &Matrix) -> usize {
    size_of::<Entry>() * matrix.iter().map(Vec::len).sum::<usize>()
}

/// `left * right + diagonal * I`.
fn product(left: &Matrix, right: &Matrix, diagonal: f64, meter: &mut Meter<'_>) -> Fallible<Matrix> {
    let mut entries_so_far = 0;
    let row = |(index, row): (usize, &Vec<Entry>)| {
        meter.charge(right.len() + row.iter().map(|entry| right[entry.column].len()).sum::<usize>())?;
        let rounding = (row.len() + 4) as f64 * f64::EPSILON;
        let mut sums = vec![(0.0, 0.0); right.len()];
        sums[index] = (diagonal, diagonal * rounding);
        for a in row {
            let of_middle = a.radius + a.middle.abs() * rounding;
            let of_radius = a.middle.abs() + a.radius;
            for b in &right[a.column] {
                let (middle, radius) = &mut sums[b.column];
                *middle += a.middle * b.middle;
                *radius += of_middle * b.middle.abs() + of_radius * b.radius;
            }
        }
        let entries = sums.into_iter().enumerate().filter(|(_, (_, radius))| *radius != 0.0);
        let entry = |(column, (middle, radius))| Entry::new(column, middle, above(radius, row.len() + 6));
        let entries: Vec<Entry> = entries.map(entry).collect();
        entries_so_far += entries.len();
        meter.admit(size_of::<Entry>() * entries_so_far / 4)?;
        Ok(entries)
    };
    left.iter().enumerate().map(row).collect()
}
