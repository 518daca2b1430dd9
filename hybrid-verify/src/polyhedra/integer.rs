//! The integers in rows, and the two operations that the kernel spends its time in.

use std::fmt::Debug;

use dashu_int::IBig;
use dashu_int::ops::{BitTest, Gcd};

use crate::limits::Interrupt;

/// Why an operation on one type of integers has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Overflow,
    Interrupted(Interrupt),
}

impl From<Interrupt> for Fault {
    fn from(interrupt: Interrupt) -> Self {
        Self::Interrupted(interrupt)
    }
}

pub type Checked<T> = Result<T, Fault>;

/// A signed integer whose arithmetic is exact or fails.
pub trait Integer: Clone + Ord + Debug + Into<IBig> + Send + Sync {
    const ZERO: Self;
    const ONE: Self;

    /// -1, 0 or 1.
    fn sign(&self) -> i8;
    fn plus(&self, other: &Self) -> Checked<Self>;
    fn times(&self, other: &Self) -> Checked<Self>;
    fn negated(&self) -> Checked<Self>;
    /// Divides the row by the greatest common divisor of its entries.
    fn normalize(row: &mut [Self]);
    /// About `self / divisor`, for a positive divisor.
    fn ratio(&self, divisor: &Self) -> f64;
    /// The work of one multiplication with entries of this row's size.
    fn cost(row: &[Self]) -> usize;
    /// The memory that the row takes.
    fn bytes(row: &[Self]) -> usize;

    #[inline(always)]
    fn is_zero(&self) -> bool {
        self.sign() == 0
    }
}

impl Integer for i64 {
    const ZERO: Self = 0;
    const ONE: Self = 1;

    #[inline(always)]
    fn sign(&self) -> i8 {
        self.signum() as i8
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Checked<Self> {
        self.checked_add(*other).ok_or(Fault::Overflow)
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Checked<Self> {
        self.checked_mul(*other).ok_or(Fault::Overflow)
    }

    #[inline(always)]
    fn negated(&self) -> Checked<Self> {
        self.checked_neg().ok_or(Fault::Overflow)
    }

    #[inline]
    fn normalize(row: &mut [Self]) {
        // Starting from the smallest entry makes the commonest case, a 1, cost no division.
        let smallest = row.iter().map(|entry| entry.unsigned_abs().wrapping_sub(1)).min().unwrap_or(0);
        let mut divisor = smallest.wrapping_add(1);
        for entry in row.iter() {
            if divisor <= 1 {
                return;
            }
            let mut rest = entry.unsigned_abs() % divisor;
            while rest != 0 {
                (divisor, rest) = (rest, divisor % rest);
            }
        }
        if let Ok(divisor @ 2..) = i64::try_from(divisor) {
            row.iter_mut().filter(|entry| **entry != 0).for_each(|entry| *entry /= divisor);
        }
    }

    #[inline(always)]
    fn ratio(&self, divisor: &Self) -> f64 {
        *self as f64 / *divisor as f64
    }

    #[inline(always)]
    fn cost(_: &[Self]) -> usize {
        1
    }

    #[inline(always)]
    fn bytes(row: &[Self]) -> usize {
        size_of_val(row)
    }
}

impl Integer for IBig {
    const ZERO: Self = IBig::ZERO;
    const ONE: Self = IBig::ONE;

    fn sign(&self) -> i8 {
        self.cmp(&IBig::ZERO) as i8
    }

    fn plus(&self, other: &Self) -> Checked<Self> {
        Ok(self + other)
    }

    fn times(&self, other: &Self) -> Checked<Self> {
        Ok(self * other)
    }

    fn negated(&self) -> Checked<Self> {
        Ok(-self)
    }

    fn normalize(row: &mut [Self]) {
        let mut divisor = IBig::ZERO;
        for entry in row.iter().filter(|entry| !IBig::is_zero(entry)) {
            divisor = (&divisor).gcd(entry).into();
            if divisor.is_one() {
                return;
            }
        }
        row.iter_mut().filter(|entry| !IBig::is_zero(entry)).for_each(|entry| *entry /= &divisor);
    }

    fn ratio(&self, divisor: &Self) -> f64 {
        let excess = divisor.bit_len().saturating_sub(128);
        (self >> excess).to_f64().value() / (divisor >> excess).to_f64().value()
    }

    fn cost(row: &[Self]) -> usize {
        let words = 1 + row.iter().map(BitTest::bit_len).max().unwrap_or(0) / 64;
        8 * words + words * words / 4
    }

    fn bytes(row: &[Self]) -> usize {
        size_of_val(row) + row.iter().map(|entry| entry.bit_len() / 8).sum::<usize>()
    }
}

/// The positions of a row's entries that are not zero. Most constraints have only two or three.
#[derive(Default)]
pub struct Pattern(Vec<usize>);

impl Pattern {
    #[inline]
    pub fn load<N: Integer>(&mut self, row: &[N]) {
        self.0.clear();
        self.0.extend((0..row.len()).filter(|&column| !row[column].is_zero()));
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The scalar product of the loaded row, `sparse`, with another.
    #[inline(always)]
    pub fn dot<N: Integer>(&self, sparse: &[N], other: &[N]) -> Checked<N> {
        let mut sum = N::ZERO;
        for &column in &self.0 {
            sum = sum.plus(&sparse[column].times(&other[column])?)?;
        }
        Ok(sum)
    }
}

/// Adds a multiple of `other` to a positive multiple of `row`, such that a linear function which is `row_value`
/// on `row` and `other_value` on `other` becomes zero. If the two values differ in sign, both multiples are positive.
#[inline]
pub fn cancel<N: Integer>(row: &mut [N], row_value: &N, other: &[N], other_value: &N) -> Checked<()> {
    let mut factors = match other_value.sign() {
        1 => [other_value.clone(), row_value.negated()?],
        _ => [other_value.negated()?, row_value.clone()],
    };
    N::normalize(&mut factors);
    for (entry, other) in row.iter_mut().zip(other) {
        *entry = entry.times(&factors[0])?.plus(&other.times(&factors[1])?)?;
    }
    N::normalize(row);
    Ok(())
}

pub fn negate<N: Integer>(row: &mut [N]) -> Checked<()> {
    row.iter_mut().try_for_each(|entry| entry.negated().map(|negated| *entry = negated))
}

pub fn add_to<N: Integer>(row: &mut [N], other: &[N]) -> Checked<()> {
    row.iter_mut().zip(other).try_for_each(|(entry, other)| entry.plus(other).map(|sum| *entry = sum))
}
