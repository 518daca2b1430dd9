//! The implicit method: collocation at five Radau points (Radau IIA, order 9, L-stable). It serves where the
//! equations are stiff, and where the solution has no Taylor series, as at the root of zero. The transformed Newton
//! iteration follows Hairer and Wanner (1996).

use std::sync::LazyLock;

use nalgebra::{Matrix5, Vector5};

use super::Tracks;
use super::series::Series;
use super::step_size::Accuracy;
use crate::simulator::compile::{Block, Graph, Slot};
use crate::simulator::numeric::{BandedLu, Polynomial};

const STAGES: usize = 5;
type Stages<T> = [T; STAGES];
/// Each state's increments at the stages, and each stage's outputs.
type Solution = (Vec<Vector5<f64>>, Stages<Vec<f64>>);

/// The start of the step, and the Radau points.
const NODES: [f64; STAGES + 1] =
    [0.0, 0.05710419611451767, 0.27684301363812347, 0.583590432368917, 0.8602401356562194, 1.0];
/// Where the error is measured: between nodes, so that it is the error of the whole curve.
const PROBES: [f64; 2] = [0.43, 0.73];

/// The eigenvalues of the differentiation matrix: one real, and two complex pairs.
const REAL_EIGENVALUE: f64 = 6.2867047517294;
const COMPLEX_EIGENVALUES: [(f64, f64); 2] = [(3.6556943254636, 6.5437368993601), (5.7009532986717, 3.2102656003086)];
/// The basis in which Newton's system falls apart into one small system for each of them.
const BASIS_ROWS: Stages<Stages<f64>> = [
    [0.0125175862205, 0.0085405461731, -0.0397538614825, -0.0104174780925, -0.0127239080691],
    [0.0014916701519, -0.0418376943427, 0.0786605639457, -0.0069599486126, 0.0224245966253],
    [0.0729818763881, 0.192240220924, -0.0856410863125, 0.0176053321569, 0.0742389911693],
    [0.3800914400036, -0.3151147483472, -0.3892043727009, 0.3699238253279, 0.1812244242151],
    [0.9219789736812, -0.8338709528572, 0.0, 0.9075632048996, 0.0],
];

static BASIS: LazyLock<Matrix5<f64>> = LazyLock::new(|| Matrix5::from(BASIS_ROWS).transpose());
static INVERSE_BASIS: LazyLock<Option<Matrix5<f64>>> = LazyLock::new(|| BASIS.try_inverse());
/// Takes the increments at the Radau points to the slopes there of the polynomial through them.
static DIFFERENTIATION: LazyLock<Matrix5<f64>> = LazyLock::new(|| {
    let unit = |stage: usize| std::array::from_fn::<_, { STAGES + 1 }, _>(|node| f64::from(node == stage + 1));
    Matrix5::from_fn(|at, stage| Polynomial::through(&NODES, &unit(stage), 1.0).tangent(NODES[at + 1]).1)
});

const MAX_ITERATIONS: usize = 12;

/// A block's equations, linearised at the present state.
pub struct Collocation<'a> {
    series: &'a mut Series,
    graph: &'a Graph,
    block: &'a Block,
    tracks: &'a Tracks,
    /// The states, then the algebraic values.
    start: Vec<f64>,
    hop: f64,
    allowed_errors: Vec<f64>,
    jacobian: Vec<f64>,
}

/// A curve for each of the block's variables, and the largest error as a share of what is allowed.
pub struct Attempt {
    pub curves: Vec<Polynomial>,
    pub error: f64,
}

