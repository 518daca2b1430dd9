//! The values of the unknowns that satisfy some linear constraints.
//!
//! Bounds come from weak duality: any multipliers give a valid one, so the search for good ones needs no care.

use super::{Form, Interval, above};

const SWEEPS: usize = 2;

/// The points of a box at which some forms can be non-negative.
#[derive(Clone, Debug)]
pub struct Region {
    pub domain: Vec<Interval>,
    /// Restricted to the domain.
    constraints: Vec<Form>,
}

impl Region {
    /// `None` if the region is proved to be empty. Unknowns beyond the domain range over `[-1, 1]`.
    pub fn new(mut domain: Vec<Interval>, mut constraints: Vec<Form>) -> Option<Self> {
        constraints.retain(Form::is_finite);
        let width = constraints.iter().map(|form| form.weights.len()).fold(domain.len(), usize::max);
        domain.resize(width, Interval::UNIT);
        for _ in 0..constraints.len().min(2) {
            constraints.iter().try_for_each(|constraint| contract(&mut domain, constraint))?;
        }
        let restricted = constraints.iter().map(|constraint| constraint.restricted(&domain));
        let constraints: Vec<Form> = restricted.filter(|constraint| constraint.range().low < 0.0).collect();
        let is_violated = |index: usize| maximum(&constraints[index], &constraints, Some(index)) < 0.0;
        (!(0..constraints.len()).any(is_violated)).then_some(Self { domain, constraints })
    }

    /// Encloses the form's values on the region.
    pub fn range(&self, form: &Form) -> Interval {
        let form = form.restricted(&self.domain);
        let weights = form.weights.iter().map(|weight| -weight).collect();
        let negated = Form { center: -form.center, weights, radius: form.radius };
        let low = -maximum(&negated, &self.constraints, None);
        let high = maximum(&form, &self.constraints, None);
        // Crossed bounds prove the region empty, and then any interval will do.
        if low > high { Interval::new(high, low) } else { Interval::new(low, high) }
    }

    /// The work of one call of [`range`](Self::range).
    pub fn cost(&self) -> usize {
        (50 + self.domain.len()) * (8 + 40 * self.constraints.len())
    }
}

/// Cuts off the parts of the box in which the constraint cannot hold.
fn contract(domain: &mut [Interval], constraint: &Form) -> Option<()> {
    let slack = constraint.restricted(domain).range().high;
    if slack < 0.0 {
        return None;
    }
    for (range, &weight) in domain.iter_mut().zip(&constraint.weights).filter(|(_, weight)| **weight != 0.0) {
        let reach = above(slack / weight.abs(), 1);
        if reach < range.width() {
            let best = if weight > 0.0 { range.high } else { range.low };
            *range = range.intersection(Interval::around(best, reach))?;
        }
    }
    Some(())
}

fn maximum(objective: &Form, constraints: &[Form], skipped: Option<usize>) -> f64 {
    let plain = objective.range().high;
    let mut multipliers = vec![0.0; constraints.len()];
    let mut weights = objective.weights.clone();
    weights.resize(constraints.iter().map(|form| form.weights.len()).fold(weights.len(), usize::max), 0.0);
    // Descent along one multiplier at a time can stall, so it begins with the one that helps most by itself.
    let mut order: Vec<usize> = (0..constraints.len()).filter(|&index| Some(index) != skipped).collect();
    if order.len() > 1 {
        let alone: Vec<f64> = constraints.iter().map(|constraint| bound_with(&weights, constraint)).collect();
        order.sort_by(|&a, &b| alone[a].total_cmp(&alone[b]));
    }
    for &index in order.iter().cycle().take(order.len() * SWEEPS.min(order.len())) {
        let constraint = &constraints[index];
        let multiplier = &mut multipliers[index];
        weights.iter_mut().zip(&constraint.weights).for_each(|(sum, weight)| *sum -= *multiplier * weight);
        *multiplier = best_multiplier(&weights, constraint);
        weights.iter_mut().zip(&constraint.weights).for_each(|(sum, weight)| *sum += *multiplier * weight);
    }
    if multipliers.iter().all(|&multiplier| multiplier == 0.0) {
        return plain;
    }
    let terms = multipliers.iter().map(|multiplier| Interval::point(multiplier.max(0.0))).zip(constraints);
    Form::combine(terms.chain([(Interval::ONE, objective)]), Interval::ZERO).range().high.min(plain)
}

/// About the least upper bound of `weights · ξ` that one constraint gives.
fn bound_with(weights: &[f64], constraint: &Form) -> f64 {
    let multiplier = best_multiplier(weights, constraint);
    let terms = weights.iter().enumerate().map(|(at, weight)| (weight + multiplier * constraint.weight(at)).abs());
    terms.sum::<f64>() + multiplier * (constraint.center + constraint.radius)
}

/// The `λ >= 0` at which the upper bound of `weights + λ constraint` is least: a weighted median.
fn best_multiplier(weights: &[f64], constraint: &Form) -> f64 {
    let mut slope = constraint.center + constraint.radius;
    let mut corners = Vec::new();
    for (&weight, &rate) in weights.iter().zip(&constraint.weights) {
        if weight * rate < 0.0 {
            slope -= rate.abs();
            corners.push((-weight / rate, 2.0 * rate.abs()));
        } else {
            slope += rate.abs();
        }
    }
    if slope >= 0.0 {
        return 0.0;
    }
    corners.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let least = corners.iter().find(|(_, turn)| {
        slope += turn;
        slope >= 0.0
    });
    least.map_or(0.0, |&(multiplier, _)| multiplier)
}
