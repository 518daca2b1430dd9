//! Root isolation. Between two turning points a polynomial is monotone, and its turning points are the sign
//! changes of its derivative. So recursion on the derivative finds every crossing and every touch. Descartes' rule
//! on the Bernstein coefficients (Lane and Riesenfeld, 1981) settles most intervals at once.

use std::cmp::Ordering;

use super::{Bounds, Coefficients, MAX_DEGREE, Polynomial, ROUNDING};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sign {
    Negative,
    Zero,
    Positive,
    #[default]
    Undefined,
}

impl Sign {
    pub fn of(value: f64) -> Self {
        match value.partial_cmp(&0.0) {
            Some(Ordering::Less) => Self::Negative,
            Some(Ordering::Equal) => Self::Zero,
            Some(Ordering::Greater) => Self::Positive,
            None => Self::Undefined,
        }
    }

    /// How a number of this sign compares with zero.
    pub fn ordering(self) -> Option<Ordering> {
        match self {
            Self::Negative => Some(Ordering::Less),
            Self::Zero => Some(Ordering::Equal),
            Self::Positive => Some(Ordering::Greater),
            Self::Undefined => None,
        }
    }

    pub fn opposes(self, other: Self) -> bool {
        matches!((self, other), (Self::Negative, Self::Positive) | (Self::Positive, Self::Negative))
    }
}

/// Ascending times.
#[derive(Default)]
struct Points {
    times: [f64; MAX_DEGREE + 1],
    count: usize,
}

impl Points {
    fn push(&mut self, time: f64) {
        self.times[self.count] = time;
        self.count += 1;
    }

    fn followed_by(&self, end: f64) -> impl Iterator<Item = f64> {
        self.times[..self.count].iter().copied().chain([end])
    }
}

impl Polynomial {
    /// The sign just after 0, and the first time in `(0, end]` at which the curve comes back to zero.
    ///
    /// A turn within `noise` of zero is a touch, and counts as a root. A curve that starts at zero has not left
    /// it while it stays within `noise`.
    pub fn first_root(&self, end: f64, noise: f64) -> (Sign, Option<f64>) {
        let mut sign = Sign::of(self.padded()[0]);
        if self.degree() == 0 || self.stays_clear(end, noise) {
            return (sign, None);
        }
        let mut from = 0.0;
        for to in self.derivative().sign_changes(end).followed_by(end) {
            let (value, size) = self.value_and_size(to);
            let touches = to < end && value.abs() <= noise + 16.0 * f64::EPSILON * size;
            if sign == Sign::Zero {
                sign = if touches { Sign::Zero } else { Sign::of(value) };
            } else if touches || value == 0.0 {
                return (sign, Some(to));
            } else if sign.opposes(Sign::of(value)) {
                return (sign, Some(self.root_between(from, to, sign)));
            }
            from = to;
        }
        (sign, None)
    }

    /// Whether interval arithmetic shows that the curve stays further than `margin` from zero on `[0, end]`.
    fn stays_clear(&self, end: f64, margin: f64) -> bool {
        let widen = |(low, high): (f64, f64), term: &f64| ((low * end).min(0.0) + term, (high * end).max(0.0) + term);
        let (low, high) = self.coefficients().iter().rev().fold((0.0, 0.0), widen);
        low > margin || high < -margin
    }

    /// The Bernstein coefficients on `[0, end]`, and the sum of the sizes of the terms at its end.
    fn bernstein(&self, end: f64) -> (Coefficients, f64) {
        let degree = self.degree();
        let mut bernstein = *self.padded();
        let mut power = 1.0;
        let mut binomial = 1.0;
        let mut size = 0.0;
        for (k, coefficient) in bernstein[..=degree].iter_mut().enumerate() {
            size += (*coefficient * power).abs();
            *coefficient *= power / binomial;
            (power, binomial) = (power * end, binomial * ((degree - k) as f64 / (k + 1) as f64));
        }
        for level in 1..=degree {
            (level..=degree).rev().for_each(|k| bernstein[k] += bernstein[k - 1]);
        }
        (bernstein, size)
    }

    /// Holds the values on `[0, end]`.
    pub fn hull(&self, end: f64) -> Bounds {
        let (bernstein, _) = self.bernstein(end);
        bernstein[..=self.degree()].iter().copied().map(Bounds::point).fold(Bounds::point(bernstein[0]), Bounds::hull)
    }

