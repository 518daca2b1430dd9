//! The probability that a claim fails, with the interval of Clopper and Pearson (1934).

use std::fmt;
use std::ops::RangeInclusive;

/// Terms of a binomial sum that are this much below the largest are left out.
const NEGLIGIBLE: f64 = 1e-40;

/// How likely the claim is to fail at a point that is drawn as those of a sample are.
#[derive(Clone, Debug, PartialEq)]
pub struct Probability {
    share: RangeInclusive<f64>,
    interval: RangeInclusive<f64>,
    confidence: f64,
}

impl Probability {
    pub(crate) fn new(failed: u64, undecided: u64, points: u64, confidence: f64) -> Self {
        let most = failed + undecided;
        let tail = (1.0 - confidence) / 2.0;
        let low = if failed == 0 { 0.0 } else { first_where(|p| binomial(points, p, failed..=points) > tail) };
        let high = if most == points { 1.0 } else { first_where(|p| binomial(points, p, 0..=most) <= tail) };
        Self { share: failed as f64 / points as f64..=most as f64 / points as f64, interval: low..=high, confidence }
    }

    /// The share of the sample in which the claim fails: from if it fails at no undecided point, to if it fails at all.
    pub fn share(&self) -> RangeInclusive<f64> {
        self.share.clone()
    }

    /// A range that holds the true probability with at least the [confidence](Self::confidence), whatever is true at
    /// the undecided points.
    pub fn interval(&self) -> RangeInclusive<f64> {
        self.interval.clone()
    }

    /// The confidence that was asked for, such as 0.95.
    pub fn confidence(&self) -> f64 {
        self.confidence
    }
}

/// The ends are rounded outwards.
impl fmt::Display for Probability {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (low, high) = self.interval().into_inner();
        let places = (2.0 - (high - low).log10().floor()).clamp(3.0, 15.0) as usize;
        let scale = 10f64.powi(places as i32);
        let low = (low * scale).floor() / scale;
        let high = (high * scale).ceil() / scale;
        let confidence = self.confidence;
        write!(
            f,
            "the claim fails with a probability from {low:.places$} to {high:.places$}, at confidence {confidence}"
        )
    }
}

/// The least probability at which a condition holds that stays true above it.
fn first_where(holds: impl Fn(f64) -> bool) -> f64 {
    let mut low = 0.0;
    let mut high = 1.0;
    loop {
        let middle = f64::midpoint(low, high);
        if middle <= low || middle >= high {
            return high;
        }
        (low, high) = if holds(middle) { (low, middle) } else { (middle, high) };
    }
}

/// The probability that the number of hits is in the range. The terms are summed outwards from the largest, each from
/// its neighbour, so no factorial is needed and the cost grows as the square root of `trials`.
fn binomial(trials: u64, p: f64, hits: RangeInclusive<u64>) -> f64 {
    let mode = (((trials + 1) as f64 * p) as u64).min(trials);
    let rise_from = |count: u64| (trials - count) as f64 / (count + 1) as f64 * p / (1.0 - p);
    let above = std::iter::successors(Some((mode, 1.0)), |&(count, weight)| {
        (count < trials && weight > NEGLIGIBLE).then(|| (count + 1, weight * rise_from(count)))
    });
    let below = std::iter::successors(Some((mode, 1.0)), |&(count, weight)| {
        (count > 0 && weight > NEGLIGIBLE).then(|| (count - 1, weight / rise_from(count - 1)))
    });
    let mut inside = 0.0;
    let mut total = 0.0;
    for (count, weight) in above.chain(below.skip(1)) {
        total += weight;
        inside += if hits.contains(&count) { weight } else { 0.0 };
    }
    inside / total
}

#[cfg(test)]
mod tests {
    use super::*;

    /// From SciPy: `beta.ppf(tail, k, n - k + 1)` and `beta.ppf(1 - tail, k + 1, n - k)`.
    const EXPECTED: [(u64, u64, f64, f64, f64); 7] = [
        (0, 10, 0.95, 0.0, 0.3084971078187607),
        (10, 10, 0.95, 0.6915028921812392, 1.0),
        (3, 10, 0.95, 0.0667395111777345, 0.6524528500599973),
        (37, 200, 0.9, 0.1410732596909055, 0.23608044750353058),
        (1, 1_000_000, 0.99, 5.012541810981499e-09, 7.430105611978525e-06),
        (500_000, 1_000_000, 0.95, 0.49901951919531184, 0.5009804808046882),
        (0, 1_000_000_000, 0.95, 0.0, 3.6888794473100194e-09),
    ];

    #[test]
    fn the_interval_is_scipys() {
        for (failed, points, confidence, low, high) in EXPECTED {
            let (found_low, found_high) = Probability::new(failed, 0, points, confidence).interval().into_inner();
            assert!((found_low - low).abs() <= 1e-8 * low, "{failed} of {points}: {found_low}");
            assert!((found_high - high).abs() <= 1e-8 * high, "{failed} of {points}: {found_high}");
        }
    }

    #[test]
    fn undecided_points_count_against_each_end() {
        let interval = |failed, undecided| Probability::new(failed, undecided, 10, 0.95).interval();
        assert_eq!(interval(3, 4), *interval(3, 0).start()..=*interval(7, 0).end());
        assert_eq!(interval(0, 10), 0.0..=1.0);
    }

    #[test]
    fn the_printed_interval_holds_the_exact_one() {
        assert!(Probability::new(3, 0, 10, 0.95).to_string().contains("from 0.066 to 0.653"));
    }
}
