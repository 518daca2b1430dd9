//! One delay of a concrete run: as far as it is known to be allowed, with the best chance to jump on the way.

use std::sync::Arc;

use hybrid_core::Rational;
use hybrid_core::expr::{LinearForm, Symbol};

use super::Plan;
use super::phases::{Phase, Scanner};
use super::plan::Timing;
use super::report::plainest;
use super::state::{MOST_STATES_FOR_GENERATORS, State, Value};
use crate::flowpipe::flow::{self, Segment, Slab};
use crate::flowpipe::function::{Function, slot};
use crate::flowpipe::numeric::{Form, Interval, exact};
use crate::flowpipe::precision::Precision;
use crate::flowpipe::system::{Freedom, Input, Mode, Rounded, Signs};
use crate::limits::{Fallible, Meter};

const SAMPLES_PER_SEGMENT: f64 = 3.0;

/// A state after some time, during the last part of which the inputs were as in the state.
#[derive(Clone)]
pub struct Moment {
    pub state: State,
    pub elapsed: Value,
}

pub struct Ending {
    /// Those at which an input changed, and the last.
    pub moments: Vec<Moment>,
    /// Without a jump, the last state is bad.
    pub jump: Option<usize>,
}

pub struct Delay<'a> {
    entry: &'a State,
    mode: &'a Mode,
    plan: &'a Plan,
    dwell: usize,
    precision: Precision,
    inputs: Vec<Value>,
    /// The signs that follow from the inputs alone.
    fixed: Vec<Signs>,
    switches: Vec<Moment>,
    best: Option<Chance>,
}

struct Chance {
    score: f64,
    jump: usize,
    /// How many switches come before it.
    switches: usize,
    moment: Option<Moment>,
}

impl<'a> Delay<'a> {
    pub fn new(entry: &'a State, plan: &'a Plan, dwell: usize, precision: Precision) -> Self {
        let inputs = entry.slots[entry.mode.states.len()..].to_vec();
        Self {
            entry,
            mode: &entry.mode,
            plan,
            dwell,
            precision,
            inputs,
            fixed: Vec::new(),
            switches: Vec::new(),
            best: None,
        }
    }

