//! The columns of a comparison, and the few operations on sets that it needs.
//!
//! Each variable of either side has a slot, which the two sides share for a global variable. A slot has a column in
//! each of three blocks, and the last column is the length of a delay. So one polyhedron can be a set or a relation.

use dashu_int::IBig;
use dashu_int::ops::{DivRemEuclid, Gcd};
use hybrid_core::Rational;
use hybrid_core::expr::Bound;

use crate::limits::{Interrupt, Meter};
use crate::polyhedra::{Constraints, Polyhedron, Row};

#[derive(Clone, Copy, PartialEq)]
pub enum Block {
    Before,
    After,
    /// For composing relations.
    Later,
}

pub struct Space {
    /// For each slot, whether it holds a whole number.
    pub is_whole: Vec<bool>,
}

impl Space {
    pub fn width(&self) -> usize {
        self.duration() + 1
    }

    pub fn duration(&self) -> usize {
        1 + 3 * self.is_whole.len()
    }

    pub fn column(&self, block: Block, slot: usize) -> usize {
        1 + block as usize * self.is_whole.len() + slot
    }

    pub fn columns(&self, block: Block, slots: impl IntoIterator<Item = usize>) -> Vec<usize> {
        slots.into_iter().map(|slot| self.column(block, slot)).collect()
    }

    pub fn constraints(&self, rows: &[Row]) -> Constraints {
        Constraints::new(self.width(), rows)
    }

    /// That each of the slots is the same before and after.
    pub fn unchanged(&self, slots: impl IntoIterator<Item = usize>) -> Constraints {
        let one = Rational::ONE;
        let minus_one = -Rational::ONE;
        let terms = |slot| [(self.column(Block::Before, slot), &one), (self.column(Block::After, slot), &minus_one)];
        let rows = slots.into_iter().map(|slot| Row::new(self.width(), terms(slot).into_iter(), Bound::Zero));
        self.constraints(&rows.collect::<Vec<_>>())
    }

    pub fn fixed(&self, column: usize, value: &Rational) -> Constraints {
        self.constraints(&[Row::against(self.width(), column, value, Bound::Zero)])
    }

    /// The constraints with each block of the first kind in a pair moved to the second.
    pub fn moved(&self, constraints: &Constraints, pairs: &[(Block, Block)]) -> Constraints {
        let slots = self.is_whole.len();
        let target = |column: usize| {
            let pair =
                pairs.iter().find(|(from, _)| column < self.duration() && (column - 1) / slots == *from as usize);
            pair.map_or(column, |(_, to)| self.column(*to, (column - 1) % slots))
        };
        self.constraints(&constraints.to_rows().iter().map(|row| row.moved(self.width(), target)).collect::<Vec<_>>())
    }

    /// What a relation says of one block, as a set of states.
    pub fn projected(
        &self,
        relation: Polyhedron,
        block: Block,
        meter: &mut Meter<'_>,
    ) -> Result<Constraints, Interrupt> {
        let other = if block == Block::Before { Block::After } else { Block::Before };
        let dropped = [self.columns(other, 0..self.is_whole.len()), vec![self.duration()]].concat();
        Ok(self.moved(&relation.freed(&dropped, meter)?.constraints(), &[(block, Block::Before)]))
    }

    fn is_whole_column(&self, column: usize) -> bool {
        column < self.duration() && self.is_whole[(column - 1) % self.is_whole.len()]
    }

    /// A part of the set that has all its points with whole numbers in the whole slots.
    pub fn tightened(&self, set: Polyhedron, meter: &mut Meter<'_>) -> Result<Option<Polyhedron>, Interrupt> {
        let rows = set.constraints().to_rows();
        let whole = rows.iter().filter(|row| row.columns().all(|at| self.is_whole_column(at))).flat_map(Row::halves);
        let tight = whole.filter_map(|mut row| {
            let divisor = row
                .columns()
                .map(|column| row.entries[column].clone())
                .fold(None, |all: Option<IBig>, entry| Some(IBig::from(all.unwrap_or(IBig::ZERO).gcd(entry))))?;
            row.entries[0] -= IBig::from(row.bound == Bound::Positive);
            let entries = row.entries.iter().map(|entry| entry.div_rem_euclid(&divisor).0).collect();
            Some(Row { entries, bound: Bound::NonNegative })
        });
        set.restricted(&self.constraints(&tight.collect::<Vec<_>>()), meter)
    }

