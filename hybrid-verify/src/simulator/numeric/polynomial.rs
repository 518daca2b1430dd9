//! Polynomials in the time since the start of a step.

pub const MAX_DEGREE: usize = 20;

/// Lowest power first.
pub type Coefficients = [f64; MAX_DEGREE + 1];

/// The coefficients above `degree` are zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct Polynomial {
    all: Coefficients,
    degree: usize,
}

impl Polynomial {
    pub fn new(coefficients: &[f64]) -> Self {
        let mut all = Coefficients::default();
        all[..coefficients.len()].copy_from_slice(coefficients);
        Self { all, degree: coefficients.iter().rposition(|&coefficient| coefficient != 0.0).unwrap_or(0) }
    }

    /// Replaces the coefficients in place.
    pub fn assign(&mut self, coefficients: impl Iterator<Item = f64>) {
        let count = self.all.iter_mut().zip(coefficients).map(|(own, new)| *own = new).count();
        if count <= self.degree {
            self.all[count..].fill(0.0);
        }
        self.degree = self.all[..count].iter().rposition(|&coefficient| coefficient != 0.0).unwrap_or(0);
    }

    /// The polynomial that takes `values[i]` at `nodes[i] * span`.
    pub fn through(nodes: &[f64], values: &[f64], span: f64) -> Self {
        let degree = nodes.len() - 1;
        let mut all = Coefficients::default();
        all[..=degree].copy_from_slice(values);
        // Divided differences, and then from Newton's basis to powers.
        for level in 1..=degree {
            for i in (level..=degree).rev() {
                all[i] = (all[i] - all[i - 1]) / (nodes[i] - nodes[i - level]);
            }
        }
        for level in (0..degree).rev() {
            for i in level..degree {
                all[i] -= nodes[level] * all[i + 1];
            }
        }
        let mut scale = 1.0;
        for coefficient in all[..=degree].iter_mut() {
            *coefficient = if *coefficient == 0.0 { 0.0 } else { *coefficient / scale };
            scale *= span;
        }
        Self::new(&all[..=degree])
    }

    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The coefficients up to the degree.
    pub fn coefficients(&self) -> &[f64] {
        &self.all[..=self.degree]
    }

    pub fn padded(&self) -> &Coefficients {
        &self.all
    }

    pub fn is_finite(&self) -> bool {
        self.coefficients().iter().all(|coefficient| coefficient.is_finite())
    }

    pub fn starting_at(mut self, value: f64) -> Self {
        self.all[0] = value;
        self
    }

    pub fn value(&self, at: f64) -> f64 {
        self.coefficients().iter().rev().fold(0.0, |sum, coefficient| sum * at + coefficient)
    }

    pub fn value_and_size(&self, at: f64) -> (f64, f64) {
        value_and_size(self.coefficients(), at)
    }

    /// The value and the slope.
    pub fn tangent(&self, at: f64) -> (f64, f64) {
        let add = |(value, slope): (f64, f64), coefficient: &f64| (value * at + coefficient, slope * at + value);
        self.coefficients().iter().rev().fold((0.0, 0.0), add)
    }

    pub fn derivative(&self) -> Self {
        let mut all = Coefficients::default();
        for power in 1..=self.degree {
            all[power - 1] = self.all[power] * power as f64;
        }
        Self { all, degree: self.degree.saturating_sub(1) }
    }

    /// The same curve, seen from a start that is later by `delay`.
    pub fn shifted(mut self, delay: f64) -> Self {
        if delay != 0.0 {
            for level in 0..self.degree {
                let mut carried = self.all[self.degree];
                for coefficient in self.all[level..self.degree].iter_mut().rev() {
                    carried = *coefficient + delay * carried;
                    *coefficient = carried;
                }
            }
        }
        self
    }

    /// A time in which the curve can move by `distance` at most once for each of its terms.
    pub fn time_to_move(&self, distance: f64) -> f64 {
        let times = (1..=self.degree).map(|power| (distance / self.all[power].abs()).powf(1.0 / power as f64));
        times.fold(f64::INFINITY, f64::min)
    }
}

/// A polynomial's value, and the sum of the sizes of its terms. A value that is all rounding error is zero.
pub fn value_and_size(coefficients: &[f64], at: f64) -> (f64, f64) {
    // Horner's rule on the even and the odd powers side by side, which halves the chain of dependent operations.
    let (pairs, rest) = coefficients.as_chunks::<2>();
    let square = at * at;
    let last = rest.first().copied().unwrap_or(0.0);
    let mut sums = [last, 0.0];
    let mut sizes = [last.abs(), 0.0];
    for pair in pairs.iter().rev() {
        sums = [sums[0] * square + pair[0], sums[1] * square + pair[1]];
        sizes = [sizes[0] * square + pair[0].abs(), sizes[1] * square + pair[1].abs()];
    }
    let value = sums[0] + at * sums[1];
    let size = sizes[0] + at.abs() * sizes[1];
    (if value.abs() < 4.0 * f64::EPSILON * size { 0.0 } else { value }, size)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn interpolation_and_shifting_keep_the_curve() {
        let cubic = |t: f64| t * t * t - 2.0 * t + 1.0;
        let nodes = [0.0, 0.25, 0.5, 1.0];
        let fitted = Polynomial::through(&nodes, &nodes.map(|node| cubic(4.0 * node)), 4.0);
        assert_eq!(fitted.coefficients(), [1.0, -2.0, 0.0, 1.0]);
        assert_eq!(fitted.shifted(2.0).coefficients(), [5.0, 10.0, 6.0, 1.0]);
    }
}
