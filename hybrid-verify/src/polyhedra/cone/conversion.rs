//! The incremental double description step (Motzkin et al., 1953; Chernikova, 1968; Le Verge, 1992).
//!
//! Constraints and generators are dual, so one routine adds either: it puts a row into one side of a cone, the
//! *source*, and brings the other side, the *dual*, up to date.

use crate::limits::Meter;
use crate::polyhedra::bits::{self, BitMatrix};
use crate::polyhedra::integer::{Checked, Integer, Pattern, cancel, negate};
use crate::polyhedra::matrix::Matrix;

/// One description of a cone: equalities and inequalities, or lines and rays.
#[derive(Clone, Debug)]
pub struct Side<N> {
    /// Linearly independent.
    pub linear: Matrix<N>,
    pub conic: Matrix<N>,
}

impl<N: Integer> Side<N> {
    pub fn len(&self) -> usize {
        self.linear.len() + self.conic.len()
    }

    /// Gauss-Jordan elimination: drops dependent linear rows, and gives each other one a column in which no other
    /// row has an entry. Without it the entries would grow from step to step.
    pub fn reduce(&mut self, meter: &mut Meter<'_>) -> Checked<()> {
        let mut pivot_row = Vec::new();
        let mut index = 0;
        let mut work = 0;
        while index < self.linear.len() {
            let Some(column) = self.linear[index].iter().rposition(|entry| !entry.is_zero()) else {
                self.linear.swap_remove(index);
                continue;
            };
            pivot_row.clear();
            pivot_row.extend_from_slice(&self.linear[index]);
            let rows = self.linear.rows_mut().chain(self.conic.rows_mut()).enumerate();
            for (_, row) in rows.filter(|(other, row)| *other != index && !row[column].is_zero()) {
                cancel(row, &row[column].clone(), &pivot_row, &pivot_row[column])?;
                work += 3 * row.len() * N::cost(row);
            }
            meter.charge(std::mem::take(&mut work) + self.len() + pivot_row.len())?;
            index += 1;
        }
        Ok(())
    }
}

/// A run of insertions into one side of a cone. The dual side is minimal throughout, and the source after `finish`.
pub struct Conversion<'a, N> {
    pub source: &'a mut Side<N>,
    pub dual: &'a mut Side<N>,
    /// For each conic row of the dual, the conic rows of the source that it does not saturate.
    slack: &'a mut BitMatrix,
    has_grown: bool,
    may_be_redundant: bool,
    pattern: Pattern,
    /// The scalar products of the row being inserted with the conic rows of the dual.
    products: Vec<N>,
    /// The conic rows of the dual on which the product is negative, each with the size of its slack.
    negative: Vec<(usize, usize)>,
    joint_slack: Vec<u64>,
}

impl<'a, N: Integer> Conversion<'a, N> {
    pub fn new(source: &'a mut Side<N>, dual: &'a mut Side<N>, slack: &'a mut BitMatrix) -> Self {
        debug_assert_eq!(slack.len(), dual.conic.len());
        let (pattern, products, negative, joint_slack) = Default::default();
        Self {
            source,
            dual,
            slack,
            has_grown: false,
            may_be_redundant: false,
            pattern,
            products,
            negative,
            joint_slack,
        }
    }

    pub fn insert(&mut self, row: &[N], is_linear: bool, meter: &mut Meter<'_>) -> Checked<()> {
        self.pattern.load(row);
        let cost = self.dual.conic.rows().next().map_or(1, N::cost).max(N::cost(row));
        meter.charge(30 + row.len() + self.dual.len() * (self.pattern.len() + 2) * cost)?;
        self.products.clear();
        for dual in self.dual.conic.rows() {
            self.products.push(self.pattern.dot(row, dual)?);
        }
        self.slack.reserve_bits(self.source.conic.len() + 1);
        for index in 0..self.dual.linear.len() {
            let product = self.pattern.dot(row, &self.dual.linear[index])?;
            if !product.is_zero() {
                let changed = self.pivot(row, is_linear, index, &product)?;
                return Ok(meter.charge(3 * changed * row.len() * cost)?);
            }
        }
        let has = |sign: i8| self.products.iter().any(|product| product.sign() == sign);
        let has_positive = has(1);
        let has_negative = has(-1);
        if has_negative || is_linear && has_positive {
            self.combine_adjacent(cost, meter)?;
            self.cut(row, is_linear || !has_positive);
        }
        Ok(())
    }

