//! How closely to enclose. All settings follow from how often the precision has been raised.

use super::numeric::{exponent_of, power_of_two};

/// After this many refinements, rounding is as large as the errors that are left.
const MOST_REFINEMENTS: u32 = 14;

#[derive(Clone, Copy)]
pub struct Precision {
    /// Each about halves the error.
    refinements: u32,
    /// The length of time that steps are measured against.
    pub span: f64,
    /// When a timer ends the delay at the latest.
    deadline: f64,
    is_linearized: bool,
}

/// For affine flows under inputs.
pub struct InputSteps {
    /// The length of a step, as a share of one without inputs.
    pub share: f64,
    /// The effect of the inputs has at most this many generators for each input.
    pub most_groups: usize,
}

/// For nonlinear flows.
pub struct TaylorSteps {
    /// Of the series in time.
    pub order: usize,
    /// Of the polynomials in the start's parameters.
    pub highest_degree: usize,
    /// The degree is lowered until a product of two polynomials costs at most this.
    pub product_cost: usize,
    /// The truncation error of one step, relative to the size of the state.
    pub tolerance: f64,
    /// The same for the effect of varying inputs.
    pub input_tolerance: f64,
    pub longest_step: f64,
    /// Of the zonotope of errors.
    pub most_generators: usize,
}

/// How finely time is cut where a condition may change. A depth counts halvings of a segment.
pub struct Subdivision {
    /// Where a guard or the bad set may be met.
    pub least_depth: u32,
    pub greatest_depth: u32,
    /// The share by which the passing of time may widen an undecided observable.
    pub blur: f64,
    /// The same where the bad set is met.
    pub blur_at_hit: f64,
}

/// For the boxes of the passed list.
pub struct Widening {
    /// A box loses how the variables are related, so this many entries pass between two.
    pub entries_between_boxes: u32,
    /// With more in one mode, a new box is joined to the nearest.
    pub most_boxes: usize,
    /// The room that a side gets when it first moves, as a share of the box.
    pub first_room: f64,
    pub most_entries: u64,
}

impl Precision {
    pub fn coarsest(span: f64) -> Self {
        Self { refinements: 0, span, deadline: f64::INFINITY, is_linearized: false }
    }

    pub fn finer(self) -> Self {
        Self { refinements: self.refinements + 1, ..self }
    }

    /// The finer of the two.
    pub fn max(self, other: Self) -> Self {
        if other.refinements > self.refinements { other } else { self }
    }

    pub fn is_finest(self) -> bool {
        self.refinements >= MOST_REFINEMENTS
    }

    /// For a delay that a timer ends by this time.
    pub fn until(self, deadline: f64) -> Self {
        Self { deadline, ..self }
    }

    /// For a flow whose inputs are its own errors. Their bounds hold for a short time only.
    pub fn linearized(self) -> Self {
        Self { is_linearized: true, ..self }
    }

    /// A step of at most about this length. A few equal steps end just after a near deadline, so that a period costs
    /// one step, and inputs act no longer than they do.
    pub fn step(self, longest: f64) -> f64 {
        const MOST_STEPS: f64 = 16.0;
        const SHORTEST: f64 = 1e-9;
        if !(SHORTEST * longest..=MOST_STEPS * longest).contains(&self.deadline) {
            return step_near(longest);
        }
        let step = self.deadline / (self.deadline / longest).ceil() * (1.0 + power_of_two(-14));
        // With few digits, sums of steps are exact.
        let unit = power_of_two(exponent_of(step) - 16);
        (step / unit).ceil() * unit
    }

    /// The error, relative to that of the coarsest precision.
    fn error(self) -> f64 {
        power_of_two(-(self.refinements as i32))
    }

    pub fn input_steps(self) -> InputSteps {
        InputSteps {
            share: self.error() / if self.is_linearized { 4.0 } else { 1.0 },
            most_groups: 16 << self.refinements.min(5),
        }
    }

    pub fn taylor_steps_of_set(self, dimension: usize) -> TaylorSteps {
        let refinements = self.refinements as usize;
        TaylorSteps {
            order: 5 + refinements.min(8) / 2,
            highest_degree: 4 + refinements,
            product_cost: 400 << (2 * refinements.min(4)),
            tolerance: (1e-6 * self.error() * self.error()).max(1e-14),
            input_tolerance: self.error() / 128.0,
            longest_step: self.step(self.span / 16.0),
            most_generators: dimension.min(16) * (12 + 6 * refinements),
        }
    }

    pub fn taylor_steps_of_point(self, dimension: usize) -> TaylorSteps {
        TaylorSteps {
            order: 8,
            highest_degree: 1,
            product_cost: 0,
            tolerance: (1e-11 * self.error()).max(1e-15),
            input_tolerance: 1e-8,
            longest_step: self.step(self.span / 16.0),
            most_generators: 6 * dimension,
        }
    }

    /// Under inputs, the steps themselves shrink.
    pub fn subdivision(self, is_driven: bool) -> Subdivision {
        Subdivision {
            least_depth: if is_driven { u32::from(self.refinements == 0) } else { 1 + self.refinements / 2 },
            greatest_depth: (20 + 2 * self.refinements).min(44),
            blur: self.error() / 2.0,
            blur_at_hit: self.error() / 1024.0,
        }
    }

    /// A delay without a horizon is broken off after this many steps.
    /// Under inputs, a fine precision does so before it would put their generators in groups.
    pub fn steps_before_pause(self, is_driven: bool) -> usize {
        let steps = 32 << self.refinements.min(16);
        if is_driven && self.refinements >= 3 { self.input_steps().most_groups } else { steps }
    }

    /// How many sets are made of the states that take one jump. The first jump of a run can afford more.
    pub fn sets_per_jump(self, is_first: bool) -> usize {
        if is_first { 1 << self.refinements.saturating_sub(2).min(8) } else { 1 << (self.refinements / 4) }
    }

    /// Of a set that enters a mode.
    pub fn most_generators(self, dimension: usize) -> usize {
        (4 * dimension.min(16) + 16) << self.refinements.min(4)
    }

    /// With more sets in one mode after equally many jumps, the nearest two are joined.
    pub fn sets_per_mode(self) -> usize {
        2 << self.refinements.min(6)
    }

    /// For the search of a level set by branch and bound.
    pub fn boxes_per_level_set(self) -> usize {
        2048 << self.refinements.min(8)
    }

    pub fn widening(self) -> Widening {
        Widening {
            entries_between_boxes: 1 << self.refinements.min(16),
            most_boxes: 2 * self.refinements as usize,
            first_room: self.error() / 64.0,
            most_entries: 128 << self.refinements,
        }
    }

    /// How often a box of starts is halved before the precision is raised. Halving helps most where the error grows
    /// with the square of the set: in nonlinear flows and at jumps.
    pub fn halvings(self, is_curved: bool) -> u32 {
        if is_curved { 2 * self.refinements.min(1) } else { u32::from(self.refinements >= 6) }
    }
}

/// A step of about this length. Sums of steps are exact, and the prime keeps their ends off the round times at which
/// models tend to switch.
fn step_near(length: f64) -> f64 {
    power_of_two(exponent_of(length)) * (239.0 / 256.0)
}
