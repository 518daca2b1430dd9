//! Follows one entry through its delay: cuts each stretch into slabs as finely as the conditions ask for, and tests
//! them against the invariant, the bad set and the guards.

use std::cell::LazyCell;
use std::sync::Arc;

use super::fit::Piece;
use super::window::{self, union};
use super::{Entry, Hit, Outcome, Recorder};
use crate::budget::Meter;
use crate::flowpipe::flow::{self, Slab, Stretch};
use crate::flowpipe::function::Continuity;
use crate::flowpipe::numeric::{Form, Interval, Region, power_of_two, zonotope};
use crate::flowpipe::precision::Precision;
use crate::flowpipe::system::{Condition, Mode, Signs, System};
use crate::stop::Fallible;

/// Up to this size, all states are computed even if nothing asks for them, for the slopes of the gauges.
const MOST_STATES_FOR_SLOPES: usize = 12;
/// After a first hit, this many more slabs are searched for a deeper one.
const MOST_HITS: u32 = 256;

pub struct Sweep<'a> {
    system: &'a System,
    entry: &'a Entry,
    mode: &'a Mode,
    precision: Precision,
    recorder: Option<Recorder<'a>>,
    /// The signs of the runs that go on, at the end of the last slab.
    carried: Vec<Signs>,
    /// The values of the unknowns that those runs can have.
    domain: Vec<Interval>,
    /// For each jump, the pieces since it became possible.
    windows: Vec<Vec<Piece>>,
    successors: Vec<Entry>,
    hit: Option<Hit>,
    hit_count: u32,
}

/// A part of a stretch, without its first instant unless that is all of it.
#[derive(Clone, Copy)]
struct Part<'a> {
    stretch: &'a Stretch,
    from: f64,
    to: f64,
}

impl<'a> Sweep<'a> {
    pub fn new(system: &'a System, entry: &'a Entry, precision: Precision, recorder: Option<Recorder<'a>>) -> Self {
        let mode = &*entry.mode;
        Self {
            system,
            entry,
            mode,
            precision,
            recorder,
            carried: entry.signs.clone(),
            domain: vec![Interval::UNIT; Slab::offset(mode) + zonotope::generator_count(&entry.set)],
            windows: mode.jumps.iter().map(|_| Vec::new()).collect(),
            successors: Vec::new(),
            hit: None,
            hit_count: 0,
        }
    }

    /// The entries that follow. A delay that `is_endless` is broken off after a while, and goes on from a new entry.
    pub fn run(mut self, is_endless: bool, meter: &mut Meter<'_>) -> Fallible<Result<Vec<Entry>, Outcome>> {
        let (mode, entry, level) = (self.mode, self.entry, self.precision.level);
        let instant = Stretch::still(&entry.set, &mode.input_ranges).with_gauges(mode);
        let ranges = instant.gauge_ranges(mode, 0.0, 0.0);
        let signs: Vec<Signs> = mode.atoms.signs(&ranges).into_iter().zip(&entry.signs).map(|(a, &b)| a & b).collect();
        let mut goes_on = self.visit(Part { stretch: &instant, from: 0.0, to: 0.0 }, &ranges, signs, meter)?;

        let mut driving = mode.inputs.iter().enumerate().filter(|&(input, _)| goes_on && mode.is_driven_by(input));
        driving.try_for_each(|(_, input)| input.require_bounds(self.system.network()))?;
        let is_small = mode.states.len() <= MOST_STATES_FOR_SLOPES;
        let needs_states = is_small || is_endless || self.recorder.is_some() || !mode.jumps.is_empty();
        let (mut flow, mut steps) = (flow::of_set(mode, &entry.set, self.precision, needs_states), 0u64);
        let mut time = 0.0;
        while let Some(flow) = flow.as_mut().filter(|_| goes_on) {
            let Some(stretch) = flow.advance(&mode.input_ranges, meter)? else {
                return Ok(Err(self
                    .hit
                    .map_or(Outcome::Lost(entry.leg(time, None).into()), |it| Outcome::Hit(it.into()))));
            };
            let stretch = stretch.with_gauges(mode);
            goes_on = self.cover(Part { stretch: &stretch, from: 0.0, to: 1.0 }, 0, meter)?;
            (time, steps) = (stretch.time(1.0), steps + 1);
            if goes_on && is_endless && self.hit.is_none() && steps >= 32 << level.min(16) {
                self.pause(&stretch);
                break;
            }
        }
        if let Some(hit) = self.hit {
            return Ok(Err(Outcome::Hit(hit.into())));
        }
        (0..mode.jumps.len()).try_for_each(|jump| self.close(jump, meter))?;
        Ok(Ok(self.successors))
    }

