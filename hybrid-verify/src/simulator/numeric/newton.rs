//! Nonlinear equations, by Newton's method with finite differences and halved steps (Dennis and Schnabel, 1983).

use nalgebra::{DMatrix, DVector, DVectorViewMut, Dyn, LU};

const MAX_ITERATIONS: usize = 100;
const MAX_HALVINGS: usize = 40;

type Residuals<'a> = &'a mut dyn FnMut(&[f64], &mut [f64]);

/// The LU factors of a Jacobian that is finite and not singular.
pub struct Jacobian(LU<f64, Dyn, Dyn>);

impl Jacobian {
    fn new(matrix: DMatrix<f64>) -> Option<Self> {
        let factors = matrix.lu();
        factors.u().diagonal().iter().all(|pivot| pivot.is_normal()).then_some(Self(factors))
    }

    /// Replaces a right-hand side by the solution.
    pub fn solve(&self, vector: &mut [f64]) {
        self.0.solve_mut(&mut DVectorViewMut::from_slice(vector, vector.len()));
    }
}

/// Moves `point` to a root of `count` residuals by damped Newton steps, and returns the last Jacobian.
///
/// With more residuals than unknowns it finds a least-squares point, which the caller must check.
pub fn newton(point: &mut [f64], count: usize, residuals: Residuals<'_>) -> Option<Jacobian> {
    let mut here = DVector::zeros(count);
    let mut there = here.clone();
    let mut trial = point.to_vec();
    residuals(point, here.as_mut_slice());
    for _ in 0..MAX_ITERATIONS {
        let slopes = differences(point, here.as_slice(), residuals);
        let (matrix, mut step) =
            if slopes.is_square() { (slopes, here.clone()) } else { (slopes.tr_mul(&slopes), slopes.tr_mul(&here)) };
        let jacobian = Jacobian::new(matrix)?;
        let step = step.as_mut_slice();
        jacobian.solve(step);
        let largest = point.iter().fold(0.0, |largest, value| value.abs().max(largest));
        let is_tiny = step.iter().zip(&*point).all(|(step, at)| step.abs() <= 1e-9 * at.abs() + 1e-14 * largest);
        let mut share = 1.0;
        let improves = (0..MAX_HALVINGS).any(|_| {
            trial.iter_mut().zip(point.iter().zip(&*step)).for_each(|(trial, (at, step))| *trial = at - share * step);
            residuals(&trial, there.as_mut_slice());
            share /= 2.0;
            is_tiny || there.norm_squared() < here.norm_squared()
        });
        if !improves {
            return None;
        }
        point.copy_from_slice(&trial);
        if is_tiny {
            return Some(jacobian);
        }
        std::mem::swap(&mut here, &mut there);
    }
    None
}

/// The slopes of the residuals, which are `here` at the point.
fn differences(point: &mut [f64], here: &[f64], residuals: Residuals<'_>) -> DMatrix<f64> {
    let mut slopes = DMatrix::zeros(here.len(), point.len());
    for (index, column) in slopes.as_mut_slice().chunks_exact_mut(here.len().max(1)).enumerate() {
        let value = point[index];
        // A nudge in proportion to a value near zero can vanish in the rounding of the other terms.
        for nudge in [1e-8 * value.abs(), 1e-8 * (1.0 + value.abs())] {
            point[index] = value + nudge;
            residuals(point, column);
            column.iter_mut().zip(here).for_each(|(there, here)| *there = (*there - here) / nudge);
            if value.abs() > 1e-4 || column.iter().any(|slope| slope.abs() > 1e4) {
                break;
            }
        }
        point[index] = value;
    }
    slopes
}
