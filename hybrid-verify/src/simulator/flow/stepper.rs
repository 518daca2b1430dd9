//! Takes one step of one block, by whichever method suits it now.

use super::collocation::Collocation;
use super::series::Series;
use super::signal::LONGEST_FIT;
use super::step_size::Accuracy;
use super::taylor::{Expansion, Trouble};
use super::{Fault, Team, Tracks};
use crate::simulator::compile::{Block, Graph, Slot};
use crate::simulator::numeric::{Instant, Polynomial, ROUNDING, Words};

/// The explicit steps before the implicit method is first tried. The wait doubles after each failed try.
const FIRST_PATIENCE: u32 = 24;
/// The implicit steps between two looks at the explicit method.
const REVIEW_PERIOD: u32 = 8;
/// About how many explicit steps of a small block one implicit step costs.
const IMPLICIT_COST: f64 = 12.0;
/// The implicit method holds dense matrices, which for more states would not pay or fit.
const MAX_IMPLICIT_STATES: usize = 2000;
/// A step along the tangent moves a state by at most this share of its size.
const TANGENT_REACH: f64 = 1e-6;

/// What a block remembers from step to step.
#[derive(Clone, Copy, Default)]
pub struct StepControl {
    /// The next step of the implicit method, while that is in use.
    implicit_step: Option<f64>,
    /// The implicit method is given up when its steps fall below this.
    break_even: f64,
    /// Since the other method was last looked at.
    steps: u32,
    failed_tries: u32,
    /// Whether all steps since the last one along the tangent were shorter than a hop.
    has_stalled: bool,
    /// The end of a step that was good only for reaching a guard.
    dead_end: Option<Instant>,
    /// When the last step began, and about how long recent steps lasted before they ended or were cut short.
    last_start: f64,
    use_of_steps: f64,
}

impl StepControl {
    pub fn export(&self, out: &mut Vec<f64>) {
        out.extend([self.implicit_step.unwrap_or(f64::NAN), self.break_even, self.last_start, self.use_of_steps]);
        out.extend([self.steps, self.failed_tries, self.has_stalled.into()].map(f64::from));
        self.dead_end.unwrap_or(Instant::NEVER).write(out);
    }

    pub fn import(words: &mut Words<'_>) -> Self {
        let [implicit_step, break_even, last_start, use_of_steps, steps, failed_tries, has_stalled] = words.numbers();
        Self {
            implicit_step: Some(implicit_step).filter(|step| !step.is_nan()),
            break_even,
            steps: steps as u32,
            failed_tries: failed_tries as u32,
            has_stalled: has_stalled != 0.0,
            dead_end: Some(words.instant()).filter(|&end| end != Instant::NEVER),
            last_start,
            use_of_steps,
        }
    }
}

pub struct Stepper<'a, 't> {
    pub graph: &'a Graph,
    pub block: &'a Block,
    pub series: &'a mut Series,
    pub tracks: &'a mut Tracks,
    pub control: &'a mut StepControl,
    pub accuracy: Accuracy,
    /// The members that compute the series together, if the block is divided among several.
    pub team: Option<&'a mut Team<'t>>,
}

impl Stepper<'_, '_> {
    /// Gives the block's variables new tracks, and returns whether they are free of faults.
    pub fn step(mut self) -> bool {
        let outcome = if self.control.dead_end.take() == Some(self.tracks.now) {
            Err(self.trouble())
        } else if self.block.is_sampled {
            self.sampled_step()
        } else {
            self.smooth_step()
        };
        let Err((culprit, fault)) = outcome else { return true };
        self.block.variables().for_each(|variable| self.tracks.set_rate(variable, 0.0));
        self.tracks.fail(culprit, fault);
        false
    }

    fn smooth_step(&mut self) -> Result<(), Trouble> {
        let now = self.tracks.now;
        let used = now.get() - std::mem::replace(&mut self.control.last_start, now.get());
        self.control.use_of_steps = used.max(0.8 * self.control.use_of_steps);
        let planned = self.control.implicit_step.take();
        if let Some(step) = planned {
            self.review_implicit(step);
            if self.implicit_step(step, self.control.break_even) {
                return Ok(());
            }
            self.control.failed_tries += u32::from(self.control.break_even.is_finite());
        }
        let Err(trouble) = self.explicit_step() else { return Ok(()) };
        self.control.break_even = f64::INFINITY;
        let wish = planned.unwrap_or(1e6 * self.accuracy.hop(now)).max(self.shortest_step());
        if self.implicit_step(wish, self.shortest_step()) || self.last_step() { Ok(()) } else { Err(trouble) }
    }

