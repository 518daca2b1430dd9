//! Encloses a whole delay by the level set of the mode's first integrals.
//!
//! A run keeps their values, so it cannot leave a box whose faces miss that set. Branch and bound shows that they do,
//! and that the set misses the bad states inside the box (Moore 1966).

use super::Entry;
use crate::flowpipe::function::Function;
use crate::flowpipe::numeric::{Form, Interval, Region, zonotope};
use crate::flowpipe::precision::Precision;
use crate::flowpipe::system::Mode;
use crate::limits::{Fallible, Meter};

const MOST_GROWTHS: usize = 48;
const MOST_BOXES_PER_FACE: usize = 128;

struct LevelSet<'a> {
    mode: &'a Mode,
    /// Each integral, with its values at the entry.
    levels: Vec<(&'a Function, Interval)>,
    /// The state variables that they read.
    read: Vec<usize>,
}

/// Whether no delay from the entry, however long, is shown to meet the bad set.
pub fn is_clear(entry: &Entry, precision: Precision, meter: &mut Meter<'_>) -> Fallible<bool> {
    let mode = &*entry.mode;
    let levels: Vec<_> = mode.integrals().iter().map(|integral| (integral, entry.range_of(integral))).collect();
    let mut read: Vec<usize> = levels.iter().flat_map(|(integral, _)| integral.slots()).collect();
    read.sort_unstable();
    read.dedup();
    if read.is_empty() || read.iter().any(|&state| !entry.bounds[state].is_finite()) {
        return Ok(false);
    }
    let set = LevelSet { mode, levels, read };
    let Some(barrier) = set.barrier(entry, meter)? else { return Ok(false) };
    set.misses(barrier, &|slots| set.may_be_bad(slots), precision.boxes_per_level_set(), meter)
}

impl LevelSet<'_> {
    /// A box of the slots that no run from the entry leaves.
    fn barrier(&self, entry: &Entry, meter: &mut Meter<'_>) -> Fallible<Option<Vec<Interval>>> {
        let moving: Vec<usize> = self.read.iter().copied().filter(|&state| !self.mode.is_still(state)).collect();
        let size = moving.iter().fold(f64::MIN_POSITIVE, |most, &state| most.max(entry.bounds[state].magnitude()));
        let first = |(state, &bounds): (usize, &Interval)| match self.mode.is_still(state) {
            true => bounds,
            false if moving.contains(&state) => bounds.widened(size / 256.0),
            false => Interval::ENTIRE,
        };
        let mut slots: Vec<Interval> =
            entry.bounds.iter().enumerate().map(first).chain(self.mode.input_ranges.iter().copied()).collect();
        for _ in 0..MOST_GROWTHS {
            let before = slots.clone();
            for &state in &moving {
                let Interval { low, high } = slots[state];
                for (end, outwards) in [(low, -1.0), (high, 1.0)] {
                    let mut face = slots.clone();
                    face[state] = Interval::point(end);
                    if !self.misses(face, &|_| true, MOST_BOXES_PER_FACE, meter)? {
                        slots[state] = slots[state].hull(Interval::point(end + outwards * (high - low) / 4.0));
                    }
                }
            }
            if slots == before {
                return Ok(Some(slots));
            }
        }
        Ok(None)
    }

    /// Whether the set has no point in the parts of the box that are `of_interest`.
    fn misses(
        &self,
        whole: Vec<Interval>,
        of_interest: &dyn Fn(&[Interval]) -> bool,
        most_boxes: usize,
        meter: &mut Meter<'_>,
    ) -> Fallible<bool> {
        const SMALLEST_SHARE: f64 = 1e-4;
        let mut pending = vec![whole.clone()];
        for _ in 0..most_boxes {
            let Some(slots) = pending.pop() else { return Ok(true) };
            meter.charge(2000 * self.levels.len() * slots.len())?;
            if !of_interest(&slots) || !self.may_meet(&slots) {
                continue;
            }
            let share = |state: usize| slots[state].width() / whole[state].width();
            let is_wide = |state: &usize| {
                slots[*state].width() > 1e-12 * slots[*state].magnitude() && share(*state) > SMALLEST_SHARE
            };
            let widest = self.read.iter().copied().filter(is_wide).max_by(|&a, &b| share(a).total_cmp(&share(b)));
            let Some(state) = widest else { return Ok(false) };
            for half in slots[state].halves() {
                let mut part = slots.clone();
                part[state] = half;
                pending.push(part);
            }
        }
        Ok(pending.is_empty())
    }

    fn may_meet(&self, slots: &[Interval]) -> bool {
        if self.levels.iter().any(|(integral, level)| integral.range(slots).intersection(*level).is_none()) {
            return false;
        }
        let unread =
            |(slot, &range): (usize, &Interval)| if self.read.contains(&slot) { range } else { Interval::ZERO };
        let forms = zonotope::of_box(&slots.iter().enumerate().map(unread).collect::<Vec<_>>());
        let margins = self.levels.iter().flat_map(|(integral, level)| {
            let image = integral.image(&forms);
            [(Interval::ONE, -level.low), (-Interval::ONE, level.high)]
                .map(|(side, limit)| Form::combine([(side, &image)], Interval::point(limit)))
        });
        Region::new(Vec::new(), margins.collect()).is_some()
    }

    fn may_be_bad(&self, slots: &[Interval]) -> bool {
        !self.mode.bad.narrow(self.mode.invariant.narrow(vec![self.mode.atoms.signs_in_box(slots)])).is_empty()
    }
}
