//! Halves a segment in time until each condition is decided on it, or is open only because the set is wide.

use std::cell::LazyCell;

use super::{ContinuousPost, Part};
use crate::flowpipe::numeric::{Interval, power_of_two};
use crate::flowpipe::precision::Subdivision;
use crate::flowpipe::system::Signs;
use crate::limits::{Fallible, Meter};

impl ContinuousPost<'_> {
    /// Visits the part, or its halves. Returns whether the delay goes on after it.
    pub(super) fn cover(&mut self, part: Part<'_>, meter: &mut Meter<'_>) -> Fallible<bool> {
        let Part { segment, from, to } = part;
        let mode = self.mode;
        meter.charge(2 * segment.observable_cost())?;
        let ranges = segment.observable_ranges(mode, from, to);
        let mut signs = self.signs_within(&ranges);
        mode.persist(&self.carried, &mut signs, &ranges, &LazyCell::new(|| segment.slot_ranges(mode, from, to)));
        mode.stop_at_walls(&self.carried, &mut signs, &ranges);
        if !mode.invariant.may_hold(&signs) || !mode.staying.may_hold(&signs) {
            return Ok(false);
        }
        let is_wanted = self.recorder.is_some() || self.conditions().any(|condition| condition.may_hold(&signs));
        let Subdivision { least_depth, greatest_depth, blur, blur_at_hit } =
            self.precision.subdivision(mode.is_driven());
        let is_shorter = |depth: u32| to - from <= power_of_two(-(depth as i32));
        let is_coarse = is_wanted && !is_shorter(least_depth) || self.is_blurred(part, &ranges, &signs, blur);
        let may_split = !is_shorter(greatest_depth);
        let is_doubtful = |post: &Self| post.hit.is_none() && post.is_blurred(part, &ranges, &signs, blur_at_hit);
        if may_split && (is_coarse || self.may_hit(part, &ranges, &signs, meter)? && is_doubtful(self)) {
            let middle = self.next_to_alarm(part, &signs).unwrap_or((from + to) / 2.0);
            return Ok(
                self.cover(Part { to: middle, ..part }, meter)? && self.cover(Part { from: middle, ..part }, meter)?
            );
        }
        self.visit(part, &ranges, signs, meter)
    }

    /// A share of the segment just before or just after a timer runs out for the whole set at once. Two cuts there
    /// take the place of many halvings. Any cut is sound.
    fn next_to_alarm(&self, Part { segment, from, to }: Part<'_>, signs: &[Signs]) -> Option<f64> {
        const LONGEST_WINDOW: f64 = 1e-7;
        let mut open = self.mode.timers().iter().filter(|timer| !signs[timer.atom].is_decided());
        open.find_map(|timer| {
            let atom = &self.mode.atoms.list[timer.atom];
            let [first, last] = [from, to].map(|at| segment.observable_range(self.mode, atom.observable, at, at));
            let rate = (last.middle() - first.middle()) / (to - from);
            let alarm = from + (atom.enclosure.middle() - first.middle()) / rate;
            let noise = 8.0 * f64::EPSILON * first.hull(last).magnitude();
            let margin = (first.width().max(last.width()) + noise) / rate.abs() + 4.0 * f64::EPSILON;
            let is_inside = |cut: &f64| from + margin < *cut && cut + margin < to;
            [alarm - margin, alarm + margin].into_iter().find(is_inside).filter(|_| margin < LONGEST_WINDOW)
        })
    }

    /// Whether the passing of time widens an undecided observable by more than this share of its own width.
    fn is_blurred(
        &self,
        Part { segment, from, to }: Part<'_>,
        ranges: &[Interval],
        signs: &[Signs],
        blur: f64,
    ) -> bool {
        let mode = self.mode;
        let mut is_open = vec![false; signs.len()];
        self.conditions()
            .chain([&mode.invariant, &mode.staying])
            .for_each(|condition| condition.mark_open(signs, &mut is_open));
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
            .any(|(index, observable)| observable.atoms.iter().any(|&atom| is_open[atom]) && is_blurred(index))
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