    /// Descartes' bound on the roots in `[0, end]`: the changes of sign in the Bernstein coefficients. A bound of
    /// one is exact. There is none if rounding leaves a sign in doubt.
    fn most_roots(&self, end: f64) -> Option<usize> {
        let degree = self.degree();
        let (bernstein, size) = self.bernstein(end);
        let is_sure = bernstein[..=degree].iter().all(|coefficient| coefficient.abs() > ROUNDING * size);
        is_sure.then(|| bernstein[..=degree].windows(2).filter(|pair| (pair[0] < 0.0) != (pair[1] < 0.0)).count())
    }

    fn sign_changes(&self, end: f64) -> Points {
        let mut changes = Points::default();
        if self.degree() == 0 || self.stays_clear(end, 0.0) {
            return changes;
        }
        let mut from = 0.0;
        let mut sign = Sign::of(self.padded()[0]);
        if let Some(count @ (0 | 1)) = self.most_roots(end) {
            (0..count).for_each(|_| changes.push(self.root_between(0.0, end, sign)));
            return changes;
        }
        for to in self.derivative().sign_changes(end).followed_by(end) {
            let next = Sign::of(self.value(to));
            if sign.opposes(next) {
                changes.push(self.root_between(from, to, sign));
            }
            if next != Sign::Zero {
                (from, sign) = (to, next);
            }
        }
        changes
    }

    /// Newton's method, kept inside a bracket whose lower end has the sign `first`.
    fn root_between(&self, mut low: f64, mut high: f64, first: Sign) -> f64 {
        match *self.coefficients() {
            [constant, slope] | [0.0, constant, slope] => return (-constant / slope).max(low).min(high),
            _ => {}
        }
        let mut time = low;
        let mut last_move = f64::INFINITY;
        loop {
            let (value, slope) = self.tangent(time);
            if Sign::of(value) == first || time == low {
                low = time;
            } else {
                high = time;
            }
            let mut next = time - value / slope;
            if (next - time).abs() <= f64::EPSILON * time && time > 0.0 {
                return next.max(low).min(high);
            }
            if !(low < next && next < high && (next - time).abs() < 0.7 * last_move) {
                next = 0.5 * (low + high);
            }
            if next <= low || next >= high {
                return high;
            }
            (time, last_move) = (next, (next - time).abs());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_roots(roots: &[f64]) -> Polynomial {
        let times_factor = |product: Vec<f64>, root: &f64| {
            let term = |power: usize| product.get(power).unwrap_or(&0.0);
            (0..=product.len()).map(|power| term(power.wrapping_sub(1)) - root * term(power)).collect()
        };
        Polynomial::new(&roots.iter().fold(vec![1.0], times_factor))
    }

    #[test]
    fn the_first_of_many_roots_is_found_whatever_the_ends_say() {
        for roots in [&[1.0, 2.0][..], &[1.0, 1.001, 3.0, 4.0], &[1.0, 1.0, 5.0], &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, -1.0]]
        {
            let root = with_roots(roots).first_root(1e6, 0.0).1.unwrap();
            assert!((root - 1.0).abs() < 1e-10, "{roots:?} gave {root}");
        }
    }

    #[test]
    fn the_first_of_random_roots_is_found() {
        let mut random = crate::simulator::solve::Chooser::new(true, 1);
        for _ in 0..2000 {
            // Distinct multiples of 1/4 keep the coefficients exact.
            let mut roots: Vec<_> = (0..=random.index(9)).map(|_| (random.index(40) as f64 - 20.0) / 4.0).collect();
            roots.sort_by(f64::total_cmp);
            roots.dedup();
            let end = 0.1 + random.index(24) as f64 / 4.0;
            let expected = roots.iter().copied().find(|&root| root > 0.0 && root <= end);
            let found = with_roots(&roots).first_root(end, 0.0).1;
            assert_eq!(found.map(|root| (root * 1e6).round() / 1e6), expected, "{roots:?} up to {end}");
        }
    }

    #[test]
    fn a_near_miss_is_no_root() {
        assert_eq!(Polynomial::new(&[1.0 + 1e-9, -2.0, 1.0]).first_root(10.0, 1e-13), (Sign::Positive, None));
    }

    #[test]
    fn a_dip_within_the_noise_does_not_decide_the_direction() {
        assert_eq!(Polynomial::new(&[0.0, -1e-16, 1.0]).first_root(10.0, 1e-13), (Sign::Positive, None));
    }
}