impl<'a> Collocation<'a> {
    pub fn new(
        series: &'a mut Series,
        graph: &'a Graph,
        block: &'a Block,
        tracks: &'a Tracks,
        accuracy: Accuracy,
    ) -> Option<Self> {
        series.load_start(block, tracks);
        let start: Vec<_> = block.variables().map(|variable| tracks.estimate(variable).value).collect();
        let size = block.states.len();
        let mut point = start.clone();
        let jacobian = vec![0.0; size * size];
        let hop = accuracy.hop(tracks.now);
        let mut this = Self { series, graph, block, tracks, start, hop, allowed_errors: Vec::new(), jacobian };
        let mut here = point.clone();
        let mut there = point.clone();
        this.evaluate(0.0, &point, &mut here)?;
        this.start[size..].copy_from_slice(&here[size..]);
        let largest = this.start.iter().fold(0.0, |largest, value| value.abs().max(largest));
        this.allowed_errors = this.start.iter().map(|&value| accuracy.allowed_error(value, largest)).collect();
        for column in 0..size {
            let nudge = 1e-8 * this.allowed_errors[column] / accuracy.tolerance;
            let nudge = [nudge, -nudge].into_iter().find(|nudge| {
                point[column] = this.start[column] + nudge;
                this.evaluate(0.0, &point, &mut there).is_some()
            })?;
            point[column] = this.start[column];
            (0..size).for_each(|row| this.jacobian[row * size + column] = (there[row] - here[row]) / nudge);
        }
        Some(this)
    }

    /// Writes the rates and then the algebraic values, at a delay from now, if they are defined.
    fn evaluate(&mut self, delay: f64, states: &[f64], outputs: &mut [f64]) -> Option<()> {
        let Self { series, block, .. } = self;
        block.inputs.iter().for_each(|&slot| series.rows[slot.node()][0] = self.tracks.value_in(slot, delay));
        block.states.iter().zip(states).for_each(|(state, &value)| series.rows[Slot::value(state.0).node()][0] = value);
        series.evaluate(self.graph, block).ok()?;
        let nodes = block
            .states
            .iter()
            .map(|state| state.1)
            .chain(block.algebraic.iter().map(|&variable| Slot::value(variable).node()));
        outputs.iter_mut().zip(nodes).for_each(|(output, node)| *output = series.rows[node][0]);
        Some(())
    }

    /// The eigenvalue minus `step` times the Jacobian. A complex one has real and imaginary parts interleaved.
    fn factor(&self, step: f64, real: f64, imaginary: Option<f64>) -> Option<BandedLu> {
        let states = self.block.states.len();
        let parts = if imaginary.is_some() { 2 } else { 1 };
        let size = states * parts;
        let mut matrix = vec![0.0; size * size];
        for (row, entries) in matrix.chunks_exact_mut(size.max(1)).enumerate() {
            let slopes = &self.jacobian[row / parts * states..][..states];
            entries[row % parts..]
                .iter_mut()
                .step_by(parts)
                .zip(slopes)
                .for_each(|(entry, slope)| *entry = -step * slope);
            entries[row] += real;
            if let Some(imaginary) = imaginary {
                entries[row ^ 1] = if row % 2 == 0 { -imaginary } else { imaginary };
            }
        }
        BandedLu::new(size, matrix)
    }

    /// `None` if Newton's iteration fails, or meets a point where the model is undefined.
    pub fn attempt(&mut self, step: f64) -> Option<Attempt> {
        let size = self.block.states.len();
        let real = self.factor(step, REAL_EIGENVALUE, None)?;
        let (increments, outputs) = self.solve_stages(step, &real)?;
        let curve = |(index, &start): (usize, &f64)| {
            let mut values = [0.0; STAGES + 1];
            let change =
                |stage: usize| if index < size { increments[index][stage] } else { outputs[stage][index] - start };
            values[1..].iter_mut().enumerate().for_each(|(stage, value)| *value = change(stage));
            Polynomial::through(&NODES, &values, step).starting_at(start)
        };
        let curves: Vec<_> = self.start.iter().enumerate().map(curve).collect();

        // No stage sees a discontinuity of a Rust function that comes before the first, but the start does.
        let at_start = if self.block.is_sampled { self.error_at(0.0, step, &curves, &real)? } else { 0.0 };
        let mut error = at_start;
        for probe in PROBES {
            error = error.max(self.error_at(probe * step, step, &curves, &real)?);
        }
        // Along polynomials, affine rates are polynomials too, and hide nothing between the probes.
        if error <= 1.0 && self.block.affine.is_none() {
            let hidden = self.series.hidden_errors(self.graph, self.block, self.tracks, &curves, (step, self.hop))?;
            error = error.max(self.largest_share(&hidden));
        }
        curves.iter().all(Polynomial::is_finite).then_some(Attempt { error, curves })
    }

