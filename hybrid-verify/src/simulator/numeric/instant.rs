//! Points in time that do not drift.

/// A time held as the sum of two floats, so that millions of short delays add up without error, and the distance
/// between two late instants is as exact as that between two early ones.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Instant {
    nearest: f64,
    rest: f64,
}

impl Instant {
    pub const NEVER: Self = Self::at(f64::INFINITY);

    pub const fn at(time: f64) -> Self {
        Self { nearest: time, rest: 0.0 }
    }

    /// The inverse of [`parts`](Self::parts).
    pub fn from_parts([nearest, rest]: [f64; 2]) -> Self {
        Self { nearest, rest }
    }

    pub fn parts(self) -> [f64; 2] {
        [self.nearest, self.rest]
    }

    /// The nearest float.
    pub fn get(self) -> f64 {
        self.nearest
    }

    pub fn after(self, delay: f64) -> Self {
        let sum = self.nearest + delay;
        if !sum.is_finite() {
            return Self::NEVER;
        }
        // Knuth's error-free sum.
        let share = sum - self.nearest;
        let rest = (self.nearest - (sum - share)) + (delay - share) + self.rest;
        let nearest = sum + rest;
        Self { nearest, rest: rest - (nearest - sum) }
    }

    pub fn since(self, earlier: Self) -> f64 {
        (self.nearest - earlier.nearest) + (self.rest - earlier.rest)
    }

    pub fn min(self, other: Self) -> Self {
        if other < self { other } else { self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_million_short_delays_do_not_drift() {
        assert_eq!((0..1_000_000).fold(Instant::at(0.0), |now, _| now.after(0.1)).get(), 100_000.0);
    }
}