    /// `None` if the run reaches neither the bad set nor a jump.
    pub fn run(mut self, nearest_miss: &mut f64, meter: &mut Meter<'_>) -> Fallible<Option<Ending>> {
        let mode = self.mode;
        let entry = self.entry;
        meter.charge(5000)?;
        if mode.bad.must_hold(&entry.signs) {
            return Ok(Some(Ending { moments: Vec::new(), jump: None }));
        }
        for (jump, rule) in mode.jumps.iter().enumerate().filter(|(_, rule)| rule.condition.must_hold(&entry.signs)) {
            let is_idle = rule.keeps_values(mode, &entry.ranges())
                && [Some(&entry.mode), entry.came_from.as_ref()]
                    .iter()
                    .flatten()
                    .any(|visited| visited.key == rule.target);
            if !is_idle {
                self.offer(jump, 0.0, true, |_| Some(None));
            }
        }
        let flow = flow::of_point(mode, &entry.set, self.precision.until(mode.deadline(&entry.ranges())));
        let mut flow = flow.filter(|_| !mode.is_final(&entry.ranges()) && mode.staying.must_hold(&entry.signs));
        let mut scanner = Scanner::new(entry);
        let mut last: Option<Segment> = None;
        'delay: while let Some(flow) = &mut flow {
            let time = last.as_ref().map_or(0.0, |last| last.time(1.0));
            if time >= self.plan.patience || self.plan.timing == Timing::Early && self.best.is_some() {
                break;
            }
            self.steer(time + flow.step() / 2.0, last.as_ref());
            let ranges: Vec<Interval> = self.inputs.iter().map(|input| input.range).collect();
            let Some(segment) = flow.advance(&ranges, meter)? else { break };
            let segment = segment.with_observables(mode);
            for phase in scanner.phases(&segment, &self.fixed, meter)? {
                let may_go_on = mode.staying.must_hold(&phase.signs) && mode.flowing.must_hold(&phase.signs);
                if !mode.invariant.must_hold(&phase.signs) || phase.crossing.is_none() && !may_go_on {
                    break 'delay;
                }
                *nearest_miss = nearest_miss.min(self.distance(&segment, &phase));
                if let Some(moment) = self.consider(&segment, &phase, &scanner) {
                    self.switches.push(moment);
                    return Ok(Some(Ending { moments: self.switches, jump: None }));
                }
                if !may_go_on {
                    break 'delay;
                }
            }
            if scanner.is_stuck {
                break;
            }
            last = Some(segment);
        }
        Ok(self.best.map(|best| {
            self.switches.truncate(best.switches);
            self.switches.extend(best.moment);
            Ending { moments: self.switches, jump: Some(best.jump) }
        }))
    }

    /// About how far the phase stays from the bad set.
    fn distance(&self, segment: &Segment, phase: &Phase) -> f64 {
        let samples = (SAMPLES_PER_SEGMENT * (phase.to - phase.from)).ceil() as u32;
        let distance = |sample: u32| {
            let at = phase.from + (phase.to - phase.from) * f64::from(sample) / f64::from(samples);
            self.mode.bad.distance(&|index| {
                let atom = &self.mode.atoms.list[index];
                segment.observable_range(self.mode, atom.observable, at, at).middle() - atom.enclosure.middle()
            })
        };
        (1..=samples).map(distance).fold(f64::INFINITY, f64::min)
    }

    /// Sets the inputs for the next segment.
    fn steer(&mut self, time: f64, last: Option<&Segment>) {
        let mode = self.mode;
        let choose = |(index, (input, present)): (usize, (&Input, &Value))| {
            let is_free = input.freedom == Freedom::Leaps && (last.is_none() || mode.is_driven_by(index));
            if is_free {
                input.range.member(self.plan.input_share(input.symbol, self.dwell, time)).into()
            } else {
                present.clone()
            }
        };
        let inputs: Vec<Value> = mode.inputs.iter().zip(&self.inputs).enumerate().map(choose).collect();
        if last.is_some() && inputs.iter().zip(&self.inputs).all(|(new, old)| new.exact == old.exact) {
            return;
        }
        if let Some(last) = last {
            let elapsed = exact(last.time(1.0)).into();
            self.switches.extend(self.moment(last, (1.0, 1.0), elapsed, &self.fixed));
        }
        self.inputs = inputs;
        let unknown = Value { range: Interval::ENTIRE, exact: None };
        let stays = |(value, rate): (&Value, &Function)| {
            if rate.as_constant().is_some_and(Rational::is_zero) { value.clone() } else { unknown.clone() }
        };
        let slots = self.entry.slots.iter().zip(&mode.rates).map(stays).chain(self.inputs.iter().cloned()).collect();
        let mut state = State { slots, signs: vec![Signs::ANY; self.entry.signs.len()], ..self.entry.clone() };
        state.learn_signs();
        self.fixed = state.signs;
    }

    /// Notes the chances to jump in the phase. Returns a moment of it if it is bad.
    fn consider(&mut self, segment: &Segment, phase: &Phase, scanner: &Scanner<'_>) -> Option<Moment> {
        let begin = segment.time(phase.from);
        let end = segment.time(phase.to);
        let moment = |delay: &Self, (from, to): (f64, f64)| match phase.crossing {
            Some(atom) => {
                let range = Interval::point(segment.start)
                    + Interval::new(phase.from, phase.to) * Interval::point(segment.length);
                let length = scanner.alarms[atom].clone().unwrap_or_else(|| LinearForm::from(delay.unknown_length()));
                delay.moment(segment, (phase.from, phase.to), Value::new(range, Some(length)), &phase.signs)
            }
            None => {
                let elapsed =
                    Value::from(plainest(Interval::new(begin + from * (end - begin), begin + to * (end - begin))));
                let share =
                    (elapsed.range - Interval::point(segment.start)) * Interval::point(segment.length).reciprocal();
                (phase.from < share.low && share.high < phase.to).then_some(())?;
                delay.moment(segment, (share.low, share.high), elapsed, &phase.signs)
            }
        };
        if self.mode.bad.must_hold(&phase.signs)
            && let Some(moment) = moment(self, (0.01, 0.99))
        {
            return Some(moment);
        }
        let parts: &[(f64, f64)] =
            if phase.crossing.is_some() { &[(0.0, 1.0)] } else { &[(1e-4, 1e-3), (0.3, 0.7), (0.999, 0.9999)] };
        for (jump, _) in self.mode.jumps.iter().enumerate().filter(|(_, rule)| rule.condition.must_hold(&phase.signs)) {
            for &part in parts {
                let time = begin + (part.0 + part.1) / 2.0 * (end - begin);
                self.offer(jump, time, phase.crossing.is_some(), |delay| moment(delay, part).map(Some));
            }
        }
        None
    }

    /// `moment` gives nothing if the chance cannot be pinned down, and no moment for the entry itself.
    fn offer(
        &mut self,
        jump: usize,
        time: f64,
        is_boundary: bool,
        moment: impl FnOnce(&Self) -> Option<Option<Moment>>,
    ) {
        let score = self.plan.score(self.dwell, &self.mode.jumps[jump], time, is_boundary);
        if self.best.as_ref().is_none_or(|best| score > best.score)
            && let Some(moment) = moment(self)
        {
            self.best = Some(Chance { score, jump, switches: self.switches.len(), moment });
        }
    }

    /// The name of this delay's length in exact values.
    fn unknown_length(&self) -> Symbol {
        slot(self.dwell)
    }

    fn moment(&self, segment: &Segment, (from, to): (f64, f64), elapsed: Value, signs: &[Signs]) -> Option<Moment> {
        let ranges = segment.slot_ranges(self.mode, from, to)?;
        let states = self.entry.slots.iter().zip(&self.mode.rates).zip(ranges).map(|((start, rate), range)| {
            let exact = || Some(start.exact.as_ref()?.plus(&elapsed.exact.as_ref()?.scaled(rate.as_constant()?)));
            Value::new(range, exact())
        });
        let mut slots: Vec<Value> = states.chain(self.inputs.iter().cloned()).collect();
        for (atom, _) in self.mode.atoms.list.iter().zip(signs).filter(|(_, signs)| **signs == Signs::ZERO) {
            if let Some(&[(state, _)]) = self.mode.atoms.observables[atom.observable].state_terms() {
                slots[state] = atom.level.clone().into();
            }
        }
        let mut state = State::new(Arc::clone(&self.entry.mode), slots, signs.to_vec());
        if state.set.len() <= MOST_STATES_FOR_GENERATORS {
            state.set = state.tighter(self.projected(segment.slab(self.mode, from, to), signs));
        }
        Some(Moment { state, elapsed })
    }

    /// The states of the slab, at an instant with these signs. Any multiple of an atom that is zero may be taken from
    /// them, and the one that cancels the time keeps the uncertain instant from widening the set.
    fn projected(&self, mut slab: Slab, signs: &[Signs]) -> Vec<Form> {
        slab.slots.truncate(self.mode.states.len());
        let zeros = self.mode.atoms.list.iter().zip(signs).filter(|(_, signs)| **signs == Signs::ZERO);
        let zeros = zeros
            .map(|(atom, _)| Form::combine([(Interval::ONE, &slab.observables[atom.observable])], -atom.enclosure));
        let steepness = |zero: &Form| zero.weight(0).abs() / zero.spread();
        let Some(zero) =
            zeros.filter(|zero| steepness(zero) > 0.01).max_by(|a, b| steepness(a).total_cmp(&steepness(b)))
        else {
            return slab.slots;
        };
        let project = |form: &Form| {
            let factor = Interval::point(-form.weight(0) / zero.weight(0));
            Form::combine([(Interval::ONE, form), (factor, &zero)], Interval::ZERO)
        };
        slab.slots.iter().map(project).collect()
    }
}