    /// The implicit method needs only values. Its steps close in on a discontinuity, which a tangent then crosses.
    fn sampled_step(&mut self) -> Result<(), Trouble> {
        let longest = LONGEST_FIT * self.accuracy.reach(Instant::at(0.0)) / 2.0;
        let wish = self.control.implicit_step.take().map_or(longest, |step| step.min(longest));
        self.evaluate()?;
        let shortest = (0.1 * self.tangent_step()).max(self.shortest_step());
        if self.implicit_step(wish.max(shortest), shortest) {
            self.control.has_stalled = false;
        } else if !self.last_step() {
            return Err(self.trouble());
        }
        Ok(())
    }

    /// Puts the present values and rates in the rows.
    fn evaluate(&mut self) -> Result<(), Trouble> {
        self.series.load(&self.block.inputs, self.tracks);
        self.series.load_start(self.block, self.tracks);
        self.series.evaluate(self.graph, self.block).map(drop)
    }

    /// What is wrong with a block that can take no step.
    fn trouble(&mut self) -> Trouble {
        self.evaluate().err().unwrap_or((self.block.first_variable(), Fault::Stalled))
    }

    fn shortest_step(&self) -> f64 {
        self.accuracy.shortest_step(self.tracks.now)
    }

    /// When the first of the block's inputs needs a new step.
    fn deadline(&self) -> Instant {
        self.tracks.deadline(&self.block.inputs)
    }

    /// Splits the time up to the deadline evenly, or else short remainders would pile up along a chain of blocks.
    fn fit(&self, step: f64) -> (f64, Instant) {
        let now = self.tracks.now;
        let deadline = self.deadline();
        let step = match deadline.since(now) {
            left if left <= step => return (left, deadline),
            left if left < 16.0 * step => left / (left / step).ceil(),
            _ => step,
        };
        (step, now.after(step))
    }

    fn expand(&mut self) -> Result<Expansion, Trouble> {
        let Self { graph, block, series, tracks, accuracy, .. } = self;
        let wanted = 2.0 * self.control.use_of_steps;
        let joint = self.team.as_mut().and_then(|team| team.expand(series, graph, block, tracks, *accuracy, wanted));
        match (joint, &block.affine) {
            (Some(expansion), _) => Ok(expansion),
            (None, Some(rates)) => series.affine.expand(block, rates, tracks, *accuracy, wanted, |_| ()),
            (None, None) => series.expand(graph, block, tracks, *accuracy),
        }
    }

    /// How long an implicit step must be to cost no more than the explicit steps that it replaces.
    fn break_even(&self, explicit_step: f64) -> f64 {
        explicit_step * (IMPLICIT_COST + self.block.states.len() as f64 / 2.0)
    }

    /// Stiffness may end, so from time to time the explicit method is asked what step it would take.
    fn review_implicit(&mut self, step: f64) {
        self.control.steps += 1;
        if self.control.steps >= REVIEW_PERIOD
            && let Ok(expansion) = self.expand()
        {
            (self.control.steps, self.control.break_even) = (0, self.break_even(expansion.step) / 2.0);
            if step > 2.0 * self.control.break_even {
                self.control.failed_tries = 0;
            }
        }
    }

    fn explicit_step(&mut self) -> Result<(), Trouble> {
        let expansion = self.expand()?;
        if expansion.step < self.shortest_step() {
            return Err((expansion.culprit, Fault::Stalled));
        }
        let (_, end) = self.fit(expansion.step);
        let inherited = self.block.inputs.iter().map(|slot| self.tracks.all()[slot.variable()].precision);
        let precision = if expansion.is_exact { inherited.fold(ROUNDING, f64::max) } else { self.accuracy.precision() };
        for (index, variable) in self.block.variables().enumerate() {
            let degree = expansion.order + usize::from(index < self.block.states.len());
            if self.block.affine.is_some() {
                let series = &self.series.affine;
                let curve = self.tracks.begin(variable, series.starts[index].noise, end, precision);
                curve.assign(series.coefficients(index, degree + 1));
            } else {
                let curve = self.tracks.begin(variable, self.series.noises[index], end, precision);
                curve.assign(self.series.rows[Slot::value(variable).node()][..=degree].iter().copied());
            }
        }
        self.control.has_stalled &= expansion.step < self.accuracy.hop(self.tracks.now);
        self.try_implicit(expansion.step);
        Ok(())
    }

