//! The source of every decision that a model leaves open.

use super::polytope::Interval;

/// The share of random draws that go to each end of a range, since that is where faults hide.
const END_SHARE: f64 = 0.1;

/// A stream of numbers in `[0, 1)`: first a script, and then SplitMix64 (Steele, Lea and Flood, 2014). It is
/// spelt out here because a seed must give the same run in every release.
#[derive(Clone, Debug)]
pub struct Chooser {
    /// If not, it takes the first option and the middle of each range.
    pub is_random: bool,
    state: u64,
    script: Vec<f64>,
    drawn: usize,
}

impl Chooser {
    pub fn new(is_random: bool, seed: u64) -> Self {
        Self { is_random, state: seed, script: Vec::new(), drawn: 0 }
    }

    /// The same stream, but with other numbers at its start.
    pub fn with_script(self, script: Vec<f64>) -> Self {
        Self { script, ..self }
    }

    /// How many numbers have been used.
    pub fn drawn(&self) -> usize {
        self.drawn
    }

    pub fn bits(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.state ^ (self.state >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ (mixed >> 31)
    }

    pub fn unit(&mut self) -> f64 {
        let random = (self.bits() >> 11) as f64 / (1_u64 << 53) as f64;
        self.drawn += 1;
        self.script.get(self.drawn - 1).copied().unwrap_or(random)
    }

    /// One of `0..count`.
    pub fn index(&mut self, count: usize) -> usize {
        if self.is_random && count > 1 { ((self.unit() * count as f64) as usize).min(count - 1) } else { 0 }
    }

    /// Runs `decide` with random draws, whatever the policy. It serves when the plain choice has failed.
    pub fn improvise<T>(&mut self, decide: impl FnOnce(&mut Self) -> T) -> T {
        let was_random = std::mem::replace(&mut self.is_random, true);
        let decision = decide(self);
        self.is_random = was_random;
        decision
    }

    /// A number in a range that is not empty. A missing end is put at a distance like the other end's size.
    pub(super) fn within(&mut self, range: Interval) -> f64 {
        let Interval { low, high, .. } = range;
        let share =
            if self.is_random { ((self.unit() - END_SHARE) / (1.0 - 2.0 * END_SHARE)).clamp(0.0, 1.0) } else { 0.5 };
        let (from, to) = match (low.is_finite(), high.is_finite()) {
            (true, true) => (low, high),
            (true, false) if !self.is_random && !range.is_low_open => return low,
            (false, true) if !self.is_random && !range.is_high_open => return high,
            (true, false) => (low, low + 2.0 * low.abs().max(1.0)),
            (false, true) => (high - 2.0 * high.abs().max(1.0), high),
            (false, false) => (-1.0, 1.0),
        };
        let inset = |is_open| if is_open { 1e-6 } else { 0.0 };
        let share = share.clamp(inset(range.is_low_open), 1.0 - inset(range.is_high_open));
        if from >= to { to } else { from * (1.0 - share) + to * share }
    }
}
