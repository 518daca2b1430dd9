//! The choices that make one run: its start, its inputs, and when to take which jump.

use std::hash::{Hash, Hasher};

use hybrid_core::expr::Symbol;
use hybrid_core::model::EdgeId;

use crate::flowpipe::explore::{Hit, Leg};
use crate::flowpipe::function::Function;
use crate::flowpipe::precision::Precision;
use crate::flowpipe::system::{Field, Jump, Key};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Timing {
    /// Jump as late as possible.
    Late,
    Early,
    Random,
    /// Jump as the legs do.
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
    legs: Vec<Guide>,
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
        Self { timing, seed, shares: Vec::new(), patience, most_jumps, legs: Vec::new() }
    }

    /// Takes the path of the hit, with each input at the bound that leads furthest into the bad set.
    pub fn towards(self, hit: &Hit, precision: Precision) -> Self {
        let (path, mut costate, mut legs) = (hit.leg.unrolled(), hit.costate.clone(), Vec::new());
        for (index, leg) in path.iter().enumerate().rev() {
            let (mode, jump) = (&leg.mode, leg.jump.map(|jump| &leg.mode.jumps[jump]));
            let jump_key = jump.map(|jump| (jump.edges.clone(), jump.target.clone()));
            let mut guide = Guide { duration: leg.duration, jump: jump_key, step: 1.0, ..Guide::default() };
            if let (Some(jump), Some(next)) = (jump, path.get(index + 1)) {
                costate = before_jump(&costate, leg, jump.resets(&next.mode));
                let choices = mode.inputs.iter().map(|input| input.symbol).zip(costate.split_off(mode.states.len()));
                guide.choices = choices.filter(|(_, effect)| *effect != 0.0).collect();
            }
            let has_inputs = path[..=index].iter().any(|leg| !leg.mode.inputs.is_empty());
            if let (Field::Affine(affine), true) = (&mode.field, has_inputs) {
                (guide.step, guide.effects) = affine.pull_back(&mut costate, leg.duration, precision);
                guide.inputs = affine.driving.iter().map(|slot| mode.inputs[slot - mode.states.len()].symbol).collect();
            }
            legs.push(guide);
        }
        legs.reverse();
        let patience = self.patience.max(2.0 * path.iter().map(|leg| leg.duration).sum::<f64>());
        Self { timing: Timing::Guided, patience, most_jumps: self.most_jumps.max(2 * legs.len()), legs, ..self }
    }

    pub fn with_timing(self, timing: Timing) -> Self {
        Self { timing, ..self }
    }

    pub fn start_share(&self, symbol: Symbol) -> f64 {
        let given = self.shares.iter().find(|(it, _)| *it == symbol);
        given.map_or_else(|| self.share(symbol), |&(_, share)| share)
    }

    /// How far up its range an input is, this long into a delay.
    pub fn input_share(&self, symbol: Symbol, leg: usize, time: f64) -> f64 {
        let effect = self.legs.get(leg).and_then(|guide| {
            let effects = guide.effects.get((time / guide.step) as usize).or(guide.effects.last())?;
            Some(effects[guide.inputs.iter().position(|&input| input == symbol)?])
        });
        let choice = || Some(self.legs.get(leg)?.choices.iter().find(|(it, _)| *it == symbol)?.1);
        match effect.or_else(choice) {
            Some(effect) => f64::from(effect >= 0.0),
            None if self.seed % 4 == 3 => self.share((symbol, leg, (16.0 * time / self.patience) as u64)),
            None => self.share((symbol, if self.seed.is_multiple_of(2) { leg } else { 0 })),
        }
    }

    /// Of all chances to jump in a delay, the one with the highest score is taken.
    pub fn score(&self, leg: usize, jump: &Jump, time: f64, is_boundary: bool) -> f64 {
        let edges = (&jump.edges, &jump.target);
        let luck = self.random((leg, edges, time.to_bits()));
        let guide = self.legs.get(leg);
        let is_advised = |guide: &Guide| {
            guide.jump.as_ref().is_some_and(|(edges, target)| *edges == jump.edges && jump.target.extends(target))
        };
        let bonus = if guide.is_some_and(is_advised) { 4.0 * self.patience } else { 0.0 };
        match (self.timing, guide) {
            (Timing::Guided, Some(guide)) => bonus - (time - guide.duration).abs(),
            (Timing::Late | Timing::Guided, _) => bonus + time * (1.0 + 1e-9 * luck),
            (Timing::Early, _) => bonus - time * (1.0 + 1e-9 * luck),
            (Timing::Random, _) if is_boundary => self.random((leg, edges)) + luck.sqrt().sqrt().sqrt(),
            (Timing::Random, _) => self.random((leg, edges)) + luck,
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

fn before_jump<'a>(costate: &[f64], leg: &Leg, resets: impl Iterator<Item = &'a Function>) -> Vec<f64> {
    let mut before = vec![0.0; leg.mode.states.len() + leg.mode.inputs.len()];
    for (weight, reset) in costate.iter().zip(resets) {
        let Function::Linear { terms, .. } = reset else { continue };
        for (slot, factor) in terms {
            before[*slot] += weight * factor.middle();
        }
    }
    before
}