    /// The defect of the curves, damped as the equations damp it, estimates their error.
    fn error_at(&mut self, delay: f64, step: f64, curves: &[Polynomial], real: &BandedLu) -> Option<f64> {
        let size = self.block.states.len();
        let (values, slopes): (Vec<_>, Vec<_>) = curves.iter().map(|curve| curve.tangent(delay)).unzip();
        let mut errors = values.clone();
        self.evaluate(delay, &values, &mut errors)?;
        for (index, error) in errors.iter_mut().enumerate() {
            *error = if index < size { step * (slopes[index] - *error) } else { values[index] - *error };
        }
        real.solve(&mut errors[..size]);
        Some(self.largest_share(&errors))
    }

    fn largest_share(&self, errors: &[f64]) -> f64 {
        errors.iter().zip(&self.allowed_errors).map(|(error, allowed)| error.abs() / allowed).fold(0.0, f64::max)
    }

    fn solve_stages(&mut self, step: f64, real: &BandedLu) -> Option<Solution> {
        let size = self.block.states.len();
        let [first, second] = COMPLEX_EIGENVALUES.map(|(real, imaginary)| self.factor(step, real, Some(imaginary)));
        let first = first?;
        let second = second?;
        let inverse_basis = INVERSE_BASIS.as_ref()?;
        let mut increments = vec![Vector5::zeros(); size];
        let mut outputs: [_; STAGES] = std::array::from_fn(|_| self.start.clone());
        let mut states = vec![0.0; size];
        let mut parts = [size, 2 * size, 2 * size].map(|size| vec![0.0; size]);
        let mut last_change = f64::INFINITY;
        for _ in 0..MAX_ITERATIONS {
            for (stage, outputs) in outputs.iter_mut().enumerate() {
                (0..size).for_each(|index| states[index] = self.start[index] + increments[index][stage]);
                self.evaluate(NODES[stage + 1] * step, &states, outputs)?;
            }
            if last_change < 0.01 {
                return Some((increments, outputs));
            }
            for (index, increments) in increments.iter().enumerate() {
                let rates = Vector5::from(outputs.each_ref().map(|outputs| step * outputs[index]));
                let residuals: Stages<f64> = (inverse_basis * (rates - *DIFFERENTIATION * increments)).into();
                parts[0][index] = residuals[0];
                parts[1][2 * index..][..2].copy_from_slice(&residuals[1..3]);
                parts[2][2 * index..][..2].copy_from_slice(&residuals[3..]);
            }
            [real, &first, &second].into_iter().zip(&mut parts).for_each(|(factors, part)| factors.solve(part));
            let mut change: f64 = 0.0;
            for (index, increments) in increments.iter_mut().enumerate() {
                let first = &parts[1][2 * index..];
                let second = &parts[2][2 * index..];
                let corrections = *BASIS * Vector5::new(parts[0][index], first[0], first[1], second[0], second[1]);
                for (increment, correction) in increments.as_mut_slice().iter_mut().zip(corrections.as_slice()) {
                    *increment += correction;
                    // An increment far above the start's size cannot be resolved to the start's allowed error.
                    change = change.max(correction.abs() / (self.allowed_errors[index] + 1e-12 * increment.abs()));
                }
            }
            if change > 2.0 * last_change {
                return None;
            }
            last_change = change;
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nodes_integrate_up_to_degree_eight_exactly() {
        // The last increment of a constant-free problem is the quadrature over the Radau points.
        let rates = Vector5::from_fn(|stage, _| NODES[stage + 1].powi(8));
        let increments = DIFFERENTIATION.try_inverse().unwrap() * rates;
        assert!((increments[STAGES - 1] - 1.0 / 9.0).abs() < 1e-13);
    }

    #[test]
    fn the_basis_holds_the_eigenvectors() {
        let check = |index: usize, other: usize, own: f64, mixed: f64| {
            let expected = BASIS.column(index) * own + BASIS.column(other) * mixed;
            assert!((*DIFFERENTIATION * BASIS.column(index) - expected).amax() < 1e-9, "column {index}");
        };
        check(0, 0, REAL_EIGENVALUE, 0.0);
        for (first, (real, imaginary)) in [1, 3].into_iter().zip(COMPLEX_EIGENVALUES) {
            check(first, first + 1, real, imaginary);
            check(first + 1, first, real, -imaginary);
        }
    }
}
