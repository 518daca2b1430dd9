//! All that delays can reach within one mode (compare Minopoli and Frehse, 2014).
//!
//! Time passes only where the invariant holds and no jump is due. That set is covered by convex *cells*. A
//! trajectory splits into pieces whose interior lies in one cell and which start or end in it, and since a cell and
//! its rates are convex, a straight line does as well as any such piece. So two kinds of *passage* are enough: from a
//! cell to anywhere in its closure, and into a cell from a point of its closure that lies in another cell.

use std::sync::Arc;

use crate::limits::{Interrupt, Meter};
use crate::polyhedra::{Constraints, Direction, Polyhedron, Rates};

/// Straight delays whose interior lies in one cell.
pub struct Passage {
    pub from: Constraints,
    pub cell: Constraints,
    pub to: Constraints,
    pub rates: Arc<Rates>,
}

/// How time passes in a mode.
pub struct Dynamics {
    /// The invariant, as a union of convex sets.
    pub invariant: Vec<Constraints>,
    pub passages: Vec<Passage>,
    /// The columns of inputs and algebraic variables, which need not move continuously.
    pub signals: Vec<usize>,
}

/// A part of what delays reach.
pub struct Piece {
    pub set: Polyhedron,
    /// The earlier piece that it was reached from, and by which passage.
    pub source: Option<(usize, usize)>,
    /// Whether a later piece holds it.
    pub is_covered: bool,
}

impl Dynamics {
    /// The parts of the set that satisfy the invariant.
    pub fn admitted(&self, set: Polyhedron, meter: &mut Meter<'_>) -> Result<Vec<Polyhedron>, Interrupt> {
        if let [only] = &self.invariant[..] {
            return Ok(set.restricted(only, meter)?.into_iter().collect());
        }
        self.invariant.iter().filter_map(|part| set.intersection(part, meter).transpose()).collect()
    }

    /// The set, which must satisfy the invariant, and all that delays reach from it or reach it from.
    pub fn close(
        &self,
        set: &Polyhedron,
        direction: Direction,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Polyhedron>, Interrupt> {
        if let [only] = &self.passages[..] {
            return Ok(match self.pass(set, only, direction, meter)? {
                Some((swept, true)) => vec![swept],
                Some((later, false)) if set.is_within(&later.constraints(), meter)? => vec![later],
                later => [set.clone()].into_iter().chain(later.map(|(later, _)| later)).collect(),
            });
        }
        let pieces = self.pieces(set.clone(), direction, meter)?;
        Ok(pieces.into_iter().filter(|piece| !piece.is_covered).map(|piece| piece.set).collect())
    }

    /// Like [`close`](Self::close), for the parts of any set that satisfy the invariant.
    pub fn admit_and_close(
        &self,
        set: Polyhedron,
        direction: Direction,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Polyhedron>, Interrupt> {
        let mut sets = Vec::new();
        for part in self.admitted(set, meter)? {
            sets.append(&mut self.close(&part, direction, meter)?);
        }
        Ok(sets)
    }

    /// Like [`close`](Self::close), but with how each piece was reached.
    pub fn pieces(
        &self,
        set: Polyhedron,
        direction: Direction,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Piece>, Interrupt> {
        let mut pieces = vec![Piece { set, source: None, is_covered: false }];
        let mut next = 0;
        while next < pieces.len() {
            for (index, passage) in self.passages.iter().enumerate() {
                // Skip a second delay through the same passage: it reaches nothing that one delay does not.
                if pieces[next].is_covered || pieces[next].source.is_some_and(|(_, last)| last == index) {
                    continue;
                }
                let Some((set, holds_source)) = self.pass(&pieces[next].set, passage, direction, meter)? else {
                    continue;
                };
                let piece = Piece { set, source: Some((next, index)), is_covered: false };
                if holds_source && self.passages.len() == 1 {
                    pieces[next].is_covered = true;
                    pieces.push(piece);
                } else {
                    add_if_new(&mut pieces, piece, meter)?;
                }
            }
            next += 1;
        }
        Ok(pieces)
    }

    /// What the passage reaches from the set, and whether that is known to hold the set.
    pub fn pass(
        &self,
        set: &Polyhedron,
        passage: &Passage,
        direction: Direction,
        meter: &mut Meter<'_>,
    ) -> Result<Option<(Polyhedron, bool)>, Interrupt> {
        let (near, far) = match direction {
            Direction::Forward => (&passage.from, &passage.to),
            Direction::Backward => (&passage.to, &passage.from),
        };
        let restricted;
        let is_inside = set.is_within(near, meter)?;
        let start = if is_inside {
            set
        } else {
            let Some(part) = set.intersection(near, meter)? else { return Ok(None) };
            restricted = part;
            &restricted
        };
        if passage.rates.can_sweep(start) {
            let holds_source = is_inside && (near == far || set.is_within(far, meter)?);
            let swept = passage.rates.sweep(start, direction, meter)?;
            return Ok(swept.restricted(far, meter)?.map(|set| (set, holds_source)));
        }
        let start = start.clone().freed(&self.signals, meter)?;
        let Some(reached) = passage.rates.advance(&start, direction, meter)? else { return Ok(None) };
        Ok(reached.restricted(far, meter)?.map(|set| (set, false)))
    }

    pub fn bytes(&self) -> usize {
        let passages = self.passages.iter().flat_map(|passage| [&passage.from, &passage.cell, &passage.to]);
        self.invariant.iter().chain(passages).map(Constraints::bytes).sum()
    }
}

fn add_if_new(pieces: &mut Vec<Piece>, new: Piece, meter: &mut Meter<'_>) -> Result<(), Interrupt> {
    for piece in pieces.iter().filter(|piece| !piece.is_covered) {
        if new.set.is_within(&piece.set.constraints(), meter)? {
            return Ok(());
        }
    }
    let constraints = new.set.constraints();
    for piece in pieces.iter_mut().filter(|piece| !piece.is_covered) {
        piece.is_covered = piece.set.is_within(&constraints, meter)?;
    }
    meter.admit(pieces.len() * new.set.bytes())?;
    pieces.push(new);
    Ok(())
}
