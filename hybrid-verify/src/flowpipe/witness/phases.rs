//! Cuts a segment of one solution at the instants at which a sign changes.
//!
//! An observable that is strictly monotonic, and on opposite sides of a level at two times, meets it exactly once
//! between them. That instant is known only within a narrow window, but the sign there is exactly zero.

use std::cell::LazyCell;

use hybrid_core::Rational;
use hybrid_core::expr::LinearForm;

use super::state::{State, Value};
use crate::flowpipe::flow::Segment;
use crate::flowpipe::numeric::Interval;
use crate::flowpipe::system::{Mode, Signs};
use crate::limits::{Fallible, Meter};

const DEEPEST_SPLIT: u32 = 24;
const MOST_SECANT_STEPS: u32 = 24;

/// An open interval of time, or an instant. Together, the phases of a segment cover it, unless the scanner is stuck.
pub struct Phase {
    /// Shares of the segment. They are inside an open phase or at its ends, and enclose an instant.
    pub from: f64,
    pub to: f64,
    /// For an instant, an atom that is zero there.
    pub crossing: Option<usize>,
    pub signs: Vec<Signs>,
}

pub struct Scanner<'a> {
    mode: &'a Mode,
    /// For each atom that moves at a constant rate, the exact length of the delay after which it is zero.
    pub alarms: Vec<Option<LinearForm>>,
    /// At the end of the last phase.
    carried: Vec<Signs>,
    /// Whether the run is not known to go on after the last phase, because a variable may have no value or may leap.
    pub is_stuck: bool,
}

struct Crossing {
    atoms: Vec<usize>,
    from: f64,
    to: f64,
    /// Whether all of the atoms are known to cross at one instant.
    is_joint: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(entry: &'a State) -> Self {
        let mode = &*entry.mode;
        let alarms = mode.atoms.list.iter().map(|atom| {
            let pace = (-Rational::ONE).checked_div(&mode.constant_slope(atom.observable)?)?;
            let start = Value::of(&mode.atoms.observables[atom.observable].function, &entry.slots).exact?;
            Some(start.plus(&(-&atom.level).into()).scaled(&pace))
        });
        Self { mode, alarms: alarms.collect(), carried: entry.signs.clone(), is_stuck: false }
    }

    /// `fixed` are signs that are known to hold throughout.
    pub fn phases(&mut self, segment: &Segment, fixed: &[Signs], meter: &mut Meter<'_>) -> Fallible<Vec<Phase>> {
        let mut phases = Vec::new();
        let mut pending = vec![(0.0, 1.0, 0)];
        while let Some((from, to, depth)) = pending.pop() {
            meter.charge(3 * segment.observable_cost())?;
            let mode = self.mode;
            let signs_within = |ranges: &[Interval]| -> Vec<Signs> {
                mode.atoms.signs(ranges).into_iter().zip(fixed).map(|(a, &b)| a & b).collect()
            };
            let ranges = segment.observable_ranges(mode, from, to);
            let mut signs = signs_within(&ranges);
            let at_end = signs_within(&segment.observable_ranges(mode, to, to));
            let slots = LazyCell::new(|| segment.slot_ranges(mode, from, to));
            let is_defined = mode.definitions.always_hold()
                || slots.as_ref().is_some_and(|slots| mode.definitions.hold_across(slots));
            if !is_defined && depth == DEEPEST_SPLIT {
                self.is_stuck = true;
                break;
            }
            let slope =
                |observable: usize| slots.as_ref().map_or(Interval::ENTIRE, |slots| mode.slope(observable, slots));
            mode.persist(&self.carried, &mut signs, &ranges, &slots);
            let mut crossings = Vec::new();
            let mut is_vague = !is_defined;
            for atom in 0..signs.len() {
                if signs[atom].is_decided() {
                    continue;
                }
                let before = self.carried[atom];
                let after = at_end[atom];
                let is_clear = [before, after].iter().all(|side| side.is_decided() && !side.meets(Signs::ZERO));
                match is_clear
                    && mode.atoms.is_continuous(atom, &ranges)
                    && !slope(mode.atoms.list[atom].observable).contains(Interval::ZERO)
                {
                    true if before == after => signs[atom] = before,
                    true => crossings.push(self.locate(segment, atom, from, to, meter)?),
                    false => is_vague |= after.is_decided() || before.is_decided() && depth < DEEPEST_SPLIT / 2,
                }
            }
            if is_vague && depth < DEEPEST_SPLIT {
                pending.extend([((from + to) / 2.0, to, depth + 1), (from, (from + to) / 2.0, depth + 1)]);
                continue;
            }
            self.cut(crossings, (from, to), &mut signs, &mut phases);
            self.carried = signs.into_iter().zip(at_end).map(|(a, b)| a & b).collect();
        }
        Ok(phases)
    }