    fn pause(&mut self, last: &Stretch) {
        let domain = &self.domain[Slab::offset(self.mode)..];
        let mut set: Vec<Form> = last.end().iter().map(|form| form.restricted(domain)).collect();
        let ranges = last.slot_ranges(self.mode, 1.0, 1.0).unwrap_or_default();
        let bounds = set.iter().zip(ranges).map(|(form, it)| it.intersection(form.range()).unwrap_or(it)).collect();
        window::tidy(&mut set, self.entry.parameter_count, self.precision.level);
        let sign = |(atom, &signs): (usize, &Signs)| if self.may_leap(atom) { Signs::ANY } else { signs };
        self.successors.push(Entry {
            set,
            bounds,
            signs: self.carried.iter().enumerate().map(sign).collect(),
            mode: self.entry.mode.clone(),
            constraints: Vec::new(),
            came_from: None,
            age: self.entry.age + 1,
            path: Some(Arc::new(self.entry.leg(last.time(1.0), None))),
            ..*self.entry
        });
    }

    /// Visits the part, or its halves. Returns whether the sweep goes on after it.
    fn cover(&mut self, part: Part<'_>, depth: u32, meter: &mut Meter<'_>) -> Fallible<bool> {
        let (Part { stretch, from, to }, mode) = (part, self.mode);
        meter.charge(2 * stretch.gauge_cost())?;
        let ranges = stretch.gauge_ranges(mode, from, to);
        let mut signs = mode.atoms.signs(&ranges);
        mode.persist(&self.carried, &mut signs, &ranges, &LazyCell::new(|| stretch.slot_ranges(mode, from, to)));
        self.stop_at_walls(&mut signs, &ranges);
        if !mode.invariant.may_hold(&signs) || !mode.staying.may_hold(&signs) {
            return Ok(false);
        }
        let level = self.precision.level;
        let is_wanted = self.recorder.is_some() || self.conditions().any(|condition| condition.may_hold(&signs));
        // Under inputs, the steps themselves shrink with the level.
        let is_driven = (0..mode.inputs.len()).any(|input| mode.is_driven_by(input));
        let least_depth = if is_driven { u32::from(level == 0) } else { 1 + level / 2 };
        let is_coarse = is_wanted && depth < least_depth || self.is_blurred(part, &ranges, &signs, 1 + level);
        let may_split = depth < (20 + 2 * level).min(44);
        let is_doubtful = |sweep: &Self| sweep.hit.is_none() && sweep.is_blurred(part, &ranges, &signs, 10 + level);
        if may_split && (is_coarse || self.may_hit(part, &ranges, &signs, meter)? && is_doubtful(self)) {
            let middle = (from + to) / 2.0;
            return Ok(self.cover(Part { to: middle, ..part }, depth + 1, meter)?
                && self.cover(Part { from: middle, ..part }, depth + 1, meter)?);
        }
        self.visit(part, &ranges, signs, meter)
    }