    /// Stiffness shows as the implicit method's managing a far longer step, so from time to time that is tried.
    fn try_implicit(&mut self, explicit_step: f64) {
        let size = self.block.states.len();
        let break_even = self.break_even(explicit_step);
        let now = self.tracks.now;
        if size == 0 || 2.0 * break_even > self.deadline().since(now).min(self.accuracy.horizon - now.get()) {
            return;
        }
        self.control.steps += 1;
        if self.control.steps >= (FIRST_PATIENCE + size as u32) << self.control.failed_tries.min(10) {
            (self.control.steps, self.control.break_even) = (0, break_even / 2.0);
            self.control.failed_tries += u32::from(!self.implicit_step(break_even, break_even));
        }
    }

    /// Takes the longest step between `shortest` and `longest` that is accurate enough, if there is one.
    fn implicit_step(&mut self, longest: f64, shortest: f64) -> bool {
        let shortest = shortest.max(self.shortest_step());
        if longest < shortest || self.block.states.len() > MAX_IMPLICIT_STATES {
            return false;
        }
        let now = self.tracks.now;
        let deadline = self.deadline();
        let left = deadline.since(now).min(self.accuracy.reach(now));
        let Some(mut method) = Collocation::new(self.series, self.graph, self.block, self.tracks, self.accuracy) else {
            return false;
        };
        let mut wish = longest;
        let (curves, step) = loop {
            let step = wish.min(left);
            let attempt = method.attempt(step);
            let growth =
                attempt.as_ref().map_or(0.25, |attempt| (0.85 * attempt.error.powf(-1.0 / 6.0)).clamp(0.1, 6.0));
            match attempt {
                Some(attempt) if attempt.error <= 1.0 => {
                    self.control.implicit_step = Some(if step < wish { wish } else { step * growth });
                    break (attempt.curves, step);
                }
                _ if step * growth >= shortest => wish = step * growth,
                _ => return false,
            }
        };
        self.control.has_stalled &= step < self.accuracy.hop(now);
        let end = if step == deadline.since(now) { deadline } else { now.after(step) };
        for (variable, curve) in self.block.variables().zip(curves) {
            self.tracks.write(variable, curve, end, self.accuracy.precision());
        }
        true
    }

    /// For each variable of a block that is evaluated, the size against which a step along the tangent is measured.
    fn sizes(&self) -> impl Iterator<Item = f64> {
        let largest = self.series.largest_value(self.block);
        self.block.variables().map(move |variable| {
            let value = self.series.rows[Slot::value(variable).node()][0].abs();
            self.accuracy.allowed_error(value.max(self.tracks.all()[variable].peak), largest) / self.accuracy.tolerance
        })
    }

    fn tangent_step(&self) -> f64 {
        let rates = self.block.states.iter().map(|&(_, rate)| self.series.rows[rate][0].abs());
        let times = self.sizes().zip(rates).map(|(size, rate)| TANGENT_REACH * size / rate);
        times.fold(10.0 * self.accuracy.hop(self.tracks.now), f64::min)
    }

    /// Steps shrink without end on the way to a singularity. One step along the tangent reaches a guard there. The
    /// run goes on beyond it only if the rates stay bounded.
    fn last_step(&mut self) -> bool {
        if self.control.has_stalled || self.evaluate().is_err() {
            return false;
        }
        self.control.has_stalled = true;
        let (step, end) = self.fit(self.tangent_step().max(self.shortest_step()));
        let rates = self.block.states.iter().map(|&(_, rate)| self.series.rows[rate][0]).chain(std::iter::repeat(0.0));
        let tangent = |(variable, rate)| Polynomial::new(&[self.series.rows[Slot::value(variable).node()][0], rate]);
        let curves: Vec<_> = self.block.variables().zip(rates).map(tangent).collect();
        // No error stays in an algebraic variable, which only must have no pole.
        let shares = self.block.states.iter().map(|_| self.accuracy.tolerance).chain(std::iter::repeat(1e6));
        let allowed: Vec<_> = self.sizes().zip(shares).map(|(size, share)| size * share).collect();
        let errors = self.series.hidden_errors(self.graph, self.block, self.tracks, &curves, (step, step));
        let is_safe = errors.is_some_and(|errors| errors.iter().zip(allowed).all(|(&error, most)| error <= most));
        self.control.dead_end = (!is_safe).then_some(end);
        for (variable, curve) in self.block.variables().zip(curves) {
            self.tracks.write(variable, curve, end, self.accuracy.precision());
        }
        true
    }
}
