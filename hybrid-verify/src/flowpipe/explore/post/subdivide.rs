//! Halves a segment in time until each condition is decided on it, or is open only because the set is wide.

use std::cell::LazyCell;

use super::{ContinuousPost, Part};
use crate::flowpipe::numeric::Interval;
use crate::flowpipe::precision::Subdivision;
use crate::flowpipe::system::Signs;
use crate::limits::{Fallible, Meter};

impl ContinuousPost<'_> {
    /// Visits the part, or its halves. Returns whether the delay goes on after it.
    pub(super) fn cover(&mut self, part: Part<'_>, depth: u32, meter: &mut Meter<'_>) -> Fallible<bool> {
        let (Part { segment, from, to }, mode) = (part, self.mode);
        meter.charge(2 * segment.observable_cost())?;
        let ranges = segment.observable_ranges(mode, from, to);
        let mut signs = mode.atoms.signs(&ranges);
        mode.persist(&self.carried, &mut signs, &ranges, &LazyCell::new(|| segment.slot_ranges(mode, from, to)));
        mode.stop_at_walls(&self.carried, &mut signs, &ranges);
        if !mode.invariant.may_hold(&signs) || !mode.staying.may_hold(&signs) {
            return Ok(false);
        }
        let is_wanted = self.recorder.is_some() || self.conditions().any(|condition| condition.may_hold(&signs));
        let is_driven = (0..mode.inputs.len()).any(|input| mode.is_driven_by(input));
        let Subdivision { least_depth, greatest_depth, blur, blur_at_hit } = self.precision.subdivision(is_driven);
        let is_coarse = is_wanted && depth < least_depth || self.is_blurred(part, &ranges, &signs, blur);
        let may_split = depth < greatest_depth;
        let is_doubtful = |post: &Self| post.hit.is_none() && post.is_blurred(part, &ranges, &signs, blur_at_hit);
        if may_split && (is_coarse || self.may_hit(part, &ranges, &signs, meter)? && is_doubtful(self)) {
            let middle = (from + to) / 2.0;
            return Ok(self.cover(Part { to: middle, ..part }, depth + 1, meter)?
                && self.cover(Part { from: middle, ..part }, depth + 1, meter)?);
        }
        self.visit(part, &ranges, signs, meter)
    }

    /// Whether the passing of time widens an undecided observable by more than this share of its own width.
    fn is_blurred(
        &self,
        Part { segment, from, to }: Part<'_>,
        ranges: &[Interval],
        signs: &[Signs],
        blur: f64,
    ) -> bool {
        let (mode, mut is_open) = (self.mode, vec![false; signs.len()]);
        self.conditions().chain([&mode.invariant, &mode.staying]).for_each(|it| it.mark_open(signs, &mut is_open));
        let is_blurred = |observable: usize| {
            let width = [from, to].map(|at| segment.observable_range(mode, observable, at, at).width());
            if !ranges[observable].is_finite() {
                // A shorter part may end before the pole.
                return width[0].is_finite();
            }
            ranges[observable].width() > width[0].max(width[1]) * (1.0 + blur) + 1e-13 * ranges[observable].magnitude()
        };
        mode.atoms
            .observables
            .iter()
            .enumerate()
            .any(|(index, it)| it.atoms.iter().any(|&it| is_open[it]) && is_blurred(index))
    }

    fn may_hit(&self, part: Part<'_>, ranges: &[Interval], signs: &[Signs], meter: &mut Meter<'_>) -> Fallible<bool> {
        if self.entry.is_cleared || !self.mode.bad.may_hold(signs) {
            return Ok(false);
        }
        let inside = self.mode.invariant.narrow(vec![signs.to_vec()]);
        let cases = self.mode.bad.narrow(self.mode.arriving_within(ranges).narrow(inside));
        Ok(!self.regions(&part.segment.slab(self.mode, part.from, part.to), ranges, cases, meter)?.is_empty())
    }
}