    /// The bad set and the guards.
    fn conditions(&self) -> impl Iterator<Item = &'a Condition> {
        let bad = Some(&self.mode.bad).filter(|_| !self.entry.is_cleared);
        self.mode.jumps.iter().map(|jump| &jump.condition).chain(bad)
    }

    fn may_leap(&self, atom: usize) -> bool {
        self.mode.atoms.continuity(atom) == Continuity::MayLeap
    }

    /// By the intermediate value theorem, no continuous gauge gets across a level at which time stops.
    fn stop_at_walls(&self, signs: &mut [Signs], ranges: &[Interval]) {
        let atoms = &self.mode.atoms;
        for (index, (atom, &side)) in atoms.list.iter().zip(&self.carried).enumerate() {
            if !signs[index].is_decided()
                && side.is_decided()
                && side != Signs::ZERO
                && atoms.is_continuous(index, ranges)
            {
                let mut there = signs.to_vec();
                for &other in &atoms.gauges[atom.gauge].atoms {
                    there[other] = Signs::of(&atom.level, &atoms.list[other].level);
                }
                if !self.mode.staying.may_hold(&there) {
                    signs[index] = signs[index] & (side | Signs::ZERO);
                }
            }
        }
    }

    /// Whether the passing of time widens an undecided gauge by more than `2^-halvings` of its own width.
    fn is_blurred(
        &self,
        Part { stretch, from, to }: Part<'_>,
        ranges: &[Interval],
        signs: &[Signs],
        halvings: u32,
    ) -> bool {
        let (mode, mut is_open) = (self.mode, vec![false; signs.len()]);
        self.conditions().chain([&mode.invariant, &mode.staying]).for_each(|it| it.mark_open(signs, &mut is_open));
        let is_blurred = |gauge: usize| {
            let width = [from, to].map(|at| stretch.gauge_range(mode, gauge, at, at).width());
            if !ranges[gauge].is_finite() {
                // A shorter part may end before the pole.
                return width[0].is_finite();
            }
            ranges[gauge].width()
                > width[0].max(width[1]) * (1.0 + power_of_two(-(halvings as i32))) + 1e-13 * ranges[gauge].magnitude()
        };
        mode.atoms
            .gauges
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
        Ok(!self.regions(&part.stretch.slab(self.mode, part.from, part.to), ranges, cases, meter)?.is_empty())
    }

    fn visit(
        &mut self,
        part: Part<'_>,
        ranges: &[Interval],
        signs: Vec<Signs>,
        meter: &mut Meter<'_>,
    ) -> Fallible<bool> {
        let (Part { stretch, from, to }, mode) = (part, self.mode);
        let at_end = mode.atoms.signs(&stretch.gauge_ranges(mode, to, to));
        let is_inside = mode.invariant.must_hold(&signs) && mode.staying.must_hold(&signs);
        let mut staying = vec![signs.clone()];
        if is_inside && !self.conditions().any(|condition| condition.may_hold(&signs)) {
            (0..mode.jumps.len()).try_for_each(|jump| self.close(jump, meter))?;
            if self.hit.is_some() {
                return Ok(false);
            }
            self.record(|| stretch.slot_ranges(mode, from, to));
        } else {
            meter.charge(stretch.slab_cost())?;
            let (slab, inside) = (stretch.slab(mode, from, to), mode.invariant.narrow(staying));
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
        let (time, mut is_hit) = (part.stretch.time((part.from + part.to) / 2.0), false);
        for signs in reached.iter().filter(|_| !self.entry.is_cleared) {
            for (bad, region) in self.regions(slab, ranges, self.mode.bad.narrow(vec![signs.clone()]), meter)? {
                let hit = Hit::new(self.entry, time, slab, &region, signs, &bad);
                self.hit = self.hit.take().filter(|deepest| deepest.depth >= hit.depth).or(Some(hit));
                is_hit = true;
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
        let target = self.system.mode(&rule.target)?;
        let image: Vec<Form> = rule.resets(&target).map(|reset| reset.image(&slab.slots)).collect();
        let half = part.stretch.length * (part.to - part.from) / 2.0;
        let time = Form { center: part.stretch.time(part.from) + half, weights: vec![half], radius: 0.0 };
        let pivots: Vec<Form> = slab.gauges.iter().cloned().chain([time]).collect();
        let bytes = 8 * (image.len() + pivots.len() + 4) * (8 + zonotope::generator_count(&slab.slots));
        meter.admit(bytes * self.windows[jump].len())?;
        let piece = |(signs, region)| Piece { image: image.clone(), pivots: pivots.clone(), region, signs };
        self.windows[jump].extend(regions.into_iter().map(piece));
        Ok(())
    }

    fn close(&mut self, jump: usize, meter: &mut Meter<'_>) -> Fallible<()> {
        let pieces = std::mem::take(&mut self.windows[jump]);
        if !pieces.is_empty() {
            self.successors.extend(window::close(
                (self.system, self.entry, self.precision.level),
                jump,
                &pieces,
                meter,
            )?);
        }
        Ok(())
    }

    /// The cases that the slab may meet, each with the values of the unknowns at which it does.
    fn regions(
        &self,
        slab: &Slab,
        ranges: &[Interval],
        cases: Vec<Vec<Signs>>,
        meter: &mut Meter<'_>,
    ) -> Fallible<Vec<(Vec<Signs>, Region)>> {
        let (atoms, mut regions) = (&self.mode.atoms, Vec::new());
        let computed = atoms.signs(ranges);
        for case in cases.into_iter().filter(|case| !case.contains(&Signs::NONE)) {
            let mut constraints: Vec<Form> =
                self.entry.constraints.iter().map(|it| it.shifted(Slab::offset(self.mode))).collect();
            for ((atom, signs), computed) in atoms.list.iter().zip(&case).zip(&computed) {
                for (excluded, side) in [(Signs::NEGATIVE, Interval::ONE), (Signs::POSITIVE, -Interval::ONE)] {
                    if computed.meets(excluded) && !signs.meets(excluded) {
                        constraints.push(Form::combine([(side, &slab.gauges[atom.gauge])], -side * atom.enclosure));
                    }
                }
            }
            meter.charge((50 + self.domain.len()) * 20 * (1 + constraints.len()).pow(2))?;
            regions.extend(Region::new(self.domain.clone(), constraints).map(|region| (case, region)));
        }
        Ok(regions)
    }
}