    /// Narrows the window in which the atom changes its sign.
    fn locate(&self, segment: &Segment, index: usize, from: f64, to: f64, meter: &mut Meter<'_>) -> Fallible<Crossing> {
        let atom = &self.mode.atoms.list[index];
        let mut cost = 0;
        let mut value = |at: f64| {
            cost += segment.observable_cost() / 4;
            segment.observable_range(self.mode, atom.observable, at, at) - atom.enclosure
        };
        // The secant method guesses the instant. The window around it grows until its ends have the right signs.
        let mut earlier = (from, value(from));
        let mut guess = (to, value(to));
        let rate = (guess.1.middle() - earlier.1.middle()).abs() / (to - from);
        for _ in 0..MOST_SECANT_STEPS {
            let at = guess.0 - guess.1.middle() * (guess.0 - earlier.0) / (guess.1.middle() - earlier.1.middle());
            if guess.1.contains(Interval::ZERO) || !at.is_finite() {
                break;
            }
            let at = at.clamp(from, to);
            earlier = std::mem::replace(&mut guess, (at, value(at)));
        }
        let least = (guess.1.magnitude() / rate).max(f64::EPSILON);
        let mut nearest_with = |side: Signs, end: f64| {
            let margins = std::iter::successors(Some(1.25 * least), |margin| Some(2.0 * margin));
            let inside = margins.take_while(|&margin| margin < (end - guess.0).abs());
            let mut shares = inside.map(|margin| (guess.0 + margin.copysign(end - guess.0)).clamp(from, to));
            shares.find(|&at| Signs::between(value(at), Interval::ZERO) == side).unwrap_or(end)
        };
        let side = self.carried[index];
        let from = nearest_with(side, from);
        let to = nearest_with(side.negated(), to);
        meter.charge(cost)?;
        Ok(Crossing { atoms: vec![index], from, to, is_joint: true })
    }

    /// Appends the phases between the bounds, and leaves `signs` as they are after the last crossing.
    fn cut(
        &self,
        mut crossings: Vec<Crossing>,
        (mut from, to): (f64, f64),
        signs: &mut [Signs],
        phases: &mut Vec<Phase>,
    ) {
        crossings.iter().for_each(|crossing| signs[crossing.atoms[0]] = self.carried[crossing.atoms[0]]);
        crossings.sort_by(|a, b| a.from.total_cmp(&b.from));
        crossings.dedup_by(|later, earlier| {
            let overlaps = later.from < earlier.to;
            if overlaps {
                let alarm = &self.alarms[earlier.atoms[0]];
                earlier.is_joint &= alarm.is_some() && *alarm == self.alarms[later.atoms[0]];
                earlier.to = earlier.to.max(later.to);
                earlier.atoms.append(&mut later.atoms);
            }
            overlaps
        });
        for crossing in crossings {
            phases.push(Phase { from, to: crossing.from, crossing: None, signs: signs.to_vec() });
            let mut there = signs.to_vec();
            for &atom in &crossing.atoms {
                there[atom] = if crossing.is_joint { Signs::ZERO } else { Signs::ANY };
                signs[atom] = signs[atom].negated();
            }
            let atom = crossing.is_joint.then_some(crossing.atoms[0]);
            phases.push(Phase { from: crossing.from, to: crossing.to, crossing: atom, signs: there });
            from = crossing.to;
        }
        phases.push(Phase { from, to, crossing: None, signs: signs.to_vec() });
    }
}
