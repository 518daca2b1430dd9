//! Conjunctions of constraints: guards, invariants, and sets that are only tested against.

use dashu_int::IBig;
use hybrid_core::expr::Bound;

use super::Row;
use super::integer::Integer;
use super::matrix::Matrix;
use super::tiered::{Holds, Tiered, either};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Conjunction<N> {
    rows: Matrix<N>,
    bounds: Vec<Bound>,
}

impl<N: Integer> Conjunction<N> {
    pub fn new(width: usize) -> Self {
        Self { rows: Matrix::new(width), bounds: Vec::new() }
    }

    pub fn with_capacity(width: usize, rows: usize) -> Self {
        Self { rows: Matrix::new(width).with_room(rows), bounds: Vec::with_capacity(rows) }
    }

    pub fn len(&self) -> usize {
        self.bounds.len()
    }

    pub fn push(&mut self, row: &[N], bound: Bound) -> &mut [N] {
        self.bounds.push(bound);
        self.rows.push(row)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&[N], Bound)> {
        self.rows.rows().zip(self.bounds.iter().copied())
    }

    fn append(&mut self, other: &Self) {
        self.rows.append(&other.rows);
        self.bounds.extend_from_slice(&other.bounds);
    }
}

impl<N: Integer> Holds<N> for Conjunction<N> {
    type With<M: Integer> = Conjunction<M>;

    fn try_map<M: Integer, E>(&self, convert: fn(&N) -> Result<M, E>) -> Result<Conjunction<M>, E> {
        Ok(Conjunction { rows: self.rows.try_map(convert)?, bounds: self.bounds.clone() })
    }
}

/// A conjunction of linear constraints. It may be redundant or contradictory.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constraints(pub(super) Tiered<Conjunction<i64>, Conjunction<IBig>>);

impl Constraints {
    /// The conjunction that always holds.
    pub fn none(width: usize) -> Self {
        Conjunction::<i64>::new(width).into()
    }

    pub fn new<'a>(width: usize, rows: impl IntoIterator<Item = &'a Row>) -> Self {
        let mut conjunction = Conjunction::new(width);
        for row in rows {
            conjunction.push(&row.entries, row.bound);
        }
        conjunction.into()
    }

    pub fn width(&self) -> usize {
        either!(conjunction = &self.0 => conjunction.rows.width())
    }

    pub fn len(&self) -> usize {
        either!(conjunction = &self.0 => conjunction.len())
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.len() + either!(conjunction = &self.0 => Integer::bytes(conjunction.rows.entries()))
    }

    pub fn append(&mut self, other: &Self) {
        if let (Tiered::Small(ours), Tiered::Small(theirs)) = (&mut self.0, &other.0) {
            ours.append(theirs);
        } else {
            let mut ours = self.0.big().into_owned();
            ours.append(&other.0.big());
            self.0 = Tiered::Big(ours);
        }
    }

    /// Both conjunctions together.
    pub fn and(&self, other: &Self) -> Self {
        let mut both = self.clone();
        both.append(other);
        both
    }

    /// Like [`and`](Self::and), but gives `None` if two parallel rows contradict each other, and drops a row that a
    /// parallel one implies.
    pub fn narrowed(&self, other: &Self) -> Option<Self> {
        if self.is_empty() || other.is_empty() {
            return Some(self.and(other));
        }
        let mut rows = self.to_rows();
        other.to_rows().iter().all(|row| row.narrow(&mut rows)).then(|| Self::new(self.width(), &rows))
    }

    pub fn to_rows(&self) -> Vec<Row> {
        self.0.big().iter().map(|(entries, bound)| Row { entries: entries.to_vec(), bound }).collect()
    }

    /// The same rows, with none strict. If the constraints can be met, this is their closure.
    pub fn relaxed(&self) -> Self {
        let mut relaxed = self.clone();
        let bounds = either!(conjunction = &mut relaxed.0 => &mut conjunction.bounds);
        bounds.iter_mut().for_each(|bound| *bound = Bound::NonNegative.min(*bound));
        relaxed
    }
}

impl From<Conjunction<i64>> for Constraints {
    fn from(small: Conjunction<i64>) -> Self {
        Self(Tiered::Small(small))
    }
}

impl From<Conjunction<IBig>> for Constraints {
    fn from(big: Conjunction<IBig>) -> Self {
        Self(Tiered::narrowest(big))
    }
}
