//! The choices that make one run: its start, its inputs, and when to take which jump.

use std::hash::{Hash, Hasher};

use hybrid_core::expr::Symbol;
use hybrid_core::model::EdgeId;

use crate::flowpipe::explore::{Dwell, Hit};
use crate::flowpipe::function::Function;
use crate::flowpipe::numeric::Interval;
use crate::flowpipe::precision::Precision;
use crate::flowpipe::system::{Field, Jump, Key};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Timing {
    /// Jump as late as possible.
    Late,
    Early,
    Random,
    /// Jump as the dwells do.
    Guided,
}

#[derive(Clone)]
pub struct Plan {
    pub timing: Timing,
    pub seed: u64,
    /// For some parameters of the start, how far up their ranges they are.
    pub shares: Vec<(Symbol, f64)>,
    /// The longest delay.
    pub patience: f64,
    pub most_jumps: usize,
    dwells: Vec<Guide>,
}

#[derive(Clone, Default)]
struct Guide {
    duration: f64,
    jump: Option<(Vec<EdgeId>, Key)>,
    /// How much each value that the jump reads leads towards the bad set.
    choices: Vec<(Symbol, f64)>,
    inputs: Vec<Symbol>,
    /// For each step, how much each input leads towards the bad set.
    effects: Vec<Vec<f64>>,
    step: f64,
}

impl Plan {
    /// A plan that knows nothing of the bad set.
    pub fn blind(seed: u64, patience: f64, most_jumps: usize) -> Self {
        let timing = [Timing::Late, Timing::Early].get(seed as usize).copied().unwrap_or(Timing::Random);
        Self { timing, seed, shares: Vec::new(), patience, most_jumps, dwells: Vec::new() }
    }

    /// Takes the path of the hit, with each input at the bound that leads furthest into the bad set.
    pub fn towards(self, hit: &Hit, precision: Precision) -> Self {
        let path = hit.dwell.unrolled();
        let mut costate = hit.costate.clone();
        let mut dwells = Vec::new();
        for (index, dwell) in path.iter().enumerate().rev() {
            let mode = &dwell.mode;
            let jump = dwell.jump.map(|jump| &dwell.mode.jumps[jump]);
            let jump_key = jump.map(|jump| (jump.edges.clone(), jump.target.clone()));
            let mut guide = Guide { duration: dwell.duration, jump: jump_key, step: 1.0, ..Guide::default() };
            if let (Some(jump), Some(next)) = (jump, path.get(index + 1)) {
                costate = before_jump(&costate, dwell, jump.resets(&next.mode));
                let choices = mode.inputs.iter().map(|input| input.symbol).zip(costate.split_off(mode.states.len()));
                guide.choices = choices.filter(|(_, effect)| *effect != 0.0).collect();
            }
            let has_inputs = path[..=index].iter().any(|dwell| !dwell.mode.inputs.is_empty());
            if let (Field::Affine(affine), true) = (&mode.field, has_inputs) {
                (guide.step, guide.effects) = affine.pull_back(&mut costate, dwell.duration, precision);
                guide.inputs = affine.driving.iter().map(|slot| mode.inputs[slot - mode.states.len()].symbol).collect();
            }
            dwells.push(guide);
        }
        dwells.reverse();
        let patience = self.patience.max(2.0 * path.iter().map(|dwell| dwell.duration).sum::<f64>());
        Self { timing: Timing::Guided, patience, most_jumps: self.most_jumps.max(2 * dwells.len()), dwells, ..self }
    }

    /// Every other blind plan starts in the corner, but for one parameter that it draws from its whole range.
    pub fn near(mut self, corner: &[(Symbol, f64)]) -> Self {
        if self.seed >= 2 && self.seed % 4 < 2 && !corner.is_empty() {
            self.shares = corner.to_vec();
            let drawn = (self.random("parameter") * corner.len() as f64) as usize;
            self.shares[drawn].1 = ((1.25 * self.random("share") - 0.125).clamp(0.0, 1.0) * 1024.0).round() / 1024.0;
        }
        self
    }

    pub fn with_timing(self, timing: Timing) -> Self {
        Self { timing, ..self }
    }

    pub fn start_share(&self, symbol: Symbol) -> f64 {
        let given = self.shares.iter().find(|(known, _)| *known == symbol);
        given.map_or_else(|| self.share(symbol), |&(_, share)| share)
    }

    /// How far up its range an input is, this long into a delay.
    pub fn input_share(&self, symbol: Symbol, dwell: usize, time: f64) -> f64 {
        let effect = self.dwells.get(dwell).and_then(|guide| {
            let effects = guide.effects.get((time / guide.step) as usize).or(guide.effects.last())?;
            Some(effects[guide.inputs.iter().position(|&input| input == symbol)?])
        });
        let choice = || Some(self.dwells.get(dwell)?.choices.iter().find(|(known, _)| *known == symbol)?.1);
        match effect.or_else(choice) {
            Some(effect) => f64::from(effect >= 0.0),
            None if self.seed % 4 == 3 => self.share((symbol, dwell, (16.0 * time / self.patience) as u64)),
            None => self.share((symbol, if self.seed.is_multiple_of(2) { dwell } else { 0 })),
        }
    }

    /// Of all chances to jump in a delay, the one with the highest score is taken.
    pub fn score(&self, dwell: usize, jump: &Jump, time: f64, is_boundary: bool) -> f64 {
        let edges = (&jump.edges, &jump.target);
        let luck = self.random((dwell, edges, time.to_bits()));
        let guide = self.dwells.get(dwell);
        let is_advised = |guide: &Guide| {
            guide.jump.as_ref().is_some_and(|(edges, target)| *edges == jump.edges && jump.target.extends(target))
        };
        let bonus = if guide.is_some_and(is_advised) { 4.0 * self.patience } else { 0.0 };
        match (self.timing, guide) {
            (Timing::Guided, Some(guide)) => bonus - (time - guide.duration).abs(),
            (Timing::Late | Timing::Guided, _) => bonus + time * (1.0 + 1e-9 * luck),
            (Timing::Early, _) => bonus - time * (1.0 + 1e-9 * luck),
            (Timing::Random, _) if is_boundary => self.random((dwell, edges)) + luck.sqrt().sqrt().sqrt(),
            (Timing::Random, _) => self.random((dwell, edges)) + luck,
        }
    }

    /// Mostly an end of the range. The first two seeds take the upper and the lower ends throughout.
    fn share(&self, subject: impl Hash) -> f64 {
        match self.seed {
            0 => 1.0,
            1 => 0.0,
            _ => ((3.0 * self.random(subject) - 1.0).clamp(0.0, 1.0) * 64.0).round() / 64.0,
        }
    }

    fn random(&self, subject: impl Hash) -> f64 {
        let mut hasher = rustc_hash::FxHasher::default();
        (self.seed, subject).hash(&mut hasher);
        let hash = hasher.finish();
        ((hash ^ hash >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 11) as f64 / (1u64 << 53) as f64
    }
}

fn before_jump<'a>(costate: &[f64], dwell: &Dwell, resets: impl Iterator<Item = &'a Function>) -> Vec<f64> {
    let mut before = vec![0.0; dwell.mode.states.len() + dwell.mode.inputs.len()];
    let center: Vec<Interval> = dwell.end.iter().map(|range| Interval::point(range.middle())).collect();
    for (weight, reset) in costate.iter().zip(resets) {
        for (slot, factor) in reset.gradient(&center) {
            before[slot] += weight * factor.middle();
        }
    }
    before
}
