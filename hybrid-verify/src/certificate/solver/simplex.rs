//! Decides whether a stack of linear atoms has a real solution.
//!
//! The method keeps a point and a system of coordinates around it. A coordinate is *free*, or is the slack of an
//! atom that is tight at the point, its *anchor*. A violated atom is repaired by moving along one coordinate, whose
//! anchor it then becomes. Always taking the earliest atom (Bland, 1977) makes this end.

use hybrid_core::expr::Bound;
use rustc_hash::FxHashMap;

use super::point::Value;
use super::{Atom, Form, Number, Point, Unknown};

/// A stack of atoms, and a point that moves to satisfy them.
#[derive(Default)]
pub struct Simplex {
    atoms: Vec<Atom>,
    /// The point satisfies the atoms before this position.
    satisfied: usize,
    point: Point,
    /// How each unknown changes with the coordinates. A coordinate is named after the unknown that it was at
    /// first, and an unknown without a row still is that coordinate.
    rows: FxHashMap<Unknown, Form>,
    /// The position of each anchored coordinate's atom.
    anchors: FxHashMap<Unknown, usize>,
}

impl Simplex {
    pub fn atoms(&self) -> &[Atom] {
        &self.atoms
    }

    /// A solution, if `solve` has just succeeded.
    pub fn point(&self) -> &Point {
        &self.point
    }

    pub fn push(&mut self, atom: Atom) {
        self.atoms.push(atom);
    }

    /// Keeps only the first `count` atoms.
    pub fn truncate(&mut self, count: usize) {
        self.atoms.truncate(count);
        self.satisfied = self.satisfied.min(count);
        self.anchors.retain(|_, position| *position < count);
    }

    /// Moves the point to a solution, or gives the positions of some atoms that contradict each other.
    pub fn solve(&mut self) -> Result<(), Vec<usize>> {
        self.solve_within(usize::MAX).map(drop)
    }

    /// Like [`solve`](Self::solve), but pauses with `false` once it has looked at this many atoms and rows.
    pub fn solve_within(&mut self, mut effort: usize) -> Result<bool, Vec<usize>> {
        while let Some(atom) = self.atoms.get(self.satisfied) {
            if effort == 0 {
                return Ok(false);
            }
            effort -= 1;
            let margin = if atom.bound == Bound::Positive { Number::MINUS_ONE } else { Number::ZERO };
            let sign = self.point.sign(&atom.form, &margin);
            if sign.is_lt() || sign.is_gt() && atom.bound == Bound::Zero {
                let mut slack = self.point.evaluate(&atom.form);
                slack.deltas = &slack.deltas + &margin;
                self.repair(self.satisfied, &slack)?;
                self.satisfied = 0;
                effort = effort.saturating_sub(self.rows.len());
            } else {
                self.satisfied += 1;
            }
        }
        Ok(true)
    }

    /// Makes the atom at `position` tight.
    fn repair(&mut self, position: usize, slack: &Value) -> Result<(), Vec<usize>> {
        let mut slopes = self.atoms[position].form.substitute(|unknown| self.rows.get(&unknown));
        slopes.constant = Number::ZERO;
        // A free coordinate may move either way, the slack of an inequality may grow, and that of an equation stays.
        let helps = |(coordinate, slope): &&(Unknown, Number)| match self.anchors.get(coordinate) {
            None => true,
            Some(&anchor) => self.atoms[anchor].bound != Bound::Zero && slope.sign() != slack.sign(),
        };
        let chosen = slopes.terms().iter().filter(helps).min_by_key(|(coordinate, _)| self.anchors.get(coordinate));
        let Some((coordinate, slope)) = chosen else {
            // The atom is at its best wherever these anchors hold, and is still violated.
            return Err(slopes.unknowns().map(|coordinate| self.anchors[&coordinate]).chain([position]).collect());
        };

        // The old coordinate is the new one plus `correction`.
        let inverse = slope.inverse();
        let correction = Form::from(*coordinate).minus(&slopes).scaled(&inverse);
        self.rows.entry(*coordinate).or_insert_with(|| (*coordinate).into());
        for (unknown, row) in &mut self.rows {
            if let Some(weight) = row.coefficient(*coordinate).cloned() {
                row.add(&weight, &correction);
                self.point.shift(*unknown, &-&(&weight * &inverse), slack);
            }
        }
        self.anchors.insert(*coordinate, position);
        Ok(())
    }
}