    /// A plain value that the column takes in the set, the preferred one if possible, and the part of the set with that value.
    pub fn pick(
        &self,
        set: &Polyhedron,
        column: usize,
        wish: &Rational,
        meter: &mut Meter<'_>,
    ) -> Result<Option<(Rational, Polyhedron)>, Interrupt> {
        let mut end = |sign: i32| {
            let mut entries = vec![IBig::ZERO; self.width()];
            entries[column] = sign.into();
            Ok::<_, Interrupt>(set.infimum(&entries, meter)?.map(|(value, _)| value * Rational::from(sign)))
        };
        let low = end(1)?;
        let high = end(-1)?;
        let middle = low.as_ref().zip(high.as_ref()).and_then(|(low, high)| (low + high).checked_div(&2.into()));
        let above = low.iter().flat_map(|end| [end.ceil(), end.floor() + Rational::ONE]);
        let below = high.iter().flat_map(|end| [end.floor(), end.ceil() - Rational::ONE]);
        let candidates = [wish.clone()].into_iter().chain(above).chain(below).chain(middle);
        for value in candidates.filter(|value| value.is_integer() || !self.is_whole_column(column)) {
            if let Some(slice) = set.intersection(&self.fixed(column, &value), meter)? {
                return Ok(Some((value, slice)));
            }
        }
        Ok(None)
    }
}

/// The pieces without what satisfies the constraints.
pub fn without(
    pieces: Vec<Polyhedron>,
    cut: &Constraints,
    meter: &mut Meter<'_>,
) -> Result<Vec<Polyhedron>, Interrupt> {
    let mut rest = Vec::new();
    for piece in &pieces {
        rest.append(&mut piece.difference(cut, meter)?);
        meter.admit(rest.len() * piece.bytes())?;
    }
    Ok(rest)
}

/// A union that keeps growing. Beyond a number of pieces it is one convex set, which can only lose constraints.
#[derive(Default)]
pub struct Growing {
    pub pieces: Vec<Polyhedron>,
    added: usize,
}

impl Growing {
    const MOST_PIECES: usize = 24;

    /// Gives a set that holds whatever is new, unless nothing is.
    pub fn add(&mut self, new: Polyhedron, meter: &mut Meter<'_>) -> Result<Option<Polyhedron>, Interrupt> {
        let mut fresh = vec![new.clone()];
        for piece in &self.pieces {
            fresh = without(fresh, &piece.constraints(), meter)?;
        }
        if fresh.is_empty() {
            return Ok(None);
        }
        self.added += 1;
        if self.added > Self::MOST_PIECES {
            self.pieces = vec![widened(std::mem::take(&mut self.pieces), &new, meter)?];
            return Ok(self.pieces.last().cloned());
        }
        let outline = new.constraints();
        for piece in std::mem::take(&mut self.pieces) {
            self.pieces.extend((!piece.is_within(&outline, meter)?).then_some(piece));
        }
        self.pieces.push(new.clone());
        Ok(Some(new))
    }
}

/// The set of those constraints around the old pieces that the new one satisfies.
fn widened(old: Vec<Polyhedron>, new: &Polyhedron, meter: &mut Meter<'_>) -> Result<Polyhedron, Interrupt> {
    let mut pieces = old.into_iter();
    let first = pieces.next().unwrap_or_else(|| Polyhedron::universe(new.width()));
    let hull = pieces.try_fold(first, |hull, piece| hull.convex_hull(&piece, meter))?;
    let halves: Vec<_> = hull.constraints().to_rows().iter().flat_map(Row::halves).collect();
    let stable = new.entailed(&Constraints::new(new.width(), &halves), meter)?;
    Ok(Polyhedron::new(&stable, meter)?.unwrap_or_else(|| new.clone()))
}