    /// The row meets a linear row of the dual, which can cancel its product with all the others. Returns how many
    /// rows changed.
    fn pivot(&mut self, row: &[N], is_linear: bool, index: usize, product: &N) -> Checked<usize> {
        let position = self.dual.conic.len();
        self.dual.conic.push(&self.dual.linear[index]);
        self.dual.linear.swap_remove(index);
        let mut changed = 1;
        for line in self.dual.linear.rows_mut().skip(index) {
            let value = self.pattern.dot(row, line)?;
            if !value.is_zero() {
                cancel(line, &value, &self.dual.conic[position], product)?;
                changed += 1;
            }
        }
        let mut rays = self.dual.conic.rows_mut();
        let Some(pivot) = rays.next_back() else { return Ok(changed) };
        for (ray, value) in rays.zip(&self.products).filter(|(_, value)| !value.is_zero()) {
            cancel(ray, value, pivot, product)?;
            changed += 1;
        }
        if is_linear {
            self.dual.conic.swap_remove(position);
        } else {
            if product.sign() < 0 {
                negate(pivot)?;
            }
            bits::set(self.slack.push_filled(0), self.source.conic.len());
        }
        self.record(row, is_linear);
        Ok(changed)
    }

    /// Appends to the dual, for each pair of adjacent rows on opposite sides, their combination on the boundary.
    fn combine_adjacent(&mut self, cost: usize, meter: &mut Meter<'_>) -> Checked<()> {
        let count = self.products.len();
        let words = self.slack.width();
        let width = self.dual.conic.width();
        // An edge of the dual saturates at least `rank - 2` conic rows of the source, and a ray at least one more.
        let rank = width.saturating_sub(self.source.linear.len() + self.dual.linear.len());
        let most_slack = (self.source.conic.len() + 2).saturating_sub(rank);
        self.negative.clear();
        let negative = (0..count).filter(|&index| self.products[index].sign() < 0);
        self.negative.extend(negative.map(|index| (index, bits::count(&self.slack[index]))));
        self.joint_slack.resize(words, 0);
        for above in (0..count).filter(|&index| self.products[index].sign() > 0) {
            let above_slack = bits::count(&self.slack[above]);
            let mut work = self.negative.len() * (2 + 2 * words);
            for &(below, below_slack) in &self.negative {
                for ((joint, a), b) in self.joint_slack.iter_mut().zip(&self.slack[above]).zip(&self.slack[below]) {
                    *joint = a | b;
                }
                if bits::count(&self.joint_slack) > most_slack {
                    continue;
                }
                // If one of the two saturates only independent rows, the count has settled the matter.
                if above_slack.max(below_slack) + 1 != most_slack {
                    work += count;
                    let mut others = self.slack.rows().take(count).enumerate();
                    let is_between = |other: usize, slack: &[u64]| {
                        bits::is_subset(slack, &self.joint_slack) && other != above && other != below
                    };
                    if others.any(|(other, slack)| is_between(other, slack)) {
                        continue;
                    }
                }
                let (combination, other) = self.dual.conic.push_copy(above, below);
                cancel(combination, &self.products[above], other, &self.products[below])?;
                self.slack.push(&self.joint_slack);
                work += 20 + 4 * width * cost;
            }
            meter.charge(work)?;
            meter.admit(self.slack.len() * (width * cost + words) * 8)?;
        }
        Ok(())
    }

    /// Removes the rows of the dual that the inserted row excludes.
    fn cut(&mut self, row: &[N], is_linear: bool) {
        for (index, product) in self.products.iter().enumerate().rev() {
            match product.sign() {
                0 => {}
                1 if !is_linear => bits::set(&mut self.slack[index], self.source.conic.len()),
                _ => {
                    self.dual.conic.swap_remove(index);
                    self.slack.swap_remove(index);
                }
            }
        }
        self.may_be_redundant = true;
        self.record(row, is_linear);
    }

    fn record(&mut self, row: &[N], is_linear: bool) {
        if is_linear { &mut self.source.linear } else { &mut self.source.conic }.push(row);
        self.has_grown = true;
    }

    /// Makes the source minimal.
    pub fn finish(mut self, meter: &mut Meter<'_>) -> Checked<()> {
        if self.may_be_redundant {
            self.drop_redundant(meter)?;
        }
        if self.has_grown { self.source.reduce(meter) } else { Ok(()) }
    }

    /// A conic row that everything saturates is really linear. Any other is needed only if no other row is
    /// saturated by all that saturates it.
    fn drop_redundant(&mut self, meter: &mut Meter<'_>) -> Checked<()> {
        let count = self.source.conic.len();
        meter.charge(count * self.slack.len() / 2)?;
        let mut slack = self.slack.transposed(count);
        for index in (0..count).rev() {
            if slack[index].iter().all(|&word| word == 0) {
                self.source.linear.push(&self.source.conic[index]);
                self.source.conic.swap_remove(index);
                slack.swap_remove(index);
            }
        }
        for index in (0..slack.len()).rev() {
            meter.charge(slack.len())?;
            let ours = &slack[index];
            if slack.rows().enumerate().any(|(other, theirs)| bits::is_subset(theirs, ours) && other != index) {
                self.source.conic.swap_remove(index);
                slack.swap_remove(index);
            }
        }
        if slack.len() < count {
            *self.slack = slack.transposed(self.dual.conic.len());
        }
        Ok(())
    }
}
