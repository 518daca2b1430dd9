//! Intersects one slab with the invariant, the bad set and the guards.

use super::{ContinuousPost, Part};
use crate::flowpipe::explore::Hit;
use crate::flowpipe::explore::fit::Piece;
use crate::flowpipe::explore::window::{self, union};
use crate::flowpipe::flow::Slab;
use crate::flowpipe::numeric::{Form, Interval, Region, zonotope};
use crate::flowpipe::system::Signs;
use crate::limits::{Fallible, Meter};

/// After a first hit, this many more slabs are searched for a deeper one.
const MOST_HITS: u32 = 256;

impl ContinuousPost<'_> {
    /// Returns whether the delay goes on after the part.
    pub(super) fn visit(
        &mut self,
        part: Part<'_>,
        ranges: &[Interval],
        signs: Vec<Signs>,
        meter: &mut Meter<'_>,
    ) -> Fallible<bool> {
        let Part { segment, from, to } = part;
        let mode = self.mode;
        let at_end = mode.atoms.signs(&segment.observable_ranges(mode, to, to));
        let is_inside = mode.invariant.must_hold(&signs) && mode.staying.must_hold(&signs);
        let mut staying = vec![signs.clone()];
        if is_inside && !self.conditions().any(|condition| condition.may_hold(&signs)) {
            (0..mode.jumps.len()).try_for_each(|jump| self.close(jump, meter))?;
            if self.hit.is_some() {
                return Ok(false);
            }
            self.record(|| segment.slot_ranges(mode, from, to));
        } else {
            meter.charge(segment.slab_cost())?;
            let slab = segment.slab(mode, from, to);
            let inside = mode.invariant.narrow(staying);
            let live = self.regions(&slab, ranges, mode.staying.narrow(inside.clone()), meter)?;
            if live.is_empty() && from < to {
                return Ok(false);
            }
            let reached = if from < to { mode.arriving_within(ranges).narrow(inside) } else { inside };
            for (_, region) in
                self.regions(&slab, ranges, self.recorder.as_ref().map_or(Vec::new(), |_| reached.clone()), meter)?
            {
                self.record(|| Some(slab.slots.iter().map(|slot| region.range(slot)).collect()));
            }
            if !self.test_bad(part, &slab, ranges, &reached, meter)? {
                return Ok(false);
            }
            for jump in (0..mode.jumps.len()).filter(|_| self.hit.is_none()).collect::<Vec<_>>() {
                self.test_jump(jump, part, &slab, ranges, &reached, meter)?;
            }
            for (unknown, range) in self.domain.iter_mut().enumerate().skip(Slab::offset(mode)) {
                *range = live.iter().map(|(_, region)| region.domain[unknown]).reduce(Interval::hull).unwrap_or(*range);
            }
            staying = live.into_iter().map(|(signs, _)| signs).collect();
        }
        self.carried = union(staying.into_iter(), signs.len()).into_iter().zip(at_end).map(|(a, b)| a & b).collect();
        let is_possible = |(atom, &signs): (usize, &Signs)| signs != Signs::NONE || self.may_leap(atom);
        Ok(self.carried.iter().enumerate().all(is_possible) && mode.staying.may_hold(&signs))
    }

    fn record(&mut self, slots: impl FnOnce() -> Option<Vec<Interval>>) {
        if let Some(recorder) = &mut self.recorder {
            slots().into_iter().for_each(|slots| recorder(self.mode, &slots));
        }
    }

    /// Keeps the deepest hit. Returns false once there is no deeper one to look for.
    fn test_bad(
        &mut self,
        part: Part<'_>,
        slab: &Slab,
        ranges: &[Interval],
        reached: &[Vec<Signs>],
        meter: &mut Meter<'_>,
    ) -> Fallible<bool> {
        let time = part.segment.time((part.from + part.to) / 2.0);
        let mut is_hit = false;
        for signs in reached.iter().filter(|_| !self.entry.is_cleared) {
            for (bad, region) in self.regions(slab, ranges, self.mode.bad.narrow(vec![signs.clone()]), meter)? {
                let hit = Hit::new(self.entry, time, slab, &region, signs, &bad);
                self.hit = self.hit.take().filter(|deepest| deepest.depth >= hit.depth).or(Some(hit));
                is_hit = true;
                self.quiet_until = self.quiet_until.min(part.segment.time(part.from));
            }
        }
        self.hit_count += u32::from(is_hit);
        Ok(self.hit.is_none() || is_hit && self.hit_count < MOST_HITS)
    }

    fn test_jump(
        &mut self,
        jump: usize,
        part: Part<'_>,
        slab: &Slab,
        ranges: &[Interval],
        reached: &[Vec<Signs>],
        meter: &mut Meter<'_>,
    ) -> Fallible<()> {
        let rule = &self.mode.jumps[jump];
        let regions = self.regions(slab, ranges, rule.condition.narrow(reached.to_vec()), meter)?;
        if regions.is_empty() {
            return self.close(jump, meter);
        }
        self.quiet_until = self.quiet_until.min(part.segment.time(part.from));
        let target = self.system.mode(&rule.target)?;
        let image: Vec<Form> = rule.resets(&target).map(|reset| reset.image(&slab.slots)).collect();
        let slots = self.slot_ranges(part);
        let half = part.segment.length * (part.to - part.from) / 2.0;
        let time = Form { center: part.segment.time(part.from) + half, weights: vec![half], radius: 0.0 };
        let pivots: Vec<Form> = slab.observables.iter().cloned().chain([time]).collect();
        let bytes = 8 * (image.len() + pivots.len() + 4) * (8 + zonotope::generator_count(&slab.slots));
        meter.admit(bytes * self.windows[jump].len())?;
        let piece = |(signs, region): (Vec<Signs>, Region)| {
            let before = self.mode.atoms.confined(&slots, &signs);
            let bounds = rule.resets(&target).map(|reset| reset.range(&before)).collect();
            Piece { image: image.clone(), bounds, before, pivots: pivots.clone(), region, signs }
        };
        self.windows[jump].extend(regions.into_iter().map(piece));
        Ok(())
    }

    pub(super) fn close(&mut self, jump: usize, meter: &mut Meter<'_>) -> Fallible<()> {
        let mut pieces = std::mem::take(&mut self.windows[jump]);
        if !pieces.is_empty() {
            self.successors.extend(window::close(self.system, self.entry, self.precision, jump, &mut pieces, meter)?);
        }
        Ok(())
    }

    /// The cases that the slab may meet, each with the values of the unknowns at which it does.
    pub(super) fn regions(
        &self,
        slab: &Slab,
        ranges: &[Interval],
        cases: Vec<Vec<Signs>>,
        meter: &mut Meter<'_>,
    ) -> Fallible<Vec<(Vec<Signs>, Region)>> {
        let atoms = &self.mode.atoms;
        let mut regions = Vec::new();
        let computed = atoms.signs(ranges);
        for case in cases.into_iter().filter(|case| !case.contains(&Signs::NONE)) {
            let mut constraints: Vec<Form> =
                self.entry.constraints.iter().map(|constraint| constraint.shifted(Slab::offset(self.mode))).collect();
            for ((atom, signs), computed) in atoms.list.iter().zip(&case).zip(&computed) {
                for (excluded, side) in [(Signs::NEGATIVE, Interval::ONE), (Signs::POSITIVE, -Interval::ONE)] {
                    if computed.meets(excluded) && !signs.meets(excluded) {
                        constraints
                            .push(Form::combine([(side, &slab.observables[atom.observable])], -side * atom.enclosure));
                    }
                }
            }
            meter.charge((50 + self.domain.len()) * 20 * (1 + constraints.len()).pow(2))?;
            regions.extend(Region::new(self.domain.clone(), constraints).map(|region| (case, region)));
        }
        Ok(regions)
    }
}
